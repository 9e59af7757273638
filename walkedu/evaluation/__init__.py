"""Splits that hold people out, scores with intervals, and the papers' classifiers."""

from walkedu.evaluation.classifiers import (
    CASADO_GRIDS,
    casado_classifiers,
    gu_classifiers,
    martinelli_classifiers,
    scaled,
    tune,
)
from walkedu.evaluation.ensembles import Stack, WeightedAverage
from walkedu.evaluation.metrics import (
    accuracy,
    binary_scores,
    confusion,
    interval,
    interval_of_mean,
    mean_recall,
    per_walker,
    weighted_f1,
)
from walkedu.evaluation.splits import balance, cross_predict, folds, hold_out, oversample

__all__ = [
    "CASADO_GRIDS",
    "Stack",
    "WeightedAverage",
    "accuracy",
    "balance",
    "binary_scores",
    "casado_classifiers",
    "confusion",
    "cross_predict",
    "folds",
    "gu_classifiers",
    "hold_out",
    "interval",
    "interval_of_mean",
    "martinelli_classifiers",
    "mean_recall",
    "oversample",
    "per_walker",
    "scaled",
    "tune",
    "weighted_f1",
]
