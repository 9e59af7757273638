"""Summaries along axis 1 of a batch (window, time), all finite on a constant window."""

import numpy as np

from walkedu.validation import Array

FLAT = 1e-9  # a smaller swing than this is rounding noise


def ratio(top: Array, bottom: Array, floor: float = FLAT) -> Array:
    """``top / bottom``, and 0 where ``bottom`` is no more than ``floor``."""
    return top / np.where(bottom > floor, bottom, np.inf)


def centred(x: Array) -> Array:
    """``x`` without its mean, and exactly zero where it is flat."""
    swing = x - x.mean(axis=1, keepdims=True)
    return np.where(np.abs(swing).max(axis=1, keepdims=True) > FLAT, swing, 0.0)


def _standardised(x: Array) -> Array:
    return ratio(centred(x), x.std(axis=1, ddof=1, keepdims=True), floor=0)


def skewness(x: Array) -> Array:
    """Joanes and Gill's third kind, m3 / s³, where s divides by n - 1. SciPy's default is their first."""
    z = _standardised(x)
    return np.mean(z * z * z, axis=1)


def kurtosis(x: Array) -> Array:
    """Joanes and Gill's third kind, m4 / s⁴ - 3. A flat window gives 0."""
    z = _standardised(x)
    return np.where(z.any(axis=1), np.mean((z * z) ** 2, axis=1) - 3, 0.0)


def zero_crossing_rate(x: Array) -> Array:
    """Changes of sign per sample."""
    return np.sum(np.diff(x >= -FLAT, axis=1), axis=1) / x.shape[1]


def peak_count(x: Array) -> Array:
    """Samples that are higher than the one before and no lower than the one after."""
    slope = np.diff(centred(x), axis=1)
    return np.sum((slope[:, :-1] > 0) & (slope[:, 1:] <= 0), axis=1).astype(float)


def correlation(x: Array, y: Array) -> Array:
    """Pearson's coefficient."""
    return np.sum(_standardised(x) * _standardised(y), axis=1) / (x.shape[1] - 1)


def regularity(x: Array, rate_hz: float, lags_s: tuple[float, float]) -> Array:
    """The highest autocorrelation at a lag within ``lags_s``: near 1 for a signal that repeats."""
    n = x.shape[1]
    products = np.fft.irfft(np.abs(np.fft.rfft(centred(x), 2 * n, axis=1)) ** 2, axis=1)[:, :n] / np.arange(
        n, 0, -1
    )
    first, last = (min(round(lag_s * rate_hz), n - 1) for lag_s in lags_s)
    return ratio(products[:, first : last + 1].max(axis=1), products[:, 0], floor=0)


class Spectra:
    """The Hann-tapered amplitude spectrum of each window, read as a distribution over frequency."""

    def __init__(self, x: Array, rate_hz: float) -> None:
        self.frequency_hz = np.fft.rfftfreq(x.shape[1], 1 / rate_hz)
        taper = np.hanning(x.shape[1] + 1)[:-1]
        self.amplitude = np.abs(np.fft.rfft(centred(x) * taper, axis=1)) * 2 / taper.sum()
        self.share = ratio(self.amplitude, self.amplitude.sum(axis=1, keepdims=True), floor=0)

    def mean(self) -> Array:
        return self.share @ self.frequency_hz

    def sd(self) -> Array:
        return np.sqrt(np.sum(self.share * (self.frequency_hz - self.mean()[:, None]) ** 2, axis=1))

    def median(self) -> Array:
        return self.frequency_hz[np.argmax(self.share.cumsum(axis=1) >= 0.5, axis=1)]

    def mode(self) -> Array:
        return self.frequency_hz[self.share.argmax(axis=1)]

    def entropy(self) -> Array:
        """In bits: low for a single tone, high for noise."""
        return -np.sum(self.share * np.log2(np.where(self.share > 0, self.share, 1)), axis=1)

    def share_within(self, low_hz: float, high_hz: float) -> Array:
        return self.share[:, (self.frequency_hz >= low_hz) & (self.frequency_hz < high_hz)].sum(axis=1)
