"""What the segmenters share. A segment is a row (start, stop) of sample indices, and stop is excluded."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from walkedu.errors import InputError
from walkedu.recording import UNLABELLED, Labels, Recording, _blank_missing, has_label
from walkedu.signals.resampling import resample
from walkedu.validation import Array, Indices, as_signal, positive, same_length, within

WORKING_RATE_HZ = 100.0  # the rate of both papers; other rates are resampled to it
SHORTEST_STEP_S = 0.25
LONGEST_STEP_S = 1.5

_LOWEST_RATE_HZ = 10


def at_working_rate(signal: Array, rate_hz: float) -> Array:
    """``signal`` resampled from ``rate_hz`` to ``WORKING_RATE_HZ``."""
    if within(rate_hz, "rate_hz", _LOWEST_RATE_HZ) == WORKING_RATE_HZ:
        return signal
    time_s = np.arange(len(signal)) / rate_hz
    return resample(time_s, signal, WORKING_RATE_HZ)


def from_working_rate(indices: Indices, rate_hz: float) -> Indices:
    """Sample indices at ``WORKING_RATE_HZ``, as the nearest ones at ``rate_hz``."""
    return np.round(indices * (rate_hz / WORKING_RATE_HZ)).astype(np.intp)


def between_boundaries(boundaries: ArrayLike, rate_hz: float) -> Indices:
    """The segments between neighbouring ``boundaries``, except those too short or too long for a step.

    Parameters
    ----------
    boundaries : (boundary,) sample indices, in any order
    rate_hz : samples a second

    Returns
    -------
    (step, 2) rows of (start, stop) in samples, each from 0.25 to 1.5 s long.

    Notes
    -----
    No lesson calls it by name. It is the last stage of ``wavelet_segments`` and ``zero_crossing_segments``,
    and can be that of a segmenter of your own.

    Examples
    --------
    The three seconds in the middle are a pause.

    >>> from walkedu import steps
    >>> steps.between_boundaries([0, 50, 350, 400], rate_hz=100).tolist()
    [[0, 50], [350, 400]]
    """
    ordered = np.unique(np.asarray(boundaries, dtype=np.intp))
    segments = np.column_stack([ordered[:-1], ordered[1:]])
    duration_s = np.diff(ordered) / positive(rate_hz, "rate_hz")
    return segments[(duration_s >= SHORTEST_STEP_S) & (duration_s <= LONGEST_STEP_S)]


def as_segments(segments: ArrayLike, n_samples: float = np.inf) -> Indices:
    """``segments`` as (segment, 2) rows of whole (start, stop) that lie within ``n_samples``."""
    array = np.asarray(segments)
    if array.size == 0:
        return np.empty((0, 2), dtype=np.intp)
    is_whole = array.dtype.kind in "iu"  # integers, signed or unsigned
    if array.shape[1:] != (2,) or not is_whole:
        raise InputError(
            f"segments has shape {array.shape} and type {array.dtype}. Pass rows of whole (start, stop)."
        )
    starts, stops = array.T
    if (starts < 0).any() or (stops <= starts).any() or (stops > n_samples).any():
        raise InputError(
            f"segments must have 0 <= start < stop <= {n_samples}. Were they found in another signal?"
        )
    return array.astype(np.intp)


def two_step_segments(segments: ArrayLike) -> Indices:
    """Join each step with the next into a stride, where the two touch.

    A left step differs from a right one, and a stride holds one of each.

    Parameters
    ----------
    segments : (step, 2) rows of (start, stop) in samples, in order

    Returns
    -------
    (stride, 2) rows of (start, stop). Neighbours share one step.

    Notes
    -----
    These are the samples that Ngo et al. (2012) recognise. The idea is used in lesson 05.

    Examples
    --------
    >>> from walkedu import steps
    >>> steps.two_step_segments([[0, 50], [50, 100], [100, 150], [400, 450]]).tolist()
    [[0, 100], [50, 150]]
    """
    starts, stops = as_segments(segments).T
    strides = np.column_stack([starts[:-1], stops[1:]])
    touches_next = stops[:-1] == starts[1:]
    return strides[touches_next]


@dataclass(frozen=True, eq=False, repr=False)
class Pieces:
    """Like ``Windows``, for pieces of unequal length, such as steps.

    ``len(pieces)`` counts them, and ``pieces[which]`` selects by mask, indices or slice.

    Attributes
    ----------
    data : (piece,) an object array, each of whose items is a (time, channel) array
    rate_hz : samples a second
    labels : (piece,) the activity, or "" where it is unlabelled. None and NaN become "".
    walkers : (piece,) who wore the sensor
    starts : (piece,) the first sample of each piece in its recording

    Notes
    -----
    ``cut_pieces``, ``cut_steps`` and ``cut_strides`` make them. Used in lessons 05, 07 and 08.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import Recording, steps
    >>> recording = Recording(np.zeros((5, 3)), 50, labels=["walk", "walk", "run", "run", "run"])
    >>> pieces = steps.cut_pieces(recording, recording.acc, [[0, 2], [2, 5]])
    >>> pieces
    <Pieces: 2 at 50 Hz, 1 walker(s)>
    >>> pieces.only("run").data[0].shape
    (3, 3)
    """

    data: NDArray[np.object_]
    rate_hz: float
    labels: Labels
    walkers: NDArray[Any]
    starts: Indices

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", _blank_missing(self.labels))  # the class is frozen

    def __len__(self) -> int:
        return len(self.data)

    def __repr__(self) -> str:
        return f"<Pieces: {len(self)} at {self.rate_hz:g} Hz, {len(np.unique(self.walkers))} walker(s)>"

    def __getitem__(self, which: Any) -> "Pieces":
        """Select pieces by mask, indices or slice."""
        rows = np.atleast_1d(np.arange(len(self))[which])
        return Pieces(self.data[rows], self.rate_hz, self.labels[rows], self.walkers[rows], self.starts[rows])

    def only(self, labels: str | Iterable[str]) -> "Pieces":
        """The pieces that have one of ``labels``, which is one name or a list of names."""
        return self[has_label(self.labels, labels)]

    @staticmethod
    def concatenate(parts: Iterable["Pieces"]) -> "Pieces":
        """Join sets of pieces that have the same rate."""
        parts = list(parts)
        rates = {part.rate_hz for part in parts}
        if len(rates) != 1:
            raise InputError(
                f"parts must share one rate, but have {sorted(rates)}. Resample the recordings first."
            )
        return Pieces(
            data=np.concatenate([part.data for part in parts]),
            rate_hz=parts[0].rate_hz,
            labels=np.concatenate([part.labels for part in parts]),
            walkers=np.concatenate([part.walkers for part in parts]),
            starts=np.concatenate([part.starts for part in parts]),
        )


def cut_pieces(
    recording: Recording, signal: ArrayLike, segments: ArrayLike, keep: Iterable[str] | None = None
) -> Pieces:
    """Cut ``segments`` out of ``signal``, and label them from ``recording``.

    Parameters
    ----------
    recording : gives the labels, the walker and the rate
    signal : (time,) or (time, channel), with a row for each sample of ``recording``
    segments : (segment, 2) rows of (start, stop) in samples; the stop is excluded
    keep : the labels to return; by default every piece, labelled or not

    Returns
    -------
    ``Pieces``, each (time, channel) in the unit of ``signal``.
    A piece is labelled only if all of it has one label.

    Notes
    -----
    No lesson calls it, though ``cut_steps`` and ``cut_strides`` do.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import Recording, steps
    >>> recording = Recording(np.zeros((5, 3)), 50, labels=["walk", "walk", "walk", "sit", "sit"])
    >>> pieces = steps.cut_pieces(recording, [10, 11, 12, 13, 14], [[0, 2], [2, 5]])
    >>> [piece[:, 0].tolist() for piece in pieces.data]
    [[10.0, 11.0], [12.0, 13.0, 14.0]]
    >>> pieces.labels.tolist()
    ['walk', '']
    """
    signal = as_signal(signal, "signal")
    same_length(recording=recording, signal=signal)
    starts, stops = as_segments(segments, len(signal)).T

    data = np.empty(len(starts), dtype=object)
    for row, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        data[row] = signal[start:stop].reshape(stop - start, -1)  # (time, channel), even for one channel
    labels = _segment_labels(recording.labels, starts, stops)
    walkers = np.full(len(starts), recording.walker)

    pieces = Pieces(data, recording.rate_hz, labels, walkers, starts)
    return pieces if keep is None else pieces.only(keep)


def _segment_labels(labels: Labels | None, starts: Indices, stops: Indices) -> Labels:
    """Each segment's label, or "" if the label changes inside it."""
    if labels is None:
        return np.full(len(starts), UNLABELLED)
    is_change = np.insert(labels[1:] != labels[:-1], 0, False)
    changes_so_far = np.cumsum(is_change)
    has_one_label = changes_so_far[starts] == changes_so_far[stops - 1]
    return np.where(has_one_label, labels[starts], UNLABELLED)
