"""The 24 features of a single step (Martinelli et al. 2016, section 5)."""

from functools import cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.signal import freqz, remez

from walkedu.errors import InputError
from walkedu.features import statistics as stats
from walkedu.features.base import FeatureSet
from walkedu.signals.body_frame import BODY_AXES
from walkedu.validation import Array, Indices, as_batch, positive

# The filter of the paper's Table 1. A ripple is how far the gain may stray from the ideal 1 or 0.
TRANSITION_HZ = 1.5  # from the last frequency that is kept to the first that is removed
_PASS_RIPPLE = (10 ** (2 / 20) - 1) / (10 ** (2 / 20) + 1)  # 2 dB from peak to peak
_STOP_RIPPLE = 10 ** (-40 / 20)  # 40 dB down

_HIGHEST_STOP = 0.98  # of the Nyquist frequency; above it there is no room for a stop band
_CHECKED_FREQUENCIES = 4096


@cache
def equiripple_lowpass(pass_hz: float, rate_hz: float) -> Array:
    """Design a short low-pass FIR filter, which is a weighted moving average.

    The weights are called taps. An equiripple design chooses them to make the worst error as small as
    possible. Longer and longer filters are tried, until one meets Table 1 of Martinelli et al. (2016):
    a ripple of 2 dB up to ``pass_hz``, and 40 dB down (a hundredth is left) from 1.5 Hz above it.

    Parameters
    ----------
    pass_hz : the highest frequency to keep
    rate_hz : samples a second of the signal to be filtered

    Returns
    -------
    The taps (tap,), for ``np.convolve``. They are symmetric, odd in number and read-only. Where no stop
    band fits below the Nyquist frequency, ``rate_hz / 2``, there is one tap of 1, which passes everything.

    Notes
    -----
    Taught in Martinelli's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> taps = features.equiripple_lowpass(pass_hz=2, rate_hz=50)
    >>> buzz = np.sin(2 * np.pi * 10 * np.arange(200) / 50)
    >>> bool(np.abs(np.convolve(buzz, taps, "valid")).max() < 0.01)
    True
    """
    stop_hz = positive(pass_hz, "pass_hz") + TRANSITION_HZ
    nyquist_hz = positive(rate_hz, "rate_hz") / 2
    if stop_hz > _HIGHEST_STOP * nyquist_hz:
        return _frozen(np.ones(1))

    shortest = int(rate_hz / TRANSITION_HZ)  # about Kaiser's estimate of the length
    if shortest % 2 == 0:
        shortest += 1  # an odd length delays the signal by a whole number of samples
    band_edges_hz = [0, pass_hz, stop_hz, nyquist_hz]
    ideal_gains = [1, 0]
    weights = [1 / _PASS_RIPPLE, 1 / _STOP_RIPPLE]  # an error counts for more where less is allowed
    for length in range(shortest, 3 * shortest, 2):
        taps = remez(length, band_edges_hz, ideal_gains, weight=weights, fs=rate_hz)
        if _meets_specification(taps, pass_hz, stop_hz, rate_hz):
            return _frozen(taps)
    raise InputError(
        f"No filter meets the specification for pass_hz={pass_hz:g} at {rate_hz:g} Hz. Resample to 100 Hz."
    )


def _meets_specification(taps: Array, pass_hz: float, stop_hz: float, rate_hz: float) -> bool:
    frequency_hz, response = freqz(taps, worN=_CHECKED_FREQUENCIES, fs=rate_hz)
    gain = np.abs(response)
    pass_error = np.abs(gain[frequency_hz <= pass_hz] - 1).max()
    stop_error = gain[frequency_hz >= stop_hz].max()
    return bool(pass_error < _PASS_RIPPLE and stop_error < _STOP_RIPPLE)


def _frozen(taps: Array) -> Array:
    taps.flags.writeable = False  # the cache hands the same array to everyone
    return taps


@cache
def _gain_at_harmonics(strongest: int, samples: int, rate_hz: float) -> Array:
    """The gain (harmonic,) of the filter that keeps a step's harmonics up to the ``strongest``.

    Harmonic k is the wave that fits k times into the step's ``samples``.
    """
    taps = equiripple_lowpass(strongest * rate_hz / samples, rate_hz)
    harmonics = np.arange(samples // 2 + 1)
    offsets = np.arange(len(taps)) - len(taps) // 2  # from the middle tap, so that nothing is delayed
    # The taps are symmetric, so their Fourier transform needs only cosines.
    angles = 2 * np.pi * np.outer(harmonics, offsets) / samples
    return np.cos(angles) @ taps


def _filtered_steps(spectrum: NDArray[Any], strongest: Indices, samples: int, rate_hz: float) -> Array:
    """Steps (step, time, axis) from their ``spectrum``, low-passed at each axis's ``strongest`` harmonic."""
    gains = np.array([_gain_at_harmonics(int(harmonic), samples, rate_hz) for harmonic in strongest.flat])
    gains = gains.reshape(*strongest.shape, -1)  # (step, axis, harmonic)
    return np.fft.irfft(spectrum * gains.swapaxes(1, 2), samples, axis=1)


def _per_axis(name: str, values: Array) -> dict[str, Array]:
    """The three columns of (step, axis), each named after its axis."""
    return {f"{axis}_{name}": column for axis, column in zip(BODY_AXES, values.T, strict=True)}


def _correlations(name: str, steps: Array) -> dict[str, Array]:
    """The correlation between each two axes of (step, time, axis), named after both."""
    columns = {}
    for first, second in combinations(range(3), 2):
        pair = f"{BODY_AXES[first]}_{BODY_AXES[second]}"
        columns[f"{pair}_{name}"] = stats.correlation(steps[:, :, first], steps[:, :, second])
    return columns


def _features_of_equal_steps(steps: Array, rate_hz: float) -> dict[str, Array]:
    """The 24 features of steps (step, time, axis) that have one length."""
    spectrum = np.fft.rfft(steps, axis=1)  # (step, harmonic, axis)
    amplitude = np.abs(spectrum[:, 1:])  # without 0 Hz, so it starts at harmonic 1
    strongest = 1 + amplitude.argmax(axis=1)  # (step, axis)
    filtered = _filtered_steps(spectrum, strongest, steps.shape[1], rate_hz)
    return (
        _per_axis("energy", np.sum(steps**2, axis=1))
        | _per_axis("filtered_energy", np.sum(filtered**2, axis=1))
        | _per_axis("mean", steps.mean(axis=1))
        | _per_axis("variance", steps.var(axis=1, ddof=1))
        | _per_axis("filtered_variance", filtered.var(axis=1, ddof=1))
        | _correlations("correlation", steps)
        | _correlations("filtered_correlation", filtered)
        | _per_axis("fft_peak", amplitude.max(axis=1))
    )


def _step_lengths(steps: Any) -> Indices:
    """The samples in each step, once each is known to have the shape (time, 3)."""
    shapes = [np.shape(step) for step in steps]
    wrong = [shape for shape in shapes if shape[1:] != (3,)]
    if wrong or not shapes:
        found = wrong[0] if wrong else "no steps"
        raise InputError(
            f"X must be a list of steps of shape (time, 3), but holds {found}. Use steps.cut_pieces."
        )
    return np.array([shape[0] for shape in shapes])


class MartinelliFeatures(FeatureSet):
    """Turn each step into the 24 numbers of Martinelli et al. (2016, section 5).

    It reads a list of steps (time, 3) in m/s², cut from ``walkedu.signals.body_frame``. They may differ
    in length, from 3 samples up. Each axis is also filtered, to keep its strongest frequency and what
    lies below it.

    Each axis gives its mean (m/s²) and the height of its FFT's peak. Before and after the filter, it
    gives its energy (the sum of its squares) and its variance, both in (m/s²)², and each two axes give
    their correlation.

    Parameters
    ----------
    rate_hz : samples a second in the steps

    Notes
    -----
    Departures from the paper: correlations divide by standard deviations, where it prints variances.
    The filtered energy is that of the filtered signal, as its text says and its equation 5 does not.
    The FFT's peak leaves out 0 Hz. Its filter is longer than a step, so the step is filtered as if it
    repeated for ever, without delay. Taught in Martinelli's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> short_step = np.full((20, 3), 2.0)
    >>> long_step = np.full((30, 3), 2.0)
    >>> table = features.MartinelliFeatures(rate_hz=50).table([short_step, long_step])
    >>> table.shape
    (2, 24)
    >>> table["up_energy"].tolist()
    [80.0, 120.0]
    """

    def __init__(self, rate_hz: float) -> None:
        self.rate_hz = rate_hz

    def _example(self) -> Array:
        return np.zeros((1, 4, 3))

    def _columns(self, data: Any) -> dict[str, Array]:
        lengths = _step_lengths(data)
        columns: dict[str, Array] = {}
        for length in np.unique(lengths):  # steps of one length are computed together
            rows = np.flatnonzero(lengths == length)
            steps = as_batch([data[row] for row in rows], "X", 3, min_samples=3)
            for name, values in _features_of_equal_steps(steps, float(self.rate_hz)).items():
                if name not in columns:
                    columns[name] = np.empty(len(lengths))
                columns[name][rows] = values
        return columns
