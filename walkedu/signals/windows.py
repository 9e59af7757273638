"""Cutting a signal into overlapping windows, and labelling them (Casado et al. 2020, 4 and 5.2)."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.recording import UNLABELLED, Labels, Recording, Windows, _as_labels
from walkedu.signals.resampling import _samples_to_fill, resample
from walkedu.validation import Array, Indices, as_signal, same_length, sample_count, within

_ROUNDING = 1e-9  # so that a label that covers exactly the share asked for is enough


def window_starts(n_samples: int, rate_hz: float, window_s: float, overlap: float) -> Indices:
    """The first sample of every whole window.

    Parameters
    ----------
    n_samples : the length of the signal, which must hold at least one window
    rate_hz : samples a second
    window_s : the length of a window in seconds
    overlap : the share that neighbouring windows have in common, from 0 to below 1

    Returns
    -------
    (window,) sample indices, evenly spaced from 0.

    Notes
    -----
    No lesson calls it, but Martinelli's notebook does.

    Examples
    --------
    >>> from walkedu import signals
    >>> signals.window_starts(250, rate_hz=50, window_s=2, overlap=0.5).tolist()
    [0, 50, 100, 150]
    """
    width = sample_count(window_s, rate_hz, "window_s")
    if not 0 <= overlap < 1:
        raise InputError(f"overlap must be at least 0 and below 1, but is {overlap!r}. For 50%, pass 0.5.")
    if n_samples < width:
        raise InputError(
            f"signal is too short: {n_samples} samples, where one window of {window_s:g} s needs {width}. "
            "Pass a longer signal or a smaller window_s."
        )
    hop = max(1, round(width * (1 - overlap)))
    last_start = n_samples - width
    return np.arange(0, last_start + 1, hop)


def majority_labels(labels: ArrayLike, starts: Indices, width: int, purity: float = 0.75) -> Labels:
    """Each window's commonest label, or "" where it covers less than the share ``purity``."""
    within(purity, "purity", 0, 1)
    names, codes = np.unique(_as_labels(labels), return_inverse=True)
    counts = np.empty((len(names), len(starts)), dtype=np.intp)
    for code in range(len(names)):
        count_before = np.insert(np.cumsum(codes == code), 0, 0)  # of this label, before each sample
        counts[code] = count_before[starts + width] - count_before[starts]
    commonest = names[counts.argmax(axis=0)]
    is_pure = counts.max(axis=0) >= purity * width - _ROUNDING
    return np.where(is_pure, commonest, UNLABELLED)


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
    """Cut one signal into windows of equal length. A remainder shorter than a window is left out.

    Parameters
    ----------
    signal : (time,) or (time, channel)
    rate_hz : samples a second
    window_s : the length of a window in seconds
    overlap : the share that neighbouring windows have in common, from 0 to below 1
    labels : (time,) the activity at each sample, with "", None or NaN where it is unlabelled.
        Without labels, every window is kept and is labelled "".
    purity : a window is kept only if one label covers at least this share of it.
        Unlabelled samples count against that share.
    channels : a name for each channel; by default "0", "1" and so on
    walker : who wore the sensor

    Returns
    -------
    ``Windows`` whose ``data`` is (window, time, channel), in the unit of ``signal``.

    Notes
    -----
    The length, the overlap and the 75% rule are those of Casado et al. (2020). Taught in lesson 06.

    Examples
    --------
    The window in the middle is half sitting and half walking, so it is dropped.

    >>> from walkedu import signals
    >>> labels = ["sit", "sit", "sit", "sit", "walk", "walk", "walk", "walk"]
    >>> windows = signals.sliding_windows(range(8), rate_hz=1, window_s=4, labels=labels)
    >>> windows.data[:, :, 0].tolist()
    [[0.0, 1.0, 2.0, 3.0], [4.0, 5.0, 6.0, 7.0]]
    >>> windows.labels.tolist()
    ['sit', 'walk']
    """
    signal = as_signal(signal, "signal")
    signal = signal.reshape(len(signal), -1)  # (time, channel), even for one channel
    starts = window_starts(len(signal), rate_hz, window_s, overlap)
    width = sample_count(window_s, rate_hz, "window_s")

    if labels is None:
        window_labels = np.full(len(starts), UNLABELLED)
    else:
        same_length(signal=signal, labels=np.atleast_1d(labels))
        window_labels = majority_labels(labels, starts, width, purity)
        is_labelled = window_labels != UNLABELLED
        starts = starts[is_labelled]
        window_labels = window_labels[is_labelled]

    if channels is None:
        channels = [str(column) for column in range(signal.shape[1])]
    samples = starts[:, None] + np.arange(width)  # (window, time)
    walkers = np.full(len(starts), walker)
    return Windows(signal[samples], float(rate_hz), tuple(channels), window_labels, walkers, starts)


