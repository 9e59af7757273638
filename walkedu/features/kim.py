"""The feature baseline of Kim et al. (2021, section 3.3.4): tsfresh, thinned by significance tests."""

import math
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import false_discovery_control, kruskal
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from walkedu.errors import InputError
from walkedu.features.base import FeatureSet
from walkedu.progress import progress
from walkedu.validation import Array, as_batch, as_classes, as_signal, whole, within

# Cheap members of the families that the paper found most telling (its Table 4), and a few plain ones.
# Each name is one of tsfresh's, with the settings to try, or None if it has none.
QUICK_SETTINGS: dict[str, Any] = {
    "sum_values": None,
    "standard_deviation": None,
    "minimum": None,
    "maximum": None,
    "mean_abs_change": None,
    "mean_change": None,
    "fft_coefficient": [{"coeff": coeff, "attr": "abs"} for coeff in range(1, 13)],
    "autocorrelation": [{"lag": lag} for lag in (1, 5, 14, 28)],
    "number_peaks": [{"n": 3}, {"n": 10}],
    "binned_entropy": [{"max_bins": 10}],
}

# Windows go to tsfresh in parts of this many, so that the progress bar moves every few seconds.
_QUICK_PART = 200
_FULL_PART = 5


class TsfreshFeatures(FeatureSet):
    """Turn each window into features from tsfresh, a library of summaries of time series.

    It reads windows (window, time, channel) of at least 8 samples. A column's name gives the channel
    and then tsfresh's name for the feature. A feature that is undefined for a window is 0.

    Parameters
    ----------
    rate_hz : samples a second in the windows
    channels : the name of each channel, such as ``windows.channels``
    full : compute all 780 or so features of each channel (0.7 s a window), in place of 25 quick ones

    Notes
    -----
    Kim et al. (2021, section 3.3.4) compute them all. The quick ones are our choice. No lesson calls
    it. It makes the features of the networks' rival, whose stored scores lesson 12 shows.
    """

    def __init__(self, rate_hz: float, channels: Sequence[str], full: bool = False) -> None:
        self.rate_hz = rate_hz
        self.channels = channels
        self.full = full

    def _example(self) -> Array:
        return np.random.default_rng(0).normal(size=(1, 50, len(self.channels)))

    def _columns(self, data: Any) -> dict[str, Array]:
        batch = as_batch(data, "X", len(self.channels), min_samples=8)
        part_size = _FULL_PART if self.full else _QUICK_PART
        parts = np.array_split(batch, math.ceil(len(batch) / part_size))
        table = pd.concat([self._extract(part) for part in progress(parts, "tsfresh")])
        return {name: np.nan_to_num(values.to_numpy(), posinf=0, neginf=0) for name, values in table.items()}

    def _extract(self, windows: Array) -> pd.DataFrame:
        """tsfresh's table (window, feature) of some windows (window, time, channel)."""
        from tsfresh import extract_features  # slow to import

        # tsfresh wants one row for each sample, and a column that says which window it is from.
        window_count, samples, channel_count = windows.shape
        rows = pd.DataFrame(windows.reshape(-1, channel_count), columns=list(self.channels))
        rows["window"] = np.repeat(np.arange(window_count), samples)
        settings = None if self.full else QUICK_SETTINGS
        return extract_features(rows, settings, column_id="window", n_jobs=0, disable_progressbar=True)


class BenjaminiYekutieli(SelectorMixin, BaseEstimator):
    """Keep the features that differ most significantly between the classes.

    A feature's p-value is the chance of seeing such differences if it were useless. Among hundreds of
    useless features, some have a small p-value by luck. The Benjamini-Yekutieli rule raises the bar,
    until only a small share of those that pass are expected to be such false discoveries.

    Parameters
    ----------
    keep : the most features to keep, of those that pass
    false_discovery_rate : the share of false discoveries to allow, from 0 to 1

    Attributes
    ----------
    statistics_ : (feature,) the Kruskal-Wallis statistic, which is higher where the classes differ more
    p_values_ : (feature,) before the rule is applied; 1 for a constant feature
    selected_ : the numbers of the kept columns, the most significant first

    Notes
    -----
    Kim et al. (2021, section 3.3.4) select with tsfresh, which tests each class against the rest. This
    uses one Kruskal-Wallis test per feature, whose statistic also ranks the many features whose p-values
    round to zero. Taught in lesson 12.

    Examples
    --------
    Column 0 only alternates. Column 1 is low in one class and high in the other.

    >>> import numpy as np
    >>> from walkedu import features
    >>> X = np.column_stack([np.arange(20) % 2, np.arange(20)])
    >>> y = np.repeat(["walk", "run"], 10)
    >>> features.BenjaminiYekutieli().fit(X, y).selected_.tolist()
    [1]
    """

    def __init__(self, keep: int = 180, false_discovery_rate: float = 0.05) -> None:
        self.keep = keep
        self.false_discovery_rate = false_discovery_rate

    def fit(self, X: Any, y: Any) -> Self:
        """Choose among the columns of ``X`` (row, feature), by the labels ``y`` (row,)."""
        as_signal(X, "X")  # refuses bad input in our words, before scikit-learn does in its own
        table = validate_data(self, X)
        self.statistics_, self.p_values_ = _test_each_feature(table, as_classes(y, table))
        adjusted = false_discovery_control(self.p_values_, method="by")  # "by" is Benjamini-Yekutieli
        passed = adjusted <= within(self.false_discovery_rate, "false_discovery_rate", 0, 1)
        if not passed.any():
            raise InputError(
                "No feature differs significantly between the classes. Pass more rows, or other features."
            )
        best_first = np.argsort(-self.statistics_, kind="stable")
        significant = best_first[passed[best_first]]
        self.selected_ = significant[: whole(self.keep, "keep")]
        return self

    def _get_support_mask(self) -> NDArray[np.bool_]:
        """Which columns are kept. scikit-learn builds ``transform`` on this."""
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.selected_)


def _test_each_feature(table: Array, labels: NDArray[Any]) -> tuple[Array, Array]:
    """The Kruskal-Wallis statistic and the p-value of each column of (row, feature)."""
    statistics = np.zeros(table.shape[1])
    p_values = np.ones(table.shape[1])
    varies = np.ptp(table, axis=0) > 0  # a constant column cannot be tested
    if varies.any():
        by_class = [table[labels == name][:, varies] for name in np.unique(labels)]
        statistics[varies], p_values[varies] = kruskal(*by_class)
    return statistics, p_values
