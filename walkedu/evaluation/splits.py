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

# What a method with a column for each class says of a class that the model has never met.
_FOR_AN_UNSEEN_CLASS = {"predict_proba": 0.0, "predict_log_proba": -np.inf}


def hold_out(walkers: ArrayLike, test_walkers: Iterable[Any]) -> Fold:
    """Set some people aside for testing, and keep everyone else for training.

    Parameters
    ----------
    walkers : (row,) whose row each is
    test_walkers : the people to set aside

    Returns
    -------
    train : the indices of everyone else's rows
    test : the indices of the rows of ``test_walkers``

    Notes
    -----
    Taught in lesson 07, which does the same with a mask.

    Examples
    --------
    >>> from walkedu import evaluation
    >>> train, test = evaluation.hold_out([1, 1, 2, 2, 3], test_walkers=[2])
    >>> train.tolist(), test.tolist()
    ([0, 1, 4], [2, 3])
    """
    is_test = np.isin(walkers, list(test_walkers))
    if is_test.all() or not is_test.any():
        everyone = np.unique(np.asarray(walkers)).tolist()
        raise InputError(f"test_walkers leaves one side empty. Name some, but not all, of {everyone}.")
    return np.flatnonzero(~is_test), np.flatnonzero(is_test)


def folds(
    labels: ArrayLike, walkers: ArrayLike, n_folds: int = 10, *, split: str = "people", seed: int = 0
) -> list[Fold]:
    """The folds of a cross-validation, in which every row is tested once.

    Parameters
    ----------
    labels, walkers : (row,) each row's class, and whose row it is
    n_folds : how many parts the data is dealt into
    split : "people" deals out whole people. "leaky" deals out single rows, so that each test row has its
        own person, and often its overlapping neighbour, in training.
    seed : fixes the deal

    Returns
    -------
    A list with a pair of index arrays (train, test) for each fold. scikit-learn takes it as ``cv``.

    Notes
    -----
    Taught in lessons 06 and 07.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import evaluation
    >>> walkers = np.array([1, 1, 2, 2, 3, 3])
    >>> parts = evaluation.folds(["up", "down"] * 3, walkers, n_folds=3)
    >>> sorted(walkers[test].tolist() for train, test in parts)
    [[1, 1], [2, 2], [3, 3]]
    """
    one_of(split, "split", SPLITS)
    labels = np.atleast_1d(labels)
    walkers = np.atleast_1d(walkers)
    same_length(labels=labels, walkers=walkers)
    if split == "leaky":
        _check_enough(len(labels), "rows", n_folds)
        dealer = StratifiedKFold(n_folds, shuffle=True, random_state=seed)
        return list(dealer.split(labels, labels))
    people = np.unique(walkers)
    _check_enough(len(people), "people", n_folds)
    shuffled = np.random.default_rng(seed).permutation(people)
    return [hold_out(walkers, shuffled[fold::n_folds]) for fold in range(n_folds)]


def _check_enough(count: int, kind: str, n_folds: int) -> None:
    if count < whole(n_folds, "n_folds", 2):
        raise InputError(
            f"n_folds={n_folds} needs as many {kind}, but there are {count}. Use fewer folds or more {kind}."
        )


def balance(labels: ArrayLike, per_class: int | None = None, *, seed: int = 0) -> Indices:
    """Choose equally many rows of each class, at random and without repeats (undersampling).

    Parameters
    ----------
    labels : (row,) each row's class
    per_class : how many of each; by default, all that the rarest class has
    seed : fixes the choice

    Returns
    -------
    The indices of the chosen rows, in rising order.

    Notes
    -----
    Use it on training rows only. A test set should keep its natural mix. Used in lessons 07 to 09.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import evaluation
    >>> labels = np.array(["walk", "walk", "walk", "walk", "sit", "sit"])
    >>> labels[evaluation.balance(labels)].tolist()
    ['walk', 'walk', 'sit', 'sit']
    """
    labels = np.atleast_1d(labels)
    classes, counts = np.unique(labels, return_counts=True)
    if len(classes) < 2:
        raise InputError(f"labels holds {len(classes)} class(es). Pass rows of two or more.")
    size = counts.min() if per_class is None else whole(per_class, "per_class")
    if size > counts.min():
        rarest = classes[counts.argmin()]
        raise InputError(f"per_class={size}, but '{rarest}' has only {counts.min()} rows. Ask for fewer.")
    rng = np.random.default_rng(seed)
    chosen = [rng.choice(np.flatnonzero(labels == name), size, replace=False) for name in classes]
    return np.sort(np.concatenate(chosen))


def oversample(labels: ArrayLike, *, seed: int = 0) -> Indices:
    """Repeat rows of the rarer classes, until each class is as large as the largest.

    Parameters
    ----------
    labels : (row,) each row's class
    seed : fixes which rows get the last repeats

    Returns
    -------
    Row indices in rising order. Every row is there at least once.

    Notes
    -----
    Use it after splitting, on training rows only, or copies of a row land on both sides. Casado et al. (2020)
    oversample first. Taught in Casado's notebook.

    Examples
    --------
    >>> from walkedu import evaluation
    >>> evaluation.oversample(["walk", "walk", "walk", "sit"]).tolist()
    [0, 1, 2, 3, 3, 3]
    """
    labels = as_classes(labels, labels)
    classes = np.unique(labels)
    rows_by_class = [np.flatnonzero(labels == name) for name in classes]
    largest = max(len(rows) for rows in rows_by_class)
    rng = np.random.default_rng(seed)
    repeated = [np.resize(rng.permutation(rows), largest) for rows in rows_by_class]
    return np.sort(np.concatenate(repeated))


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
    """Predict each row by a fresh copy of ``model`` that was fitted on the other folds.

    Parameters
    ----------
    model : a scikit-learn classifier or pipeline. It is copied, and stays as it is.
    X : whatever ``model`` takes, with one row for each example
    labels, walkers : (row,) each row's class, and whose row it is
    n_folds, split, seed : as for ``folds``
    method : the method of ``model`` that answers, such as "predict_proba"

    Returns
    -------
    The predictions (row,), in the order of ``X``. For "predict_proba" they are (row, class), with the classes
    in the order of ``np.unique(labels)``. A class that a fold's training rows lack has probability 0 there.

    Notes
    -----
    Taught in lesson 07.

    Examples
    --------
    >>> from sklearn.neighbors import KNeighborsClassifier
    >>> from walkedu import evaluation
    >>> bounce = [[0.1], [2.0], [0.2], [2.2], [0.0], [1.8]]
    >>> labels = ["sit", "walk"] * 3
    >>> walkers = [1, 1, 2, 2, 3, 3]
    >>> evaluation.cross_predict(KNeighborsClassifier(1), bounce, labels, walkers, n_folds=3).tolist()
    ['sit', 'walk', 'sit', 'walk', 'sit', 'walk']
    """
    labels = np.atleast_1d(labels)
    walkers = np.atleast_1d(walkers)
    same_length(X=X, labels=labels)
    parts = folds(labels, walkers, n_folds, split=split, seed=seed)

    def predict(train: Indices, test: Indices) -> NDArray[Any]:
        fitted = _fitted_copy(model, _safe_indexing(X, train), labels[train], walkers[train])
        answers = getattr(fitted, method)(_safe_indexing(X, test))
        return _for_all_classes(answers, method, seen=np.unique(labels[train]), classes=np.unique(labels))

    threads = 1 if _trains_alone(model) else -1
    by_fold = Parallel(n_jobs=threads, prefer="threads")(delayed(predict)(*part) for part in parts)
    tested_rows = np.concatenate([test for _, test in parts])
    return np.concatenate(by_fold)[np.argsort(tested_rows)]


def _trains_alone(model: Any) -> bool:
    """Keras has one global seed, so its folds must take turns. It uses all cores by itself."""
    parts = [model, *model.get_params().values()]
    return any(getattr(part, "trains_alone", False) for part in parts)


def _fitted_copy(model: Any, X: Any, labels: NDArray[Any], walkers: NDArray[Any]) -> Any:
    try:
        if has_fit_parameter(model, "walkers"):
            return clone(model).fit(X, labels, walkers=walkers)
        return clone(model).fit(X, labels)
    except ValueError as error:
        if len(np.unique(labels)) > 1:
            raise
        raise InputError(
            f"One fold leaves only the class '{labels[0]}' to train on, and this model needs two. "
            "Record each class from several people."
        ) from error


def _for_all_classes(answers: Any, method: str, seen: NDArray[Any], classes: NDArray[Any]) -> Any:
    """A model has columns only for the classes that it has ``seen``. Put them in their places among all."""
    if len(seen) == len(classes):
        return answers
    if method == "decision_function":
        unseen = np.setdiff1d(classes, seen).tolist()
        raise InputError(
            f"One fold has no {unseen} to train on, so its decision_function cannot be lined up with the "
            'others. Use method="predict_proba", or record each class from several people.'
        )
    if method not in _FOR_AN_UNSEEN_CLASS:
        return answers
    aligned = np.full((len(answers), len(classes)), _FOR_AN_UNSEEN_CLASS[method])
    aligned[:, np.searchsorted(classes, seen)] = answers
    return aligned
