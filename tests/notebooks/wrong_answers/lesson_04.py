import numpy as np

from walkedu import signals, steps


def share_that_fits(step_s, window_s, overlap):
    """between 0 and 1"""
    return (window_s - step_s) / (window_s * (1 - overlap))


def haar(signal, half):
    """reverses the wavelet"""
    return np.convolve(signal, np.r_[np.ones(half), -np.ones(half)], "valid") / np.sqrt(2 * half)


def best_scale(signal, rate_hz, scales_s):
    """square root of the scale"""
    return scales_s[steps.cwt(signal, rate_hz, scales_s).std(axis=1).argmax()]


def best_scale__by_the_maximum(signal, rate_hz, scales_s):
    return scales_s[(steps.cwt(signal, rate_hz, scales_s).max(axis=1) / np.sqrt(scales_s)).argmax()]


def best_scale__from_the_spectrum(signal, rate_hz, scales_s):
    return scales_s[abs(scales_s - 0.225 / signals.dominant_frequency(signal, rate_hz, (0.1, 9))).argmin()]


def _lowest(signal, rate_hz, coarse_s, values):
    negative = steps.cwt(signal, rate_hz, [coarse_s])[0] < 0
    edges = np.flatnonzero(np.diff(np.r_[False, negative, False])).reshape(-1, 2)
    return [start + values[start:stop].argmin() for start, stop in edges]


def cuts(signal, rate_hz, coarse_s, fine_s):
    """Use the fine row"""
    return _lowest(signal, rate_hz, coarse_s, steps.cwt(signal, rate_hz, [coarse_s])[0])


def cuts__in_the_raw_signal(signal, rate_hz, coarse_s, fine_s):
    return _lowest(signal, rate_hz, coarse_s, signal)
