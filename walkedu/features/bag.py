"""The bag-of-features baseline of Ngo et al. (2012), after Zhang and Sawchuk."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.cluster import KMeans
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import check_is_fitted

from walkedu.errors import InputError
from walkedu.validation import Array, as_batch, sample_count, whole


class BagOfFeatures(TransformerMixin, BaseEstimator):
    """Describe a window by how often each kind of short snippet occurs in it, in any order.

    A window (time, channel) is chopped into snippets. Each snippet is summed up by its mean, spread
    and rise on every channel. ``fit`` sorts the training snippets into kinds with k-means clustering,
    and ``transform`` gives the share of each kind in a window.

    Parameters
    ----------
    rate_hz : samples a second
    snippet_s : the length of a snippet, in seconds. Samples after the last whole snippet are dropped.
    vocabulary : how many kinds of snippet there are
    seed : decides where k-means starts

    Attributes
    ----------
    channels_ : how many channels the training windows had
    kinds_ : the fitted pipeline that gives a snippet its kind

    Notes
    -----
    Ngo's best settings were 14 kinds and snippets of "5 ms" in windows of "200 ms", which at 100 Hz
    must mean samples. Taught in Ngo's notebook.

    Examples
    --------
    Two windows hold the same snippets of two samples, in different orders. The bag cannot tell them apart.

    >>> import numpy as np
    >>> from walkedu import features
    >>> windows = np.array([[0, 0, 0, 0, 0, 0, 5, 5], [5, 5, 0, 0, 0, 0, 0, 0]])[:, :, None]
    >>> bag = features.BagOfFeatures(rate_hz=10, snippet_s=0.2, vocabulary=2)
    >>> np.sort(bag.fit_transform(windows)).tolist()
    [[0.25, 0.75], [0.25, 0.75]]
    """

    def __init__(self, rate_hz: float, snippet_s: float = 0.05, vocabulary: int = 14, seed: int = 0) -> None:
        self.rate_hz = rate_hz
        self.snippet_s = snippet_s
        self.vocabulary = vocabulary
        self.seed = seed

    def _describe_snippets(self, X: Any) -> Array:
        """The mean, spread and rise of each snippet, as (window, snippet, 3 x channel)."""
        width = sample_count(self.snippet_s, self.rate_hz, "snippet_s")
        batch = as_batch(X, "X", self.channels_, min_samples=width)
        per_window = batch.shape[1] // width
        snippets = batch[:, : per_window * width].reshape(len(batch), per_window, width, self.channels_)
        mean = snippets.mean(axis=2)
        spread = snippets.std(axis=2)
        rise = snippets[:, :, -1] - snippets[:, :, 0]
        return np.concatenate([mean, spread, rise], axis=2)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn the kinds of snippet from windows ``X`` (window, time, channel). ``y`` is ignored."""
        # Any other shape is refused below, by a message that takes three channels as its example.
        self.channels_ = np.shape(X)[2] if np.ndim(X) == 3 else 3
        snippets = np.concatenate(self._describe_snippets(X))  # those of all windows, one a row
        if len(snippets) < whole(self.vocabulary, "vocabulary"):
            raise InputError(
                f"vocabulary={self.vocabulary}, but X has only {len(snippets)} snippets. "
                "Lower it, or pass more data."
            )
        clustering = make_pipeline(StandardScaler(), KMeans(self.vocabulary, random_state=self.seed))
        self.kinds_ = clustering.fit(snippets)
        return self

    def transform(self, X: Any) -> Array:
        """The share (window, kind) of each kind in windows ``X`` (window, time, channel). Rows sum to 1."""
        check_is_fitted(self)
        snippets = self._describe_snippets(X)
        kinds = self.kinds_.predict(np.concatenate(snippets))
        kinds = kinds.reshape(len(snippets), -1)  # (window, snippet)
        is_kind = kinds[:, :, None] == np.arange(self.vocabulary)  # (window, snippet, kind)
        return is_kind.mean(axis=1)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names (kind,) of the columns: "kind_0", "kind_1" and so on."""
        return np.array([f"kind_{kind}" for kind in range(self.vocabulary)], dtype=object)
