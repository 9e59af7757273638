"""Scores of predictions, and how far they can be trusted."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from sklearn.metrics import f1_score

from walkedu.errors import InputError
from walkedu.evaluation import _bootstrap
from walkedu.validation import Indices, as_numbers, same_length

Metric = Callable[[Any, Any], float]


def _paired(truth: ArrayLike, predicted: ArrayLike) -> tuple[NDArray[Any], NDArray[Any]]:
    """Both as arrays that can be compared row by row."""
    truth = np.asarray(truth)
    predicted = np.asarray(predicted)
    if truth.ndim != 1 or predicted.ndim != 1 or not truth.size:
        raise InputError(
            f"truth and predicted have shapes {truth.shape} and {predicted.shape}. Pass one label per row."
        )
    same_length(truth=truth, predicted=predicted)
    only_one_is_text = (truth.dtype.kind in "US") != (predicted.dtype.kind in "US")
    may_hold_anything = truth.dtype == object or predicted.dtype == object
    if only_one_is_text and not may_hold_anything:
        raise InputError(
            "One of truth and predicted holds names and the other numbers. Use the same labels in both."
        )
    return truth, predicted


def _rows_by_walker(walkers: ArrayLike, truth: NDArray[Any]) -> dict[Any, Indices]:
    walkers = np.asarray(walkers)
    same_length(truth=truth, walkers=walkers)
    return {walker: np.flatnonzero(walkers == walker) for walker in np.unique(walkers).tolist()}


def accuracy(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The share of rows that are right.

    Parameters
    ----------
    truth, predicted : (row,) labels

    Returns
    -------
    A number from 0 to 1.

    Notes
    -----
    Where one class is far the commonest, always answering it scores well. ``mean_recall`` is not fooled so.
    Taught in lesson 06.

    Examples
    --------
    >>> from walkedu import evaluation
    >>> evaluation.accuracy(["walk", "walk", "walk", "sit"], ["walk", "walk", "walk", "walk"])
    0.75
    """
    truth, predicted = _paired(truth, predicted)
    return float(np.mean(truth == predicted))


def mean_recall(truth: ArrayLike, predicted: ArrayLike) -> float:
    """The share that is right within each true class, averaged over the classes.

    It is also called balanced accuracy. Guessing among three classes scores 1/3, whatever their sizes.

    Parameters
    ----------
    truth, predicted : (row,) labels

    Returns
    -------
    A number from 0 to 1.

    Notes
    -----
    Taught in lesson 07.

    Examples
    --------
    Every walk is found and no sitting, so the two recalls are 1 and 0.

    >>> from walkedu import evaluation
    >>> evaluation.mean_recall(["walk", "walk", "walk", "sit"], ["walk", "walk", "walk", "walk"])
    0.5
    """
    truth, predicted = _paired(truth, predicted)
    recalls = [np.mean(predicted[truth == name] == name) for name in np.unique(truth)]
    return float(np.mean(recalls))


def weighted_f1(truth: ArrayLike, predicted: ArrayLike) -> float:
    """Each class's F1, averaged with the classes' sizes as weights.

    A class's F1 is high only if most of it is found (recall) and little else is taken for it (precision).

    Parameters
    ----------
    truth, predicted : (row,) labels

    Returns
    -------
    A number from 0 to 1.

    Notes
    -----
    Gu et al. (2018) call it the F-measure. Used in lesson 12 and Gu's notebook.
    """
    truth, predicted = _paired(truth, predicted)
    return float(f1_score(truth, predicted, average="weighted", zero_division=0))


def binary_scores(truth: ArrayLike, predicted: ArrayLike) -> dict[str, float]:
    """The three scores of a question whose answer is yes or no.

    Parameters
    ----------
    truth, predicted : (row,) True or False. The truth must hold both.

    Returns
    -------
    A dict of shares from 0 to 1: "sensitivity" (the recall of True), "specificity" (the recall of False)
    and "accuracy".

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    >>> from walkedu import evaluation
    >>> evaluation.binary_scores([True, True, False, False], [True, False, False, False])
    {'sensitivity': 0.5, 'specificity': 1.0, 'accuracy': 0.75}
    """
    truth, predicted = _paired(truth, predicted)
    if set(truth.tolist()) != {True, False} or not set(predicted.tolist()) <= {True, False}:
        raise InputError(
            "truth must hold both True and False, and predicted nothing else. Try labels == 'walk'."
        )
    is_right = truth == predicted
    is_positive = truth.astype(bool)
    return {
        "sensitivity": float(is_right[is_positive].mean()),
        "specificity": float(is_right[~is_positive].mean()),
        "accuracy": float(is_right.mean()),
    }


def confusion(truth: ArrayLike, predicted: ArrayLike, order: Sequence[Any] | None = None) -> pd.DataFrame:
    """The confusion matrix: what each true class was taken for.

    Parameters
    ----------
    truth, predicted : (row,) labels
    order : the classes to put first. The others follow in sorted order.

    Returns
    -------
    A square table of shares, with a row for each true class and a column for each predicted one.
    A row adds up to 1, and the diagonal holds the recalls. A class that is never true has a row of zeros.

    Notes
    -----
    Taught in lesson 07.

    Examples
    --------
    >>> from walkedu import evaluation
    >>> table = evaluation.confusion(["up", "up", "down"], ["up", "down", "down"])
    >>> float(table.loc["up", "down"])  # half of "up" was taken for "down"
    0.5
    """
    truth, predicted = _paired(truth, predicted)
    first = [] if order is None else list(order)
    others = [name for name in np.union1d(truth, predicted).tolist() if name not in first]
    table = pd.crosstab(truth, predicted, normalize="index", rownames=["true"], colnames=["predicted"])
    return table.reindex(index=first + others, columns=first + others, fill_value=0.0)


