"""The papers' classifiers. Those that measure distances scale their input inside a pipeline."""

from typing import Any

import numpy as np
from c50py import C5Classifier
from numpy.typing import ArrayLike
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import (
    AdaBoostClassifier,
    BaggingClassifier,
    GradientBoostingClassifier,
    RandomForestClassifier,
)
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC, LinearSVC
from sklearn.tree import DecisionTreeClassifier

from walkedu.evaluation.splits import folds
from walkedu.validation import one_of, whole

# The paper tunes each classifier but lists no candidates. These grids are ours.
CASADO_GRIDS: dict[str, dict[str, list[Any]]] = {
    "random forest": {"max_features": [0.1, 0.3]},
    "RBF SVM": {"C": [1, 10, 100]},
    "linear SVM": {"C": [0.1, 1, 10]},
    "gradient boosting": {"max_depth": [2, 4]},
    "kNN": {"n_neighbors": [1, 5, 9]},
    "naive Bayes": {"var_smoothing": [1e-9, 1e-2]},
    "C5.0": {"cf": [0.1, 0.25]},
}


def scaled(classifier: Any) -> Pipeline:
    return Pipeline([("scale", StandardScaler()), ("classify", classifier)])


def casado_classifiers(trees: int = 400, seed: int = 0) -> dict[str, Pipeline]:
    """The seven of Casado et al. (2020, Table 3), untuned. Their forest has 400 trees.

    The paper used R's caret. C5.0 here is c50py's re-implementation, with a single tree.
    """
    classifiers = {
        "random forest": RandomForestClassifier(whole(trees, "trees"), random_state=seed),
        "RBF SVM": SVC(C=10),
        "linear SVM": LinearSVC(random_state=seed, max_iter=20_000),
        "gradient boosting": GradientBoostingClassifier(
            n_estimators=min(trees, 150), learning_rate=0.2, max_features="sqrt", random_state=seed
        ),
        "kNN": KNeighborsClassifier(5),
        "naive Bayes": GaussianNB(),
        "C5.0": C5Classifier(),
    }
    return {name: scaled(classifier) for name, classifier in classifiers.items()}


def tune(
    name: str,
    X: Any,
    labels: ArrayLike,
    walkers: ArrayLike,
    n_folds: int = 10,
    *,
    trees: int = 400,
    seed: int = 0,
) -> GridSearchCV:
    """One of ``casado_classifiers``, set by cross-validation over people and then fitted on all rows."""
    one_of(name, "name", CASADO_GRIDS)
    grid = {f"classify__{setting}": values for setting, values in CASADO_GRIDS[name].items()}
    parts = folds(labels, walkers, n_folds, seed=seed)
    search = GridSearchCV(casado_classifiers(trees, seed)[name], grid, cv=parts, error_score="raise")
    return search.fit(X, np.asarray(labels))


def gu_classifiers(seed: int = 0) -> dict[str, Pipeline]:
    """The four rivals of Gu et al. (2018), with scikit-learn's settings, since the paper gives none."""
    classifiers = {
        "decision tree": DecisionTreeClassifier(random_state=seed),
        "LDA": LinearDiscriminantAnalysis(),
        "kNN": KNeighborsClassifier(),
        "SVM": SVC(),
    }
    return {name: scaled(classifier) for name, classifier in classifiers.items()}


def martinelli_classifiers(learners: int = 200, seed: int = 0) -> dict[str, Pipeline]:
    """The twelve of Martinelli et al. (2016, section 7). Their ensembles have 200 ``learners``.

    The paper gives no further settings. Ours: polynomial kernels (1 + x·y / features)^degree with C = 1,
    boosted trees of 20 splits at a learning rate of 0.1, and subspaces of half the features.
    """

    def tree(splits: int) -> DecisionTreeClassifier:
        return DecisionTreeClassifier(max_leaf_nodes=splits + 1, random_state=seed)

    def svm(degree: int) -> SVC:
        return SVC(kernel="poly", degree=degree, coef0=1, gamma="auto")

    def subspace(learner: Any) -> BaggingClassifier:
        return BaggingClassifier(
            learner, whole(learners, "learners"), max_features=0.5, bootstrap=False, random_state=seed
        )

    classifiers = {
        **{f"tree, {splits} splits": tree(splits) for splits in (5, 10, 100)},
        **{
            f"SVM, {kernel}": svm(degree) for degree, kernel in enumerate(("linear", "quadratic", "cubic"), 1)
        },
        **{f"kNN, k = {k}": KNeighborsClassifier(k) for k in (100, 10, 1)},
        "boosted trees": AdaBoostClassifier(
            tree(20), n_estimators=learners, learning_rate=0.1, random_state=seed
        ),
        "subspace discriminant": subspace(LinearDiscriminantAnalysis()),
        "subspace kNN": subspace(KNeighborsClassifier(1, algorithm="brute")),
    }
    return {name: scaled(classifier) for name, classifier in classifiers.items()}
