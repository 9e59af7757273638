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

_NEIGHBOURS = 15  # that vote in the "knn" second stage
_SMALLEST_DISTANCE = 1e-12  # a perfect match must not divide by zero


def similarity_vectors(distances: Array, template_labels: ArrayLike, k: int) -> Array:
    """Describe each sample by how like each class it is.

    A class's distance is the mean over its ``k`` nearest templates, and one over that is its similarity.
    Each sample's similarities are then scaled to length 1. That removes how far the sample is from
    everything, and keeps how it relates to the classes.

    Parameters
    ----------
    distances : an array (sample, template), as from ``dtw_distances``. Infinity leaves a template out.
    template_labels : (template,) the class of each
    k : how many of each class's nearest templates are averaged

    Returns
    -------
    Vectors (sample, class) of length 1, with the classes in sorted order.

    Notes
    -----
    Ngo et al. (2012, section 2.2) do not say how distance becomes similarity; here it is the reciprocal.
    No lesson calls it, though Ngo's notebook builds the same vectors. It is the first stage of
    ``InterClassRecogniser``.

    Examples
    --------
    The distances 3 and 4 give 1/3 and 1/4, which are 0.8 and 0.6 at length 1.

    >>> import numpy as np
    >>> from walkedu import shapes
    >>> distances = np.array([[3.0, 9.0, 4.0, 7.0]])
    >>> shapes.similarity_vectors(distances, ["down", "down", "up", "up"], k=1).round(2).tolist()
    [[0.8, 0.6]]
    """
    labels = np.asarray(template_labels)
    class_distances = []
    for name in np.unique(labels):
        to_class = distances[:, labels == name]  # (sample, template of this class)
        available = np.isfinite(to_class).sum(axis=1).min()
        if available < whole(k, "k"):
            raise InputError(
                f"k={k}, but a sample has only {available} template(s) of '{name}' to compare with. "
                "Lower k, or pass more data."
            )
        nearest = np.partition(to_class, k - 1, axis=1)[:, :k]  # the k smallest, without a full sort
        class_distances.append(nearest.mean(axis=1))
    similarity = 1 / np.maximum(np.column_stack(class_distances), _SMALLEST_DISTANCE)
    return similarity / np.linalg.norm(similarity, axis=1, keepdims=True)


def second_stage_classifier(name: str) -> Any:
    """Make a classifier that reads ``similarity_vectors``.

    Parameters
    ----------
    name : "knn" for a vote of the 15 nearest training vectors, or "svm" for a linear support vector machine

    Returns
    -------
    A scikit-learn pipeline, not yet fitted, from vectors (sample, class) to labels (sample,).

    Notes
    -----
    These are the two that Ngo et al. (2012) compare. The vectors differ only slightly, so we scale them
    first. No lesson calls it. It is the second stage of ``InterClassRecogniser``, which Ngo's notebook teaches.
    """
    one_of(name, "second_stage", ("knn", "svm"))
    classifier = KNeighborsClassifier(_NEIGHBOURS) if name == "knn" else SVC(kernel="linear")
    return make_pipeline(StandardScaler(), classifier)


class InterClassRecogniser(ClassifierMixin, BaseEstimator):
    """Classify signals of any lengths, such as strides, by their DTW distances to stored templates.

    Every training signal is kept as a template. The first stage turns a signal's distances into one
    similarity for each class (see ``similarity_vectors``). The second is a classifier that has learned
    which pattern of similarities goes with which class.

    Parameters
    ----------
    k : how many of each class's nearest templates are averaged
    second_stage : what reads the similarity vector: "svm", "knn", or "none" to take its largest entry
        (the paper's NO_CR)
    leave_out : what a training vector may not be compared with. "sample" is the paper's leave-one-out.
        "person" also hides the rest of that person, as a new user is hidden; ``fit`` then needs ``walkers``.

    Attributes
    ----------
    templates_ : the training signals, each (time, channel)
    labels_ : (template,) the class of each
    classes_ : (class,) the labels, sorted
    vectors_ : (template, class) the templates' own similarity vectors; only with a second stage
    classifier_ : the second stage, fitted on those

    Notes
    -----
    Ngo et al. (2012, section 2.2) give no value for ``k``; 15 was chosen on training people.
    Taught in Ngo's notebook.

    Examples
    --------
    >>> from walkedu import shapes
    >>> templates = [[0, 1, 2], [0, 1, 1, 2], [2, 1, 0], [2, 2, 1, 0]]
    >>> recogniser = shapes.InterClassRecogniser(k=1).fit(templates, ["up", "up", "down", "down"])
    >>> recogniser.predict([[0, 0, 1, 2, 2], [3, 1, 0]]).tolist()
    ['up', 'down']
    """

    def __init__(self, k: int = 15, second_stage: str = "svm", leave_out: str = "sample") -> None:
        self.k = k
        self.second_stage = second_stage
        self.leave_out = leave_out

    def fit(self, X: Any, y: Any, walkers: ArrayLike | None = None) -> Self:
        """Store the signals ``X``, each (time, channel), and train the second stage on the labels ``y``.

        ``walkers`` (signal,) says whose each signal is. Only ``leave_out="person"`` reads it.
        """
        one_of(self.second_stage, "second_stage", SECOND_STAGES)
        one_of(self.leave_out, "leave_out", ("sample", "person"))
        self.templates_ = as_sequences(X, "X")
        self.labels_ = as_classes(y, self.templates_)
        self.classes_ = np.unique(self.labels_)
        if self.second_stage == "none":
            return self

        # A template is at distance 0 from itself, which no new signal will be. So that must be hidden.
        owners = self._owners(walkers)
        distances = dtw_distances(self.templates_, self.templates_)
        same_owner = owners[:, None] == owners
        distances[same_owner] = np.inf
        self.vectors_ = similarity_vectors(distances, self.labels_, self.k)
        self.classifier_ = second_stage_classifier(self.second_stage).fit(self.vectors_, self.labels_)
        return self

    def _owners(self, walkers: ArrayLike | None) -> NDArray[Any]:
        """An owner for each template (template,). Templates with the same one are hidden from each other."""
        if self.leave_out == "sample":
            return np.arange(len(self.labels_))
        if walkers is None:
            raise InputError("leave_out='person' needs to know who is who. Call fit(X, y, walkers=...).")
        owners = np.asarray(walkers)
        same_length(y=self.labels_, walkers=owners)
        return owners

    def similarities(self, X: Any) -> Array:
        """The unit vector (signal, class) of each signal (time, channel), in the order of ``classes_``."""
        check_is_fitted(self)
        distances = dtw_distances(X, self.templates_)
        return similarity_vectors(distances, self.labels_, self.k)

    def predict(self, X: Any) -> NDArray[Any]:
        """The label (signal,) of each signal (time, channel) in the list ``X``."""
        vectors = self.similarities(X)
        if self.second_stage == "none":
            return self.classes_[vectors.argmax(axis=1)]
        return self.classifier_.predict(vectors)
