"""Turning a job's answers into a figure with an interval.

The bootstrap is that of ``evaluation.interval``. It works on each person's confusion counts, since
rescoring the rows a thousand times for each of a thousand figures would take longer than the training.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from walkedu.validation import Array

_DRAWS = 1000

CountMetric = Callable[[Array, list[str]], Array]  # counts (..., true, called) and the classes' names


class Estimate(NamedTuple):
    value: float = np.nan
    low: float = np.nan
    high: float = np.nan

    @staticmethod
    def of(redrawn: Array) -> "Estimate":
        """From ``Score.redrawn``, or from the difference of two, which is then paired."""
        return Estimate(float(redrawn[0]), *np.nanquantile(redrawn[1:], [0.025, 0.975]))


def _counts(answers: pd.DataFrame, method: str) -> tuple[Array, list[str]]:
    people, person = np.unique(answers["walker"].to_numpy(str), return_inverse=True)
    names, codes = np.unique(answers[["truth", method]].to_numpy(str), return_inverse=True)
    counts = np.zeros((len(people), len(names), len(names)))
    np.add.at(counts, (person, *codes.reshape(-1, 2).T), 1)
    return counts, names.tolist()


def _ratio(part: Array, whole: Array) -> Array:
    """NaN where a class is absent, as it can be from a draw of people."""
    return part / np.where(whole > 0, whole, np.nan)


def _hits(counts: Array) -> Array:
    return np.diagonal(counts, axis1=-2, axis2=-1)


def _accuracy(counts: Array, _: list[str]) -> Array:
    return _hits(counts).sum(axis=-1) / counts.sum(axis=(-2, -1))


def _mean_recall(counts: Array, _: list[str]) -> Array:
    return np.nanmean(_ratio(_hits(counts), counts.sum(axis=-1)), axis=-1)


def _weighted_f1(counts: Array, _: list[str]) -> Array:
    sizes = counts.sum(axis=-1)
    return np.nansum(sizes * _ratio(2 * _hits(counts), sizes + counts.sum(axis=-2)), axis=-1) / sizes.sum(
        axis=-1
    )


@dataclass(frozen=True)
class Score:
    """A percentage. With ``of_people``, that function picks among the people's own scores, and there is no interval."""

    name: str
    metric: CountMetric
    of_people: Callable[[Array], float] | None = None

    def redrawn(self, answers: pd.DataFrame, method: str) -> Array:
        """The score, and then that of each redraw of the people. The same people are always redrawn alike."""
        counts, classes = _counts(answers, method)
        people = np.arange(len(counts))
        picks = np.vstack(
            [people, np.random.default_rng(0).integers(len(people), size=(_DRAWS, len(people)))]
        )
        return 100 * self.metric(np.tensordot((picks[:, :, None] == people).sum(axis=1), counts, 1), classes)

    def estimate(self, answers: pd.DataFrame, method: str) -> Estimate:
        if self.of_people:
            return Estimate(100 * float(self.of_people(self.metric(*_counts(answers, method)))))
        scores = self.redrawn(answers, method)
        return Estimate.of(scores) if answers["walker"].nunique() > 1 else Estimate(float(scores[0]))


def share(name: str, true: str, called: str | None = None) -> Score:
    """How much of the class ``true`` is given the label ``called``, by default its own."""

    def metric(counts: Array, classes: list[str]) -> Array:
        row = counts[..., classes.index(true), :]
        return _ratio(row[..., classes.index(called or true)], row.sum(axis=-1))

    return Score(name, metric)


def f1_of(label: str) -> Score:
    def metric(counts: Array, classes: list[str]) -> Array:
        return _ratio(2 * _hits(counts), counts.sum(axis=-1) + counts.sum(axis=-2))[..., classes.index(label)]

    return Score(f"F1 of {label}", metric)


ACCURACY = Score("accuracy", _accuracy)
MEAN_RECALL = Score("mean recall", _mean_recall)
WEIGHTED_F1 = Score("weighted F1", _weighted_f1)
