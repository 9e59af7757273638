import numpy as np
import pandas as pd
import pytest

from walkedu import InputError, signals


def sine(frequency_hz, rate_hz=100, duration_s=30):
    return np.sin(2 * np.pi * frequency_hz * np.arange(duration_s * rate_hz) / rate_hz)


@pytest.mark.parametrize("frequency_hz", [1, 2.5, 3, 3.5, 6])
@pytest.mark.parametrize("rate_hz", [20, 200])
def test_lowpass_follows_the_butterworth_formula(frequency_hz, rate_hz):
    one_pass = (1 + (np.tan(np.pi * frequency_hz / rate_hz) / np.tan(np.pi * 3 / rate_hz)) ** 20) ** -0.5
    wave, middle = sine(frequency_hz, rate_hz), slice(10 * rate_hz, 20 * rate_hz)
    assert np.allclose(signals.lowpass(wave, rate_hz)[middle], one_pass**2 * wave[middle], atol=1e-4)
    assert signals.lowpass(wave, rate_hz, causal=True)[middle].std() == pytest.approx(
        one_pass / 2**0.5, abs=1e-4
    )


@pytest.mark.parametrize("method", [signals.lowpass, signals.centre])
def test_causal_versions_never_look_ahead(method):
    signal = np.random.default_rng(0).normal(size=(500, 3))
    assert np.allclose(method(signal, 50, causal=True)[:200], method(signal[:200], 50, causal=True))


@pytest.mark.parametrize("causal", [True, False])
def test_a_constant_passes_without_a_start_up_swing(causal):
    assert np.allclose(signals.lowpass(np.full((100, 2), 9.81), 50, causal=causal), 9.81)


@pytest.mark.parametrize("causal", [True, False])
@pytest.mark.parametrize("width", [1, 4, 25, 400])
def test_moving_average_matches_pandas(causal, width):
    signal = np.random.default_rng(0).normal(1000, 1, size=(200, 2))
    expected = pd.DataFrame(signal).rolling(width, min_periods=1, center=not causal).mean()
    assert np.allclose(signals.centre(signal, 10, width / 10, causal=causal), signal - expected)


def test_spectrum_reads_amplitudes_in_the_signals_unit():
    wave = 9.81 + 2 * sine(1.8) + 3 * sine(5)
    frequency_hz, amplitude = signals.spectrum(wave, 100)
    assert np.interp([0, 1.8, 3, 5], frequency_hz, amplitude) == pytest.approx([0, 2, 0, 3], abs=1e-6)
    assert signals.dominant_frequency(wave, 100) == pytest.approx(1.8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: signals.lowpass(sine(1), 50, cutoff_hz=25), "Nyquist frequency of 25 Hz"),
        (lambda: signals.lowpass(np.ones(20), 50), "too short: 20 sample"),
        (lambda: signals.lowpass([], 50), "empty"),
        (lambda: signals.lowpass(np.ones((50, 2, 2)), 50), "must have shape"),
        (lambda: signals.lowpass(sine(1), 50, order=2.5), "whole number"),
        (lambda: signals.lowpass(sine(1), -50), "rate_hz"),
        (lambda: signals.centre([1, np.inf], 50), "row 1"),
        (lambda: signals.centre(sine(1), 50, window_s=0.001), "shorter than one sample"),
        (lambda: signals.dominant_frequency(np.ones(5), 50), "longer signal"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
