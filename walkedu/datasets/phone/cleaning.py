"""One sensor's stream, rid of what apps and spreadsheets do to it, and read off an even clock."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from walkedu.datasets.phone import clocks
from walkedu.datasets.phone.apps import Stream
from walkedu.datasets.phone.layouts import NAME_THE_COLUMNS
from walkedu.errors import DataError
from walkedu.signals.resampling import resample
from walkedu.validation import Array

_STALE_S = 0.25  # a value held for longer is a sensor at rest
_BLOCK = 200_000


@dataclass
class Log:
    """What the reader did, and what the user should know. It also remembers what one clock tells about the next."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    time_unit: str = ""
    time_unit_is_given: bool = False
    clocks: dict[int, tuple[Array, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Samples:
    """``row_rate_hz`` counts the rows as logged, stale ones included."""

    time_s: Array
    values: Array
    row_rate_hz: float

    def on_clock(self, clock_s: Array, rate_hz: float) -> Array:
        """The end values are held where the clock reaches beyond the samples. Blocks bound the memory."""
        if self.values.shape[1] == 1:  # a barometer is slow and moves in jumps, on which a spline would ring
            return np.interp(clock_s, self.time_s, self.values[:, 0])
        if len(clock_s) == len(self.time_s) and np.allclose(clock_s, self.time_s, rtol=0, atol=1e-6):
            return self.values
        result = np.empty((len(clock_s), 3))
        for first in range(0, len(clock_s), _BLOCK):
            ticks = np.clip(clock_s[first : first + _BLOCK], self.time_s[0], self.time_s[-1])
            low, high = np.searchsorted(self.time_s, ticks[[0, -1]])
            near = slice(max(0, low - 1000), high + 1000)
            result[first : first + _BLOCK] = resample(self.time_s[near], self.values[near], rate_hz, ticks)
        return result


def _read_clock(stream: Stream, column: pd.Series, unit: str, filled: Any, log: Log) -> Array:
    doubts: list[str] = []
    if id(column) not in log.clocks:  # sensors of one table share it, and text is slow to read
        sure = log.time_unit * (log.time_unit_is_given or not unit)
        log.clocks[id(column)] = clocks.to_seconds(
            column, sure or unit, stream.origin, doubts, sure=bool(sure)
        )
    time_s, unit = log.clocks[id(column)]
    timed = filled & np.isfinite(time_s)
    if timed.sum() < 0.9 * filled.sum():
        cell = str(column.iloc[int(np.argmax(filled & ~timed))])[:80]
        raise clocks.UnusableClock(f"Cannot read the time {cell!r} in {stream.origin}. {clocks.ASK_FOR_RATE}")
    if stream.kind != "pressure" and (np.diff(time_s[timed]) == 0).any():
        if (spread := clocks.spread_shared(time_s[timed], stream.values[timed])) is not None:
            time_s = time_s.copy()
            time_s[timed] = spread
            doubts.append(
                f"Samples of {stream.origin} share time stamps, which were rounded or came in bursts. They were spread evenly."
            )
        clocks.check_rounding(time_s[timed], stream.values[timed], stream.origin)
    log.notes.append(f"Times were read as: {unit}.")
    log.warnings += doubts
    return time_s


def _times(stream: Stream, filled: Any, rate_hz: float | None, log: Log) -> Array:
    faults = []
    for column, unit in (
        () if stream.time is None else ((stream.time, stream.time_unit), *stream.other_clocks)
    ):
        try:
            return _read_clock(stream, column, unit, filled, log)
        except clocks.UnusableClock as fault:
            faults.append(fault)
    if stream.stated_hz and 1 <= stream.stated_hz <= 5000:
        log.notes.append(
            f"The rows were taken to be evenly spaced at {stream.stated_hz:g} Hz, as the file says above them."
        )
        rate_hz = stream.stated_hz
    elif rate_hz is None:
        raise next(
            iter(faults),
            clocks.UnusableClock(
                f"{stream.origin} has no time column. {clocks.ASK_FOR_RATE} Or name it: {NAME_THE_COLUMNS}."
            ),
        )
    else:
        log.warnings.append(
            f"No usable time stamps: the rows were taken to be evenly spaced at {rate_hz:g} Hz."
        )
    return (np.cumsum(np.isfinite(stream.values).any(axis=1)) - 1) / rate_hz


def _check_thousands(values: Array, name: str) -> None:
    """Among whole milli-g, "1,023" would pass for a little over one."""
    for axis in np.abs(values.T):
        whole = axis == np.round(axis)
        if (
            0.05 < whole.mean() < 1
            and axis[~whole].min() >= 1
            and np.median(axis[whole]) > max(100, 30 * axis[~whole].max())
        ):
            raise DataError(
                f"The numbers in {name} seem to have a mark between their thousands. Save them without, as in 1023."
            )


def clean(stream: Stream, rate_hz: float | None, log: Log) -> Samples:
    numbers = np.isfinite(stream.values)
    filled, broken = numbers.all(axis=1), int(np.sum(numbers.any(axis=1) & ~numbers.all(axis=1)))
    if broken > 0.1 * filled.sum() or filled.sum() < 4:
        raise DataError(
            f"{stream.origin} has only {filled.sum()} row(s) with a number on every axis. "
            "Record for at least ten seconds, and keep the numbers plain, as in -1234.5."
        )
    _check_thousands(stream.values[filled][:20_000], stream.origin)
    time_s = _times(stream, filled, rate_hz, log)
    usable = filled & np.isfinite(time_s)
    if lost := broken + int(np.sum(filled & ~usable)):
        log.warnings.append(f"Dropped {lost} row(s) of {stream.origin} that lack a time or a value.")
    time_s, values = time_s[usable], stream.values[usable]
    rows = clocks.trusted_rows(time_s, stream.origin, log.warnings)
    time_s, values = time_s[rows], values[rows]
    if np.count_nonzero(np.diff(time_s)) < 3:
        raise DataError(
            f"{stream.origin} has fewer than four different times. Look at its time column, or record for longer."
        )

    live = values.any(axis=1)  # apps log zeros until a sensor has started, and now and then after
    if stream.kind in ("linear", "gyr", "raw gyr"):  # for these, zero is also a true reading
        live = np.maximum.accumulate(live) | (time_s > time_s[0] + 1)
    if live.sum() < len(live) and np.count_nonzero(np.diff(time_s[live])) >= 3:
        log.notes.append(f"Dropped {np.sum(~live)} row(s) of zeros from {stream.origin}.")
        time_s, values = time_s[live], values[live]

    row_rate_hz = clocks.mean_rate_hz(time_s)
    changed = np.r_[True, np.diff(values, axis=0).any(axis=1)]
    fresh = changed | (time_s - np.maximum.accumulate(np.where(changed, time_s, -np.inf)) > _STALE_S)
    fresh[-1] = True
    if fresh.mean() < 0.8 and np.count_nonzero(np.diff(time_s[fresh])) >= 3:
        log.notes.append(f"Dropped stale repeats of earlier values from {stream.origin}.")
        time_s, values = time_s[fresh], values[fresh]
    return Samples(time_s, values, row_rate_hz)
