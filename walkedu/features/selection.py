"""Feature selection. Fit it inside a ``Pipeline``, so that it never sees the test people."""

from itertools import combinations_with_replacement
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
    """Each column of (row, feature) as bin numbers from 0, with about equally many rows per bin."""
    inner_quantiles = np.linspace(0, 1, bins + 1)[1:-1]
    edges = np.quantile(table, inner_quantiles, axis=0)  # (edge, feature)
    codes = [np.searchsorted(cuts, column) for cuts, column in zip(edges.T, table.T, strict=True)]
    return np.column_stack(codes)


def _binned(table: Array, bins: int) -> Indices:
    """``quantile_codes`` (row, feature) of a table, or of a single feature (row,)."""
    return quantile_codes(table.reshape(len(table), -1), whole(bins, "bins", 2))


def entropy(codes: Indices) -> float:
    """How uncertain one of ``codes`` (row,) is, in bits: 0 if all are the same, 1 for a fifty-fifty mix."""
    shares = np.bincount(codes) / len(codes)
    shares = shares[shares > 0]  # 0 has no logarithm, and adds nothing
    return float(-np.sum(shares * np.log2(shares)))


def _joint_entropies(columns: list[Indices], code_count: int) -> Array:
    """The entropy (column, column) of each two columns together. All their codes are below ``code_count``."""
    joint = np.zeros((len(columns), len(columns)))
    for first, second in combinations_with_replacement(range(len(columns)), 2):
        pair_codes = columns[first] * code_count + columns[second]  # like the two digits of one number
        joint[first, second] = joint[second, first] = entropy(pair_codes)
    return joint


def symmetric_uncertainty(X: ArrayLike, y: ArrayLike, bins: int = 10) -> tuple[Array, Array]:
    """Measure how much each feature says about the label, and about each other feature.

    The measure is 2 I(a; b) / (H(a) + H(b)). H is the entropy, the uncertainty about a column in bits.
    I(a; b) = H(a) + H(b) - H(a, b) is the part of it that two columns share. The result is 0 if knowing
    one tells nothing of the other, and 1 if each fixes the other.

    Parameters
    ----------
    X : (row, feature), in any units
    y : (row,) the labels
    bins : each feature is first cut into this many bins, with about equally many rows in each

    Returns
    -------
    relevance : (feature,) from 0 to 1, between each feature and the label
    redundancy : (feature, feature) from 0 to 1, between each two features

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    The first feature gives the label away. The second says nothing of it.

    >>> from walkedu import features
    >>> X = [[1, 1], [1, 2], [2, 1], [2, 2]]
    >>> relevance, redundancy = features.symmetric_uncertainty(X, ["sit", "sit", "walk", "walk"], bins=2)
    >>> relevance.round(2).tolist(), redundancy.round(2).tolist()
    ([1.0, 0.0], [[1.0, 0.0], [0.0, 1.0]])
    """
    table = as_signal(X, "X")
    classes, label_codes = np.unique(np.asarray(y), return_inverse=True)
    same_length(X=table, y=label_codes)
    feature_codes = _binned(table, bins).T.copy()  # (feature, row); the copy makes each quick to read
    columns = [*feature_codes, label_codes]  # the label is treated as one more column, the last

    alone = np.array([entropy(column) for column in columns])
    summed = alone[:, None] + alone  # H(a) + H(b)
    shared = summed - _joint_entropies(columns, max(bins, len(classes)))  # I(a; b)
    uncertainty = ratio(2 * shared, summed)

    relevance = uncertainty[-1, :-1]
    redundancy = uncertainty[:-1, :-1]
    return relevance, redundancy


def _shares_by_bin_and_class(X: ArrayLike, y: ArrayLike, bins: int) -> list[Array]:
    """For each feature, the share of the rows in each (bin, class). Empty bins are left out."""
    table = as_signal(X, "X")
    classes, label_codes = np.unique(as_classes(y, table), return_inverse=True)
    shares = []
    for bin_codes in _binned(table, bins).T:
        cells = bin_codes * len(classes) + label_codes  # each row's place in a flattened (bin, class)
        counts = np.bincount(cells, minlength=bins * len(classes)).reshape(bins, len(classes))
        occupied = counts.any(axis=1)
        shares.append(counts[occupied] / len(table))
    return shares


def _if_independent(shares: Array) -> Array:
    """The shares (bin, class) to expect if the bin said nothing about the class."""
    return np.outer(shares.sum(axis=1), shares.sum(axis=0))


def information_gain(X: ArrayLike, y: ArrayLike, bins: int = 10) -> Array:
    """Score each feature by how much it lowers the uncertainty about the label.

    Parameters
    ----------
    X : (row, feature), in any units; or (row,) for one feature
    y : (row,) the labels, of two or more classes
    bins : each feature is first cut into this many bins, with about equally many rows in each

    Returns
    -------
    The gain (feature,) in bits. It is 0 for a useless feature, and at most 1 with two classes.

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    The first feature gives the label away. The second says nothing of it.

    >>> from walkedu import features
    >>> X = [[1, 1], [1, 2], [2, 1], [2, 2]]
    >>> features.information_gain(X, ["sit", "sit", "walk", "walk"], bins=2).round(2).tolist()
    [1.0, 0.0]
    """
    gains = []
    for shares in _shares_by_bin_and_class(X, y, bins):
        expected = _if_independent(shares)
        gains.append(rel_entr(shares, expected).sum())  # rel_entr(p, q) is p ln(p / q)
    return np.array(gains) / np.log(2)  # from natural logarithms to bits


