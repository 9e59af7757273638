"""ZCA whitening."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from walkedu.errors import InputError
from walkedu.validation import Array, as_signal, positive


class ZCA(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Whiten a table: remove the correlations between columns, and keep each as like itself as possible.

    The rows form a cloud, which is long in some directions and short in others. ZCA turns into those
    directions, divides each by its spread, and turns back.

    Parameters
    ----------
    softness : this times the mean variance is added to each direction's variance. Near 0 the result
        is fully white, with faint noise blown up as loud as the signal.

    Attributes
    ----------
    mean_ : (column,) of the training rows
    matrix_ : (column, column) what a row is multiplied by, once ``mean_`` is taken off

    Notes
    -----
    Taught in Gu's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> X = np.array([[-3.0, -3], [3, 3], [-1, 1], [1, -1]])
    >>> np.corrcoef(X.T).round(2).tolist()
    [[1.0, 0.8], [0.8, 1.0]]
    >>> white = features.ZCA(softness=1e-6).fit_transform(X)
    >>> np.abs(np.cov(white.T)).round(2).tolist()
    [[1.0, 0.0], [0.0, 1.0]]
    """

    def __init__(self, softness: float = 0.1) -> None:
        self.softness = softness

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the mean and the directions of ``X`` (row, column). ``y`` is ignored."""
        table = as_signal(X, "X", min_samples=2).reshape(len(X), -1)
        self.n_features_in_ = table.shape[1]
        self.mean_ = table.mean(axis=0)
        directions, variances = _principal_directions(table - self.mean_)
        floor = positive(self.softness, "softness") * variances.mean()
        if floor == 0:  # a constant table, which must not be divided by zero
            floor = 1.0
        spreads = np.sqrt(variances + floor)
        self.matrix_ = (directions.T / spreads) @ directions  # turn, divide, and turn back
        return self

    def transform(self, X: Any) -> Array:
        """``X`` (row, column) whitened: the same shape, without a unit."""
        check_is_fitted(self)
        table = as_signal(X, "X").reshape(len(X), -1)
        if table.shape[1] != self.n_features_in_:
            raise InputError(
                f"X has {table.shape[1]} columns, but {self.n_features_in_} were fitted. "
                "Use the same window length and sensors."
            )
        return (table - self.mean_) @ self.matrix_


def _principal_directions(centred: Array) -> tuple[Array, Array]:
    """The eigenvectors (direction, column) of a centred table's covariance, and the variance along each."""
    rows, columns = centred.shape
    # The SVD finds them without forming the covariance. With few rows it must be asked for them all.
    _, singular_values, directions = np.linalg.svd(centred, full_matrices=rows < columns)
    variances = np.zeros(columns)  # few rows leave some directions without any
    variances[: len(singular_values)] = singular_values**2 / (rows - 1)
    return directions, variances
