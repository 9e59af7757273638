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
        opinions = []
        for model in self.models:
            probabilities = cross_predict(model, X, labels, walkers, self.n_folds, method="predict_proba")
            opinions.append(probabilities[:, 1])
        self.out_of_fold_ = np.column_stack(opinions)  # (row, member)
        self.members_ = [clone(model).fit(X, labels) for model in self.models]
        return labels

    def opinions(self, X: Any) -> Array:
        """Each member's probability (row, member) of the second of ``classes_``."""
        check_is_fitted(self)
        return np.column_stack([member.predict_proba(X)[:, 1] for member in self.members_])


class WeightedAverage(_TwoClassEnsemble):
    """Averages the probabilities of several classifiers, and gives the better ones more weight.

    Parameters
    ----------
    models : classifiers of two classes that have ``predict_proba``, and all take the same ``X``
    n_folds : how many folds the training people are dealt into, to get the members' honest opinions

    Attributes
    ----------
    members_ : the models, fitted on all training rows
    out_of_fold_ : (row, member) each member's probability of the second class, for a person it had not met
    weights_ : (member,) in proportion to the size of their coefficients in a logistic regression

    Notes
    -----
    From Casado et al. (2020, section 5.2.3), whose folds ignore who is who. No lesson runs it, though
    ``walkedu reproduce casado`` does.
    """

    def __init__(self, models: list[Any], n_folds: int = 10) -> None:
        self.models = models
        self.n_folds = n_folds

    def fit(self, X: Any, y: Any, walkers: ArrayLike | None = None) -> Self:
        """Learn from ``X`` and its labels ``y`` (row,). ``walkers`` (row,) says whose row each is."""
        labels = self._fit_members(X, y, walkers)
        coefficients = LogisticRegression().fit(self.out_of_fold_, labels).coef_[0]
        sizes = np.abs(coefficients) + 1e-12  # so that useless members share equally, and do not divide by 0
        self.weights_ = sizes / sizes.sum()
        return self

    def predict_proba(self, X: Any) -> Array:
        """The probabilities (row, 2), in the order of ``classes_``."""
        second = self.opinions(X) @ self.weights_
        return np.column_stack([1 - second, second])

    def predict(self, X: Any) -> NDArray[Any]:
        """A label for each row of ``X``."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]


class Stack(_TwoClassEnsemble):
    """Stacking: a further classifier learns to decide from the probabilities that several others give.

    Parameters
    ----------
    models : classifiers of two classes that have ``predict_proba``, and all take the same ``X``
    top : the classifier that decides; by default the paper's best, an RBF SVM
    n_folds : how many folds the training people are dealt into, to get the members' honest opinions

    Attributes
    ----------
    members_ : the models, fitted on all training rows
    out_of_fold_ : (row, member) each member's probability of the second class, for a person it had not met
    top_ : ``top``, fitted on those

    Notes
    -----
    From Casado et al. (2020, section 5.2.3), whose folds ignore who is who. Taught in Casado's notebook.
    """

    def __init__(self, models: list[Any], top: Any = None, n_folds: int = 10) -> None:
        self.models = models
        self.top = top
        self.n_folds = n_folds

    def fit(self, X: Any, y: Any, walkers: ArrayLike | None = None) -> Self:
        """Learn from ``X`` and its labels ``y`` (row,). ``walkers`` (row,) says whose row each is."""
        labels = self._fit_members(X, y, walkers)
        top = SVC() if self.top is None else clone(self.top)
        self.top_ = top.fit(self.out_of_fold_, labels)
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """A label for each row of ``X``."""
        opinions = self.opinions(X)
        return self.top_.predict(opinions)
