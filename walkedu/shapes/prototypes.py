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


def halves(windows: Array) -> Array:
    return windows[:, : (windows.shape[1] + 1) // 2]


class PrototypeMap(TransformerMixin, BaseEstimator):
    """Uses every training window. After fitting, ``chosen_`` holds the rows and ``prototypes_`` their halves."""

    def _choose(self, windows: Array, y: Any) -> Indices:
        return np.arange(len(windows))

    def fit(self, X: Any, y: Any = None) -> Self:
        windows = as_rows(X, "X")
        self.chosen_ = self._choose(windows, y)
        self.prototypes_, self.n_features_in_ = halves(windows[self.chosen_]), windows.shape[1]
        return self

    def transform(self, X: Any) -> Array:
        check_is_fitted(self)
        return subsequence_distances(as_rows(X, "X"), self.prototypes_)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        check_is_fitted(self)
        return np.array([f"distance_to_{row}" for row in self.chosen_], dtype=object)


class RandomPrototypes(PrototypeMap):
    """``k`` windows drawn blindly: the baseline that a cleverer choice has to beat."""

    def __init__(self, k: int = 10, seed: int = 0) -> None:
        self.k = k
        self.seed = seed

    def _choose(self, windows: Array, y: Any) -> Indices:
        return np.random.default_rng(self.seed).permutation(len(windows))[: check_count(self.k, len(windows))]


class SupportVectorPrototypes(PrototypeMap):
    """The support vectors of an RBF SVM on the raw windows: all of them, or the best ``k`` by ``thin``.

    As in the paper, "rfe" starts from a shortlist of 221. The paper makes that by thresholds on
    information gain and chi-squared; here it is by the sum of the two ranks.
    """

    def __init__(self, k: int | None = None, thin: str = "information gain", seed: int = 0) -> None:
        self.k = k
        self.thin = thin
        self.seed = seed

    def _choose(self, windows: Array, y: Any) -> Indices:
        one_of(self.thin, "thin", THINNINGS)
        labels = as_classes(y, windows)
        support = np.sort(SVC().fit(windows, labels).support_).astype(np.intp)
        if self.k is None:
            return support
        k = check_count(self.k, len(support), "support vectors")
        distances = subsequence_distances(windows, halves(windows[support]))
        orders = [
            np.argsort(-score(distances, labels), kind="stable") for score in (information_gain, chi_squared)
        ]
        if self.thin != "rfe":
            return support[orders[THINNINGS.index(self.thin)][:k]]
        shortlist = np.argsort(np.argsort(orders, axis=1).sum(axis=0), kind="stable")[: max(221, k)]
        while len(shortlist) > k:  # halving takes far fewer forests than dropping a fixed number
            keep = max(k, len(shortlist) // 2)
            rfe = forest_rfe(keep, step=len(shortlist) - keep, trees=25, seed=self.seed).fit(
                distances[:, shortlist], labels
            )
            shortlist = shortlist[rfe.support_]
        return support[shortlist]


class MedoidPrototypes(PrototypeMap):
    """The ``k`` medoids that ``pam`` finds. It never sees the labels.

    The paper's equation 25 measures one way only. A flat prototype then fits every window, by waiting
    at a zero crossing, and all medoids come out flat. So the two directions are averaged here.
    """

    def __init__(self, k: int = 10) -> None:
        self.k = k

    def _choose(self, windows: Array, y: Any) -> Indices:
        check_count(self.k, len(windows))
        one_way = subsequence_distances(windows, halves(windows))
        return pam((one_way + one_way.T) / 2, self.k)[0]


class SupervisedPrototypes(PrototypeMap):
    """The ``k`` windows that ``summarise`` finds with the given ``search``."""

    def __init__(self, k: int = 4, search: str = "breadth-first", seed: int = 0) -> None:
        self.k = k
        self.search = search
        self.seed = seed

    def _choose(self, windows: Array, y: Any) -> Indices:
        labels = as_classes(y, windows)
        check_count(self.k, len(windows))
        return summarise(
            subsequence_distances(windows, halves(windows)), labels, self.k, self.search, seed=self.seed
        )