def recording_windows(
    recordings: Iterable[Recording],
    signal_of: Callable[[Recording], Array],
    window_s: float,
    overlap: float = 0.5,
    *,
    channels: Sequence[str] | None = None,
    rate_hz: float | None = None,
) -> Windows:
    """Labelled windows of a signal that you compute from each recording.

    A recording that is too short to give a window is skipped, and one warning names all such recordings.

    Parameters
    ----------
    recordings : a list or generator of recordings
    signal_of : a function that takes one recording and returns (time,) or (time, channel),
        with a row for each of its samples
    window_s : the length of a window in seconds
    overlap : the share that neighbouring windows have in common, from 0 to below 1
    channels : a name for each channel; by default "0", "1" and so on
    rate_hz : resample to this rate before cutting. Without it, all recordings must share one rate.

    Returns
    -------
    One ``Windows`` for all the recordings, whose ``data`` is (window, time, channel).
    Where a recording has labels, a window is kept only if one label covers at least 75% of it.

    Raises
    ------
    ``InputError`` if there is no recording, or if every one is too short.

    Notes
    -----
    Used in lessons 09 and 10, and the primer.

    Examples
    --------
    >>> from walkedu import datasets, signals
    >>> people = datasets.simulate_people(2, [("walk", 4)], 50)  # simulated
    >>> windows = signals.recording_windows(people, lambda person: signals.magnitude(person.acc), window_s=2)
    >>> windows.data.shape  # three windows from each
    (6, 100, 1)
    """
    parts = []
    skipped = []
    for number, recording in enumerate(recordings):
        new_rate_hz = rate_hz or recording.rate_hz
        width = sample_count(window_s, new_rate_hz, "window_s")
        # Only trying tells whether a recording is long enough, since ``signal_of`` may need any length.
        try:
            signal, labels = _at_rate(recording, signal_of(recording), new_rate_hz)
            windows = sliding_windows(
                signal,
                new_rate_hz,
                window_s,
                overlap,
                labels=labels,
                channels=channels,
                walker=recording.walker,
            )
        except Exception as error:
            needed = _samples_needed(recording, width, new_rate_hz, error)
            if len(recording) >= needed:
                raise  # its length is not the cause
            skipped.append(_describe_shortfall(number, recording, needed))
        else:
            parts.append(windows)
    _report_skipped(skipped, len(parts), window_s)
    return Windows.concatenate(parts)


def _at_rate(recording: Recording, signal: Array, rate_hz: float) -> tuple[Array, Labels | None]:
    """``signal``, which runs alongside ``recording``, and the recording's labels, both at ``rate_hz``."""
    if rate_hz == recording.rate_hz:
        return signal, recording.labels
    signal = resample(recording.time_s, signal, rate_hz)
    if recording.labels is None:
        return signal, None
    nearest_samples = np.round(np.arange(len(signal)) * recording.rate_hz / rate_hz).astype(int)
    return signal, recording.labels[nearest_samples]


def _samples_needed(recording: Recording, width: int, rate_hz: float, error: Exception) -> int:
    """How long ``recording`` must be for a window of ``width`` at ``rate_hz``, and for what raised ``error``."""
    for_window = _samples_to_fill(width, recording.rate_hz, rate_hz)
    if isinstance(error, InputError) and error._has_and_needs:
        n_samples, for_filter = error._has_and_needs
        if n_samples == len(recording):  # otherwise the error is about some other array
            return max(for_window, for_filter)
    return for_window


def _describe_shortfall(number: int, recording: Recording, needed: int) -> str:
    return (
        f"  number {number}: {recording!r} has {len(recording)} sample(s) ({recording.duration_s:g} s), "
        f"and needs {needed} ({needed / recording.rate_hz:g} s)"
    )


def _report_skipped(skipped: list[str], n_kept: int, window_s: float) -> None:
    """Warn of the skipped recordings, or raise an error if no recording is left."""
    if not n_kept and not skipped:
        raise InputError(
            "recordings is empty, so there is nothing to cut. Pass at least one recording: "
            "check the selection that made the list, or whether a generator was already used up."
        )
    listing = "\n".join(skipped)
    if not n_kept:
        raise InputError(
            f"Every recording is too short to give a window of {window_s:g} s. "
            f"Pass longer recordings or a smaller window_s.\n{listing}"
        )
    if skipped:
        warnings.warn(
            f"Skipped {len(skipped)} of {len(skipped) + n_kept} recordings, "
            f"as too short to give a window of {window_s:g} s:\n{listing}",
            stacklevel=_level_of_caller(),
        )


def _level_of_caller() -> int:
    """The ``stacklevel`` that makes a warning point at the nearest line outside ``walkedu.signals``."""
    level = 0
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("walkedu.signals."):
        frame = frame.f_back
        level += 1
    return level
