"""The papers' classifiers. Those that measure distances scale their input inside a pipeline."""

from typing import Any

import numpy as np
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
    """Put a step before ``classifier`` that gives every feature a mean of 0 and a spread of 1.

    Without it, a feature with large numbers would decide every distance. Being inside the pipeline, the
    scaling is learned from the training rows alone.

    Parameters
    ----------
    classifier : any of scikit-learn's

    Returns
    -------
    A pipeline with the steps "scale" and "classify", not yet fitted.

    Notes
    -----
    Taught in lesson 06.

    Examples
    --------
    >>> from sklearn.svm import SVC
    >>> from walkedu import evaluation
    >>> model = evaluation.scaled(SVC()).fit([[0.1], [0.2], [2.0], [2.2]], ["sit", "sit", "walk", "walk"])
    >>> model.predict([[1.9]]).tolist()
    ['walk']
    """
    return Pipeline([("scale", StandardScaler()), ("classify", classifier)])


def casado_classifiers(trees: int = 400, seed: int = 0) -> dict[str, Pipeline]:
    """The seven of Casado et al. (2020, Table 3), untuned.

    Parameters
    ----------
    trees : the size of the forest; the paper's is 400. Gradient boosting gets as many, up to 150.
    seed : fixes whatever they draw at random

    Returns
    -------
    A dict of ``scaled`` pipelines, not yet fitted: "random forest", "RBF SVM", "linear SVM",
    "gradient boosting", "kNN", "naive Bayes" and "C5.0". Each takes a table (row, feature).

    Notes
    -----
    The paper used R's caret. C5.0 here is c50py's re-implementation, with a single tree. Taught in Casado's notebook.
    """
    from c50py import C5Classifier  # here, so that lessons without it do not load it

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
    """One of ``casado_classifiers``, tuned by cross-validation over people and then fitted on all rows.

    Parameters
    ----------
    name : which classifier. ``CASADO_GRIDS[name]`` lists the settings that are tried.
    X : (row, feature), of training people only
    labels, walkers : (row,) each row's class, and whose row it is
    n_folds : how many folds the people are dealt into
    trees, seed : as for ``casado_classifiers``

    Returns
    -------
    A fitted ``GridSearchCV``. It has ``predict``, and ``best_params_`` holds the setting that won.

    Notes
    -----
    Casado et al. (2020) list no candidates, and their folds ignore who is who. Taught in lesson 06, as a loop.
    """
    one_of(name, "name", CASADO_GRIDS)
    grid = {f"classify__{setting}": values for setting, values in CASADO_GRIDS[name].items()}
    parts = folds(labels, walkers, n_folds, seed=seed)
    search = GridSearchCV(casado_classifiers(trees, seed)[name], grid, cv=parts, error_score="raise")
    return search.fit(X, np.asarray(labels))


def gu_classifiers(seed: int = 0) -> dict[str, Pipeline]:
    """The four classifiers that Gu et al. (2018) set against their network.

    Parameters
    ----------
    seed : fixes how the tree breaks ties

    Returns
    -------
    A dict of ``scaled`` pipelines, not yet fitted: "decision tree", "LDA", "kNN" and "SVM".
    Each takes a table (row, feature).

    Notes
    -----
    The settings are scikit-learn's, since the paper gives none. Used in Gu's notebook.
    """
    classifiers = {
        "decision tree": DecisionTreeClassifier(random_state=seed),
        "LDA": LinearDiscriminantAnalysis(),
        "kNN": KNeighborsClassifier(),
        "SVM": SVC(),
    }
    return {name: scaled(classifier) for name, classifier in classifiers.items()}


def martinelli_classifiers(learners: int = 200, seed: int = 0) -> dict[str, Pipeline]:
    """The twelve of Martinelli et al. (2016, section 7): three each of trees, SVMs, kNNs and ensembles.

    Parameters
    ----------
    learners : how many members each ensemble has; the paper's have 200
    seed : fixes whatever they draw at random

    Returns
    -------
    A dict of ``scaled`` pipelines, not yet fitted, under names such as "SVM, cubic".
    Each takes a table (row, feature).

    Notes
    -----
    The paper gives no further settings. Ours: polynomial kernels (1 + x·y / features)^degree with C = 1,
    boosted trees of 20 splits at a learning rate of 0.1, and subspaces of half the features.
    Taught in Martinelli's notebook.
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
        "tree, 5 splits": tree(5),
        "tree, 10 splits": tree(10),
        "tree, 100 splits": tree(100),
        "SVM, linear": svm(degree=1),
        "SVM, quadratic": svm(degree=2),
        "SVM, cubic": svm(degree=3),
        "kNN, k = 100": KNeighborsClassifier(100),
        "kNN, k = 10": KNeighborsClassifier(10),
        "kNN, k = 1": KNeighborsClassifier(1),
        "boosted trees": AdaBoostClassifier(
            tree(20), n_estimators=learners, learning_rate=0.1, random_state=seed
        ),
        "subspace discriminant": subspace(LinearDiscriminantAnalysis()),
        "subspace kNN": subspace(KNeighborsClassifier(1, algorithm="brute")),
    }
    return {name: scaled(classifier) for name, classifier in classifiers.items()}
