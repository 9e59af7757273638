import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks


def cadence_at(time_s, strikes_s, kernel_s):
    """its area is one"""
    return 60 * np.exp(-0.5 * ((time_s - strikes_s) / kernel_s) ** 2).sum()


def asymmetry(strikes):
    """not of all intervals"""
    intervals = np.diff(strikes)
    return abs(intervals[::2].mean() - intervals[1::2].mean()) / intervals.mean()


def fill_gaps(strikes):
    """is a pause"""
    parts = np.round(np.diff(strikes) / np.median(np.diff(strikes)))
    return np.interp(np.arange(parts.sum() + 1), np.r_[0, parts.cumsum()], strikes)


def asymmetry__medians(strikes):
    a, b = (np.median(np.diff(strikes)[leg::2]) for leg in (0, 1))
    return abs(a - b) / ((a + b) / 2)


def _counts(signal, sigmas):
    return [len(find_peaks(gaussian_filter1d(signal, sigma))[0]) for sigma in sigmas]


def plateau(signal, rate_hz, scales_s):
    """sigma is in samples"""
    return np.bincount(_counts(signal, scales_s)).argmax()


def plateau__median(signal, rate_hz, scales_s):
    return np.median(_counts(signal, scales_s * rate_hz))


def plateau__widest(signal, rate_hz, scales_s):
    return _counts(signal, scales_s * rate_hz)[-1]
