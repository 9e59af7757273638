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
    """Describes a window (time, channel) by how often each kind of short snippet occurs in it, in any order.

    The kinds are ``vocabulary`` k-means clusters of each snippet's mean, spread and rise per axis. Ngo's
    best settings were 14 kinds and snippets of "5 ms" in windows of "200 ms", which at 100 Hz must mean samples.
    """

    def __init__(self, rate_hz: float, snippet_s: float = 0.05, vocabulary: int = 14, seed: int = 0) -> None:
        self.rate_hz = rate_hz
        self.snippet_s = snippet_s
        self.vocabulary = vocabulary
        self.seed = seed

    def _snippets(self, X: Any, channels: int) -> Array:
        width = sample_count(self.snippet_s, self.rate_hz, "snippet_s")
        batch = as_batch(X, "X", channels, min_samples=width)
        cells = batch[:, : batch.shape[1] // width * width].reshape(len(batch), -1, width, channels)
        return np.concatenate(
            [cells.mean(axis=2), cells.std(axis=2), cells[:, :, -1] - cells[:, :, 0]], axis=2
        )

    def fit(self, X: Any, y: Any = None) -> Self:
        self.channels_ = np.shape(X)[2] if np.ndim(X) == 3 else 3
        snippets = np.concatenate(self._snippets(X, self.channels_))
        if len(snippets) < whole(self.vocabulary, "vocabulary"):
            raise InputError(
                f"vocabulary={self.vocabulary}, but X has only {len(snippets)} snippets. Lower it, or pass more data."
            )
        self.kinds_ = make_pipeline(StandardScaler(), KMeans(self.vocabulary, random_state=self.seed)).fit(
            snippets
        )
        return self

    def transform(self, X: Any) -> Array:
        check_is_fitted(self)
        snippets = self._snippets(X, self.channels_)
        kinds = self.kinds_.predict(np.concatenate(snippets)).reshape(len(snippets), -1)
        return np.mean(kinds[:, :, None] == np.arange(self.vocabulary), axis=1)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        return np.array([f"kind_{kind}" for kind in range(self.vocabulary)], dtype=object)
