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
    """Cut recordings into single steps, as Martinelli et al. (2016) do.

    Parameters
    ----------
    recordings : a list or generator of recordings from the waist, all at one rate
    segmenter : a function that takes the forward acceleration (time,) and the rate, and returns
        rows of (start, stop), such as ``wavelet_segments`` or ``zero_crossing_segments``

    Returns
    -------
    ``Pieces``, each (time, 3): forward, left and up, in m/s² without gravity.
    A step is labelled only if all of it has one label.

    Notes
    -----
    The paper's phone is strapped on with one axis forwards. Here ``signals.body_frame`` finds that axis.
    Used in lesson 07.

    Examples
    --------
    >>> from walkedu import datasets, steps
    >>> walk = datasets.simulate([("walk", 10)], 50)  # simulated
    >>> step = steps.cut_steps([walk]).data[5]
    >>> 20 < len(step) < 35  # about half a second
    True
    """
    parts = []
    for recording in recordings:
        body = body_frame(recording.acc, recording.rate_hz)
        forward = body[:, 0]
        segments = segmenter(forward, recording.rate_hz)
        parts.append(cut_pieces(recording, body, segments))
    return Pieces.concatenate(parts)


def cut_strides(recordings: Iterable[Recording]) -> Pieces:
    """Cut recordings into pieces of two steps, with the heel strikes inside, as Ngo et al. (2012) do.

    Parameters
    ----------
    recordings : a list or generator of recordings from the waist, all at one rate

    Returns
    -------
    ``Pieces``, each (time, 3): forward, left and up, in m/s² without gravity. Neighbours share one step.
    A stride is labelled only if all of it has one label.

    Notes
    -----
    The cuts are those of ``scale_space_segments``, with its additions to the paper. Used in lesson 08.

    Examples
    --------
    >>> from walkedu import datasets, steps
    >>> walk = datasets.simulate([("walk", 10)], 50)  # simulated
    >>> stride = steps.cut_strides([walk]).data[5]
    >>> 40 < len(stride) < 70  # about a second
    True
    """
    parts = []
    for recording in recordings:
        body = body_frame(recording.acc, recording.rate_hz)
        single_steps = scale_space_segments(recording.acc, recording.rate_hz)
        parts.append(cut_pieces(recording, body, two_step_segments(single_steps)))
    return Pieces.concatenate(parts)
