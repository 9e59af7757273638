"""Zero crossing, the rival of Martinelli et al. (2016)."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.signals import centre, lowpass
from walkedu.steps.peaks import _rises_and_falls
from walkedu.steps.segments import WORKING_RATE_HZ, at_working_rate, between_boundaries, from_working_rate
from walkedu.validation import Indices, as_signal, positive, sample_count


def zero_crossings(
    signal: ArrayLike, rate_hz: float, threshold: float = 0.3, cutoff_hz: float = 3.0
) -> Indices:
    """Where an acceleration falls through zero, on its way from ``threshold`` to ``-threshold``.

    Parameters
    ----------
    signal : (time,) acceleration along one axis in m/s², at least one second of it
    rate_hz : samples a second, at least 10
    threshold : in m/s². Smaller swings are ignored.
    cutoff_hz : quicker waves are removed first

    Returns
    -------
    (crossing,) sample indices, in order.

    Notes
    -----
    Martinelli et al. (2016) give no details of this rival. Ours is low-passed, centred and has a threshold,
    so that it is a fair one and stays silent at rest. No lesson calls it; the papers' notebooks do.

    Examples
    --------
    A sine of 2 Hz falls through zero at 0.25 s, 0.75 s and so on.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> wave = np.sin(2 * np.pi * 2 * np.arange(500) / 100)
    >>> len(steps.zero_crossings(wave, 100))
    10
    """
    signal = as_signal(signal, "signal", channels=1, min_samples=sample_count(1.0, rate_hz, "one second"))
    signal = at_working_rate(signal, rate_hz)
    smooth = lowpass(signal, WORKING_RATE_HZ, cutoff_hz)
    centred = centre(smooth, WORKING_RATE_HZ)

    _, falls = _rises_and_falls(centred, positive(threshold, "threshold"))
    crossings = np.flatnonzero((centred[:-1] > 0) & (centred[1:] <= 0)) + 1  # all, however small the swing
    last_before_fall = np.searchsorted(crossings, falls, side="right") - 1
    return from_working_rate(crossings[last_before_fall], rate_hz)


def zero_crossing_segments(
    signal: ArrayLike, rate_hz: float, threshold: float = 0.3, cutoff_hz: float = 3.0
) -> Indices:
    """The steps between neighbouring ``zero_crossings``.

    Parameters
    ----------
    signal : (time,) acceleration along one axis in m/s², at least one second of it
    rate_hz : samples a second, at least 10
    threshold : in m/s². Smaller swings are ignored.
    cutoff_hz : quicker waves are removed first

    Returns
    -------
    (step, 2) rows of (start, stop) in samples. Only those from 0.25 to 1.5 s long are kept.

    Notes
    -----
    Used in Martinelli's notebook, as the rival of ``wavelet_segments``.

    Examples
    --------
    Ten crossings have nine steps between them.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> wave = np.sin(2 * np.pi * 2 * np.arange(500) / 100)
    >>> steps.zero_crossing_segments(wave, 100).shape
    (9, 2)
    """
    crossings = zero_crossings(signal, rate_hz, threshold, cutoff_hz)
    return between_boundaries(crossings, rate_hz)
