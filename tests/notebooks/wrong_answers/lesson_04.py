import numpy as np

from walkedu import signals, steps


def _cadences(signal, rate_hz, window_s):
    windows = np.lib.stride_tricks.sliding_window_view(signal, window_s * rate_hz)[::rate_hz]
    bins_hz, amplitudes = signals.spectrum(windows.T, rate_hz)
    return bins_hz[amplitudes[bins_hz <= 3].argmax(axis=0)]


def pace_change_s(signal, rate_hz, window_s):
    """slows down"""
    cadences = _cadences(signal, rate_hz, window_s)
    return np.argmax(cadences > (cadences[0] + cadences[-1]) / 2) + window_s / 2


def pace_change_s__the_largest_jump(signal, rate_hz, window_s):
    return abs(np.diff(_cadences(signal, rate_hz, window_s))).argmax() + 1 + window_s / 2


def haar_row(signal, half):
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
    """Use the narrow row"""
    return _lowest(signal, rate_hz, coarse_s, steps.cwt(signal, rate_hz, [coarse_s])[0])


def cuts__in_the_raw_signal(signal, rate_hz, coarse_s, fine_s):
    return _lowest(signal, rate_hz, coarse_s, signal)


def cuts__without_the_last_run(signal, rate_hz, wide_s, narrow_s):
    wide, narrow = steps.cwt(signal, rate_hz, [wide_s, narrow_s])
    found = _lowest(signal, rate_hz, wide_s, narrow)
    return found[:-1] if wide[-1] < 0 else found
