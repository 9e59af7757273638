"""A recording that plays as if it were arriving from a phone."""

import time

from walkedu.notebook._recordings.mine import whose
from walkedu.recording import Recording


class Replay:
    def __init__(self, recording: Recording, window_s: float) -> None:
        self.title = f"{whose(recording)}, replayed"
        self.state = ("plain", "Replaying.")
        self.news: list[str] = []
        self._recording = recording
        self._window_s = window_s
        self._began = time.monotonic()
        self._position_s = 0.0

    @property
    def has_ended(self) -> bool:
        return self._position_s >= self._recording.duration_s

    @property
    def moment(self) -> tuple[float, ...]:
        """Changes whenever there is something new to draw."""
        return (self._position_s,)

    def poll(self) -> None:
        self.seek(time.monotonic() - self._began)

    def seek(self, position_s: float) -> None:
        self._position_s = min(position_s, self._recording.duration_s)
        self.state = ("plain", f"Replaying: {self._position_s:.0f} of {self._recording.duration_s:.0f} s.")

    def latest(self) -> tuple[Recording, float] | None:
        """The last seconds, and the time at which they begin."""
        rate_hz = self._recording.rate_hz
        stop = round(self._position_s * rate_hz)
        start = max(0, stop - round(self._window_s * rate_hz))
        return (self._recording[start:stop], start / rate_hz) if stop - start >= 2 else None
