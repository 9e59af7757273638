"""The peak-valley step counter that Casado et al. (2020, section 2.1) describe and then criticise."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.signals import centre, lowpass, magnitude
from walkedu.validation import Array, Indices, as_acceleration, as_signal, positive, sample_count


def peak_valley(signal: ArrayLike, threshold: float = 0.5) -> Indices:
    """The peaks that pass ``threshold`` and are followed by a valley.

    A valley is a fall below ``-threshold``. Of several peaks before one valley, the highest counts.

    Parameters
    ----------
    signal : (time,) centred, so that it swings about zero
    threshold : above zero, in the unit of ``signal``

    Returns
    -------
    (peak,) sample indices, in order.

    Notes
    -----
    Taught in lesson 03.

    Examples
    --------
    The 1 and the 2 share a valley, and no valley follows the 3.

    >>> from walkedu import steps
    >>> steps.peak_valley([0, 1, 0, 2, -1, 1, -1, 3]).tolist()
    [3, 5]
    """
    signal = as_signal(signal, "signal", channels=1)
    rises, falls = _rises_and_falls(signal, positive(threshold, "threshold"))
    peaks = []
    for rise, fall in zip(rises, falls, strict=False):  # a last rise without a fall is left out
        peaks.append(rise + signal[rise:fall].argmax())
    return np.array(peaks, dtype=np.intp)


def _rises_and_falls(signal: Array, threshold: float) -> tuple[Indices, Indices]:
    """The samples at which the signal gets above ``threshold``, and those at which it next gets below minus that.

    The two take turns, and a rise comes first. Wiggles between the two levels are ignored (hysteresis).
    """
    outside = np.flatnonzero(np.abs(signal) > threshold)
    is_high = signal[outside] > 0
    change = np.diff(is_high.astype(int), prepend=0)  # 1 from low to high, and -1 from high to low
    return outside[change == 1], outside[change == -1]


def peak_valley_steps(
    acc: ArrayLike, rate_hz: float, threshold: float = 0.5, cutoff_hz: float = 3.0
) -> Indices:
    """Find steps by ``peak_valley`` in the low-passed, centred magnitude of the acceleration.

    It counts any rhythmic shake as steps.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included, at least one second of it
    rate_hz : samples a second
    threshold : in m/s², how high a peak and how deep a valley must be
    cutoff_hz : quicker waves are removed first

    Returns
    -------
    (step,) sample indices, in order.

    Notes
    -----
    Casado et al. (2020, section 2.1) read the vertical component. This reads the magnitude,
    so it needs no gyroscope. Taught in lesson 03.

    Examples
    --------
    Five seconds of bouncing twice a second:

    >>> import numpy as np
    >>> from walkedu import steps
    >>> acc = np.zeros((250, 3))
    >>> acc[:, 2] = 9.81 + 2 * np.sin(2 * np.pi * 2 * np.arange(250) / 50)
    >>> len(steps.peak_valley_steps(acc, 50))
    10
    """
    acc = as_acceleration(acc, rate_hz, min_samples=sample_count(1.0, rate_hz, "one second"))
    smooth = lowpass(magnitude(acc), rate_hz, cutoff_hz)
    bounce = centre(smooth, rate_hz)
    return peak_valley(bounce, threshold)
