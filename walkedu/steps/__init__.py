"""Finding steps, cutting them out, and scoring what was found."""

from walkedu.steps.cutting import cut_steps, cut_strides
from walkedu.steps.peaks import peak_valley, peak_valley_steps
from walkedu.steps.scale_space import (
    energy_likelihood,
    feature_density,
    heel_strikes,
    ngo_strikes,
    pick_strikes,
    scale_space_segments,
    strike_likelihood,
    vibration,
)
from walkedu.steps.scoring import EventScore, match_events, plausible_steps, score_annotated, score_events
from walkedu.steps.segments import Pieces, between_boundaries, cut_pieces, two_step_segments
from walkedu.steps.wavelet import cwt, trough_lines, wavelet_boundaries, wavelet_segments
from walkedu.steps.zero_crossing import zero_crossing_segments, zero_crossings

__all__ = [
    "EventScore",
    "Pieces",
    "between_boundaries",
    "cut_pieces",
    "cut_steps",
    "cut_strides",
    "cwt",
    "energy_likelihood",
    "feature_density",
    "heel_strikes",
    "match_events",
    "ngo_strikes",
    "peak_valley",
    "peak_valley_steps",
    "pick_strikes",
    "plausible_steps",
    "scale_space_segments",
    "score_annotated",
    "score_events",
    "strike_likelihood",
    "trough_lines",
    "two_step_segments",
    "vibration",
    "wavelet_boundaries",
    "wavelet_segments",
    "zero_crossing_segments",
    "zero_crossings",
]
