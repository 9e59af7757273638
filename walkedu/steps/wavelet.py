"""Step boundaries from the continuous wavelet transform (Martinelli et al. 2016, section 4)."""

from collections.abc import Iterator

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
_NARROWEST_SAMPLES = 0.5
_WIDEST_S = 10
_WINDOWS_AT_ONCE = 500  # bounds the memory


def cwt(signal: ArrayLike, rate_hz: float, scales_s: ArrayLike) -> Array:
    """The continuous wavelet transform: how well a Mexican hat of each width fits at each moment.

    The hat is a bump with a shallow dip on each side. It slides along the signal, and at each place the two
    are multiplied and summed. Beyond its ends, the signal is taken to rest at its mean.

    Parameters
    ----------
    signal : (time,)
    rate_hz : samples a second
    scales_s : the widths of the hat in seconds, from half a sample to 10 s

    Returns
    -------
    (scale, time) coefficients, which are positive at a bump and negative at a dip.

    Notes
    -----
    Equation 3 of Martinelli et al. (2016) misprints the hat's constant.
    PyWavelets has the one that gives unit energy. Taught in lesson 04.

    Examples
    --------
    A dip at one second makes the coefficients lowest there, at both widths.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> time_s = np.arange(200) / 100
    >>> dip = -np.exp(-(((time_s - 1) / 0.05) ** 2))
    >>> coefficients = steps.cwt(dip, 100, [0.04, 0.08])
    >>> time_s[coefficients.argmin(axis=1)].round(1).tolist()
    [1.0, 1.0]
    """
    signal = as_signal(signal, "signal", channels=1)
    scales = np.atleast_1d(as_numbers(scales_s, "scales_s")) * positive(rate_hz, "rate_hz")  # in samples
    is_list = scales.ndim == 1 and scales.size > 0
    if not is_list or scales.min() < _NARROWEST_SAMPLES or scales.max() > _WIDEST_S * rate_hz:
        raise InputError(
            f"scales_s must be a list of widths from {_NARROWEST_SAMPLES / rate_hz:g} to {_WIDEST_S}, "
            "in seconds and not samples."
        )
    return _transform(signal, scales)


def _transform(signals: Array, scales: Array) -> Array:
    """(scale, time) for one signal, or (scale, window, time) for a batch. ``scales`` are in samples."""
    swing = signals - signals.mean(axis=-1, keepdims=True)
    # Direct convolution grows linearly with length, but PyWavelets loops over a batch in Python.
    method = "conv" if signals.ndim == 1 else "fft"
    coefficients, _ = pywt.cwt(swing, scales, "mexh", method=method, precision=16)
    return coefficients


def _troughs(row: Array) -> Indices:
    """The samples that are negative and lower than their neighbours: the paper's modulus maxima, dips only."""
    before, here, after = row[:-2], row[1:-1], row[2:]
    is_trough = (here < 0) & (here < before) & (here <= after)
    return np.flatnonzero(is_trough) + 1


def trough_lines(coefficients: Array) -> Indices:
    """Follow each trough of the coarsest row to the nearest trough of each finer one.

    A wide hat finds the steps reliably, and a narrow one places them precisely. A line joins the two.

    Parameters
    ----------
    coefficients : (scale, time) from ``cwt``, the finest scale first

    Returns
    -------
    (scale, line) sample indices. Each column is one line, and row 0 holds its fine end.

    Notes
    -----
    These are the maxima lines of Martinelli et al. (2016, section 4), for negative coefficients only.
    Taught in lesson 04, as ``follow_down``.

    Examples
    --------
    The coarse row has one trough, at 2. Of the fine row's two, the one at 1 is nearer.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> fine = [0, -1, 0, 0, 0, -1, 0]
    >>> coarse = [0, -1, -2, -1, 0, 0, 0]
    >>> steps.trough_lines(np.array([fine, coarse])).tolist()
    [[1], [2]]
    """
    coarse_to_fine = coefficients[::-1]
    positions = _troughs(coarse_to_fine[0])
    lines = [positions]
    for row in coarse_to_fine[1:]:
        troughs = _troughs(row)
        if len(troughs):  # otherwise the lines go straight on
            midpoints = (troughs[1:] + troughs[:-1]) / 2
            positions = troughs[np.searchsorted(midpoints, positions)]  # the nearest trough to each
        lines.append(positions)
    return np.array(lines[::-1])


def _boundaries(coefficients: Array, threshold: float) -> Indices:
    """The fine ends of the trough lines whose coarse end is deeper than ``threshold`` m/s²."""
    lines = trough_lines(coefficients)
    fine_ends, coarse_ends = lines[0], lines[-1]
    coarsest_scale = len(coefficients)  # the scales are 1, 2, 3, ... samples
    gain = _HAT_GAIN * np.sqrt(coarsest_scale)
    depth = -coefficients[-1, coarse_ends] / gain  # in m/s²
    return np.unique(fine_ends[depth > threshold])


def _working_signal_and_scales(signal: ArrayLike, rate_hz: float, coarsest_s: float) -> tuple[Array, Array]:
    """The signal at the working rate, and every whole scale in samples up to ``coarsest_s``."""
    signal = as_signal(signal, "signal", channels=1, min_samples=sample_count(1.0, rate_hz, "one second"))
    coarsest_scale = round(within(coarsest_s, "coarsest_s", 0.01, 1) * WORKING_RATE_HZ)
    scales = np.arange(1, coarsest_scale + 1, dtype=np.float64)
    return at_working_rate(signal, rate_hz), scales


