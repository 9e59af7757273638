"""One sensor's stream, rid of what apps and spreadsheets do to it, and read off an even clock."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from walkedu.datasets.phone import clocks
from walkedu.datasets.phone.apps import Stream
from walkedu.errors import DataError
from walkedu.signals.resampling import resample
from walkedu.validation import Array

_STALE_S = 0.25  # a value held for longer is a sensor at rest
_BLOCK = 200_000


@dataclass
class Log:
    """What the reader did, and what the user should know."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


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
        result = np.empty((len(clock_s), 3))
        for first in range(0, len(clock_s), _BLOCK):
            ticks = np.clip(clock_s[first : first + _BLOCK], self.time_s[0], self.time_s[-1])
            low, high = np.searchsorted(self.time_s, ticks[[0, -1]])
            near = slice(max(0, low - 1000), high + 1000)
            result[first : first + _BLOCK] = resample(self.time_s[near], self.values[near], rate_hz, ticks)
        return result


def _times(stream: Stream, filled: Any, rate_hz: float | None, log: Log) -> Array:
    try:
        if stream.time is None:
            raise clocks.UnusableClock(f"{stream.origin} has no time column. {clocks.ASK_FOR_RATE}")
        time_s, unit = clocks.to_seconds(stream.time, stream.time_unit, stream.origin)
        timed = filled & np.isfinite(time_s)
        if timed.sum() < 0.9 * filled.sum():
            row = int(np.argmax(filled & ~timed))
            raise clocks.UnusableClock(
                f"Cannot read the time {stream.time.iloc[row]!r} in {stream.origin}. {clocks.ASK_FOR_RATE}"
            )
        if stream.kind != "pressure":
            clocks.check_rounding(time_s[timed], stream.values[timed], stream.origin)
        log.notes.append(f"Times were read as: {unit}.")
        return time_s
    except clocks.UnusableClock:
        if rate_hz is None:
            raise
        log.warnings.append(
            f"No usable time stamps: the rows were taken to be evenly spaced at {rate_hz:g} Hz."
        )
        return (np.cumsum(np.isfinite(stream.values).any(axis=1)) - 1) / rate_hz


def clean(stream: Stream, rate_hz: float | None, log: Log) -> Samples:
    numbers = np.isfinite(stream.values)
    filled, broken = numbers.all(axis=1), int(np.sum(numbers.any(axis=1) & ~numbers.all(axis=1)))
    if broken > 0.1 * filled.sum() or filled.sum() < 4:
        raise DataError(
            f"{stream.origin} has only {filled.sum()} row(s) with a number on every axis. "
            "Record for at least ten seconds, and keep the numbers plain, as in -1234.5."
        )
    time_s = _times(stream, filled, rate_hz, log)
    usable = filled & np.isfinite(time_s)
    if lost := broken + int(np.sum(filled & ~usable)):
        log.warnings.append(f"Dropped {lost} row(s) of {stream.origin} that lack a time or a value.")
    time_s, values = time_s[usable], stream.values[usable]
    rows = clocks.trusted_rows(time_s, stream.origin, log.warnings)
    time_s, values = time_s[rows], values[rows]

    live = values.any(axis=1)  # apps log zeros until a sensor has started, and now and then after
    if stream.kind in ("linear", "gyr", "raw gyr"):  # for these, zero is also a true reading
        live = np.maximum.accumulate(live) | (time_s > time_s[0] + 1)
    if 4 <= live.sum() < len(live):
        log.notes.append(f"Dropped {np.sum(~live)} row(s) of zeros from {stream.origin}.")
        time_s, values = time_s[live], values[live]

    row_rate_hz = clocks.mean_rate_hz(time_s)
    changed = np.r_[True, np.diff(values, axis=0).any(axis=1)]
    fresh = changed | (time_s - np.maximum.accumulate(np.where(changed, time_s, -np.inf)) > _STALE_S)
    fresh[-1] = True
    if fresh.mean() < 0.8 and fresh.sum() >= 4:
        log.notes.append(f"Dropped stale repeats of earlier values from {stream.origin}.")
        time_s, values = time_s[fresh], values[fresh]
    return Samples(time_s, values, row_rate_hz)
