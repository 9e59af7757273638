"""Two corrections to detected heel strikes that lean on the walker's rhythm. Neither is in Ngo's paper."""

import numpy as np
from scipy.ndimage import binary_opening

from walkedu.validation import Array, Indices

# Soft strikes
_STRIKES_TO_SET_RHYTHM = 4  # the first ones are never moved
_RECENT_STRIKES = 6  # how far back the rhythm is read
_SOFT_SHARE = 0.35  # of the likelihood at the strikes just before
_MOST_SOFT_IN_A_ROW = 2
_LATEST = 1.7  # in steps: a later strike begins a new rhythm

# Lost samples
_STRAIGHT = 1e-6  # in m/s²: a smaller second difference is rounding
_SHORTEST_GAP_S = 0.13
_LONGEST_HOLE_S = 3.5  # from the strike before a gap to the one after it
_NEARBY_STEPS = 7  # on each side of a gap
_USUAL_QUANTILE = 0.35  # below the median, since the gaps themselves lengthen some intervals
_MOST_STEPS_SEEN = 2.2  # a longer time with samples but no strike means that the person stopped


def keep_time(strikes: Indices, heights: Array) -> Indices:
    """Move a soft, late strike back to where the rhythm expects it, for up to two steps in a row.

    In a turn or a stop the foot lands gently and on time. The likelihood peaks only when weight moves onto it.
    ``strikes`` are sample indices in order, and ``heights`` is the likelihood at each.
    """
    timed = strikes.copy()
    intervals = np.diff(strikes)
    soft_in_a_row = 0
    for current in range(_STRIKES_TO_SET_RHYTHM, len(strikes)):
        previous = current - 1
        oldest = max(0, current - _RECENT_STRIKES)
        usual_interval = np.median(intervals[oldest:previous])
        usual_height = np.median(heights[oldest : current + 1])

        is_soft = heights[current] < _SOFT_SHARE * usual_height
        soft_in_a_row = soft_in_a_row + 1 if is_soft else 0
        interval = strikes[current] - timed[previous]
        is_late = usual_interval < interval < _LATEST * usual_interval
        if is_soft and is_late and soft_in_a_row <= _MOST_SOFT_IN_A_ROW:
            timed[current] = timed[previous] + round(usual_interval)
    return timed


def lost_samples(acc: Array, rate_hz: float) -> np.ndarray:
    """A mask (time,) of where resampling bridged a gap. No real sensor draws a sloping straight line."""
    is_straight = np.abs(np.diff(acc, 2, axis=0)).max(axis=1) < _STRAIGHT
    is_sloping = np.diff(acc, axis=0)[1:].any(axis=1)
    shortest = max(3, round(_SHORTEST_GAP_S * rate_hz))
    is_lost = binary_opening(is_straight & is_sloping, np.ones(shortest))  # drops the shorter runs
    return np.pad(is_lost, 1)  # a second difference lacks the first and the last sample


def fill_gaps(strikes: Indices, lost: np.ndarray, rate_hz: float) -> Indices:
    """Put evenly spaced strikes into short gaps, if the person walked up to the gap and on from it.

    ``strikes`` are sample indices in order, and ``lost`` is the mask from ``lost_samples``.
    """
    strikes = strikes[~lost[strikes]]
    intervals = np.diff(strikes)
    lost_in_interval = np.diff(np.cumsum(lost)[strikes])
    all_strikes = [strikes]
    for hole in np.flatnonzero(lost_in_interval):
        before, after = strikes[hole], strikes[hole + 1]
        nearby_intervals = intervals[max(0, hole - _NEARBY_STEPS) : hole + _NEARBY_STEPS + 1]
        usual_interval = np.quantile(nearby_intervals, _USUAL_QUANTILE)
        samples_seen = np.sum(~lost[before:after])

        kept_walking = samples_seen < _MOST_STEPS_SEEN * usual_interval
        is_short = intervals[hole] <= _LONGEST_HOLE_S * rate_hz
        if kept_walking and is_short:
            n_steps = round(intervals[hole] / usual_interval)
            inferred = np.linspace(before, after, n_steps + 1)[1:-1]
            all_strikes.append(inferred.round())
    return np.unique(np.concatenate(all_strikes)).astype(np.intp)
