"""Following a phone through pauses, clears and lost connections, and keeping all that arrives."""

import contextlib

import numpy as np

from walkedu.errors import WalkeduError
from walkedu.notebook._live.remote import Remote, Reply, Sensor, Unreachable
from walkedu.notebook._recordings.spool import Spool
from walkedu.recording import Recording
from walkedu.validation import Array

_FIELDS = {
    "accelerometer": "acc",
    "linear_acceleration": "acc",
    "gyroscope": "gyr",
    "magnetic_field": "mag",
    "pressure": "pressure",
}
_OVERLAP_S = 0.25  # each request asks for this much again, to see that the phone still has the same recording
_RATES_HZ = (10, 500)  # at which the last seconds are shown

_HOW_TO_REACH = (
    "Allow remote access in phyphox, and put both devices on one Wi-Fi; on a campus, use the phone's hotspot."
)
_NO_ACCELERATION = (
    "The experiment on the phone records no acceleration. Open “walkedu” or “Acceleration with g”."
)
_NO_GRAVITY = (
    "This experiment leaves out gravity, which most lessons need. Open “walkedu” or “Acceleration with g”."
)


class Phone:
    """One thread calls ``poll`` and ``finish``. Any may call ``latest``, and read ``state`` and ``news``."""

    title = "Your phone, live"

    def __init__(self, address: str, name: str, window_s: float) -> None:
        self._remote = Remote(address)
        self.name = name
        self.state = ("plain", f"Calling {self._remote.address}…")  # a tone and a line
        self.news: list[str] = []  # what has happened that stays true
        self._window_s = window_s
        self._sensors: dict[str, Sensor] = {}
        self._status: tuple[str, bool] | None = None  # the last reply's session, and whether it was measuring
        self._recent: dict[str, Array] = {}  # for each sensor that has sent any, its last rows
        self._spool: Spool | None = None
        self.is_answering = True

    @property
    def moment(self) -> tuple[float, ...]:
        """Changes whenever there is something new to draw."""
        return tuple(rows[-1, 0] for rows in self._recent.values())

    def poll(self) -> None:
        """Fetch what is new."""
        try:
            self._fetch()
            self.is_answering = True
        except Unreachable as error:
            self._status = None
            self.is_answering = False
            if self._recent:
                self.state = (
                    "bad",
                    f"{error} Is it locked, or off the Wi-Fi? Still trying; the first {self._received_s():.0f} s are safe.",
                )
            else:
                self.state = ("bad", f"{error} {_HOW_TO_REACH} Still trying.")

    def _fetch(self) -> None:
        if self._status is None:  # anything may have happened since the last answer
            self._read_sensors()
        if not self._acceleration():
            self.state = ("bad", _NO_ACCELERATION)
            return
        after_s = {name: rows[-1, 0] - _OVERLAP_S for name, rows in self._recent.items()}
        reply = self._remote.samples(self._sensors, after_s)
        if self._status is not None and reply.session != self._status[0]:
            self._status = None  # perhaps another experiment, whose buffers have the same names
            return
        if not self._continues(reply):
            self._set_aside("The phone's data was cleared.")
            return
        status = (reply.session, reply.is_measuring)
        has_changed = status != self._status
        self._status = None  # if the disk refuses some of the rows, finish() must not write the others twice
        self._take(reply)
        self._status = status
        if has_changed:
            self._note_pauses()
        self._tell(reply.is_measuring)

    def _read_sensors(self) -> None:
        sensors = self._remote.sensors()
        if sensors != self._sensors:
            self._set_aside("Another experiment was opened on the phone.")
        self._sensors = sensors

    def _acceleration(self) -> str:
        return next((name for name in self._sensors if _FIELDS[name] == "acc"), "")

    def _received_s(self) -> float:
        return float(self._recent[self._acceleration()][-1, 0])

    def _continues(self, reply: Reply) -> bool:
        """Whether the phone still has the last sample that it sent. Its clock alone cannot tell, as it starts anew."""
        name = self._acceleration()
        if name not in self._recent:
            return True
        last = self._recent[name][-1]
        rows = reply.rows[name]
        if self._sensors[name].is_bounded:  # that sample may simply have been pushed out
            return len(rows) > 0 and rows[-1, 0] >= last[0]
        return bool((rows == last).all(axis=1).any())

    def _take(self, reply: Reply) -> None:
        if not len(reply.rows[self._acceleration()]):
            return  # the other sensors' samples will be asked for again
        if self._spool is None:
            self._spool = Spool(self.name)
        recent = dict(self._recent)
        for name, rows in reply.rows.items():
            known = recent.get(name, rows[:0])
            new = rows[rows[:, 0] > known[-1, 0]] if len(known) else rows
            if len(new):
                self._spool.add(name, new)
                joined = np.concatenate([known, new])
                recent[name] = joined[joined[:, 0] >= joined[-1, 0] - self._window_s]
        self._recent = recent  # in one step, since another thread is drawing it

    def _note_pauses(self) -> None:
        if self._spool is not None:
            with contextlib.suppress(Unreachable):  # the samples matter more
                if events := self._remote.events():
                    self._spool.note_events(events)

    def _tell(self, is_measuring: bool) -> None:
        if "linear_acceleration" in self._sensors:
            self.state = ("bad", _NO_GRAVITY)
        elif not self._recent:
            self.state = ("plain", "Connected. Press ▶ in phyphox.")
        elif is_measuring:
            self.state = ("good", f"Receiving: {self._received_s():.0f} s so far. Stop keeps it.")
        else:
            self.state = (
                "plain",
                f"Paused at {self._received_s():.0f} s. Press ▶ in phyphox to go on, or Stop to keep it.",
            )

    def _set_aside(self, reason: str) -> None:
        """Keep what has arrived under a name of its own, and begin again."""
        spool = self._spool
        self._spool = None
        self._recent = {}
        self._status = None
        if spool is None:
            return
        try:
            self.news.append(f"{reason} What came before is kept as “{spool.keep(self.name, ', earlier')}”.")
        except WalkeduError as error:
            self.news.append(f"{reason} What came before cannot be read. {error}")

    def finish(self, counted: int | None = None) -> str | None:
        """Fetch the last samples, and keep the recording. Returns its name, or None if nothing has arrived."""
        if self._status is not None:  # a phone that is away is not waited for
            try:
                self.poll()
                self._note_pauses()
            except WalkeduError as error:
                self.news.append(f"Its last moment is missing. {error}")
        spool = self._spool
        self._spool = None
        return None if spool is None else spool.keep(self.name, counted=counted)

    def latest(self) -> tuple[Recording, float] | None:
        """The last seconds on an even clock, and the time at which they begin."""
        recent = {_FIELDS[name]: rows for name, rows in self._recent.items()}
        time_s = recent["acc"][:, 0] if recent else np.zeros(0)
        if len(time_s) < 2 or time_s[-1] <= time_s[0]:
            return None
        own_rate_hz = (len(time_s) - 1) / (time_s[-1] - time_s[0])
        rate_hz = float(np.clip(round(own_rate_hz), *_RATES_HZ))
        clock_s = np.arange(time_s[0], time_s[-1], 1 / rate_hz)
        readings = {field: _on_clock(rows, clock_s) for field, rows in recent.items()}
        return Recording(rate_hz=rate_hz, source="phyphox", **readings), float(clock_s[0])  # type: ignore[arg-type]


def _on_clock(rows: Array, clock_s: Array) -> Array:
    time_s, *channels = rows.T
    values = [np.interp(clock_s, time_s, channel) for channel in channels]
    return values[0] if len(values) == 1 else np.column_stack(values)
