"""What a pedometer returns: step times, grouped into bouts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from walkedu.recording import Recording
from walkedu.validation import Array, check_acceleration, within

MAX_PAUSE_S, MIN_STEPS = 1.5, 6


@dataclass(frozen=True, eq=False)
class StepCount:
    """The times of the counted steps in seconds, grouped into bouts of walking."""

    bouts: tuple[Array, ...]

    @property
    def steps_s(self) -> Array:
        return np.concatenate([np.empty(0), *self.bouts])

    @property
    def steps(self) -> int:
        return sum(map(len, self.bouts))

    @property
    def spans_s(self) -> Array:
        """(bout, 2): from half a step before the first to half a step after the last."""
        halves = [np.diff(bout).mean() / 2 for bout in self.bouts]
        return np.array(
            [[max(0, bout[0] - half), bout[-1] + half] for bout, half in zip(self.bouts, halves, strict=True)]
        ).reshape(-1, 2)

    @property
    def walking_s(self) -> float:
        return float(np.diff(self.spans_s).sum())

    @property
    def cadence_spm(self) -> float | None:
        """Steps per minute of walking, or None if there was none."""
        return 60 * self.steps / self.walking_s if self.bouts else None


def into_bouts(steps_s: Array, min_steps: int = MIN_STEPS, max_pause_s: float = MAX_PAUSE_S) -> StepCount:
    """Split ordered step times at pauses, and drop the runs that are too short to be a walk."""
    runs = np.split(steps_s, np.flatnonzero(np.diff(steps_s) > max_pause_s) + 1)
    return StepCount(tuple(run for run in runs if len(run) >= min_steps))


def is_countable(recording: Recording) -> bool:
    """Whether it is long enough to hold a walk. A wrong unit or too low a rate is an error."""
    within(recording.rate_hz, "The recording's rate_hz", 10)
    if recording.duration_s < 2:
        return False
    check_acceleration(recording.acc, recording.rate_hz, needs_gravity=False)
    return True


def summary(recording: Recording, count: StepCount) -> dict[str, Any]:
    """What ``walkedu analyze --json`` prints."""
    return {
        "app": recording.source,
        "duration_s": round(recording.duration_s, 2),
        "rate_hz": recording.rate_hz,
        "sensors": list(recording.sensors),
        "has_gravity": recording.has_gravity,
        "steps": count.steps,
        "walking_s": round(count.walking_s, 2),
        "cadence_spm": None if count.cadence_spm is None else round(count.cadence_spm, 1),
        "bouts": [
            {"start_s": round(start_s, 2), "end_s": round(end_s, 2), "steps": len(bout)}
            for (start_s, end_s), bout in zip(count.spans_s.tolist(), count.bouts, strict=True)
        ],
        "warnings": list(recording.warnings),
        "notes": list(recording.notes),
    }
