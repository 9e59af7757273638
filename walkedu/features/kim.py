"""The feature baseline of Kim et al. (2021, section 3.3.4): tsfresh, thinned by significance tests."""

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
QUICK_SETTINGS: dict[str, Any] = {
    **dict.fromkeys(
        ["sum_values", "standard_deviation", "minimum", "maximum", "mean_abs_change", "mean_change"]
    ),
    "fft_coefficient": [{"coeff": coeff, "attr": "abs"} for coeff in range(1, 13)],
    "autocorrelation": [{"lag": lag} for lag in (1, 5, 14, 28)],
    "number_peaks": [{"n": 3}, {"n": 10}],
    "binned_entropy": [{"max_bins": 10}],
}


class TsfreshFeatures(FeatureSet):
    """tsfresh's features of each channel: 25 quick ones, or with ``full`` all 780 or so (0.7 s a window).

    A feature that is undefined for a window is 0.
    """

    def __init__(self, rate_hz: float, channels: Sequence[str], full: bool = False) -> None:
        self.rate_hz = rate_hz
        self.channels = channels
        self.full = full

    def _example(self) -> Array:
        return np.random.default_rng(0).normal(size=(1, 50, len(self.channels)))

    def _columns(self, data: Any) -> dict[str, Array]:
        from tsfresh import extract_features  # slow to import

        batch, tables = as_batch(data, "X", len(self.channels), min_samples=8), []
        for part in progress(np.array_split(batch, -(-len(batch) // (5 if self.full else 200))), "tsfresh"):
            long = pd.DataFrame(part.reshape(-1, part.shape[2]), columns=list(self.channels))
            long["window"] = np.repeat(np.arange(len(part)), part.shape[1])
            settings = None if self.full else QUICK_SETTINGS
            tables.append(
                extract_features(long, settings, column_id="window", n_jobs=0, disable_progressbar=True)
            )
        return {
            name: np.nan_to_num(values.to_numpy(), posinf=0, neginf=0)
            for name, values in pd.concat(tables).items()
        }


class BenjaminiYekutieli(SelectorMixin, BaseEstimator):
    """Keeps the ``keep`` most significant features, of those that pass at the given false discovery rate.

    tsfresh tests each class against the rest. This uses one Kruskal-Wallis test per feature, whose
    statistic also ranks the many features whose p-values round to zero.
    """

    def __init__(self, keep: int = 180, false_discovery_rate: float = 0.05) -> None:
        self.keep = keep
        self.false_discovery_rate = false_discovery_rate

    def fit(self, X: Any, y: Any) -> Self:
        as_signal(X, "X")
        table = validate_data(self, X)
        labels, varies = as_classes(y, table), np.ptp(table, axis=0) > 0
        self.statistics_, self.p_values_ = np.zeros(len(varies)), np.ones(len(varies))
        if varies.any():
            self.statistics_[varies], self.p_values_[varies] = kruskal(
                *(table[labels == name][:, varies] for name in np.unique(labels))
            )
        passed = false_discovery_control(self.p_values_, method="by") <= within(
            self.false_discovery_rate, "false_discovery_rate", 0, 1
        )
        if not passed.any():
            raise InputError(
                "No feature differs significantly between the classes. Pass more rows, or other features."
            )
        ranked = np.argsort(-self.statistics_, kind="stable")
        self.selected_ = ranked[passed[ranked]][: whole(self.keep, "keep")]
        return self

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.selected_)
