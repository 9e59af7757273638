"""Putting samples on an even clock."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline, make_interp_spline

from walkedu.errors import InputError
from walkedu.signals.filters import lowpass
from walkedu.validation import Array, Indices, as_signal, positive, same_length

MAX_SAMPLES = 100_000_000  # 11 days at 100 Hz
_GAP_INTERVALS = 5  # a longer gap than this many usual intervals is bridged by a straight line


def even_clock(start_s: float, end_s: float, rate_hz: float) -> Array:
    """Times ``1 / rate_hz`` apart, from ``start_s`` to the last that does not pass ``end_s``."""
    count = int((end_s - start_s) * positive(rate_hz, "rate_hz") + 1e-6) + 1
    if count > MAX_SAMPLES:
        raise InputError(
            f"time_s spans {end_s - start_s:g} s, which is {count:,} samples at {rate_hz:g} Hz. "
            "Check that it is in seconds and holds no stray time stamp."
        )
    return start_s + np.arange(count) / rate_hz


def resample(time_s: ArrayLike, signal: ArrayLike, rate_hz: float, clock_s: ArrayLike | None = None) -> Array:
    """Read a cubic spline through (``time_s``, ``signal``) at ``rate_hz``, from ``time_s[0]`` on.

    Samples that share a time stamp are averaged. Long gaps are bridged by a straight line, because a
    spline swings wildly across them. When the rate falls, what would alias is filtered out first.
    To align several sensors, give each the same ``clock_s`` from ``even_clock``.
    """
    time_s, signal = as_signal(time_s, "time_s", channels=1), as_signal(signal, "signal")
    same_length(time_s=time_s, signal=signal)
    time_s, signal = _merge_repeated_stamps(time_s, signal)
    if clock_s is None:
        clock_s = even_clock(time_s[0], time_s[-1], rate_hz)
    clock_s = as_signal(clock_s, "clock_s", channels=1)
    if clock_s.min() < time_s[0] - 1e-5 or clock_s.max() > time_s[-1] + 1e-5:
        raise InputError(
            f"clock_s runs from {clock_s.min():g} to {clock_s.max():g} s, but the samples cover only "
            f"{time_s[0]:g} to {time_s[-1]:g} s. Use a clock that lies within them."
        )
    own_rate_hz = 1 / _usual_interval_s(time_s)
    if own_rate_hz > 1.2 * positive(rate_hz, "rate_hz"):
        own_clock_s = even_clock(time_s[0], time_s[-1], own_rate_hz)
        smooth = lowpass(_interpolate(time_s, signal, own_clock_s), own_rate_hz, 0.4 * rate_hz, order=8)
        time_s, signal = own_clock_s, smooth
    return _interpolate(time_s, signal, clock_s)


def nearest_sample(time_s: Array, clock_s: Array) -> Indices:
    """For each tick of ``clock_s``, the index of the closest time stamp. Labels are resampled so."""
    return np.searchsorted((time_s[1:] + time_s[:-1]) / 2, clock_s)


def _merge_repeated_stamps(time_s: Array, signal: Array) -> tuple[Array, Array]:
    backwards = np.flatnonzero(np.diff(time_s) < 0)
    if len(backwards):
        raise InputError(f"time_s runs backwards at row {backwards[0] + 1}. Sort the samples by time first.")
    stamps, first, repeats = np.unique(time_s, return_index=True, return_counts=True)
    if len(stamps) < 4:
        raise InputError(f"time_s is too short: {len(stamps)} distinct stamp(s), where a spline needs 4.")
    return stamps, (np.add.reduceat(signal, first, axis=0).T / repeats).T


def _usual_interval_s(time_s: Array) -> float:
    """The mean interval, gaps aside. The median would mislead where samples arrive in bursts."""
    intervals = np.diff(time_s)
    return float(intervals[intervals <= _GAP_INTERVALS * np.quantile(intervals, 0.9, method="lower")].mean())


def _interpolate(time_s: Array, signal: Array, clock_s: Array) -> Array:
    values = CubicSpline(time_s, signal, axis=0)(clock_s)
    is_gap = np.diff(time_s) > _GAP_INTERVALS * _usual_interval_s(time_s)
    in_gap = is_gap[np.clip(np.searchsorted(time_s, clock_s) - 1, 0, len(is_gap) - 1)]
    if in_gap.any():
        values[in_gap] = make_interp_spline(time_s, signal, k=1)(clock_s[in_gap])
    return values