def wavelet_boundaries(
    signal: ArrayLike, rate_hz: float, coarsest_s: float = 0.16, threshold: float = 0.2
) -> Indices:
    """The sharp dips of forward acceleration that part one step from the next.

    A landing foot brakes the body. Each such dip is the fine end of one of the ``trough_lines``.

    Parameters
    ----------
    signal : (time,) forward acceleration in m/s², at least one second of it
    rate_hz : samples a second, at least 10
    coarsest_s : the width of the widest hat, from 0.01 to 1 s. A wider one finds fewer boundaries.
    threshold : in m/s², how deep the coarse end of a line must be

    Returns
    -------
    (boundary,) sample indices, in order.

    Notes
    -----
    The default scales are those of Martinelli et al. (2016): 1 to 16 at 100 Hz. They have no rule for rest,
    where noise has dips too, so the threshold is ours. Taught in lesson 04.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import steps
    >>> time_s = np.arange(200) / 100
    >>> dips = sum(-3 * np.exp(-(((time_s - at_s) / 0.05) ** 2)) for at_s in (0.5, 1.0, 1.5))
    >>> time_s[steps.wavelet_boundaries(dips, 100)].round(1).tolist()
    [0.5, 1.0, 1.5]
    """
    signal, scales = _working_signal_and_scales(signal, rate_hz, coarsest_s)
    coefficients = _transform(signal, scales)
    boundaries = _boundaries(coefficients, positive(threshold, "threshold"))
    return np.unique(from_working_rate(boundaries, rate_hz))


def wavelet_segments(
    signal: ArrayLike,
    rate_hz: float,
    coarsest_s: float = 0.16,
    threshold: float = 0.2,
    *,
    window_s: float | None = None,
    overlap: float = 0.5,
) -> Indices:
    """The steps between neighbouring ``wavelet_boundaries``.

    Parameters
    ----------
    signal : (time,) forward acceleration in m/s², at least one second of it
    rate_hz : samples a second, at least 10
    coarsest_s : the width of the widest hat, from 0.01 to 1 s. A wider one finds fewer boundaries.
    threshold : in m/s², how deep the coarse end of a line must be
    window_s : if given, the signal is seen one window of this many seconds at a time. A step is then
        found only if some window holds both its ends. A step seen by two windows is returned once.
    overlap : the share that neighbouring windows have in common; used only with ``window_s``

    Returns
    -------
    (step, 2) rows of (start, stop) in samples. Only those from 0.25 to 1.5 s long are kept.

    Notes
    -----
    Martinelli et al. (2016) use windows of 1 s. By default this sees the whole signal at once.
    Taught in lesson 04, and its windows in Martinelli's notebook.

    Examples
    --------
    Three dips have two steps between them.

    >>> import numpy as np
    >>> from walkedu import steps
    >>> time_s = np.arange(200) / 100
    >>> dips = sum(-3 * np.exp(-(((time_s - at_s) / 0.05) ** 2)) for at_s in (0.5, 1.0, 1.5))
    >>> time_s[steps.wavelet_segments(dips, 100)].round(1).tolist()
    [[0.5, 1.0], [1.0, 1.5]]
    """
    if window_s is None:
        boundaries = wavelet_boundaries(signal, rate_hz, coarsest_s, threshold)
        return between_boundaries(boundaries, rate_hz)

    signal, scales = _working_signal_and_scales(signal, rate_hz, coarsest_s)
    starts = window_starts(len(signal), WORKING_RATE_HZ, window_s, overlap)
    width = sample_count(window_s, WORKING_RATE_HZ, "window_s")
    threshold = positive(threshold, "threshold")

    sightings: list[Indices] = []
    for start, coefficients in _transform_windows(signal, scales, starts, width):
        boundaries = start + _boundaries(coefficients, threshold)
        sightings.extend(between_boundaries(boundaries, WORKING_RATE_HZ))
    return from_working_rate(_without_repeats(sightings), rate_hz)


def _transform_windows(
    signal: Array, scales: Array, starts: Indices, width: int
) -> Iterator[tuple[int, Array]]:
    """The first sample of each window in turn, with its coefficients (scale, time)."""
    n_batches = 1 + len(starts) // _WINDOWS_AT_ONCE
    for batch_starts in np.array_split(starts, n_batches):
        windows = signal[batch_starts[:, None] + np.arange(width)]  # (window, time)
        coefficients = _transform(windows, scales).swapaxes(0, 1)  # (window, scale, time)
        yield from zip(batch_starts, coefficients, strict=True)


def _without_repeats(sightings: list[Indices]) -> Indices:
    """Each step (start, stop) once. One that starts well before the last one stops has been seen already."""
    allowed_overlap = SHORTEST_STEP_S * WORKING_RATE_HZ
    steps = []
    last_stop = -np.inf
    for start, stop in sightings:
        if start > last_stop - allowed_overlap:
            steps.append((start, stop))
            last_stop = stop
    return np.array(steps, dtype=np.intp).reshape(-1, 2)
