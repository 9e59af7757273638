"""Two corrections to detected heel strikes that lean on the walker's rhythm. Neither is in Ngo's paper."""

import numpy as np
from scipy.ndimage import binary_opening

from walkedu.validation import Array, Indices

_SOFT_SHARE = 0.35  # of the likelihood at the strikes just before
_LATEST = 1.7  # in steps: a later strike begins a new rhythm
_SHORTEST_GAP_S, _LONGEST_HOLE_S = 0.13, 3.5


def keep_time(strikes: Indices, heights: Array) -> Indices:
    """Move a soft, late strike back to where the rhythm expects it, for up to two steps in a row.

    In a turn or a stop the foot lands gently and on time. The likelihood peaks only when weight moves onto it.
    """
    timed, intervals, soft_run = strikes.copy(), np.diff(strikes), 0
    for i in range(4, len(strikes)):
        usual = np.median(intervals[max(0, i - 6) : i - 1])
        is_soft = heights[i] < _SOFT_SHARE * np.median(heights[max(0, i - 6) : i + 1])
        soft_run = soft_run + 1 if is_soft else 0
        if 0 < soft_run <= 2 and usual < strikes[i] - timed[i - 1] < _LATEST * usual:
            timed[i] = timed[i - 1] + round(usual)
    return timed


def lost_samples(acc: Array, rate_hz: float) -> np.ndarray:
    """Where resampling bridged a gap. No real sensor draws a sloping straight line."""
    is_line = (np.abs(np.diff(acc, 2, axis=0)).max(axis=1) < 1e-6) & np.diff(acc, axis=0)[1:].any(axis=1)
    return np.pad(binary_opening(is_line, np.ones(max(3, round(_SHORTEST_GAP_S * rate_hz)))), 1)


def fill_gaps(strikes: Indices, lost: np.ndarray, rate_hz: float) -> Indices:
    """Put evenly spaced strikes into short gaps, if the person walked up to the gap and on from it."""
    strikes = strikes[~lost[strikes]]
    intervals, added = np.diff(strikes), [strikes]
    for i in np.flatnonzero(np.diff(np.cumsum(lost)[strikes])):
        usual = np.quantile(intervals[max(0, i - 7) : i + 8], 0.35)  # the gaps themselves lengthen some
        seen = np.sum(~lost[strikes[i] : strikes[i + 1]])
        if seen < 2.2 * usual and intervals[i] <= _LONGEST_HOLE_S * rate_hz:
            added.append(
                np.linspace(strikes[i], strikes[i + 1], round(intervals[i] / usual) + 1)[1:-1].round()
            )
    return np.unique(np.concatenate(added)).astype(np.intp)
