"""Judging answers: a score with its interval over people, and the paired difference of two methods.

The interval is that of ``evaluation.interval``. Here it works on each person's confusion counts, since
rescoring the rows a thousand times for each of a thousand figures would take longer than the training.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from walkedu.evaluation import _bootstrap
from walkedu.validation import Array

NO_DIFFERENCE = "no difference shown"
_FEWEST_SEEDS = 3

CountMetric = Callable[[Array, list[str]], Array]  # counts (..., true, called) and the classes' names


class Estimate(NamedTuple):
    value: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @staticmethod
    def of(redrawn: Array) -> "Estimate":
        """From ``Score.redrawn``, or from the difference of two, which is then paired."""
        return Estimate(float(redrawn[0]), *_bootstrap.middle(redrawn[1:]))


@dataclass(frozen=True)
class Score:
    """A percentage. With ``of_people``, that function picks among the people's own scores, and there is no interval."""

    name: str
    metric: CountMetric
    of_people: Callable[[Array], float] | None = None

    def redrawn(self, answers: pd.DataFrame, method: str) -> Array:
        """The score, and then that of each redraw of the people, widened where they are few.

        The same people are always redrawn alike, so these can be averaged over seeds and subtracted.
        """
        counts, classes = _counts(answers, method)
        people = len(counts)
        score = 100 * float(self.metric(counts.sum(axis=0), classes))
        if people == 1:
            return np.full(2, score)
        chosen = _bootstrap.redraw_people(people)  # (draw, people)
        times_chosen = (chosen[:, :, None] == np.arange(people)).sum(axis=1)  # (draw, person)
        scores = 100 * self.metric(np.tensordot(times_chosen, counts, 1), classes)
        return np.insert(_bootstrap.widened(score, scores, people), 0, score)

    def estimate(self, answers: pd.DataFrame, method: str) -> Estimate:
        if self.of_people:
            each = self.metric(*_counts(answers, method))
            return Estimate(100 * float(self.of_people(each)))
        found = _as_percentage(self.redrawn(answers, method))
        return found if answers["walker"].nunique() > 1 else Estimate(found.value)


def _as_percentage(redrawn: Array) -> Estimate:
    return Estimate.of(redrawn.clip(0, 100))


def _counts(answers: pd.DataFrame, method: str) -> tuple[Array, list[str]]:
    """Each person's confusion counts (person, true, called), and the classes' names."""
    people, person = np.unique(answers["walker"].to_numpy(str), return_inverse=True)
    names, codes = np.unique(answers[["truth", method]].to_numpy(str), return_inverse=True)
    true, called = codes.reshape(-1, 2).T
    counts = np.zeros((len(people), len(names), len(names)))
    np.add.at(counts, (person, true, called), 1)
    return counts, names.tolist()


def _ratio(part: Array, whole: Array) -> Array:
    """NaN where a class is absent, as it can be from a draw of people."""
    return part / np.where(whole > 0, whole, np.nan)


def _hits(counts: Array) -> Array:
    return np.diagonal(counts, axis1=-2, axis2=-1)


def _f1_by_class(counts: Array) -> Array:
    return _ratio(2 * _hits(counts), counts.sum(axis=-1) + counts.sum(axis=-2))


def _accuracy(counts: Array, _: list[str]) -> Array:
    return _hits(counts).sum(axis=-1) / counts.sum(axis=(-2, -1))


def _mean_recall(counts: Array, _: list[str]) -> Array:
    return np.nanmean(_ratio(_hits(counts), counts.sum(axis=-1)), axis=-1)


def _weighted_f1(counts: Array, _: list[str]) -> Array:
    sizes = counts.sum(axis=-1)
    return np.nansum(sizes * _f1_by_class(counts), axis=-1) / sizes.sum(axis=-1)


def share(name: str, true: str, called: str | None = None) -> Score:
    """How much of the class ``true`` is given the label ``called``, by default its own."""

    def metric(counts: Array, classes: list[str]) -> Array:
        row = counts[..., classes.index(true), :]
        return _ratio(row[..., classes.index(called or true)], row.sum(axis=-1))

    return Score(name, metric)


def f1_of(label: str) -> Score:
    def metric(counts: Array, classes: list[str]) -> Array:
        return _f1_by_class(counts)[..., classes.index(label)]

    return Score(f"F1 of {label}", metric)


ACCURACY = Score("accuracy", _accuracy)
MEAN_RECALL = Score("mean recall", _mean_recall)
WEIGHTED_F1 = Score("weighted F1", _weighted_f1)


def verdict(difference: Estimate) -> str:
    if difference.low > 0:
        return "ahead"
    return "behind" if difference.high < 0 else NO_DIFFERENCE


def compare(
    scores: Sequence[Score], answers: Mapping[str, Sequence[pd.DataFrame]]
) -> Iterator[dict[str, Any]]:
    """A line for each method's mean over seeds, and for each pair's difference.

    ``answers`` has for each method one table a seed, of walker, truth and called. Methods are paired by the
    first of ``scores``, and only if both have three seeds and all were scored on the same people.
    """
    tested = {frozenset(table["walker"]) for tables in answers.values() for table in tables}
    for score in scores:
        common = {"measure": score.name, "people": min(map(len, tested))}
        redrawn = {}  # by method: (seed, 1 + draw)
        for method, tables in answers.items():
            redrawn[method] = np.array([score.redrawn(table, "called") for table in tables])
            mean = _as_percentage(redrawn[method].mean(axis=0))
            yield common | _line(method, "", mean, redrawn[method][:, 0])
        if score is not scores[0] or len(tested) > 1:
            continue
        comparable = [method for method in answers if len(answers[method]) >= _FEWEST_SEEDS]
        for method, rival in combinations(comparable, 2):
            leads = redrawn[method] - redrawn[rival]
            yield common | _line(method, rival, Estimate.of(leads.mean(axis=0)), leads[:, 0])


def _line(method: str, rival: str, estimate: Estimate, by_seed: Array) -> dict[str, Any]:
    return {
        "method": method,
        "against": rival,
        **estimate._asdict(),
        "seeds": " ".join(f"{value:.2f}" for value in by_seed),
        "verdict": verdict(estimate) if rival else "",
    }
