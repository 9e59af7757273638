"""Feature selection. Fit it inside a ``Pipeline``, so that it never sees the test people."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import rel_entr
from sklearn.base import BaseEstimator
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import RFE, SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from walkedu.features.statistics import ratio
from walkedu.validation import Array, Indices, as_classes, as_signal, same_length, whole


def quantile_codes(table: Array, bins: int) -> Indices:
    """Each column as bin numbers, with about equally many rows per bin."""
    edges = np.quantile(table, np.linspace(0, 1, bins + 1)[1:-1], axis=0)
    return np.column_stack(
        [np.searchsorted(cuts, column) for cuts, column in zip(edges.T, table.T, strict=True)]
    )


def entropy(codes: Indices) -> float:
    """In bits."""
    share = np.bincount(codes) / len(codes)
    return float(-np.sum(share[share > 0] * np.log2(share[share > 0])))


def symmetric_uncertainty(X: ArrayLike, y: ArrayLike, bins: int = 10) -> tuple[Array, Array]:
    """How much each feature says about the label (feature,), and about each other one (feature, feature).

    The measure is 2 I(a; b) / (H(a) + H(b)): 0 for independent columns, 1 if each fixes the other.
    """
    table, labels = as_signal(X, "X"), np.unique(np.asarray(y), return_inverse=True)[1]
    same_length(X=table, y=labels)
    columns = [*quantile_codes(table.reshape(len(table), -1), whole(bins, "bins", 2)).T.copy(), labels]
    alone = np.array([entropy(column) for column in columns])
    joint, base = np.zeros((len(columns), len(columns))), max(bins, labels.max() + 1)
    for row, column in zip(*np.triu_indices(len(columns)), strict=True):
        joint[row, column] = joint[column, row] = entropy(columns[row] * base + columns[column])
    apart = alone[:, None] + alone
    uncertainty = ratio(2 * (apart - joint), apart)
    return uncertainty[-1, :-1], uncertainty[:-1, :-1]


def _tables(X: ArrayLike, y: ArrayLike, bins: int) -> list[Array]:
    """For each feature, the share of the rows in each (bin, class). Empty bins are left out."""
    table = as_signal(X, "X")
    labels = np.unique(as_classes(y, table), return_inverse=True)[1]
    codes, classes = quantile_codes(table.reshape(len(table), -1), whole(bins, "bins", 2)), labels.max() + 1
    counts = [
        np.bincount(column * classes + labels, minlength=bins * classes).reshape(bins, classes)
        for column in codes.T
    ]
    return [count[count.any(axis=1)] / len(labels) for count in counts]


def _if_independent(shares: Array) -> Array:
    return np.outer(shares.sum(axis=1), shares.sum(axis=0))


def information_gain(X: ArrayLike, y: ArrayLike, bins: int = 10) -> Array:
    """The bits that each feature, cut into quantile bins, gives about the label."""
    return np.array(
        [rel_entr(shares, _if_independent(shares)).sum() for shares in _tables(X, y, bins)]
    ) / np.log(2)


def chi_squared(X: ArrayLike, y: ArrayLike, bins: int = 10) -> Array:
    """Pearson's statistic of each binned feature against the label, divided by the number of rows."""
    return np.array([np.sum(shares**2 / _if_independent(shares)) - 1 for shares in _tables(X, y, bins)])


def merit(subset: list[int], relevance: Array, redundancy: Array) -> float:
    """Hall's score of a subset: high if its features predict the label and not each other."""
    total = redundancy[np.ix_(subset, subset)].sum()
    return float(relevance[subset].sum() / np.sqrt(total)) if total > 0 else 0.0


class CFS(SelectorMixin, BaseEstimator):
    """Correlation-based feature selection (Hall 1999): add the best feature until the merit stops rising.

    Hall bins by description length and lets his search backtrack. This uses ``bins`` quantiles, and
    gives up after ``patience`` additions without a new best. ``selected_`` is in order of choice.
    """

    def __init__(self, bins: int = 10, patience: int = 5) -> None:
        self.bins = bins
        self.patience = patience

    def fit(self, X: Any, y: Any) -> Self:
        as_signal(X, "X")
        table = validate_data(self, X)
        relevance, redundancy = symmetric_uncertainty(table, as_classes(y, table), self.bins)
        chosen: list[int] = []
        merits: list[float] = []
        while len(chosen) < len(relevance) and (
            not merits or len(merits) - np.argmax(merits) <= self.patience
        ):
            offers = {
                f: merit([*chosen, f], relevance, redundancy)
                for f in range(len(relevance))
                if f not in chosen
            }
            chosen.append(max(offers, key=offers.__getitem__))
            merits.append(offers[chosen[-1]])
        self.selected_, self.merit_ = chosen[: np.argmax(merits) + 1], max(merits)
        return self

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.selected_)


def forest_rfe(keep: int, step: int = 3, trees: int = 50, seed: int = 0) -> RFE:
    """Recursive feature elimination: refit a forest, dropping its ``step`` least used features each time."""
    forest = RandomForestClassifier(whole(trees, "trees"), random_state=seed)
    return RFE(forest, n_features_to_select=whole(keep, "keep"), step=whole(step, "step"))
