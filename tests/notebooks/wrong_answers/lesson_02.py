import numpy as np

from walkedu import signals


def _arrows(signal, rate_hz, frequencies_hz):
    time_s = np.arange(len(signal)) / rate_hz
    return 2 * np.mean(signal * np.exp(2j * np.pi * np.outer(frequencies_hz, time_s)), axis=1)


def _best(frequencies_hz, amplitudes):
    return frequencies_hz[amplitudes.argmax()], amplitudes.max()


def strongest(signal, rate_hz, frequencies_hz):
    """A cosine alone"""
    return _best(frequencies_hz, abs(_arrows(signal - signal.mean(), rate_hz, frequencies_hz).real))


def strongest__with_the_level(signal, rate_hz, frequencies_hz):
    return _best(frequencies_hz, abs(_arrows(signal, rate_hz, frequencies_hz)))


def strongest__always_50_hz(signal, rate_hz, frequencies_hz):
    return _best(frequencies_hz, abs(_arrows(signal - signal.mean(), 50, frequencies_hz)))


def find_kernel(a_filter, length):
    """Use a single 1"""
    return a_filter(np.ones(length))


def find_kernel__without_zeros(a_filter, length):
    response = a_filter(np.eye(100)[0])
    return response[response != 0]


def one_wave_a_step(signal, rate_hz):
    """harmonics get in"""
    return signals.lowpass(signal, rate_hz, 3.0)


def one_wave_a_step__one_low_cut_off(signal, rate_hz):
    return signals.lowpass(signal, rate_hz, 1.4)


def one_wave_a_step__forwards_only(signal, rate_hz):
    cadence_hz = signals.dominant_frequency(signal, rate_hz, (0.8, 3))
    return signals.lowpass(signal, rate_hz, 1.3 * cadence_hz, causal=True)


def one_wave_a_step__twice_the_cadence(signal, rate_hz):
    return signals.lowpass(signal, rate_hz, 2.5 * signals.dominant_frequency(signal, rate_hz, (0.8, 3)))
