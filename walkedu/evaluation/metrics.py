"""Scores of predictions, and how far they can be trusted."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.metrics import f1_score

from walkedu.errors import InputError
from walkedu.validation import same_length, whole, within

Metric = Callable[[Any, Any], float]


def _paired(truth: ArrayLike, predicted: ArrayLike) -> tuple[NDArray[Any], NDArray[Any]]:
    truth, predicted = np.asarray(truth), np.asarray(predicted)
    if truth.ndim != 1 or predicted.ndim != 1 or not truth.size:
        raise InputError(
            f"truth and predicted have shapes {truth.shape} and {predicted.shape}. Pass one label per row."
        )
    same_length(truth=truth, predicted=predicted)
    if (truth.dtype.kind in "US") != (
        predicted.dtype.kind in "US"
    ) and "O" not in truth.dtype.kind + predicted.dtype.kind:
        raise InputError(
            "One of truth and predicted holds names and the other numbers. Use the same labels in both."
        )
    return truth, predicted


def accuracy(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The share of rows that are right."""
    truth, predicted = _paired(truth, predicted)
    return float(np.mean(truth == predicted))


def mean_recall(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The share that is right within each true class, averaged over the classes."""
    truth, predicted = _paired(truth, predicted)
    return float(np.mean([np.mean(predicted[truth == name] == name) for name in np.unique(truth)]))


def weighted_f1(truth: ArrayLike, predicted: ArrayLike) -> float:
    """Each class's F1, averaged with the classes' sizes as weights."""
    return float(f1_score(*_paired(truth, predicted), average="weighted", zero_division=0))


def binary_scores(truth: ArrayLike, predicted: ArrayLike) -> dict[str, float]:
    """Sensitivity (the recall of True), specificity (the recall of False) and accuracy."""
    truth, predicted = _paired(truth, predicted)
    if set(truth.tolist()) != {True, False} or not set(predicted.tolist()) <= {True, False}:
        raise InputError(
            "truth must hold both True and False, and predicted nothing else. Try labels == 'walk'."
        )
    right, positive = truth == predicted, truth.astype(bool)
    scores = {"sensitivity": right[positive], "specificity": right[~positive], "accuracy": right}
    return {name: float(hits.mean()) for name, hits in scores.items()}


def confusion(truth: ArrayLike, predicted: ArrayLike, order: Sequence[Any] | None = None) -> pd.DataFrame:
    """For each true class (row), the share of it that went to each predicted class (column)."""
    truth, predicted = _paired(truth, predicted)
    present = np.union1d(truth, predicted).tolist()
    names = [*(order or []), *(name for name in present if name not in (order or []))]
    table = pd.crosstab(truth, predicted, normalize="index", rownames=["true"], colnames=["predicted"])
    return table.reindex(index=names, columns=names, fill_value=0.0)


def per_walker(
    truth: ArrayLike, predicted: ArrayLike, walkers: ArrayLike, metric: Metric = accuracy
) -> pd.Series:
    """``metric`` for each person alone."""
    (truth, predicted), walkers = _paired(truth, predicted), np.asarray(walkers)
    same_length(truth=truth, walkers=walkers)
    return pd.Series(
        {w: metric(truth[walkers == w], predicted[walkers == w]) for w in np.unique(walkers).tolist()}
    )


def interval(
    truth: ArrayLike,
    predicted: ArrayLike,
    walkers: ArrayLike,
    metric: Metric = accuracy,
    *,
    level: float = 0.95,
    draws: int = 1000,
    seed: int = 0,
) -> tuple[float, float]:
    """A percentile bootstrap interval of ``metric``, by resampling whole people.

    It shows how the score depends on who was tested, and not on who was trained on.
    """
    (truth, predicted), walkers = _paired(truth, predicted), np.asarray(walkers)
    same_length(truth=truth, walkers=walkers)
    rows = [np.flatnonzero(walkers == walker) for walker in np.unique(walkers)]
    if len(rows) < 2:
        raise InputError("walkers names one person, and an interval needs at least two. Test on more people.")
    picks = np.random.default_rng(seed).integers(len(rows), size=(whole(draws, "draws"), len(rows)))
    samples = (np.concatenate([rows[person] for person in pick]) for pick in picks)
    tail = (1 - within(level, "level", 0, 1)) / 2
    low, high = np.quantile(
        [metric(truth[sample], predicted[sample]) for sample in samples], [tail, 1 - tail]
    )
    return float(low), float(high)
