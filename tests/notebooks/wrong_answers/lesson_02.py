import numpy as np

from walkedu import signals


def share_kept(frequency_hz, cutoff_hz, order):
    """one pass"""
    return (1 + (frequency_hz / cutoff_hz) ** (2 * order)) ** -0.5


def delay_s(original, delayed, rate_hz, max_delay_s):
    """look like samples"""
    return np.argmax(delayed) - np.argmax(original)


def cadence_track(signal, rate_hz, window_s, min_amplitude):
    """is a harmonic"""
    hz, amplitude = signals.spectrum(signal.reshape(-1, int(window_s * rate_hz)).T, rate_hz)
    return 60 * hz[amplitude.argmax(axis=0)] * (amplitude.max(axis=0) >= min_amplitude)
