"""Comparing signals by their shape: DTW, prototypes, and the relations between classes."""

from walkedu.shapes.batch import dtw_distances, subsequence_distances
from walkedu.shapes.interclass import InterClassRecogniser, second_stage_classifier, similarity_vectors
from walkedu.shapes.prototypes import (
    MedoidPrototypes,
    PrototypeMap,
    RandomPrototypes,
    SupervisedPrototypes,
    SupportVectorPrototypes,
)
from walkedu.shapes.search import pam, purity, silhouette, summarise
from walkedu.shapes.warping import STEP_PATTERNS, cost_table, dtw

__all__ = [
    "STEP_PATTERNS",
    "InterClassRecogniser",
    "MedoidPrototypes",
    "PrototypeMap",
    "RandomPrototypes",
    "SupervisedPrototypes",
    "SupportVectorPrototypes",
    "cost_table",
    "dtw",
    "dtw_distances",
    "pam",
    "purity",
    "second_stage_classifier",
    "silhouette",
    "similarity_vectors",
    "subsequence_distances",
    "summarise",
]
