"""The two containers: a continuous ``Recording``, and equal-length ``Windows`` cut from recordings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from walkedu.errors import InputError
from walkedu.validation import Array, Indices, as_signal, gravity_in, one_of, positive, same_length

Labels = NDArray[np.str_]

UNLABELLED = ""
_SENSOR_CHANNELS = {"acc": 3, "gyr": 3, "mag": 3, "pressure": 1}
_PER_SAMPLE = (*_SENSOR_CHANNELS, "labels", "true_orientation")


def has_label(labels: Labels, wanted: str | Iterable[str]) -> NDArray[np.bool_]:
    return np.isin(labels, [wanted] if isinstance(wanted, str) else list(wanted))


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """One person's sensors on one even clock.

    Attributes
    ----------
    acc : (n, 3) acceleration in m/s²
    rate_hz : samples per second
    gyr, mag : (n, 3) angular rate in rad/s and magnetic field in µT, or None
    pressure : (n,) in hPa, or None
    labels : (n,) activity names, with "" where nobody labelled; or None
    walker : who wore the sensor. Splits keep each walker on one side.
    source : the data set, such as "hapt" or "simulated"
    name : which recording of that set
    true_orientation : (n, 4) reference quaternions, NaN where the reference dropped out; or None
    true_steps : sample indices of the reference steps, or None
    true_count : how many steps were taken in all, where that is known but their times are not; or None
    waypoints : (k, 3) surveyed places that the walker passed, as seconds, metres east and north; or None
    position : where the sensor was carried, such as "wrist" or "back pocket"; "" if that is unknown
    notes, warnings : what a reader detected and changed, and what it doubts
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
            if sensor == "acc" or getattr(self, sensor) is not None:
                store(self, sensor, as_signal(getattr(self, sensor), sensor, channels=channels))
        if self.labels is not None:
            store(self, "labels", np.atleast_1d(np.asarray(self.labels, dtype=str)))
        if self.true_steps is not None:
            store(self, "true_steps", np.asarray(self.true_steps, dtype=np.intp))
        same_length(**self._per_sample())

    def _per_sample(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _PER_SAMPLE if getattr(self, name) is not None}

    def __len__(self) -> int:
        return len(self.acc)

    def __repr__(self) -> str:
        title = " ".join(filter(None, [self.source, self.name])) or "unnamed"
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
            parts["true_steps"] = (
                self.true_steps[(self.true_steps >= start) & (self.true_steps < stop)] - start
            )
        if self.waypoints is not None:
            moved = self.waypoints - [start / self.rate_hz, 0, 0]
            parts["waypoints"] = moved[(moved[:, 0] >= 0) & (moved[:, 0] < (stop - start) / self.rate_hz)]
        if stop - start < len(self):
            parts["true_count"] = None
        return replace(self, **parts)

    @property
    def sensors(self) -> tuple[str, ...]:
        return tuple(sensor for sensor in _SENSOR_CHANNELS if getattr(self, sensor) is not None)

    @property
    def has_gravity(self) -> bool:
        """Whether ``acc`` includes gravity. Some apps record only what is left without it."""
        return gravity_in(self.acc, self.rate_hz) == "m/s²"

    @property
    def duration_s(self) -> float:
        return len(self) / self.rate_hz

    @property
    def time_s(self) -> Array:
        return np.arange(len(self)) / self.rate_hz

    def between(self, start_s: float, end_s: float) -> "Recording":
        """The part from ``start_s`` up to ``end_s``. Its clock starts again at zero."""
        if not 0 <= start_s < min(end_s, self.duration_s):
            raise InputError(
                f"start_s={start_s:g} and end_s={end_s:g} select nothing. "
                f"Choose 0 <= start_s < end_s within this recording's {self.duration_s:g} s."
            )
        return self[round(start_s * self.rate_hz) : round(min(end_s, self.duration_s) * self.rate_hz)]

    def spans(self, *labels: str) -> list[tuple[str, int, int]]:
        """(label, start, stop) in samples for each stretch of one of ``labels`` (of any, if none is named), in order."""
        if self.labels is None:
            raise InputError(f"{self!r} has no labels. Cut it by time with .between(start_s, end_s).")
        edges = [0, *(np.flatnonzero(self.labels[1:] != self.labels[:-1]) + 1).tolist(), len(self)]
        spans = [(str(self.labels[start]), start, stop) for start, stop in pairwise(edges)]
        return [span for span in spans if span[0] != UNLABELLED and (not labels or span[0] in labels)]

    def bouts(self, *labels: str) -> list["Recording"]:
        """Each unbroken stretch of one of ``labels`` (of any label, if none is named)."""
        return [self[start:stop] for _, start, stop in self.spans(*labels)]


@dataclass(frozen=True, eq=False, repr=False)
class Windows:
    """Equal-length pieces of signal, each with its label and its walker.

    Attributes
    ----------
    data : (window, time, channel)
    rate_hz : samples per second
    channels : a name for each channel
    labels, walkers : (window,)
    starts : (window,) the first sample of each window in its recording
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
        """The windows that have one of ``labels``."""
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
        data, labels, walkers, starts = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("data", "labels", "walkers", "starts")
        )
        return Windows(data, parts[0].rate_hz, parts[0].channels, labels, walkers, starts)
