"""Zero crossing, the rival of Martinelli et al. (2016)."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.signals import centre, lowpass
from walkedu.steps.segments import WORKING_RATE_HZ, at_working_rate, between_boundaries, from_working_rate
from walkedu.validation import Indices, as_signal, positive, sample_count


def zero_crossings(
    signal: ArrayLike, rate_hz: float, threshold: float = 0.3, cutoff_hz: float = 3.0
) -> Indices:
    """Where an acceleration (n,) falls through zero, on its way from ``threshold`` to ``-threshold``.

    The paper gives no details of its rival. Ours is low-passed, centred and has hysteresis, so that
    it is a fair one and stays silent at rest.
    """
    signal = as_signal(signal, "signal", channels=1, min_samples=sample_count(1.0, rate_hz, "one second"))
    smooth = centre(lowpass(at_working_rate(signal, rate_hz), WORKING_RATE_HZ, cutoff_hz), WORKING_RATE_HZ)
    outside = np.flatnonzero(np.abs(smooth) > positive(threshold, "threshold"))
    falls = outside[np.diff((smooth[outside] > 0).astype(int), prepend=0) == -1]
    crossings = np.flatnonzero((smooth[:-1] > 0) & (smooth[1:] <= 0)) + 1
    return from_working_rate(crossings[np.searchsorted(crossings, falls, side="right") - 1], rate_hz)


def zero_crossing_segments(
    signal: ArrayLike, rate_hz: float, threshold: float = 0.3, cutoff_hz: float = 3.0
) -> Indices:
    """Steps (n, 2) between neighbouring ``zero_crossings``."""
    return between_boundaries(zero_crossings(signal, rate_hz, threshold, cutoff_hz), rate_hz)
