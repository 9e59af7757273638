"""The 24 features of a single step (Martinelli et al. 2016, section 5)."""

from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from scipy.signal import freqz, remez

from walkedu.errors import InputError
from walkedu.features import statistics as stats
from walkedu.features.base import FeatureSet
from walkedu.signals.body_frame import BODY_AXES
from walkedu.validation import Array, as_batch, positive

TRANSITION_HZ = 1.5
_PASS_RIPPLE = (10 ** (2 / 20) - 1) / (10 ** (2 / 20) + 1)  # 2 dB from peak to peak
_STOP_RIPPLE = 10 ** (-40 / 20)


@cache
def equiripple_lowpass(pass_hz: float, rate_hz: float) -> Array:
    """The taps of a short FIR filter that meets the paper's Table 1: 2 dB ripple, 40 dB down 1.5 Hz later.

    Where no stop band fits below the Nyquist frequency, the filter passes everything.
    """
    stop_hz, nyquist_hz = positive(pass_hz, "pass_hz") + TRANSITION_HZ, positive(rate_hz, "rate_hz") / 2
    if stop_hz > 0.98 * nyquist_hz:
        return _frozen(np.ones(1))
    estimate = int(rate_hz / TRANSITION_HZ) | 1  # about Kaiser's estimate; odd, so that the delay is whole
    for length in range(estimate, 3 * estimate, 2):
        bands, weights = [0, pass_hz, stop_hz, nyquist_hz], [1 / _PASS_RIPPLE, 1 / _STOP_RIPPLE]
        taps = remez(length, bands, [1, 0], weight=weights, fs=rate_hz)
        hz, response = freqz(taps, worN=4096, fs=rate_hz)
        gain = np.abs(response)
        if np.abs(gain[hz <= pass_hz] - 1).max() < _PASS_RIPPLE and gain[hz >= stop_hz].max() < _STOP_RIPPLE:
            return _frozen(taps)
    raise InputError(
        f"No filter meets the specification for pass_hz={pass_hz:g} at {rate_hz:g} Hz. Resample to 100 Hz."
    )


def _frozen(taps: Array) -> Array:
    taps.flags.writeable = False  # the cache hands the same array to everyone
    return taps


@cache
def _gain_at_harmonics(strongest: int, n: int, rate_hz: float) -> Array:
    taps = equiripple_lowpass(strongest * rate_hz / n, rate_hz)
    offsets = np.arange(len(taps)) - len(taps) // 2
    return np.cos(2 * np.pi * np.outer(np.arange(n // 2 + 1), offsets) / n) @ taps


def _features_of_equal_steps(steps: Array, rate_hz: float) -> dict[str, Array]:
    n = steps.shape[1]
    spectrum = np.fft.rfft(steps, axis=1)
    strongest = 1 + np.abs(spectrum[:, 1:]).argmax(axis=1)
    gains = np.array([[_gain_at_harmonics(int(k), n, rate_hz) for k in axes] for axes in strongest])
    filtered = np.fft.irfft(spectrum * gains.swapaxes(1, 2), n, axis=1)

    def per_axis(name: str, values: Array) -> dict[str, Array]:
        return {f"{axis}_{name}": column for axis, column in zip(BODY_AXES, values.T, strict=True)}

    def per_pair(name: str, signal: Array) -> dict[str, Array]:
        return {
            f"{BODY_AXES[a]}_{BODY_AXES[b]}_{name}": stats.correlation(signal[:, :, a], signal[:, :, b])
            for a, b in combinations(range(3), 2)
        }

    return (
        per_axis("energy", np.sum(steps**2, axis=1))
        | per_axis("filtered_energy", np.sum(filtered**2, axis=1))
        | per_axis("mean", steps.mean(axis=1))
        | per_axis("variance", steps.var(axis=1, ddof=1))
        | per_axis("filtered_variance", filtered.var(axis=1, ddof=1))
        | per_pair("correlation", steps)
        | per_pair("filtered_correlation", filtered)
        | per_axis("fft_peak", np.abs(spectrum[:, 1:]).max(axis=1))
    )


class MartinelliFeatures(FeatureSet):
    """Features of steps (time, 3) of any length, cut from ``walkedu.signals.body_frame``.

    Departures from the paper: correlations divide by standard deviations, where it prints variances.
    The filtered energy is that of the filtered signal, as its text says and its equation 5 does not.
    The FFT's peak leaves out 0 Hz. Its filter is longer than a step, so the step is filtered as if it
    repeated for ever, without delay.
    """

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz

    def _example(self) -> Array:
        return np.zeros((1, 4, 3))

    def _columns(self, data: Any) -> dict[str, Array]:
        shapes = [np.shape(step) for step in data]
        if not shapes or any(shape[1:] != (3,) for shape in shapes):
            found = next((shape for shape in shapes if shape[1:] != (3,)), "no steps")
            raise InputError(
                f"X must be a list of steps of shape (time, 3), but holds {found}. Use steps.cut_pieces."
            )
        lengths = np.array(shapes)[:, 0]
        columns: dict[str, Array] = {}
        for length in np.unique(lengths):  # steps of one length are computed together
            rows = np.flatnonzero(lengths == length)
            steps = as_batch([data[row] for row in rows], "X", 3, min_samples=3)
            for name, values in _features_of_equal_steps(steps, float(self.rate_hz)).items():
                columns.setdefault(name, np.empty(len(lengths)))[rows] = values
        return columns
