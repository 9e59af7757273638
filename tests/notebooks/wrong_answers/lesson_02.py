import numpy as np

from walkedu import signals


def delay_s(original, delayed, rate_hz, max_delay_s):
    """look like samples"""
    return np.argmax(delayed) - np.argmax(original)


def cadence_track(signal, rate_hz, window_s, min_amplitude):
    """is a harmonic"""
    hz, amplitude = signals.spectrum(signal.reshape(-1, int(window_s * rate_hz)).T, rate_hz)
    return 60 * hz[amplitude.argmax(axis=0)] * (amplitude.max(axis=0) >= min_amplitude)


def thin(signal, factor):
    """Average each block"""
    return signal[::factor]


def thin__medians(signal, factor):
    return np.median(signal[: len(signal) // factor * factor].reshape(-1, factor), axis=1)


def delay_s__between_the_tops(original, delayed, rate_hz, max_delay_s):
    return (delayed.argmax() - original.argmax()) / rate_hz


def _track(signal, rate_hz, window_s, least, band, whole=False):
    windows = signals.sliding_windows(signal, rate_hz, window_s, overlap=0).data[:, :, 0]
    hz, amplitude = signals.spectrum(windows.T, rate_hz)
    inside = amplitude * band(hz)[:, None]
    return 60 * hz[inside.argmax(axis=0)] * ((amplitude if whole else inside).max(axis=0) >= least)


def cadence_track__up_to_5_hz(*arguments):
    return _track(*arguments, lambda hz: (hz >= 1) & (hz <= 5))


def cadence_track__without_the_bounds(*arguments):
    return _track(*arguments, lambda hz: (hz > 1) & (hz < 3))


def cadence_track__faint_anywhere(*arguments):
    return _track(*arguments, lambda hz: (hz >= 1) & (hz <= 3), whole=True)
