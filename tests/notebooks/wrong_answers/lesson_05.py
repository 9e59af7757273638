import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks


def cadence_at(time_s, strikes_s, bandwidth_s):
    """its area is one"""
    return 60 * np.exp(-0.5 * ((time_s - strikes_s) / bandwidth_s) ** 2).sum()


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


def _changes(acc):
    return np.diff(acc, axis=0)


def _blurred(values, sigma):
    return gaussian_filter1d(values, sigma, axis=0)


def strikes_by_agreement(acc, rate_hz, scale_s):
    """Multiply them"""
    return find_peaks(_blurred(abs(_changes(acc)), scale_s * rate_hz).sum(axis=1))[0]


def strikes_by_agreement__blurred_first(acc, rate_hz, scale_s):
    return find_peaks(abs(_blurred(_changes(acc), scale_s * rate_hz)).prod(axis=1))[0]


def strikes_by_agreement__signed(acc, rate_hz, scale_s):
    return find_peaks(_blurred(_changes(acc), scale_s * rate_hz).prod(axis=1))[0]


def strikes_by_agreement__multiplied_first(acc, rate_hz, scale_s):
    return find_peaks(_blurred(abs(_changes(acc)).prod(axis=1), scale_s * rate_hz))[0]


def strikes_by_agreement__always_50_hz(acc, rate_hz, scale_s):
    return find_peaks(_blurred(abs(_changes(acc)), scale_s * 50).prod(axis=1))[0]
