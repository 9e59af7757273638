"""What the segmenters share. A segment is a row (start, stop) of sample indices, and stop is excluded."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from walkedu.errors import InputError
from walkedu.recording import UNLABELLED, Labels, Recording, has_label
from walkedu.signals.resampling import resample
from walkedu.validation import Array, Indices, as_signal, positive, same_length, within

WORKING_RATE_HZ = 100.0  # the rate of both papers; other rates are resampled to it
SHORTEST_STEP_S, LONGEST_STEP_S = 0.25, 1.5


def at_working_rate(signal: Array, rate_hz: float) -> Array:
    if within(rate_hz, "rate_hz", 10) == WORKING_RATE_HZ:
        return signal
    return resample(np.arange(len(signal)) / rate_hz, signal, WORKING_RATE_HZ)


def from_working_rate(indices: Indices, rate_hz: float) -> Indices:
    return np.round(indices * (rate_hz / WORKING_RATE_HZ)).astype(np.intp)


def between_boundaries(boundaries: ArrayLike, rate_hz: float) -> Indices:
    """The segments between neighbouring ``boundaries``, except those too short or too long for a step."""
    ordered = np.unique(np.asarray(boundaries, dtype=np.intp))
    segments = np.column_stack([ordered[:-1], ordered[1:]])
    duration_s = np.diff(ordered) / positive(rate_hz, "rate_hz")
    return segments[(duration_s >= SHORTEST_STEP_S) & (duration_s <= LONGEST_STEP_S)]


def as_segments(segments: ArrayLike, n_samples: float = np.inf) -> Indices:
    array = np.asarray(segments)
    if array.size == 0:
        return np.empty((0, 2), dtype=np.intp)
    if array.shape[1:] != (2,) or array.dtype.kind not in "iu":
        raise InputError(
            f"segments has shape {array.shape} and type {array.dtype}. Pass rows of whole (start, stop)."
        )
    if (array[:, 0] < 0).any() or (array[:, 1] <= array[:, 0]).any() or (array[:, 1] > n_samples).any():
        raise InputError(
            f"segments must have 0 <= start < stop <= {n_samples}. Were they found in another signal?"
        )
    return array.astype(np.intp)


def two_step_segments(segments: ArrayLike) -> Indices:
    """Each step joined with the next, where the two touch: Ngo's samples. Neighbours share one step."""
    steps = as_segments(segments)
    touching = steps[:-1, 1] == steps[1:, 0]
    return np.column_stack([steps[:-1, 0], steps[1:, 1]])[touching]


@dataclass(frozen=True, eq=False, repr=False)
class Pieces:
    """Like ``Windows``, for pieces of unequal length. ``data`` is an object array of (time, channel) arrays."""

    data: NDArray[np.object_]
    rate_hz: float
    labels: Labels
    walkers: NDArray[Any]
    starts: Indices

    def __len__(self) -> int:
        return len(self.data)

    def __repr__(self) -> str:
        return f"<Pieces: {len(self)} at {self.rate_hz:g} Hz, {len(np.unique(self.walkers))} walker(s)>"

    def __getitem__(self, which: Any) -> "Pieces":
        rows = np.atleast_1d(np.arange(len(self))[which])
        return Pieces(self.data[rows], self.rate_hz, self.labels[rows], self.walkers[rows], self.starts[rows])

    def only(self, labels: str | Iterable[str]) -> "Pieces":
        """The pieces that have one of ``labels``."""
        return self[has_label(self.labels, labels)]

    @staticmethod
    def concatenate(parts: Iterable["Pieces"]) -> "Pieces":
        parts = list(parts)
        rates = {part.rate_hz for part in parts}
        if len(rates) != 1:
            raise InputError(
                f"parts must share one rate, but have {sorted(rates)}. Resample the recordings first."
            )
        data, labels, walkers, starts = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("data", "labels", "walkers", "starts")
        )
        return Pieces(data, rates.pop(), labels, walkers, starts)


def cut_pieces(
    recording: Recording, signal: ArrayLike, segments: ArrayLike, keep: Iterable[str] | None = None
) -> Pieces:
    """Cut ``segments`` out of ``signal``, which runs alongside ``recording``.

    A piece is labelled only if all of it has one label. ``keep`` names the labels to return.
    """
    signal = as_signal(signal, "signal")
    same_length(recording=recording, signal=signal)
    starts, stops = as_segments(segments, len(signal)).T
    labels = np.full(len(starts), UNLABELLED)
    if recording.labels is not None:
        changes = np.cumsum(np.r_[False, recording.labels[1:] != recording.labels[:-1]])
        labels = np.where(changes[starts] == changes[stops - 1], recording.labels[starts], UNLABELLED)
    data = np.empty(len(starts), dtype=object)
    for row, (start, stop) in enumerate(zip(starts, stops, strict=True)):
        data[row] = signal[start:stop].reshape(stop - start, -1)
    pieces = Pieces(data, recording.rate_hz, labels, np.full(len(starts), recording.walker), starts)
    return pieces if keep is None else pieces.only(keep)
