"""Cutting a signal into overlapping windows, and labelling them (Casado et al. 2020, 4 and 5.2)."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.recording import UNLABELLED, Labels, Recording, Windows
from walkedu.signals.resampling import resample
from walkedu.validation import Array, Indices, as_signal, same_length, sample_count, within


def window_starts(n_samples: int, rate_hz: float, window_s: float, overlap: float) -> Indices:
    """The first sample of every whole window. ``overlap`` is the share that neighbours have in common."""
    width = sample_count(window_s, rate_hz, "window_s")
    if not 0 <= overlap < 1:
        raise InputError(f"overlap must be at least 0 and below 1, but is {overlap!r}. For 50%, pass 0.5.")
    if n_samples < width:
        raise InputError(
            f"signal is too short: {n_samples} samples, where one window of {window_s:g} s needs {width}. "
            "Pass a longer signal or a smaller window_s."
        )
    return np.arange(0, n_samples - width + 1, max(1, round(width * (1 - overlap))))


def majority_labels(labels: ArrayLike, starts: Indices, width: int, purity: float = 0.75) -> Labels:
    """Each window's commonest label, or "" where it covers less than the share ``purity``."""
    within(purity, "purity", 0, 1)
    names, codes = np.unique(np.asarray(labels, dtype=str), return_inverse=True)
    counts = np.empty((len(names), len(starts)), dtype=np.intp)
    for code in range(len(names)):
        so_far = np.insert(np.cumsum(codes == code), 0, 0)
        counts[code] = so_far[starts + width] - so_far[starts]
    return np.where(counts.max(axis=0) >= purity * width - 1e-9, names[counts.argmax(axis=0)], UNLABELLED)


def sliding_windows(
    signal: ArrayLike,
    rate_hz: float,
    window_s: float = 2.5,
    overlap: float = 0.5,
    *,
    labels: ArrayLike | None = None,
    purity: float = 0.75,
    channels: Sequence[str] | None = None,
    walker: int | str = 0,
) -> Windows:
    """Cut a signal (n,) or (n, channels) into windows. A remainder shorter than a window is left out.

    Given ``labels`` (n,), only windows in which one label covers at least the share ``purity`` are
    kept: Casado's 75% rule. Unlabelled samples ("") count against that share.
    """
    signal = as_signal(signal, "signal")
    signal = signal.reshape(len(signal), -1)
    starts = window_starts(len(signal), rate_hz, window_s, overlap)
    width = sample_count(window_s, rate_hz, "window_s")
    if labels is None:
        window_labels = np.full(len(starts), UNLABELLED)
    else:
        same_length(signal=signal, labels=np.atleast_1d(labels))
        window_labels = majority_labels(labels, starts, width, purity)
        clear = window_labels != UNLABELLED
        starts, window_labels = starts[clear], window_labels[clear]
    names = tuple(map(str, range(signal.shape[1])) if channels is None else channels)
    data = signal[starts[:, None] + np.arange(width)]
    return Windows(data, float(rate_hz), names, window_labels, np.full(len(starts), walker), starts)


def recording_windows(
    recordings: Iterable[Recording],
    signal_of: Callable[[Recording], Array],
    window_s: float,
    overlap: float = 0.5,
    *,
    channels: Sequence[str] | None = None,
    rate_hz: float | None = None,
) -> Windows:
    """The labelled windows of ``signal_of(recording)`` for all recordings, at ``rate_hz`` if that is given."""
    parts = []
    for recording in recordings:
        signal, labels, rate = signal_of(recording), recording.labels, rate_hz or recording.rate_hz
        if rate != recording.rate_hz:
            signal = resample(recording.time_s, signal, rate)
            nearest = np.round(np.arange(len(signal)) * recording.rate_hz / rate).astype(int)
            labels = None if labels is None else labels[nearest]
        parts.append(
            sliding_windows(
                signal, rate, window_s, overlap, labels=labels, channels=channels, walker=recording.walker
            )
        )
    return Windows.concatenate(parts)
