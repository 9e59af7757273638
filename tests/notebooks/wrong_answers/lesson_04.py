import numpy as np

from walkedu import steps


def share_that_fits(step_s, window_s, overlap):
    """between 0 and 1"""
    return (window_s - step_s) / (window_s * (1 - overlap))


def haar(signal, half):
    """reverses the wavelet"""
    return np.convolve(signal, np.r_[np.ones(half), -np.ones(half)], "valid") / np.sqrt(2 * half)


def best_scale(signal, rate_hz, scales_s):
    """square root of the scale"""
    return scales_s[steps.cwt(signal, rate_hz, scales_s).std(axis=1).argmax()]
