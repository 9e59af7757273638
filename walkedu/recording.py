"""The two containers: a continuous ``Recording``, and equal-length ``Windows`` cut from recordings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from walkedu.errors import InputError
from walkedu.validation import (
    Array,
    Indices,
    _is_missing,
    as_signal,
    gravity_in,
    one_of,
    positive,
    same_length,
)

Labels = NDArray[np.str_]

UNLABELLED = ""
_SENSOR_CHANNELS = {"acc": 3, "gyr": 3, "mag": 3, "pressure": 1}
_PER_SAMPLE = (*_SENSOR_CHANNELS, "labels", "true_orientation")


def _blank_missing(labels: Any) -> Any:
    """``labels`` as text, with "" for each None, NaN or ``pandas.NA``. If none is missing, they stay as they are."""
    missing = _is_missing(labels)
    if not missing.any():
        return labels
    if not isinstance(labels, np.ndarray):
        labels = np.asarray(labels, dtype=object)
    return np.where(missing, UNLABELLED, labels.astype(str))


def _as_labels(labels: Any) -> Labels:
    """``labels`` as an array of text, with "" where one is missing."""
    return np.atleast_1d(np.asarray(_blank_missing(labels), dtype=str))


def has_label(labels: Labels, wanted: str | Iterable[str]) -> NDArray[np.bool_]:
    """A mask of the ``labels`` that are among ``wanted``, which is one name or several."""
    names = [wanted] if isinstance(wanted, str) else list(wanted)
    labels = np.asarray(_blank_missing(labels))
    if labels.dtype.kind == "U":  # text; labels that are numbers are compared as numbers
        names = _blank_missing(names)
    return np.isin(labels, names)


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """One person's sensors on one even clock.

    ``len(recording)`` counts the samples, and ``recording[100:200]`` cuts out some of them.
    Its fields cannot be set: ``dataclasses.replace(recording, walker=3)`` makes a changed copy.

    Attributes
    ----------
    acc : (time, 3) acceleration in m/s²
    rate_hz : samples a second
    gyr, mag : (time, 3) angular rate in rad/s and magnetic field in µT, or None
    pressure : (time,) in hPa, or None
    labels : (time,) activity names, with "" where nobody labelled; or None.
        A single label that is None, NaN or ``pandas.NA`` becomes "".
    walker : who wore the sensor. Splits keep each walker on one side.
    source : the data set, such as "hapt" or "simulated"
    name : which recording of that set
    true_orientation : (time, 4) reference quaternions, NaN where the reference dropped out; or None
    true_steps : sample indices of the reference steps, or None
    true_count : how many steps were taken in all, where that is known but their times are not; or None
    waypoints : (waypoint, 3) surveyed places that the walker passed, as seconds, metres east and north; or None
    position : where the sensor was carried, such as "wrist" or "back pocket"; "" if that is unknown
    notes, warnings : what a reader detected and changed, and what it doubts

    Notes
    -----
    Taught in lesson 00.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import Recording
    >>> acc = np.tile([0, 0, 9.81], (150, 1))
    >>> labels = np.repeat(["sit", "walk"], [50, 100])
    >>> recording = Recording(acc, rate_hz=50, labels=labels)
    >>> recording.duration_s
    3.0
    >>> recording.spans()
    [('sit', 0, 50), ('walk', 50, 150)]
    >>> recording.bouts("walk")
    [<Recording unnamed: walker 0, 2.0 s at 50 Hz, acc>]
    """

    acc: Array
    rate_hz: float
    gyr: Array | None = None
    mag: Array | None = None
    pressure: Array | None = None
    labels: Labels | None = None
    walker: int | str = 0
    source: str = ""
    name: str = ""
    true_orientation: Array | None = field(default=None, kw_only=True)
    true_steps: Indices | None = field(default=None, kw_only=True)
    true_count: int | None = field(default=None, kw_only=True)
    waypoints: Array | None = field(default=None, kw_only=True)
    position: str = field(default="", kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    warnings: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        store = object.__setattr__  # the class is frozen
        store(self, "rate_hz", positive(self.rate_hz, "rate_hz"))
        for sensor, channels in _SENSOR_CHANNELS.items():
            readings = getattr(self, sensor)
            if sensor == "acc" or readings is not None:  # only acc is required
                store(self, sensor, as_signal(readings, sensor, channels=channels))
        if self.labels is not None:
            store(self, "labels", _as_labels(self.labels))
        if self.true_steps is not None:
            store(self, "true_steps", np.asarray(self.true_steps, dtype=np.intp))
        same_length(**self._per_sample())

    def _per_sample(self) -> dict[str, Any]:
        """The arrays of this recording that have a row for each sample, by name."""
        return {name: getattr(self, name) for name in _PER_SAMPLE if getattr(self, name) is not None}

    def __len__(self) -> int:
        return len(self.acc)

    def __repr__(self) -> str:
        title = " ".join(part for part in (self.source, self.name) if part) or "unnamed"
        return (
            f"<Recording {title}: walker {self.walker}, {self.duration_s:.1f} s at {self.rate_hz:g} Hz, "
            f"{' + '.join(self.sensors)}>"
        )

    def __getitem__(self, samples: slice) -> "Recording":
        """``recording[100:200]`` keeps those samples of every sensor, label and reference."""
        if not isinstance(samples, slice) or samples.step not in (None, 1):
            raise InputError(
                f"A Recording is cut with a plain slice such as [100:200], not {samples!r}. "
                "For single values index one sensor, as in recording.acc[100]."
            )
        start, stop, _ = samples.indices(len(self))
        parts = {name: values[start:stop] for name, values in self._per_sample().items()}
        if self.true_steps is not None:
            is_inside = (self.true_steps >= start) & (self.true_steps < stop)
            parts["true_steps"] = self.true_steps[is_inside] - start
        if self.waypoints is not None:
            waypoints = self.waypoints - [start / self.rate_hz, 0, 0]  # on the part's own clock
            time_s = waypoints[:, 0]
            duration_s = (stop - start) / self.rate_hz
            earliest_s = 0 if start else -np.inf  # a walk's first place may be marked just before it begins
            parts["waypoints"] = waypoints[(time_s >= earliest_s) & (time_s < duration_s)]
        if stop - start < len(self):
            parts["true_count"] = None  # nobody knows how many of the steps fall in this part
        return replace(self, **parts)

    @property
    def sensors(self) -> tuple[str, ...]:
        """The names of the sensors that this recording has, such as ``("acc", "gyr")``."""
        return tuple(sensor for sensor in _SENSOR_CHANNELS if getattr(self, sensor) is not None)

    @property
    def has_gravity(self) -> bool:
        """Whether ``acc`` includes gravity. Some apps record only what is left without it."""
        return gravity_in(self.acc, self.rate_hz) == "m/s²"

    @property
    def duration_s(self) -> float:
        """The length of the recording in seconds."""
        return len(self) / self.rate_hz

    @property
    def time_s(self) -> Array:
        """(time,) the time of each sample in seconds, from zero."""
        return np.arange(len(self)) / self.rate_hz

    def between(self, start_s: float, end_s: float) -> "Recording":
        """The part from ``start_s`` up to ``end_s``, in seconds. Its clock starts again at zero."""
        if not 0 <= start_s < min(end_s, self.duration_s):
            raise InputError(
                f"start_s={start_s:g} and end_s={end_s:g} select nothing. "
                f"Choose 0 <= start_s < end_s within this recording's {self.duration_s:g} s."
            )
        start = round(start_s * self.rate_hz)
        stop = round(min(end_s, self.duration_s) * self.rate_hz)
        return self[start:stop]

    def spans(self, *labels: str) -> list[tuple[str, int, int]]:
        """(label, start, stop) in samples for each stretch of one of ``labels`` (of any, if none is named), in order."""
        if self.labels is None:
            raise InputError(f"{self!r} has no labels. Cut it by time with .between(start_s, end_s).")
        changes = np.flatnonzero(self.labels[1:] != self.labels[:-1]) + 1
        edges = [0, *changes.tolist(), len(self)]
        spans = []
        for start, stop in pairwise(edges):
            label = str(self.labels[start])
            is_wanted = not labels or label in labels
            if is_wanted and label != UNLABELLED:
                spans.append((label, start, stop))
        return spans

    def bouts(self, *labels: str) -> list["Recording"]:
        """Each unbroken stretch of one of ``labels`` (of any label, if none is named), as a recording."""
        return [self[start:stop] for _, start, stop in self.spans(*labels)]


@dataclass(frozen=True, eq=False, repr=False)
class Windows:
    """Equal-length pieces of signal, each with its label and its walker.

    ``len(windows)`` counts them, and ``windows[which]`` selects by mask, indices or slice.

    Attributes
    ----------
    data : (window, time, channel), in the unit of the signal that was cut
    rate_hz : samples a second
    channels : a name for each channel
    labels : (window,) the activity, or "" where it is unlabelled. None and NaN become "".
    walkers : (window,) who wore the sensor
    starts : (window,) the first sample of each window in its recording, counted at ``rate_hz``

    Notes
    -----
    ``signals.sliding_windows`` and its relatives make them. Taught in lesson 06.

    Examples
    --------
    >>> from walkedu import signals
    >>> labels = ["sit", "sit", "walk", "walk"]
    >>> windows = signals.sliding_windows([1, 2, 3, 4], 1, 2, overlap=0, labels=labels, channels=["up"])
    >>> windows
    <Windows: 2 of 2 s at 1 Hz, 1 channel(s), 1 walker(s)>
    >>> windows.only("walk").channel("up").tolist()
    [[3.0, 4.0]]
    """

    data: Array
    rate_hz: float
    channels: tuple[str, ...]
    labels: Labels
    walkers: NDArray[Any]
    starts: Indices

    def __post_init__(self) -> None:
        positive(self.rate_hz, "rate_hz")
        if np.ndim(self.data) != 3 or self.data.shape[2] != len(self.channels):
            raise InputError(
                f"data must have shape (window, time, {len(self.channels)}) to match channels "
                f"{self.channels}, but has {np.shape(self.data)}. Give one name per channel."
            )
        object.__setattr__(self, "labels", _blank_missing(self.labels))  # the class is frozen
        same_length(data=self.data, labels=self.labels, walkers=self.walkers, starts=self.starts)

    def __len__(self) -> int:
        return len(self.data)

    def __repr__(self) -> str:
        return (
            f"<Windows: {len(self)} of {self.data.shape[1] / self.rate_hz:g} s at {self.rate_hz:g} Hz, "
            f"{len(self.channels)} channel(s), {len(np.unique(self.walkers))} walker(s)>"
        )

    def __getitem__(self, which: Any) -> "Windows":
        """Select windows by mask, indices or slice."""
        rows = np.atleast_1d(np.arange(len(self))[which])
        return Windows(
            self.data[rows],
            self.rate_hz,
            self.channels,
            self.labels[rows],
            self.walkers[rows],
            self.starts[rows],
        )

    def only(self, labels: str | Iterable[str]) -> "Windows":
        """The windows that have one of ``labels``, which is one name or a list of names."""
        return self[has_label(self.labels, labels)]

    def channel(self, name: str) -> Array:
        """One channel of every window, as (window, time)."""
        one_of(name, "channel", self.channels)
        return self.data[:, :, self.channels.index(name)]

    @staticmethod
    def concatenate(parts: Sequence["Windows"]) -> "Windows":
        """Join sets of windows that have the same rate, length and channels."""
        layouts = {(part.rate_hz, part.data.shape[1], part.channels) for part in parts}
        if len(layouts) != 1:
            raise InputError(
                f"parts must share one (rate_hz, samples, channels), but have {sorted(layouts)}. "
                "Pass at least one set, and resample the recordings to one rate before cutting them."
            )
        return Windows(
            data=np.concatenate([part.data for part in parts]),
            rate_hz=parts[0].rate_hz,
            channels=parts[0].channels,
            labels=np.concatenate([part.labels for part in parts]),
            walkers=np.concatenate([part.walkers for part in parts]),
            starts=np.concatenate([part.starts for part in parts]),
        )
