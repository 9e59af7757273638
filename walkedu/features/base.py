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
    """Make a pipeline step that keeps one channel of each window.

    Parameters
    ----------
    name : the channel to keep, such as "vertical"
    channels : the names of all the channels, in order, such as ``windows.channels``

    Returns
    -------
    A transformer from (window, time, channel) to (window, time), in the same unit. It learns nothing.

    Notes
    -----
    No lesson uses it. It lets the prototypes of ``walkedu.shapes``, which read one channel, take the
    same windows as a model that reads them all.

    Examples
    --------
    >>> from walkedu import features
    >>> one_window = [[[1, 10], [2, 20], [3, 30]]]
    >>> features.pick_channel("up", ["forward", "up"]).transform(one_window).tolist()
    [[10, 20, 30]]
    """
    one_of(name, "channel", channels)
    return FunctionTransformer(_one_channel, kw_args={"position": channels.index(name)})


class FeatureSet(TransformerMixin, BaseEstimator):
    """Turns each window into a row of named numbers. It learns nothing, so fitting is optional."""

    rate_hz: float

    def _columns(self, data: Any) -> dict[str, Array]:
        """Each feature's name, and its values (window,). Every feature set writes its own."""
        raise NotImplementedError

    def _example(self) -> Array:
        """Any valid input, from which the names are read."""
        raise NotImplementedError

    def fit(self, X: Any, y: Any = None) -> Self:
        """Do nothing: there is nothing to learn, but a ``Pipeline`` calls this."""
        return self

    def transform(self, X: Any) -> Array:
        """The features of ``X`` as an array (window, feature). See ``table``."""
        return self.table(X).to_numpy()

    def table(self, X: Any) -> pd.DataFrame:
        """The features (window, feature), with named columns.

        ``X`` is an array (window, time, channel), a list of steps (time, channel) for a set that reads
        steps, or the ``Windows`` or ``Pieces`` that holds them.
        """
        positive(self.rate_hz, "rate_hz")
        if isinstance(X, Windows | Pieces):
            if X.rate_hz != self.rate_hz:
                raise InputError(
                    f"rate_hz is {self.rate_hz:g}, but the data is at {X.rate_hz:g} Hz. Pass that rate."
                )
            X = X.data
        return pd.DataFrame(self._columns(X))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names (feature,) of the columns, in order."""
        columns = self._columns(self._example())
        return np.array(list(columns), dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags
