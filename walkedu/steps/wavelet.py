"""Step boundaries from the continuous wavelet transform (Martinelli et al. 2016, section 4)."""

import numpy as np
import pywt
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.signals.windows import window_starts
from walkedu.steps.segments import (
    SHORTEST_STEP_S,
    WORKING_RATE_HZ,
    at_working_rate,
    between_boundaries,
    from_working_rate,
)
from walkedu.validation import Array, Indices, as_numbers, as_signal, positive, sample_count, within

_HAT_GAIN = 1.6  # the coefficient of a sine of height 1 that fits the hat, at a scale of one sample


def cwt(signal: ArrayLike, rate_hz: float, scales_s: ArrayLike) -> Array:
    """Mexican-hat coefficients (scale, n) of a signal (n,), taken to rest at its mean beyond its ends.

    The paper's equation 3 misprints the hat's constant; PyWavelets has the one that gives unit energy.
    """
    signal = as_signal(signal, "signal", channels=1)
    scales = np.atleast_1d(as_numbers(scales_s, "scales_s")) * positive(rate_hz, "rate_hz")
    if scales.ndim != 1 or not scales.size or not 0.5 <= scales.min() <= scales.max() <= 10 * rate_hz:
        raise InputError(
            f"scales_s must be a list of widths from {0.5 / rate_hz:g} to 10, in seconds and not samples."
        )
    return _transform(signal, scales)


def _transform(signals: Array, scales: Array) -> Array:
    """Along the last axis, with ``scales`` in samples."""
    swing = signals - signals.mean(axis=-1, keepdims=True)
    # Direct convolution grows linearly with length, but PyWavelets loops over a batch in Python.
    return pywt.cwt(swing, scales, "mexh", method="conv" if signals.ndim == 1 else "fft", precision=16)[0]


def _troughs(row: Array) -> Indices:
    """The modulus maxima at which the coefficient is negative."""
    return np.flatnonzero((row[1:-1] < 0) & (row[1:-1] < row[:-2]) & (row[1:-1] <= row[2:])) + 1


def trough_lines(coefficients: Array) -> Indices:
    """Follow each trough of the coarsest row to the nearest trough of each finer one.

    ``coefficients`` is (scale, n), finest first. Returns sample indices (scale, line).
    """
    lines = [_troughs(coefficients[-1])]
    for row in coefficients[-2::-1]:
        troughs = _troughs(row)
        nearest = np.searchsorted((troughs[1:] + troughs[:-1]) / 2, lines[-1])
        lines.append(troughs[nearest] if len(troughs) else lines[-1])
    return np.array(lines[::-1])


def _boundaries(coefficients: Array, threshold: float) -> Indices:
    lines = trough_lines(coefficients)
    depth = -coefficients[-1, lines[-1]] / (_HAT_GAIN * np.sqrt(len(coefficients)))  # in m/s²
    return np.unique(lines[0, depth > threshold])


def _prepare(signal: ArrayLike, rate_hz: float, coarsest_s: float) -> tuple[Array, Array]:
    signal = as_signal(signal, "signal", channels=1, min_samples=sample_count(1.0, rate_hz, "one second"))
    scales = np.arange(
        1, round(within(coarsest_s, "coarsest_s", 0.01, 1) * WORKING_RATE_HZ) + 1, dtype=np.float64
    )
    return at_working_rate(signal, rate_hz), scales


def wavelet_boundaries(
    signal: ArrayLike, rate_hz: float, coarsest_s: float = 0.16, threshold: float = 0.2
) -> Indices:
    """Sample indices of the sharp dips of forward acceleration (n,) that part one step from the next.

    The default scales are the paper's 1-16 at 100 Hz. It has no rule for rest, where noise has dips
    too, so a line counts only if its coarse end is deeper than ``threshold`` m/s².
    """
    signal, scales = _prepare(signal, rate_hz, coarsest_s)
    return np.unique(
        from_working_rate(_boundaries(_transform(signal, scales), positive(threshold, "threshold")), rate_hz)
    )


def wavelet_segments(
    signal: ArrayLike,
    rate_hz: float,
    coarsest_s: float = 0.16,
    threshold: float = 0.2,
    *,
    window_s: float | None = None,
    overlap: float = 0.5,
) -> Indices:
    """Steps (n, 2) between neighbouring ``wavelet_boundaries``.

    With ``window_s``, the signal is seen one window at a time, as in the paper (1 s), and a step is
    found only if some window holds both its ends. A step seen by two windows is returned once.
    """
    if window_s is None:
        return between_boundaries(wavelet_boundaries(signal, rate_hz, coarsest_s, threshold), rate_hz)
    signal, scales = _prepare(signal, rate_hz, coarsest_s)
    starts = window_starts(len(signal), WORKING_RATE_HZ, window_s, overlap)
    width, threshold = sample_count(window_s, WORKING_RATE_HZ, "window_s"), positive(threshold, "threshold")
    steps: list[Indices] = []
    for batch in np.array_split(starts, 1 + len(starts) // 500):  # bounds the memory
        coefficients = _transform(signal[batch[:, None] + np.arange(width)], scales)
        for start, window in zip(batch, coefficients.swapaxes(0, 1), strict=True):
            for step in between_boundaries(start + _boundaries(window, threshold), WORKING_RATE_HZ):
                if not steps or step[0] > steps[-1][1] - SHORTEST_STEP_S * WORKING_RATE_HZ:
                    steps.append(step)
    return from_working_rate(np.array(steps, dtype=np.intp).reshape(-1, 2), rate_hz)
