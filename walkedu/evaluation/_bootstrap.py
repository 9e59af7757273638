"""The one interval over people: a bootstrap, widened where the people are few."""

import numpy as np
from scipy.special import ndtri, stdtrit

from walkedu.errors import InputError
from walkedu.validation import Array, Indices, whole, within

MANY_PEOPLE = 30  # from here on the plain bootstrap is right about 94 times in 100, and is left as it is


def redraw_people(people: int, draws: int = 1000, seed: int = 0) -> Indices:
    """(draw, people): who is in each pretended study. A person may come several times, or not at all."""
    if people < 2:
        raise InputError(f"An interval needs at least two people, and got {people}. Test on more people.")
    return np.random.default_rng(seed).integers(people, size=(whole(draws, "draws"), people))


def widened(score: float, redrawn: Array, people: int, level: float = 0.95) -> Array:
    """The ``redrawn`` scores, each moved away from ``score`` to make up for having few people.

    Few people mislead in two ways. They lie closer to their own mean than to the true one, and their
    spread is itself uncertain. The cures are those of Student's t interval.
    """
    if not 0 < within(level, "level", 0, 1) < 1:
        raise InputError(f"level must lie between 0 and 1, but is {level!r}. For 95%, pass 0.95.")
    if people >= MANY_PEOPLE:
        return redrawn
    upper_quantile = (1 + level) / 2
    for_own_mean = np.sqrt(people / (people - 1))
    for_uncertain_spread = stdtrit(people - 1, upper_quantile) / ndtri(upper_quantile)  # Student's t over z
    return score + for_own_mean * for_uncertain_spread * (redrawn - score)


def middle(redrawn: Array, level: float = 0.95) -> tuple[float, float]:
    """The ends of the middle share ``level``. A draw that has no score, for lack of a class, is left out."""
    tail = (1 - level) / 2
    low, high = np.nanquantile(redrawn, [tail, 1 - tail])
    return float(low), float(high)
