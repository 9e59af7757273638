"""How a lesson gets the student's recording, or a stand-in that says whose it is."""

from dataclasses import dataclass, field, fields

from walkedu.datasets import load_hapt
from walkedu.errors import DataError, InputError
from walkedu.notebook._recordings import spool, store
from walkedu.recording import Recording
from walkedu.validation import whole

_SENSOR_WORDS = {"acc": "accelerometer", "gyr": "gyroscope", "mag": "magnetometer", "pressure": "barometer"}


@dataclass(frozen=True, eq=False, repr=False)
class MyWalk(Recording):
    """What ``my_walk`` gives: a ``Recording`` that knows whose it is, as does every part that is cut from it.

    Attributes
    ----------
    acc, rate_hz, gyr, mag, pressure, labels, walker, source, name : as in any ``Recording``
    true_orientation, true_steps, waypoints, position, notes, warnings : likewise
    true_count : the steps that you counted, or None
    is_mine : False if it is a stand-in

    Notes
    -----
    Used in lesson 00, and in many that follow.
    """

    is_mine: bool = field(default=False, kw_only=True)

    @property
    def whose(self) -> str:
        """For titles and printed lines, such as "Your recording “stairs”" or "HAPT person 2 (a stand-in)"."""
        return f"Your recording “{self.name}”" if self.is_mine else f"{whose(_plain(self))} (a stand-in)"


def _fields_of(recording: Recording) -> dict:
    return {each.name: getattr(recording, each.name) for each in fields(Recording)}


def _plain(recording: Recording) -> Recording:
    return Recording(**_fields_of(recording))


def whose(recording: Recording) -> str:
    """Of any recording."""
    if isinstance(recording, MyWalk):
        return recording.whose
    if recording.source == "simulated":
        return "A simulated walk"
    if recording.source == "hapt":
        return f"HAPT person {recording.walker}"
    return f"A recording from {recording.source}" if recording.source else "A recording"


def summary(duration_s: float, sensors: tuple[str, ...]) -> str:
    return f"{duration_s:.0f} s of {', '.join(_SENSOR_WORDS.get(sensor, sensor) for sensor in sensors)}"


def stand_in_walk() -> MyWalk:
    """A test person of HAPT, whom no lesson's model has met, on level ground and then on stairs."""
    return MyWalk(**_fields_of(load_hapt(2)[0].between(165, 345)))


def _why_none(name: str | None) -> str:
    others = ", ".join(f"“{entry.name}”" for entry in store.entries())
    if not others:
        return "You have no recordings yet."
    return f"You have no recording called “{name}”, only {others}."


def my_walk(name: str | None = None, *, stand_in: Recording | None = None) -> MyWalk:
    """Get one of your own recordings. Until you have added it, somebody else's stands in.

    It prints which of the two you got, and any doubts that the reader had about yours.

    Parameters
    ----------
    name : the name under which you added it, in ``MyRecordings`` or ``live_view``; by default, your newest
    stand_in : what to use in its place; by default, three minutes of a real person of HAPT, with a phone at the waist

    Returns
    -------
    A ``Recording`` with two more attributes. ``whose`` is text for a title, and ``is_mine`` is False for a stand-in.

    Raises
    ------
    DataError : if your recording's file is damaged

    Notes
    -----
    Used in lesson 00, and in many that follow.

    Examples
    --------
    >>> from walkedu.notebook import my_walk
    >>> walk = my_walk("stairs")
    You have no recordings yet.
    HAPT person 2 (a stand-in): 180 s of accelerometer, gyroscope.
    >>> walk.is_mine, walk.acc.shape
    (False, (9000, 3))
    """
    if stand_in is not None and not isinstance(stand_in, Recording):
        raise InputError(f"stand_in must be a Recording, but is a {type(stand_in).__name__}.")
    for line in spool.rescue():
        print(line)
    entry = next(iter(store.entries()), None) if name is None else store.find(name)
    if entry is None:
        print(_why_none(name))
        recording = stand_in_walk() if stand_in is None else stand_in
    elif entry.fault:
        raise DataError(entry.fault)
    else:
        recording = store.load(entry)

    walk = MyWalk(**_fields_of(recording), is_mine=entry is not None)
    counted = f" You counted {walk.true_count} steps." if walk.is_mine and walk.true_count is not None else ""
    print(f"{walk.whose}: {summary(walk.duration_s, walk.sensors)}.{counted}")
    for warning in walk.warnings:
        print(f"Take care: {warning}")
    return walk


def keep_walk(recording: Recording, name: str, *, counted: int | None = None, replace: bool = False) -> None:
    """Add a recording to your own from code, as the panel ``MyRecordings`` does from a file.

    Parameters
    ----------
    recording : such as ``datasets.read_phone`` gives, or a part of one. Its waypoints are not kept.
    name : by which ``my_walk`` will find it, in any lesson
    counted : how many steps you counted in it; by default, its ``true_count``
    replace : whether a recording of that name may be written over

    Notes
    -----
    No lesson needs it. Use it to trim a recording: ``keep_walk(my_walk("walk").between(5, 35), "level")``.
    """
    if not isinstance(recording, Recording):
        raise InputError(
            f"recording must be a Recording, but is a {type(recording).__name__}. "
            "Read a file with datasets.read_phone first."
        )
    if isinstance(recording, MyWalk) and not recording.is_mine:
        raise InputError(f"This is not yours: {recording.whose}. Add a recording of your own first.")
    name = store.tidy_name(name)
    if store.find(name) and not replace:
        raise InputError(
            f"You already have a recording called “{name}”. Choose another name, or pass replace=True."
        )
    counted = recording.true_count if counted is None else counted
    store.save(recording, name, None if counted is None else whole(counted, "counted", 0))
