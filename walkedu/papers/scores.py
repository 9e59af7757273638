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

    def estimate(self, answers: pd.DataFrame, method: str) -> Estimate:
        people, person = np.unique(answers["walker"].to_numpy(str), return_inverse=True)
        names, codes = np.unique(answers[["truth", method]].to_numpy(str), return_inverse=True)
        counts, classes = np.zeros((len(people), len(names), len(names))), names.tolist()
        np.add.at(counts, (person, *codes.reshape(-1, 2).T), 1)
        if self.of_people:
            return Estimate(100 * float(self.of_people(self.metric(counts, classes))))
        value = 100 * float(self.metric(counts.sum(axis=0), classes))
        if len(people) < 2:
            return Estimate(value)
        picks = np.random.default_rng(0).integers(len(people), size=(_DRAWS, len(people)))
        draws = np.tensordot((picks[:, :, None] == np.arange(len(people))).sum(axis=1), counts, 1)
        return Estimate(value, *100 * np.nanquantile(self.metric(draws, classes), [0.025, 0.975]))


def share(name: str, true: str, called: str | None = None) -> Score:
    """How much of the class ``true`` is given the label ``called``, by default its own."""

    def metric(counts: Array, classes: list[str]) -> Array:
        row = counts[..., classes.index(true), :]
        return _ratio(row[..., classes.index(called or true)], row.sum(axis=-1))

    return Score(name, metric)


ACCURACY = Score("accuracy", _accuracy)
MEAN_RECALL = Score("mean recall", _mean_recall)
WEIGHTED_F1 = Score("weighted F1", _weighted_f1)
