"""Combining classifiers (Casado et al. 2020, section 5.2.3).

The combiner learns from out-of-fold probabilities, with whole people held out. On their own training
rows the members are over-confident, and the one that memorises best would win.
"""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.linear_model import LogisticRegression
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from walkedu.errors import InputError
from walkedu.evaluation.splits import cross_predict
from walkedu.validation import Array, as_classes


class _TwoClassEnsemble(ClassifierMixin, BaseEstimator):
    models: list[Any]
    n_folds: int

    def _fit_members(self, X: Any, y: Any, walkers: ArrayLike | None) -> NDArray[Any]:
        labels = as_classes(y, X)
        self.classes_ = np.unique(labels)
        if len(self.classes_) != 2:
            raise InputError(
                f"y has {len(self.classes_)} classes, and this ensemble decides between two. Try y == 'walk'."
            )
        if walkers is None:
            raise InputError(
                "The folds hold people out, so fit needs to know who is who. Call fit(X, y, walkers=...)."
            )
        if not self.models or not all(hasattr(model, "predict_proba") for model in self.models):
            raise InputError(
                "models must be classifiers with predict_proba. Wrap an SVM in CalibratedClassifierCV."
            )
        self.out_of_fold_ = np.column_stack(
            [
                cross_predict(model, X, labels, walkers, self.n_folds, method="predict_proba")[:, 1]
                for model in self.models
            ]
        )
        self.members_ = [clone(model).fit(X, labels) for model in self.models]
        return labels

    def opinions(self, X: Any) -> Array:
        """Each member's probability (row, member) of the second of ``classes_``."""
        check_is_fitted(self)
        return np.column_stack([member.predict_proba(X)[:, 1] for member in self.members_])


class WeightedAverage(_TwoClassEnsemble):
    """Averages the members, with ``weights_`` in proportion to the size of their logistic coefficients."""

    def __init__(self, models: list[Any], n_folds: int = 10) -> None:
        self.models = models
        self.n_folds = n_folds

    def fit(self, X: Any, y: Any, walkers: ArrayLike | None = None) -> Self:
        labels = self._fit_members(X, y, walkers)
        sizes = np.abs(LogisticRegression().fit(self.out_of_fold_, labels).coef_[0]) + 1e-12
        self.weights_ = sizes / sizes.sum()
        return self

    def predict_proba(self, X: Any) -> Array:
        second = self.opinions(X) @ self.weights_
        return np.column_stack([1 - second, second])

    def predict(self, X: Any) -> NDArray[Any]:
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]


class Stack(_TwoClassEnsemble):
    """Lets a ``top`` classifier decide from the members' probabilities. The default is the paper's best, an RBF SVM."""

    def __init__(self, models: list[Any], top: Any = None, n_folds: int = 10) -> None:
        self.models = models
        self.top = top
        self.n_folds = n_folds

    def fit(self, X: Any, y: Any, walkers: ArrayLike | None = None) -> Self:
        labels = self._fit_members(X, y, walkers)
        self.top_ = (SVC() if self.top is None else clone(self.top)).fit(self.out_of_fold_, labels)
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        opinions = self.opinions(X)
        return self.top_.predict(opinions)
