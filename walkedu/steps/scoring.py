"""Scoring detected events one by one, so that false and missed ones cannot cancel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.steps.segments import as_segments
from walkedu.validation import Array, Indices, as_numbers, positive, within


@dataclass(frozen=True)
class EventScore:
    """Counts of matched, invented and overlooked events. Scores of several recordings add with ``+``.

    A ratio with nothing to count is 1: whoever claims nothing has claimed nothing false.
    """

    hits: int = 0
    false: int = 0
    missed: int = 0

    def __add__(self, other: "EventScore") -> "EventScore":
        return EventScore(self.hits + other.hits, self.false + other.false, self.missed + other.missed)

    @property
    def precision(self) -> float:
        """The share of detections that were real."""
        return _share(self.hits, self.false)

    @property
    def recall(self) -> float:
        """The share of real events that were detected."""
        return _share(self.hits, self.missed)

    @property
    def f1(self) -> float:
        return _share(2 * self.hits, self.false + self.missed)

    @property
    def count_error(self) -> int:
        """Detections minus real events: all that a comparison of totals can see."""
        return self.false - self.missed


def _share(right: int, wrong: int) -> float:
    return right / (right + wrong) if right + wrong else 1.0


def _as_events(events: ArrayLike, name: str) -> Array:
    array = as_numbers(events, name)
    if array.ndim != 1:
        raise InputError(f"{name} has shape {array.shape}. Pass a flat list of sample indices.")
    if (array != np.round(array)).any():
        raise InputError(
            f"{name} holds fractions. Pass sample indices: multiply seconds by rate_hz and round."
        )
    return array


def match_events(found: ArrayLike, truth: ArrayLike, rate_hz: float, tolerance_s: float = 0.15) -> Indices:
    """Pair events at most ``tolerance_s`` apart, using each once, in as many pairs as possible.

    Events are sample indices in any order. Returns (pairs, 2) positions in ``found`` and in ``truth``.
    """
    found, truth = _as_events(found, "found"), _as_events(truth, "truth")
    reach = within(tolerance_s, "tolerance_s", 0) * positive(rate_hz, "rate_hz") + 1e-9
    waiting = list(np.argsort(truth)[::-1])
    pairs = []
    # On a line, taking the earliest partner in reach never costs a later event its own.
    for position in np.argsort(found):
        while waiting and truth[waiting[-1]] < found[position] - reach:
            waiting.pop()
        if waiting and truth[waiting[-1]] <= found[position] + reach:
            pairs.append((position, waiting.pop()))
    return np.array(pairs, dtype=np.intp).reshape(-1, 2)


def plausible_steps(segments: ArrayLike, rate_hz: float, cadence_hz: float) -> int:
    """How many segments last one step at ``cadence_hz``, give or take a quarter: a check that needs no truth."""
    lengths = np.diff(as_segments(segments), axis=1)[:, 0] / positive(rate_hz, "rate_hz")
    return int(np.sum(np.abs(lengths * positive(cadence_hz, "cadence_hz") - 1) <= 0.25))


def score_annotated(
    found: ArrayLike, truth: ArrayLike, rate_hz: float, offset_s: float = 0.0, tolerance_s: float = 0.15
) -> EventScore:
    """``score_events`` from the first true event to the last, for a method whose events come ``offset_s`` late."""
    truth, reach = _as_events(truth, "truth"), tolerance_s * rate_hz
    found = _as_events(found, "found") - round(offset_s * positive(rate_hz, "rate_hz"))
    annotated = (found >= truth.min(initial=np.inf) - reach) & (found <= truth.max(initial=-np.inf) + reach)
    return score_events(found[annotated], truth, rate_hz, tolerance_s)


def score_events(found: ArrayLike, truth: ArrayLike, rate_hz: float, tolerance_s: float = 0.15) -> EventScore:
    """Count hits, false and missed events under ``match_events``."""
    hits = len(match_events(found, truth, rate_hz, tolerance_s))
    return EventScore(hits, int(np.size(found)) - hits, int(np.size(truth)) - hits)
