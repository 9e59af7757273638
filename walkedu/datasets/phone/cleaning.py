"""One sensor's stream, rid of what apps and spreadsheets do to it, and read off an even clock."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from walkedu.datasets.phone import clocks
from walkedu.datasets.phone.apps import Stream
from walkedu.datasets.phone.layouts import NAME_THE_COLUMNS
from walkedu.errors import DataError
from walkedu.signals.resampling import resample
from walkedu.validation import Array

_STALE_S = 0.25  # a value held for longer is a sensor at rest
_BLOCK = 200_000  # ticks that are resampled at a time
_MARGIN = 1000  # samples on each side of a block, so that its spline and filter do not feel the cut


@dataclass
class Log:
    """What the reader did, what the user should know, and what one clock tells about the next."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    time_unit: str = ""
    time_unit_is_given: bool = False
    clocks: dict[int, tuple[Array, str]] = field(default_factory=dict)  # seconds and unit, by a column's id


@dataclass(frozen=True)
class Samples:
    """A sensor's ``values`` (n, 3) or (n, 1) at uneven times. ``row_rate_hz`` counts stale rows too."""

    time_s: Array
    values: Array
    row_rate_hz: float

    def on_clock(self, clock_s: Array, rate_hz: float) -> Array:
        """The values at each tick of an even clock. The end values are held where it reaches beyond them."""
        if self.values.shape[1] == 1:  # a barometer is slow and moves in jumps, on which a spline would ring
            return np.interp(clock_s, self.time_s, self.values[:, 0])
        if len(clock_s) == len(self.time_s) and np.allclose(clock_s, self.time_s, rtol=0, atol=1e-6):
            return self.values
        result = np.empty((len(clock_s), 3))
        for first in range(0, len(clock_s), _BLOCK):  # blocks bound the memory
            block = slice(first, first + _BLOCK)
            ticks_s = np.clip(clock_s[block], self.time_s[0], self.time_s[-1])
            low, high = np.searchsorted(self.time_s, ticks_s[[0, -1]])
            near = slice(max(0, low - _MARGIN), high + _MARGIN)
            result[block] = resample(self.time_s[near], self.values[near], rate_hz, ticks_s)
        return result


def _read_clock(stream: Stream, column: pd.Series, unit: str, filled: NDArray[np.bool_], log: Log) -> Array:
    """The seconds in one time column. ``filled`` marks the rows that hold a sample, and so need a time."""
    doubts: list[str] = []  # they become warnings only if this clock is used
    if id(column) not in log.clocks:  # sensors of one table share it, and text is slow to read
        # The caller's unit overrules the heading's. One that was found for another sensor only fills a gap.
        sure_unit = log.time_unit if log.time_unit_is_given or not unit else ""
        log.clocks[id(column)] = clocks.to_seconds(
            column, sure_unit or unit, stream.origin, doubts, sure=bool(sure_unit)
        )
    time_s, unit = log.clocks[id(column)]

    timed = filled & np.isfinite(time_s)
    if timed.sum() < 0.9 * filled.sum():
        first_bad = int(np.argmax(filled & ~timed))
        cell = str(column.iloc[first_bad])[:80]
        raise clocks.UnusableClock(f"Cannot read the time {cell!r} in {stream.origin}. {clocks.ASK_FOR_RATE}")

    if stream.kind != "pressure" and (np.diff(time_s[timed]) == 0).any():
        spread_s = clocks.spread_shared(time_s[timed], stream.values[timed])
        if spread_s is not None:
            time_s = time_s.copy()  # other sensors share the original
            time_s[timed] = spread_s
            doubts.append(
                f"Samples of {stream.origin} share time stamps, which were rounded or came in bursts. "
                "They were spread evenly."
            )
        clocks.check_rounding(time_s[timed], stream.values[timed], stream.origin)
    log.notes.append(f"Times were read as: {unit}.")
    log.warnings += doubts
    return time_s


def _times(stream: Stream, filled: NDArray[np.bool_], rate_hz: float | None, log: Log) -> Array:
    """Each row's time in seconds: from the first usable clock, or else from a known rate."""
    candidates = [] if stream.time is None else [(stream.time, stream.time_unit), *stream.other_clocks]
    faults = []
    for column, unit in candidates:
        try:
            return _read_clock(stream, column, unit, filled, log)
        except clocks.UnusableClock as fault:
            faults.append(fault)

    if stream.stated_hz and 1 <= stream.stated_hz <= 5000:
        rate_hz = stream.stated_hz
        log.notes.append(
            f"The rows were taken to be evenly spaced at {rate_hz:g} Hz, as the file says above them."
        )
    elif rate_hz is not None:
        log.warnings.append(
            f"No usable time stamps: the rows were taken to be evenly spaced at {rate_hz:g} Hz."
        )
    elif faults:
        raise faults[0]
    else:
        raise clocks.UnusableClock(
            f"{stream.origin} has no time column. {clocks.ASK_FOR_RATE} Or name it: {NAME_THE_COLUMNS}."
        )
    has_a_number = np.isfinite(stream.values).any(axis=1)  # an empty row takes no time
    return (np.cumsum(has_a_number) - 1) / rate_hz


