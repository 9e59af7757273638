"""Scoring detected events one by one, so that false and missed ones cannot cancel."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.steps.segments import as_segments
from walkedu.validation import Array, Indices, as_numbers, positive, within

_ROUNDING = 1e-9  # so that events exactly the tolerance apart still match
_PLAUSIBLE_SHARE = 0.25  # of a step, by which a segment may be too long or too short


@dataclass(frozen=True)
class EventScore:
    """Counts of matched, invented and overlooked events. Scores of several recordings add with ``+``.

    A ratio with nothing to count is 1: whoever claims nothing has claimed nothing false.

    Attributes
    ----------
    hits : detections that match a real event
    false : detections that match none
    missed : real events that no detection matches

    Notes
    -----
    Taught in lesson 03.

    Examples
    --------
    The total is right, although a fifth of the detections are wrong.

    >>> from walkedu import steps
    >>> score = steps.EventScore(hits=8, false=2, missed=2)
    >>> score.count_error, score.precision
    (0, 0.8)
    >>> score + steps.EventScore(hits=5)
    EventScore(hits=13, false=2, missed=2)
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
        """Precision and recall in one number from 0 to 1, which is high only if both are."""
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

    Parameters
    ----------
    found, truth : (event,) sample indices of the detected and of the real events, in any order
    rate_hz : samples a second
    tolerance_s : how many seconds a detection may be early or late

    Returns
    -------
    (pair, 2): each row is a position in ``found`` and its partner's position in ``truth``.

    Notes
    -----
    No lesson calls it by name. ``score_events`` counts its pairs; call it to see which events they are.

    Examples
    --------
    >>> from walkedu import steps
    >>> steps.match_events([105, 150, 195], [100, 200], rate_hz=100).tolist()
    [[0, 0], [2, 1]]
    """
    found = _as_events(found, "found")
    truth = _as_events(truth, "truth")
    reach = within(tolerance_s, "tolerance_s", 0) * positive(rate_hz, "rate_hz") + _ROUNDING  # in samples
    unmatched = deque(np.argsort(truth))  # positions in truth, earliest event first
    pairs = []
    # On a line, taking the earliest partner in reach never costs a later event its own.
    for position in np.argsort(found):
        earliest = found[position] - reach
        latest = found[position] + reach
        while unmatched and truth[unmatched[0]] < earliest:
            unmatched.popleft()  # too early for this detection, and so for all later ones
        if unmatched and truth[unmatched[0]] <= latest:
            pairs.append((position, unmatched.popleft()))
    return np.array(pairs, dtype=np.intp).reshape(-1, 2)


def plausible_steps(segments: ArrayLike, rate_hz: float, cadence_hz: float) -> int:
    """How many segments last one step, give or take a quarter: a check that needs no true steps.

    Parameters
    ----------
    segments : (segment, 2) rows of (start, stop) in samples
    rate_hz : samples a second
    cadence_hz : steps a second, such as ``signals.dominant_frequency`` gives

    Returns
    -------
    The number of such segments.

    Notes
    -----
    No lesson uses it, since a metronome passes this test. Prefer ``score_events`` where steps are timed.

    Examples
    --------
    A step takes 50 samples here, and the last segment is twice as long.

    >>> from walkedu import steps
    >>> steps.plausible_steps([[0, 50], [50, 105], [105, 205]], rate_hz=100, cadence_hz=2)
    2
    """
    starts, stops = as_segments(segments).T
    durations_s = (stops - starts) / positive(rate_hz, "rate_hz")
    durations_in_steps = durations_s * positive(cadence_hz, "cadence_hz")
    is_plausible = np.abs(durations_in_steps - 1) <= _PLAUSIBLE_SHARE
    return int(np.sum(is_plausible))


def score_annotated(
    found: ArrayLike, truth: ArrayLike, rate_hz: float, offset_s: float = 0.0, tolerance_s: float = 0.15
) -> EventScore:
    """Like ``score_events``, but only from the first true event to the last.

    Some data sets mark the steps of only a part of each recording. A detection outside it may well be right.

    Parameters
    ----------
    found, truth : (event,) sample indices of the detected and of the real events, in any order
    rate_hz : samples a second
    offset_s : how many seconds late the method's events always come. They are moved back by this much.
    tolerance_s : how many seconds a detection may then be early or late

    Returns
    -------
    An ``EventScore``. With no true events, all its counts are zero.

    Notes
    -----
    Used in lesson 05.

    Examples
    --------
    Every detection is 0.2 s late, and the last one lies beyond the marked part.

    >>> from walkedu import steps
    >>> steps.score_annotated([120, 220, 920], [100, 200], rate_hz=100, offset_s=0.2)
    EventScore(hits=2, false=0, missed=0)
    """
    truth = _as_events(truth, "truth")
    found = _as_events(found, "found") - round(offset_s * positive(rate_hz, "rate_hz"))
    reach = tolerance_s * rate_hz
    earliest = truth.min(initial=np.inf) - reach  # ``initial`` is the answer if there are no true events
    latest = truth.max(initial=-np.inf) + reach
    is_annotated = (found >= earliest) & (found <= latest)
    return score_events(found[is_annotated], truth, rate_hz, tolerance_s)


def score_events(found: ArrayLike, truth: ArrayLike, rate_hz: float, tolerance_s: float = 0.15) -> EventScore:
    """Count the hits, the false detections and the missed events. Each event is matched at most once.

    Parameters
    ----------
    found, truth : (event,) sample indices of the detected and of the real events, in any order
    rate_hz : samples a second
    tolerance_s : how many seconds a detection may be early or late

    Returns
    -------
    An ``EventScore``.

    Notes
    -----
    Taught in lesson 03.

    Examples
    --------
    >>> from walkedu import steps
    >>> steps.score_events([105, 150, 195], [100, 200, 300], rate_hz=100)
    EventScore(hits=2, false=1, missed=1)
    """
    hits = len(match_events(found, truth, rate_hz, tolerance_s))
    false = int(np.size(found)) - hits
    missed = int(np.size(truth)) - hits
    return EventScore(hits, false, missed)
