"""Splits that hold people out, scores with intervals, and the papers' classifiers."""

from walkedu.evaluation.classifiers import (
    CASADO_GRIDS,
    casado_classifiers,
    martinelli_classifiers,
    scaled,
    tune,
)
from walkedu.evaluation.ensembles import Stack, WeightedAverage
from walkedu.evaluation.metrics import accuracy, binary_scores, confusion, interval, mean_recall, per_walker
from walkedu.evaluation.splits import balance, cross_predict, folds, hold_out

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
    "hold_out",
    "interval",
    "martinelli_classifiers",
    "mean_recall",
    "per_walker",
    "scaled",
    "tune",
]
