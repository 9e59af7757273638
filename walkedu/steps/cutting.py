"""From recordings at the waist to pieces along the walker's forward, left and up."""

from collections.abc import Callable, Iterable

from walkedu.recording import Recording
from walkedu.signals.body_frame import body_frame
from walkedu.steps.scale_space import scale_space_segments
from walkedu.steps.segments import Pieces, cut_pieces, two_step_segments
from walkedu.steps.wavelet import wavelet_segments
from walkedu.validation import Array, Indices


def cut_steps(
    recordings: Iterable[Recording], segmenter: Callable[[Array, float], Indices] = wavelet_segments
) -> Pieces:
    """Martinelli's single steps. ``segmenter`` is given the forward acceleration and the rate."""
    bodies = ((recording, body_frame(recording.acc, recording.rate_hz)) for recording in recordings)
    return Pieces.concatenate(cut_pieces(r, body, segmenter(body[:, 0], r.rate_hz)) for r, body in bodies)


def cut_strides(recordings: Iterable[Recording]) -> Pieces:
    """Ngo's pieces of two steps, with the heel strikes inside."""
    return Pieces.concatenate(
        cut_pieces(r, body_frame(r.acc, r.rate_hz), two_step_segments(scale_space_segments(r.acc, r.rate_hz)))
        for r in recordings
    )
