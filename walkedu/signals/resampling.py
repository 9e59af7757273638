"""Putting samples on an even clock."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline, make_interp_spline

from walkedu.errors import InputError
from walkedu.signals.filters import lowpass
from walkedu.validation import Array, Indices, _too_short_error, as_signal, positive, same_length

MAX_SAMPLES = 100_000_000  # 11 days at 100 Hz
_GAP_INTERVALS = 5  # a longer gap than this many usual intervals is bridged by a straight line
_ROUNDING_SAMPLES = 1e-6  # a tick that passes the end by only this much is kept
_ROUNDING_S = 1e-5  # a clock may reach this far beyond the samples
_SPLINE_SAMPLES = 4  # a cubic has four coefficients
_CLEARLY_FASTER = 1.2  # a signal whose rate is more than this many times the new one is filtered first
_CUTOFF_SHARE = 0.4  # of the new rate: a little below the half that it can hold


def even_clock(start_s: float, end_s: float, rate_hz: float) -> Array:
    """Evenly spaced times, from ``start_s`` to the last that does not pass ``end_s``.

    Parameters
    ----------
    start_s, end_s : in seconds. The end is included if a tick falls on it.
    rate_hz : ticks a second

    Returns
    -------
    (time,) in seconds, ``1 / rate_hz`` apart.

    Notes
    -----
    No lesson calls it by name. It makes the ``clock_s`` on which ``resample`` aligns several sensors.

    Examples
    --------
    >>> from walkedu import signals
    >>> signals.even_clock(1, 2.2, rate_hz=2).tolist()
    [1.0, 1.5, 2.0]
    """
    intervals = (end_s - start_s) * positive(rate_hz, "rate_hz")
    count = int(intervals + _ROUNDING_SAMPLES) + 1
    if count > MAX_SAMPLES:
        raise InputError(
            f"time_s spans {end_s - start_s:g} s, which is {count:,} samples at {rate_hz:g} Hz. "
            "Check that it is in seconds and holds no stray time stamp."
        )
    return start_s + np.arange(count) / rate_hz


def resample(time_s: ArrayLike, signal: ArrayLike, rate_hz: float, clock_s: ArrayLike | None = None) -> Array:
    """Put a signal on an even clock, by reading a smooth curve (a cubic spline) through its samples.

    Samples that share a time stamp are averaged. Long gaps are bridged by a straight line, because a
    spline swings wildly across them. When the rate falls, waves too quick for the new rate are filtered
    out first, or they would come back as slow ones (aliasing).

    Parameters
    ----------
    time_s : (time,) when each sample was taken, in seconds and in order; at least four different times
    signal : (time,) or (time, channel)
    rate_hz : samples a second of the result
    clock_s : the times to read at; by default from ``time_s[0]`` on. To align several sensors,
        give each the same one from ``even_clock``.

    Returns
    -------
    (new time,) or (new time, channel), in the unit of ``signal``.

    Notes
    -----
    Taught in lesson 02.

    Examples
    --------
    Uneven samples of the line ``10 * t + 1``, read twice a second:

    >>> from walkedu import signals
    >>> signals.resample([0, 0.4, 1.1, 1.5], [1, 5, 12, 16], rate_hz=2).round(1).tolist()
    [1.0, 6.0, 11.0, 16.0]
    """
    time_s = as_signal(time_s, "time_s", channels=1)
    signal = as_signal(signal, "signal")
    same_length(time_s=time_s, signal=signal)
    time_s, signal = _merge_repeated_stamps(time_s, signal)

    if clock_s is None:
        clock_s = even_clock(time_s[0], time_s[-1], rate_hz)
    clock_s = _as_clock_within(clock_s, time_s)

    time_s, signal = _prevent_aliasing(time_s, signal, rate_hz)
    return _interpolate(time_s, signal, clock_s)


def _samples_to_fill(n_ticks: int, rate_hz: float, new_rate_hz: float) -> int:
    """The fewest samples at ``rate_hz`` from which ``resample`` makes ``n_ticks`` at ``new_rate_hz``."""
    span_s = (n_ticks - 1 - _ROUNDING_SAMPLES) / new_rate_hz  # from the first tick to the last
    return math.ceil(span_s * rate_hz) + 1


def nearest_sample(time_s: Array, clock_s: Array) -> Indices:
    """For each tick of ``clock_s``, the index of the closest time stamp. Labels are resampled so."""
    midpoints_s = (time_s[1:] + time_s[:-1]) / 2
    return np.searchsorted(midpoints_s, clock_s)


def _merge_repeated_stamps(time_s: Array, signal: Array) -> tuple[Array, Array]:
    """Each time stamp once, with the mean of the samples that bear it."""
    backwards = np.flatnonzero(np.diff(time_s) < 0)
    if len(backwards):
        raise InputError(f"time_s runs backwards at row {backwards[0] + 1}. Sort the samples by time first.")
    stamps, first_rows, repeats = np.unique(time_s, return_index=True, return_counts=True)
    if len(stamps) < _SPLINE_SAMPLES:
        message = (
            f"time_s is too short: {len(stamps)} distinct stamp(s), where a spline needs {_SPLINE_SAMPLES}."
        )
        raise _too_short_error(message, len(stamps), _SPLINE_SAMPLES)
    sums = np.add.reduceat(signal, first_rows, axis=0)  # from each first row up to the next
    return stamps, (sums.T / repeats).T


def _as_clock_within(clock_s: ArrayLike, time_s: Array) -> Array:
    clock_s = as_signal(clock_s, "clock_s", channels=1)
    if clock_s.min() < time_s[0] - _ROUNDING_S or clock_s.max() > time_s[-1] + _ROUNDING_S:
        raise InputError(
            f"clock_s runs from {clock_s.min():g} to {clock_s.max():g} s, but the samples cover only "
            f"{time_s[0]:g} to {time_s[-1]:g} s. Use a clock that lies within them."
        )
    return clock_s


def _prevent_aliasing(time_s: Array, signal: Array, new_rate_hz: float) -> tuple[Array, Array]:
    """The times and the signal, without the waves that are too quick for ``new_rate_hz``."""
    own_rate_hz = 1 / _usual_interval_s(time_s)
    if own_rate_hz <= _CLEARLY_FASTER * positive(new_rate_hz, "rate_hz"):
        return time_s, signal
    own_clock_s = even_clock(time_s[0], time_s[-1], own_rate_hz)  # a filter needs even samples
    even_signal = _interpolate(time_s, signal, own_clock_s)
    return own_clock_s, lowpass(even_signal, own_rate_hz, _CUTOFF_SHARE * new_rate_hz, order=8)


def _usual_interval_s(time_s: Array) -> float:
    """The mean interval, gaps aside. The median would mislead where samples arrive in bursts."""
    intervals = np.diff(time_s)
    long_interval = np.quantile(intervals, 0.9, method="lower")  # nine in ten are no longer
    is_usual = intervals <= _GAP_INTERVALS * long_interval
    return float(intervals[is_usual].mean())


def _interpolate(time_s: Array, signal: Array, clock_s: Array) -> Array:
    """The signal at ``clock_s``: on a spline, or on a straight line inside a gap."""
    values = CubicSpline(time_s, signal, axis=0)(clock_s)
    is_gap = np.diff(time_s) > _GAP_INTERVALS * _usual_interval_s(time_s)
    interval_of_tick = np.clip(np.searchsorted(time_s, clock_s) - 1, 0, len(is_gap) - 1)
    in_gap = is_gap[interval_of_tick]
    if in_gap.any():
        straight_lines = make_interp_spline(time_s, signal, k=1)
        values[in_gap] = straight_lines(clock_s[in_gap])
    return values
