"""Summaries along axis 1 of a batch (window, time), all finite on a constant window.

Unless it says otherwise, each function takes such a batch ``x`` and gives one number a window.
"""

import numpy as np

from walkedu.validation import Array

FLAT = 1e-9  # a smaller swing than this is rounding noise


def ratio(top: Array, bottom: Array, floor: float = FLAT) -> Array:
    """``top / bottom``, and 0 where ``bottom`` is no more than ``floor``."""
    return top / np.where(bottom > floor, bottom, np.inf)  # dividing by infinity gives the 0


def centred(x: Array) -> Array:
    """Each window (window, time) without its mean, and exactly zero where it is flat."""
    swing = x - x.mean(axis=1, keepdims=True)
    moves = np.abs(swing).max(axis=1, keepdims=True) > FLAT
    return np.where(moves, swing, 0.0)


def _standardised(x: Array) -> Array:
    """Each window (window, time) with a mean of 0 and a standard deviation of 1; all zero if flat."""
    return ratio(centred(x), x.std(axis=1, ddof=1, keepdims=True), floor=0)


def skewness(x: Array) -> Array:
    """How lopsided the values are: positive if the peaks reach further than the valleys.

    This is Joanes and Gill's third kind, m3 / s³, where s divides by n - 1. SciPy's default is their first.
    """
    z = _standardised(x)
    return np.mean(z * z * z, axis=1)  # far quicker than z**3


def kurtosis(x: Array) -> Array:
    """How spiky the values are: about 0 for a bell curve, and -1.5 for a sine.

    This is Joanes and Gill's third kind, m4 / s⁴ - 3. A flat window gives 0.
    """
    z = _standardised(x)
    fourth_moment = np.mean((z * z) ** 2, axis=1)  # far quicker than z**4
    moves = z.any(axis=1)
    return np.where(moves, fourth_moment - 3, 0.0)


def zero_crossing_rate(x: Array) -> Array:
    """Changes of sign per sample."""
    is_positive = x >= -FLAT  # rounding noise about zero does not cross it
    crosses = is_positive[:, 1:] != is_positive[:, :-1]
    return np.sum(crosses, axis=1) / x.shape[1]


def peak_count(x: Array) -> Array:
    """How many samples are higher than the one before and no lower than the one after."""
    slope = np.diff(centred(x), axis=1)
    is_peak = (slope[:, :-1] > 0) & (slope[:, 1:] <= 0)
    return np.sum(is_peak, axis=1).astype(float)


def correlation(x: Array, y: Array) -> Array:
    """Pearson's coefficient: 1 if the two rise and fall together, and -1 if one falls as the other rises."""
    return np.sum(_standardised(x) * _standardised(y), axis=1) / (x.shape[1] - 1)


def _autocovariance(x: Array) -> Array:
    """The mean product (window, lag) of the centred samples that lie 0, 1, 2 and more samples apart."""
    samples = x.shape[1]
    # The power spectrum, transformed back, sums the products at every lag at once.
    # Padding to twice the length keeps the window's end from wrapping round to its start.
    power = np.abs(np.fft.rfft(centred(x), 2 * samples, axis=1)) ** 2
    sums = np.fft.irfft(power, axis=1)[:, :samples]
    pair_counts = np.arange(samples, 0, -1)
    return sums / pair_counts


def regularity(x: Array, rate_hz: float, lags_s: tuple[float, float]) -> Array:
    """The highest autocorrelation at a lag within ``lags_s``: near 1 for a signal that repeats."""
    autocovariance = _autocovariance(x)
    shortest_s, longest_s = lags_s
    last_lag = x.shape[1] - 1
    shortest = min(round(shortest_s * rate_hz), last_lag)
    longest = min(round(longest_s * rate_hz), last_lag)
    highest = autocovariance[:, shortest : longest + 1].max(axis=1)
    variance = autocovariance[:, 0]
    return ratio(highest, variance, floor=0)


class Spectra:
    """The Hann-tapered amplitude spectrum of each window, read as a distribution over frequency.

    Each method gives one number a window.

    Parameters
    ----------
    x : (window, time)
    rate_hz : samples a second

    Attributes
    ----------
    frequency_hz : (frequency,)
    amplitude : (window, frequency) the height of each wave, in the unit of ``x``
    share : (window, frequency) the same, scaled to sum to 1 in each window that is not flat
    """

    def __init__(self, x: Array, rate_hz: float) -> None:
        samples = x.shape[1]
        self.frequency_hz = np.fft.rfftfreq(samples, 1 / rate_hz)
        taper = np.hanning(samples + 1)[:-1]  # fades both ends, so that the cut adds no false waves
        # The scale gives a sine of height 1 an amplitude of 1.
        self.amplitude = np.abs(np.fft.rfft(centred(x) * taper, axis=1)) * 2 / taper.sum()
        total = self.amplitude.sum(axis=1, keepdims=True)
        self.share = ratio(self.amplitude, total, floor=0)

    def mean(self) -> Array:
        """The mean frequency in Hz, weighted by amplitude."""
        return self.share @ self.frequency_hz

    def sd(self) -> Array:
        """The standard deviation about that mean, in Hz."""
        deviation_hz = self.frequency_hz - self.mean()[:, None]
        return np.sqrt(np.sum(self.share * deviation_hz**2, axis=1))

    def median(self) -> Array:
        """The frequency in Hz by which half of the amplitude is reached."""
        past_half = self.share.cumsum(axis=1) >= 0.5
        return self.frequency_hz[past_half.argmax(axis=1)]  # argmax finds the first True

    def mode(self) -> Array:
        """The frequency in Hz of the strongest wave."""
        return self.frequency_hz[self.share.argmax(axis=1)]

    def entropy(self) -> Array:
        """In bits: low for a single tone, high for noise."""
        log_share = np.log2(np.where(self.share > 0, self.share, 1))  # 0 has no logarithm, and adds nothing
        return -np.sum(self.share * log_share, axis=1)

    def share_within(self, low_hz: float, high_hz: float) -> Array:
        """The share of the amplitude from ``low_hz`` up to, but not at, ``high_hz``."""
        in_band = (self.frequency_hz >= low_hz) & (self.frequency_hz < high_hz)
        return self.share[:, in_band].sum(axis=1)
