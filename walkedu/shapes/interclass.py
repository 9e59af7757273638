"""Recognition by the relations between classes (Ngo et al. 2012, section 2.2)."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted

from walkedu.errors import InputError
from walkedu.shapes.batch import as_sequences, dtw_distances
from walkedu.validation import Array, as_classes, one_of, same_length, whole

SECOND_STAGES = ("none", "knn", "svm")


def similarity_vectors(distances: Array, template_labels: ArrayLike, k: int) -> Array:
    """Unit vectors (sample, class), classes in sorted order, from distances (sample, template).

    A class's distance is the mean over its ``k`` nearest templates. Infinite distances leave a
    template out. The paper does not say how distance becomes similarity; here it is the reciprocal.
    """
    labels, means = np.asarray(template_labels), []
    for name in np.unique(labels):
        own = distances[:, labels == name]
        if (available := np.isfinite(own).sum(axis=1).min()) < whole(k, "k"):
            raise InputError(
                f"k={k}, but a sample has only {available} template(s) of '{name}' to compare with. Lower k, or pass more data."
            )
        means.append(np.partition(own, k - 1, axis=1)[:, :k].mean(axis=1))
    similarity = 1 / np.maximum(np.column_stack(means), 1e-12)
    return similarity / np.linalg.norm(similarity, axis=1, keepdims=True)


def second_stage_classifier(name: str) -> Any:
    """The paper's "knn" or linear "svm". The vectors differ only slightly, so they are scaled first."""
    one_of(name, "second_stage", SECOND_STAGES[1:])
    return make_pipeline(
        StandardScaler(), KNeighborsClassifier(15) if name == "knn" else SVC(kernel="linear")
    )


class InterClassRecogniser(ClassifierMixin, BaseEstimator):
    """Classifies signals (time, channel) of any lengths by DTW to stored templates.

    Parameters
    ----------
    k : how many of each class's nearest templates are averaged. The paper gives no value; 15 was chosen on training people.
    second_stage : what reads the similarity vector. "none" takes its largest entry (the paper's NO_CR).
    leave_out : what a training vector may not be compared with. "sample" is the paper's leave-one-out.
        "person" also hides the rest of that person, as a new user is hidden; ``fit`` then needs ``walkers``.
    """

    def __init__(self, k: int = 15, second_stage: str = "svm", leave_out: str = "sample") -> None:
        self.k = k
        self.second_stage = second_stage
        self.leave_out = leave_out

    def fit(self, X: Any, y: Any, walkers: ArrayLike | None = None) -> Self:
        one_of(self.second_stage, "second_stage", SECOND_STAGES)
        one_of(self.leave_out, "leave_out", ("sample", "person"))
        self.templates_ = as_sequences(X, "X")
        self.labels_ = as_classes(y, self.templates_)
        self.classes_ = np.unique(self.labels_)
        if self.second_stage == "none":
            return self
        if self.leave_out == "person" and walkers is None:
            raise InputError("leave_out='person' needs to know who is who. Call fit(X, y, walkers=...).")
        owners = np.asarray(walkers) if self.leave_out == "person" else np.arange(len(self.labels_))
        same_length(y=self.labels_, walkers=owners)
        distances = dtw_distances(self.templates_, self.templates_)
        distances[owners[:, None] == owners] = np.inf
        self.vectors_ = similarity_vectors(distances, self.labels_, self.k)
        self.classifier_ = second_stage_classifier(self.second_stage).fit(self.vectors_, self.labels_)
        return self

    def similarities(self, X: Any) -> Array:
        """The unit vector (sample, class) of each signal, in the order of ``classes_``."""
        check_is_fitted(self)
        return similarity_vectors(dtw_distances(X, self.templates_), self.labels_, self.k)

    def predict(self, X: Any) -> NDArray[Any]:
        vectors = self.similarities(X)
        return (
            self.classes_[vectors.argmax(axis=1)]
            if self.second_stage == "none"
            else self.classifier_.predict(vectors)
        )