def _check_thousands(values: Array, name: str) -> None:
    """Among whole milli-g, "1,023" would pass for a little over one."""
    for sizes in np.abs(values.T):
        is_whole = sizes == np.round(sizes)
        if not 0.05 < is_whole.mean() < 1:
            continue
        wholes = sizes[is_whole]
        fractions = sizes[~is_whole]
        if fractions.min() >= 1 and np.median(wholes) > max(100, 30 * fractions.max()):
            raise DataError(
                f"The numbers in {name} seem to have a mark between their thousands. "
                "Save them without, as in 1023."
            )


def _has_enough_times(time_s: Array) -> bool:
    """A spline needs four different times."""
    return bool(np.count_nonzero(np.diff(time_s)) >= 3)


def _complete_rows(stream: Stream, rate_hz: float | None, log: Log) -> tuple[Array, Array]:
    """The times and values of the rows that have a time, and a number on every axis."""
    is_number = np.isfinite(stream.values)
    filled = np.all(is_number, axis=1)
    half_filled = int(np.sum(is_number.any(axis=1) & ~filled))
    if half_filled > 0.1 * filled.sum() or filled.sum() < 4:
        raise DataError(
            f"{stream.origin} has only {filled.sum()} row(s) with a number on every axis. "
            "Record for at least ten seconds, and keep the numbers plain, as in -1234.5."
        )
    _check_thousands(stream.values[filled][:20_000], stream.origin)

    time_s = _times(stream, filled, rate_hz, log)
    usable = filled & np.isfinite(time_s)
    lost = half_filled + int(np.sum(filled & ~usable))
    if lost:
        log.warnings.append(f"Dropped {lost} row(s) of {stream.origin} that lack a time or a value.")
    return time_s[usable], stream.values[usable]


def _without_zeros(stream: Stream, time_s: Array, values: Array, log: Log) -> tuple[Array, Array]:
    """Apps log zeros until a sensor has started, and now and then after."""
    live = values.any(axis=1)
    if stream.kind in ("linear", "gyr", "raw gyr"):  # for these, zero is also a true reading
        has_started = np.maximum.accumulate(live)
        live = has_started | (time_s > time_s[0] + 1)
    if live.all() or not _has_enough_times(time_s[live]):
        return time_s, values
    log.notes.append(f"Dropped {np.sum(~live)} row(s) of zeros from {stream.origin}.")
    return time_s[live], values[live]


def _without_stale_rows(stream: Stream, time_s: Array, values: Array, log: Log) -> tuple[Array, Array]:
    """Some apps write a row whenever any sensor reports, and repeat the last values of the others."""
    changed = np.r_[True, np.diff(values, axis=0).any(axis=1)]
    last_change_s = np.maximum.accumulate(np.where(changed, time_s, -np.inf))
    fresh = changed | (time_s - last_change_s > _STALE_S)
    fresh[-1] = True  # so that the recording keeps its length
    if fresh.mean() >= 0.8 or not _has_enough_times(time_s[fresh]):  # a few repeats happen by chance
        return time_s, values
    log.notes.append(f"Dropped stale repeats of earlier values from {stream.origin}.")
    return time_s[fresh], values[fresh]


def clean(stream: Stream, rate_hz: float | None, log: Log) -> Samples:
    """The true samples of ``stream``, in time order and still in the file's unit."""
    time_s, values = _complete_rows(stream, rate_hz, log)
    rows = clocks.trusted_rows(time_s, stream.origin, log.warnings)
    time_s = time_s[rows]
    values = values[rows]
    if not _has_enough_times(time_s):
        raise DataError(
            f"{stream.origin} has fewer than four different times. "
            "Look at its time column, or record for longer."
        )

    time_s, values = _without_zeros(stream, time_s, values, log)
    row_rate_hz = clocks.mean_rate_hz(time_s)
    time_s, values = _without_stale_rows(stream, time_s, values, log)
    return Samples(time_s, values, row_rate_hz)
