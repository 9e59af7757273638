"""What every feature set shares: named columns, and the scikit-learn transformer interface."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.preprocessing import FunctionTransformer

from walkedu.errors import InputError
from walkedu.recording import Windows
from walkedu.steps.segments import Pieces
from walkedu.validation import Array, one_of, positive


def _one_channel(batch: Array, position: int) -> Array:
    if np.ndim(batch) != 3 or np.shape(batch)[2] <= position:
        raise InputError(
            f"X has shape {np.shape(batch)}. Pass windows.data, of shape (window, time, channel)."
        )
    return np.asarray(batch)[:, :, position]


def pick_channel(name: str, channels: Sequence[str]) -> FunctionTransformer:
    """A pipeline step from (window, time, channel) to (window, time)."""
    one_of(name, "channel", channels)
    return FunctionTransformer(_one_channel, kw_args={"position": channels.index(name)})


class FeatureSet(TransformerMixin, BaseEstimator):
    """Turns each window into a row of named numbers. It learns nothing, so fitting is optional."""

    rate_hz: float

    def _columns(self, data: Any) -> dict[str, Array]:
        raise NotImplementedError

    def _example(self) -> Array:
        """Any valid input, from which the names are read."""
        raise NotImplementedError

    def fit(self, X: Any, y: Any = None) -> Self:
        return self

    def transform(self, X: Any) -> Array:
        """Features (window, feature)."""
        return self.table(X).to_numpy()

    def table(self, X: Any) -> pd.DataFrame:
        """The same with named columns. ``X`` is an array of windows, or the container that holds one."""
        positive(self.rate_hz, "rate_hz")
        if isinstance(X, Windows | Pieces):
            if X.rate_hz != self.rate_hz:
                raise InputError(
                    f"rate_hz is {self.rate_hz:g}, but the data is at {X.rate_hz:g} Hz. Pass that rate."
                )
            X = X.data
        return pd.DataFrame(self._columns(X))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        return np.array(list(self._columns(self._example())), dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags
