"""Describing a window by its distances from a few prototypes (Casado et al. 2020, section 4.2).

Each class chooses prototypes its own way in ``fit``, and maps windows (window, time) to distances
(window, prototype) in ``transform``. A prototype is the first half of a training window.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from walkedu.features.selection import chi_squared, forest_rfe, information_gain
from walkedu.shapes.batch import as_rows, subsequence_distances
from walkedu.shapes.search import check_count, pam, summarise
from walkedu.validation import Array, Indices, as_classes, one_of

THINNINGS = ("information gain", "chi-squared", "rfe")

_SHORTLIST = 221  # as many candidates as the paper hands to RFE
_RFE_TREES = 25


def halves(windows: Array) -> Array:
    """The first half of each window (window, time), with the middle sample if there is one."""
    return windows[:, : (windows.shape[1] + 1) // 2]


class PrototypeMap(TransformerMixin, BaseEstimator):
    """Describe a window by its distances from prototypes, with every training window as a prototype.

    A prototype is the first half of a training window, so that it has room to slide inside another.
    ``transform`` measures how well each one fits, with ``subsequence_distances``. Any classifier can
    then read those distances as features.

    The other prototype classes are built on this one. They differ only in which windows they choose.

    Attributes
    ----------
    chosen_ : (prototype,) the rows of the training windows that were chosen
    prototypes_ : (prototype, time) the first halves of those windows

    Notes
    -----
    After Casado et al. (2020, section 4.2). No lesson calls it, since so many prototypes are slow.
    Lesson 09 teaches the idea, and Casado's notebook the classes that choose a few.

    Examples
    --------
    >>> from walkedu import shapes
    >>> mapping = shapes.PrototypeMap().fit([[0, 0, 0, 0], [1, 3, 1, 3]])
    >>> mapping.prototypes_.tolist()
    [[0.0, 0.0], [1.0, 3.0]]
    >>> mapping.transform([[2, 2, 1, 3]]).round(2).tolist()
    [[2.0, 0.0]]
    """

    def _choose(self, windows: Array, y: Any) -> Indices:
        """The rows of ``windows`` that become prototypes. Each subclass writes its own."""
        return np.arange(len(windows))

    def fit(self, X: Any, y: Any = None) -> Self:
        """Choose prototypes among ``X`` (window, time). Only some classes need the labels ``y`` (window,)."""
        windows = as_rows(X, "X")
        self.chosen_ = self._choose(windows, y)
        self.prototypes_ = halves(windows[self.chosen_])
        self.n_features_in_ = windows.shape[1]
        return self

    def transform(self, X: Any) -> Array:
        """The distances (window, prototype) of windows ``X`` (window, time), in their unit."""
        check_is_fitted(self)
        return subsequence_distances(as_rows(X, "X"), self.prototypes_)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names (prototype,) of the columns, such as "distance_to_17" for training window 17."""
        check_is_fitted(self)
        return np.array([f"distance_to_{row}" for row in self.chosen_], dtype=object)


class RandomPrototypes(PrototypeMap):
    """A ``PrototypeMap`` whose prototypes are drawn blindly: the baseline that a cleverer choice has to beat.

    Parameters
    ----------
    k : how many prototypes to draw
    seed : decides which

    Attributes
    ----------
    chosen_ : (prototype,) the rows of the training windows that were chosen
    prototypes_ : (prototype, time) the first halves of those windows

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import shapes
    >>> windows = np.random.default_rng(0).normal(size=(20, 50))
    >>> mapping = shapes.RandomPrototypes(k=3).fit(windows)
    >>> mapping.prototypes_.shape, mapping.transform(windows).shape
    ((3, 25), (20, 3))
    """

    def __init__(self, k: int = 10, seed: int = 0) -> None:
        self.k = k
        self.seed = seed

    def _choose(self, windows: Array, y: Any) -> Indices:
        k = check_count(self.k, len(windows))
        shuffled = np.random.default_rng(self.seed).permutation(len(windows))
        return shuffled[:k]


class SupportVectorPrototypes(PrototypeMap):
    """A ``PrototypeMap`` whose prototypes are the windows that are hard to classify.

    A support vector machine (SVM) with an RBF kernel is trained on the raw windows. Its support vectors
    are the windows near its boundary, or on the wrong side. There are often hundreds, so they can be
    thinned to those whose distances say most about the label. ``fit`` needs the labels.

    Parameters
    ----------
    k : how many to keep. ``None`` keeps all.
    thin : how the best ``k`` are found. "information gain" and "chi-squared" judge each alone. "rfe"
        (recursive feature elimination) judges them together, with random forests.
    seed : decides the forests of "rfe"

    Attributes
    ----------
    chosen_ : (prototype,) the rows of the training windows that were chosen
    prototypes_ : (prototype, time) the first halves of those windows

    Notes
    -----
    After Casado et al. (2020, section 4.2.1). As there, "rfe" starts from a shortlist of 221. The paper
    makes that by thresholds on information gain and chi-squared; here it is by the sum of the two ranks.
    Taught in Casado's notebook.
    """

    def __init__(self, k: int | None = None, thin: str = "information gain", seed: int = 0) -> None:
        self.k = k
        self.thin = thin
        self.seed = seed

    def _choose(self, windows: Array, y: Any) -> Indices:
        one_of(self.thin, "thin", THINNINGS)
        labels = as_classes(y, windows)
        svm = SVC().fit(windows, labels)
        support = np.sort(svm.support_).astype(np.intp)
        if self.k is None:
            return support

        k = check_count(self.k, len(support), "support vectors")
        distances = subsequence_distances(windows, halves(windows[support]))  # (window, support vector)
        if self.thin == "information gain":
            kept = _best_first(information_gain(distances, labels))[:k]
        elif self.thin == "chi-squared":
            kept = _best_first(chi_squared(distances, labels))[:k]
        else:
            shortlist = _by_both_scores(distances, labels)[: max(_SHORTLIST, k)]
            kept = _eliminate(distances, labels, shortlist, k, self.seed)
        return support[kept]


def _best_first(scores: Array) -> Indices:
    return np.argsort(-scores, kind="stable")


def _by_both_scores(distances: Array, labels: NDArray[Any]) -> Indices:
    """The columns of ``distances``, best first by the sum of their two ranks."""
    # Sorting an order gives each column's place in it, which is its rank.
    gain_rank = np.argsort(_best_first(information_gain(distances, labels)))
    chi_squared_rank = np.argsort(_best_first(chi_squared(distances, labels)))
    return np.argsort(gain_rank + chi_squared_rank, kind="stable")


def _eliminate(distances: Array, labels: NDArray[Any], columns: Indices, k: int, seed: int) -> Indices:
    """Drop the half of ``columns`` that a forest uses least, again and again, until ``k`` are left."""
    while len(columns) > k:  # halving takes far fewer forests than dropping a fixed number
        keep = max(k, len(columns) // 2)
        rfe = forest_rfe(keep, step=len(columns) - keep, trees=_RFE_TREES, seed=seed)
        rfe.fit(distances[:, columns], labels)
        columns = columns[rfe.support_]
    return columns


class MedoidPrototypes(PrototypeMap):
    """A ``PrototypeMap`` whose prototypes are typical windows: the medoids that ``pam`` finds.

    Every training window is close to one of them. The labels are never seen.

    Parameters
    ----------
    k : how many prototypes to choose

    Attributes
    ----------
    chosen_ : (prototype,) the rows of the training windows that were chosen
    prototypes_ : (prototype, time) the first halves of those windows

    Notes
    -----
    Equation 25 of Casado et al. (2020) measures one way only. A flat prototype then fits every window,
    by waiting at a zero crossing, and all medoids come out flat. So the two directions are averaged
    here. Taught in Casado's notebook.

    Examples
    --------
    Of three windows that differ only in level, the middle one is the most typical.

    >>> from walkedu import shapes
    >>> windows = [[1, 1, 1, 1], [2, 2, 2, 2], [6, 6, 6, 6]]
    >>> shapes.MedoidPrototypes(k=1).fit(windows).chosen_.tolist()
    [1]
    """

    def __init__(self, k: int = 10) -> None:
        self.k = k

    def _choose(self, windows: Array, y: Any) -> Indices:
        check_count(self.k, len(windows))
        one_way = subsequence_distances(windows, halves(windows))
        both_ways = (one_way + one_way.T) / 2
        medoids, _ = pam(both_ways, self.k)
        return medoids


class SupervisedPrototypes(PrototypeMap):
    """A ``PrototypeMap`` whose prototypes are telling windows: those that ``summarise`` finds.

    As many training windows as possible have the label of their nearest prototype. ``fit`` needs the labels.

    Parameters
    ----------
    k : how many prototypes to choose, at least 2
    search : "breadth-first", "annealing", or for two prototypes "exhaustive"; see ``summarise``
    seed : decides the moves of "annealing"

    Attributes
    ----------
    chosen_ : (prototype,) the rows of the training windows that were chosen
    prototypes_ : (prototype, time) the first halves of those windows

    Notes
    -----
    After Casado et al. (2020, section 4.2.3). No lesson calls it, though Casado's notebook teaches its search.
    It is that search as a pipeline step.
    """

    def __init__(self, k: int = 4, search: str = "breadth-first", seed: int = 0) -> None:
        self.k = k
        self.search = search
        self.seed = seed

    def _choose(self, windows: Array, y: Any) -> Indices:
        labels = as_classes(y, windows)
        check_count(self.k, len(windows))
        distances = subsequence_distances(windows, halves(windows))
        return summarise(distances, labels, self.k, self.search, seed=self.seed)