def per_walker(
    truth: ArrayLike, predicted: ArrayLike, walkers: ArrayLike, metric: Metric = accuracy
) -> pd.Series:
    """A score for each person alone.

    Parameters
    ----------
    truth, predicted : (row,) labels
    walkers : (row,) whose row each is
    metric : a function of (truth, predicted), such as ``mean_recall``

    Returns
    -------
    A pandas Series of scores, indexed by walker.

    Notes
    -----
    Taught in lesson 07.

    Examples
    --------
    >>> from walkedu import evaluation
    >>> evaluation.per_walker([1, 1, 1, 1], [1, 1, 1, 0], walkers=[7, 7, 8, 8]).to_dict()
    {7: 1.0, 8: 0.5}
    """
    truth, predicted = _paired(truth, predicted)
    scores = {}
    for walker, rows in _rows_by_walker(walkers, truth).items():
        scores[walker] = metric(truth[rows], predicted[rows])
    return pd.Series(scores)


def interval(
    truth: ArrayLike,
    predicted: ArrayLike,
    walkers: ArrayLike,
    metric: Metric = accuracy,
    *,
    against: ArrayLike | None = None,
    level: float = 0.95,
    draws: int = 1000,
    seed: int = 0,
) -> tuple[float, float]:
    """The range in which the score on people at large plausibly lies.

    This is a bootstrap: whole people are drawn at random, with repeats, and each draw is scored. With
    fewer than 30 people those scores lie too close together, so they are widened as in Student's t interval.

    Parameters
    ----------
    truth, predicted : (row,) labels
    walkers : (row,) whose row each is. Two people are needed, and five for a trustworthy interval.
    metric : a function of (truth, predicted), such as ``mean_recall``
    against : (row,) a rival's predictions. The interval is then that of the lead over the rival, with
        both scored on the same draws (a paired interval).
    level : the share of such intervals that should hold the truth
    draws : how often the people are redrawn
    seed : fixes the draws

    Returns
    -------
    The low and the high end, in the unit of ``metric``. A score that is a share stays within 0 and 1.

    Notes
    -----
    It shows how the score depends on who was tested, and not on who was trained on. Taught in lesson 07.

    Examples
    --------
    Five people, who get 6, 7, 8, 8 and 9 of their ten rows right:

    >>> import numpy as np
    >>> from walkedu import evaluation
    >>> is_right = np.concatenate([np.arange(10) < right for right in (6, 7, 8, 8, 9)])
    >>> walkers = np.repeat([1, 2, 3, 4, 5], 10)
    >>> low, high = evaluation.interval(np.full(50, True), is_right, walkers)
    >>> print(f"76%, and plausibly {low:.0%} to {high:.0%}")
    76%, and plausibly 63% to 89%
    """
    truth, predicted = _paired(truth, predicted)
    rival = None if against is None else _paired(truth, against)[1]
    rows_of_person = list(_rows_by_walker(walkers, truth).values())
    people = len(rows_of_person)

    def score(chosen: Indices) -> float:
        rows = np.concatenate([rows_of_person[person] for person in chosen])
        own = metric(truth[rows], predicted[rows])
        return own if rival is None else own - metric(truth[rows], rival[rows])

    redrawn = np.array([score(chosen) for chosen in _bootstrap.redraw_people(people, draws, seed)])
    wider = _bootstrap.widened(score(np.arange(people)), redrawn, people, level)
    is_share = rival is None and np.nanmin(redrawn) >= 0 and np.nanmax(redrawn) <= 1
    return _bootstrap.middle(wider.clip(0, 1) if is_share else wider, level)


def interval_of_mean(
    values: ArrayLike, *, level: float = 0.95, draws: int = 1000, seed: int = 0
) -> tuple[float, float]:
    """The same as ``interval``, for the mean of one number from each person.

    Parameters
    ----------
    values : (person,) such as each one's score, or each one's gain from one method to another
    level : the share of such intervals that should hold the truth
    draws : how often the people are redrawn
    seed : fixes the draws

    Returns
    -------
    The low and the high end, in the unit of ``values``.

    Notes
    -----
    Taught in lesson 07.

    Examples
    --------
    Four of five people gain, and yet the interval holds zero. No gain has been shown.

    >>> from walkedu import evaluation
    >>> low, high = evaluation.interval_of_mean([4, 1, 6, -2, 3])
    >>> low < 0 < high
    True
    """
    values = as_numbers(values, "values")
    if values.ndim != 1:
        raise InputError(f"values has shape {values.shape}. Pass one number for each person.")
    people = len(values)
    redrawn = values[_bootstrap.redraw_people(people, draws, seed)].mean(axis=1)
    return _bootstrap.middle(_bootstrap.widened(values.mean(), redrawn, people, level), level)
