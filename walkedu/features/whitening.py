"""ZCA whitening."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from walkedu.errors import InputError
from walkedu.validation import Array, as_signal, positive


class ZCA(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Removes the correlations between columns, while keeping each as like itself as possible.

    ``softness`` times the mean variance is added to each direction's variance. Near 0 the result is
    fully white, with faint noise blown up as loud as the signal.
    """

    def __init__(self, softness: float = 0.1) -> None:
        self.softness = softness

    def fit(self, X: Any, y: Any = None) -> Self:
        table = as_signal(X, "X", min_samples=2).reshape(len(X), -1)
        self.mean_, self.n_features_in_ = table.mean(axis=0), table.shape[1]
        _, singular, directions = np.linalg.svd(table - self.mean_, full_matrices=len(table) < table.shape[1])
        variances = np.pad(singular**2 / (len(table) - 1), (0, len(directions) - len(singular)))
        floor = positive(self.softness, "softness") * variances.mean() or 1.0
        self.matrix_ = directions.T / np.sqrt(variances + floor) @ directions
        return self

    def transform(self, X: Any) -> Array:
        check_is_fitted(self)
        table = as_signal(X, "X").reshape(len(X), -1)
        if table.shape[1] != self.n_features_in_:
            raise InputError(
                f"X has {table.shape[1]} columns, but {self.n_features_in_} were fitted. Use the same window length and sensors."
            )
        return (table - self.mean_) @ self.matrix_
