"""Dividing data for training and testing. People are held out unless a leak is asked for by name."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold
from sklearn.utils import _safe_indexing
from sklearn.utils.validation import has_fit_parameter

from walkedu.errors import InputError
from walkedu.validation import Indices, as_classes, one_of, same_length, whole

Fold = tuple[Indices, Indices]  # rows to train on, rows to test on

SPLITS = ("people", "leaky")


def hold_out(walkers: ArrayLike, test_walkers: Iterable[Any]) -> Fold:
    """The rows of everyone else, and the rows of ``test_walkers``."""
    is_test = np.isin(walkers, list(test_walkers))
    if is_test.all() or not is_test.any():
        raise InputError(
            f"test_walkers leaves one side empty. Name some, but not all, of {np.unique(np.asarray(walkers)).tolist()}."
        )
    return np.flatnonzero(~is_test), np.flatnonzero(is_test)


def folds(
    labels: ArrayLike, walkers: ArrayLike, n_folds: int = 10, *, split: str = "people", seed: int = 0
) -> list[Fold]:
    """Cross-validation folds, in which every row is tested once.

    ``split="people"`` deals out whole people. ``split="leaky"`` deals out single rows, so that each
    test row has its own person, and often its overlapping neighbour, in training.
    """
    one_of(split, "split", SPLITS)
    labels, walkers = np.atleast_1d(labels), np.atleast_1d(walkers)
    same_length(labels=labels, walkers=walkers)
    units = np.unique(walkers) if split == "people" else labels
    if len(units) < whole(n_folds, "n_folds", 2):
        kind = "people" if split == "people" else "rows"
        raise InputError(
            f"n_folds={n_folds} needs as many {kind}, but there are {len(units)}. Use fewer folds or more {kind}."
        )
    if split == "leaky":
        return list(StratifiedKFold(n_folds, shuffle=True, random_state=seed).split(labels, labels))
    shuffled = np.random.default_rng(seed).permutation(units)
    return [hold_out(walkers, shuffled[fold::n_folds]) for fold in range(n_folds)]


def balance(labels: ArrayLike, per_class: int | None = None, *, seed: int = 0) -> Indices:
    """Rows, in order, with equally many of each class: ``per_class``, or all that the rarest class has.

    Use it on training rows only. A test set should keep its natural mix.
    """
    labels = np.atleast_1d(labels)
    classes, counts = np.unique(labels, return_counts=True)
    if len(classes) < 2:
        raise InputError(f"labels holds {len(classes)} class(es). Pass rows of two or more.")
    size = counts.min() if per_class is None else whole(per_class, "per_class")
    if size > counts.min():
        raise InputError(
            f"per_class={size}, but '{classes[counts.argmin()]}' has only {counts.min()} rows. Ask for fewer."
        )
    rng = np.random.default_rng(seed)
    return np.sort(
        np.concatenate([rng.choice(np.flatnonzero(labels == name), size, replace=False) for name in classes])
    )


def oversample(labels: ArrayLike, *, seed: int = 0) -> Indices:
    """All rows, with random repeats of the rarer classes until each is as large as the largest.

    Use it after splitting, on training rows only, or copies of a row land on both sides.
    """
    labels, rng = np.atleast_1d(labels), np.random.default_rng(seed)
    groups = [np.flatnonzero(labels == name) for name in np.unique(as_classes(labels, labels))]
    return np.sort(
        np.concatenate([np.resize(rng.permutation(rows), max(map(len, groups))) for rows in groups])
    )


def cross_predict(
    model: Any,
    X: Any,
    labels: ArrayLike,
    walkers: ArrayLike,
    n_folds: int = 10,
    *,
    split: str = "people",
    method: str = "predict",
    seed: int = 0,
) -> NDArray[Any]:
    """Each row's prediction by a fresh copy of ``model`` that was fitted on the other ``folds``."""
    labels = np.atleast_1d(labels)
    same_length(X=X, labels=labels)
    parts = folds(labels, walkers, n_folds, split=split, seed=seed)

    def predict(train: Indices, test: Indices) -> NDArray[Any]:
        who = {"walkers": np.asarray(walkers)[train]} if has_fit_parameter(model, "walkers") else {}
        fitted = clone(model).fit(_safe_indexing(X, train), labels[train], **who)
        return getattr(fitted, method)(_safe_indexing(X, test))

    # Keras has one global seed, so its folds must take turns. It uses all cores by itself.
    jobs = (
        1
        if any(getattr(part, "trains_alone", False) for part in (model, *model.get_params().values()))
        else -1
    )
    predictions = Parallel(n_jobs=jobs, prefer="threads")(delayed(predict)(*part) for part in parts)
    return np.concatenate(predictions)[np.argsort(np.concatenate([test for _, test in parts]))]
