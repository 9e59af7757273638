"""The peak-valley step counter that Casado et al. (2020, section 2.1) describe and then criticise."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.signals import centre, lowpass, magnitude
from walkedu.validation import Indices, as_acceleration, as_signal, positive, sample_count


def peak_valley(signal: ArrayLike, threshold: float = 0.5) -> Indices:
    """The peaks of a centred signal (n,) that pass ``threshold`` and are followed by a valley.

    A valley is a fall below ``-threshold``. Of several peaks before one valley, the highest counts.
    """
    signal = as_signal(signal, "signal", channels=1)
    outside = np.flatnonzero(np.abs(signal) > positive(threshold, "threshold"))
    flips = np.diff((signal[outside] > 0).astype(int), prepend=0)
    rises, falls = outside[flips == 1], outside[flips == -1]
    peaks = [rise + signal[rise:fall].argmax() for rise, fall in zip(rises, falls, strict=False)]
    return np.array(peaks, dtype=np.intp)


def peak_valley_steps(
    acc: ArrayLike, rate_hz: float, threshold: float = 0.5, cutoff_hz: float = 3.0
) -> Indices:
    """Sample indices of the steps in ``acc`` (n, 3), by ``peak_valley`` with ``threshold`` in m/s².

    It reads the low-passed, centred magnitude where the paper reads the vertical component, so it
    needs no gyroscope. It counts any rhythmic shake as steps: lesson 03 shows how.
    """
    acc = as_acceleration(acc, rate_hz, min_samples=sample_count(1.0, rate_hz, "one second"))
    return peak_valley(centre(lowpass(magnitude(acc), rate_hz, cutoff_hz), rate_hz), threshold)