def chi_squared(X: ArrayLike, y: ArrayLike, bins: int = 10) -> Array:
    """Score each feature by how far the classes in its bins are from what chance would give.

    Parameters
    ----------
    X : (row, feature), in any units; or (row,) for one feature
    y : (row,) the labels, of two or more classes
    bins : each feature is first cut into this many bins, with about equally many rows in each

    Returns
    -------
    Pearson's statistic (feature,), divided by the number of rows. It is 0 for a useless feature, and
    at most 1 with two classes.

    Notes
    -----
    No lesson calls it, though Casado's notebook explains the idea. ``shapes.SupportVectorPrototypes`` ranks its
    candidates with it.

    Examples
    --------
    >>> from walkedu import features
    >>> X = [[1, 1], [1, 2], [2, 1], [2, 2]]
    >>> features.chi_squared(X, ["sit", "sit", "walk", "walk"], bins=2).round(2).tolist()
    [1.0, 0.0]
    """
    scores = []
    for shares in _shares_by_bin_and_class(X, y, bins):
        expected = _if_independent(shares)
        # This equals the sum of (shares - expected)² / expected, because both tables sum to 1.
        scores.append(np.sum(shares**2 / expected) - 1)
    return np.array(scores)


def merit(subset: list[int], relevance: Array, redundancy: Array) -> float:
    """Hall's score of a subset: high if its features predict the label and not each other.

    ``subset`` holds column numbers. The two arrays are those of ``symmetric_uncertainty``.
    """
    total_redundancy = redundancy[np.ix_(subset, subset)].sum()
    if total_redundancy > 0:
        return float(relevance[subset].sum() / np.sqrt(total_redundancy))
    return 0.0


def _best_addition(chosen: list[int], relevance: Array, redundancy: Array) -> tuple[int, float]:
    """The feature that gives the highest merit when added to ``chosen``, and that merit."""
    candidates = [feature for feature in range(len(relevance)) if feature not in chosen]
    merits = [merit([*chosen, feature], relevance, redundancy) for feature in candidates]
    best = np.argmax(merits)
    return candidates[best], merits[best]


class CFS(SelectorMixin, BaseEstimator):
    """Correlation-based feature selection: keep features that say much of the label and little of each other.

    It needs no classifier. A subset's merit is the sum of its features' relevance, divided by the square
    root of the sum of their redundancy (see ``symmetric_uncertainty``). Starting from nothing, the feature
    that gives the highest merit is added, until the merit stops rising.

    Parameters
    ----------
    bins : each feature is first cut into this many bins, with about equally many rows in each
    patience : give up after this many additions without a new best merit

    Attributes
    ----------
    selected_ : a list of the numbers of the kept columns, in order of choice
    merit_ : the merit of that subset

    Notes
    -----
    Hall (1999) bins by description length and lets his search backtrack. This uses quantiles, and
    only ever adds. Taught in Casado's notebook.

    Examples
    --------
    Column 0 is useless, column 1 gives the label away, and column 2 only repeats column 1.

    >>> from walkedu import features
    >>> X = [[1, 1, 10], [2, 1, 10], [1, 2, 20], [2, 2, 20]]
    >>> features.CFS(bins=2).fit(X, ["sit", "sit", "walk", "walk"]).selected_
    [1]
    """

    def __init__(self, bins: int = 10, patience: int = 5) -> None:
        self.bins = bins
        self.patience = patience

    def fit(self, X: Any, y: Any) -> Self:
        """Choose among the columns of ``X`` (row, feature), by the labels ``y`` (row,)."""
        as_signal(X, "X")  # refuses bad input in our words, before scikit-learn does in its own
        table = validate_data(self, X)
        relevance, redundancy = symmetric_uncertainty(table, as_classes(y, table), self.bins)

        chosen: list[int] = []
        merits: list[float] = []  # after each addition
        while len(chosen) < len(relevance):
            feature, new_merit = _best_addition(chosen, relevance, redundancy)
            chosen.append(feature)
            merits.append(new_merit)
            best_size = np.argmax(merits) + 1
            if len(chosen) - best_size >= self.patience:
                break
        self.selected_ = chosen[:best_size]
        self.merit_ = max(merits)
        return self

    def _get_support_mask(self) -> NDArray[np.bool_]:
        """Which columns are kept. scikit-learn builds ``transform`` on this."""
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.selected_)


def forest_rfe(keep: int, step: int = 3, trees: int = 50, seed: int = 0) -> RFE:
    """Make a selector that trains a forest, drops the features that it used least, and repeats.

    This is called recursive feature elimination (RFE).

    Parameters
    ----------
    keep : how many features are left at the end
    step : how many are dropped in each round. More is quicker, and rougher.
    trees : the size of each random forest
    seed : decides the forests' random choices

    Returns
    -------
    scikit-learn's ``RFE``, not yet fitted. After ``fit(X, y)`` on a table (row, feature), its
    ``support_`` (feature,) is true for the kept columns, and ``transform`` keeps only those.

    Notes
    -----
    Taught in Casado's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> X = np.random.default_rng(0).normal(size=(100, 3))
    >>> y = X[:, 2] > 0
    >>> features.forest_rfe(keep=1, step=1, trees=10).fit(X, y).support_.tolist()
    [False, False, True]
    """
    forest = RandomForestClassifier(whole(trees, "trees"), random_state=seed)
    return RFE(forest, n_features_to_select=whole(keep, "keep"), step=whole(step, "step"))
