"""Figures 11 to 13 and Tables 2 to 5 of Martinelli et al. (2016)."""

from itertools import product

from walkedu.apps.papers.experiments.martinelli import SEGMENTERS, Sizes, classify_steps
from walkedu.apps.papers.jobs import Job
from walkedu.apps.papers.scores import MEAN_RECALL, Score, share
from walkedu.apps.papers.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.datasets import HAPT_WALKING
from walkedu.evaluation import martinelli_classifiers

SIZES = sizes_of("martinelli", Sizes)
_TWELVE = tuple(martinelli_classifiers())
_BEST_OF_FAMILY = ("tree, 100 splits", "SVM, cubic", "kNN, k = 1", "subspace kNN")
_MEDIUM = ("tree, 10 splits", "SVM, quadratic", "kNN, k = 10", "subspace discriminant")
_MAIN, _RIVAL = "wavelet, 50% overlap", "zero crossing"
_WAVELETS = [name for name in SEGMENTERS if name != _RIVAL]


def _tables(sizes: Sizes) -> Rows:
    def row(method: str, answer: str, segmenter: str = _MAIN, score: Score | str = MEAN_RECALL) -> Row:
        classifiers = {_MAIN: _TWELVE, _RIVAL: _TWELVE[:9]}.get(segmenter, _MEDIUM)
        return Row(method, answer, score, [Job(classify_steps, (segmenter, classifiers, sizes))])

    cells = [
        share(f"{true} called {called}", true, called) for true, called in product(HAPT_WALKING, repeat=2)
    ]
    segmenters = {"wavelet": _MAIN, _RIVAL: _RIVAL}
    return {
        "Figure 11: twelve classifiers": [row(name, name) for name in _TWELVE],
        "Tables 2-5: confusion matrices": [
            row(name, name, score=cell) for name in _BEST_OF_FAMILY for cell in cells
        ],
        "Figure 12: wavelets against zero crossing": [
            row(f"{name}, {kind}", name, segmenter)
            for name in _TWELVE[:9]
            for kind, segmenter in segmenters.items()
        ],
        "Figure 13: overlap": [
            *(row(segmenter, "steps found", segmenter, "steps found") for segmenter in _WAVELETS),
            *(row(f"{name}, {segmenter}", name, segmenter) for name in _MEDIUM for segmenter in _WAVELETS),
        ],
    }


def plan(size: str) -> Plan:
    return planned("martinelli", size, SIZES[size], lambda _: (_tables(SIZES[size]), {}))
