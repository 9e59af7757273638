"""Finding steps, and scoring what was found."""

from walkedu.steps.peaks import peak_valley, peak_valley_steps
from walkedu.steps.scoring import EventScore, match_events, score_events

__all__ = ["EventScore", "match_events", "peak_valley", "peak_valley_steps", "score_events"]
