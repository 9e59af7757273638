"""Martinelli et al. (2016): level, up or down from one step at the waist. Figures 11 to 13 and Tables 2 to 5."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from walkedu import evaluation, features, signals, steps
from walkedu.apps.papers import methods
from walkedu.apps.papers.engine.answers import TRAINING, Answers
from walkedu.apps.papers.engine.contests import Contest, Entry, Trial
from walkedu.apps.papers.engine.jobs import Job
from walkedu.apps.papers.engine.people import HAPT, JUDGES, SCORED, people_folds, real_recordings, recordings
from walkedu.apps.papers.engine.scores import MEAN_RECALL, Score, share
from walkedu.apps.papers.engine.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.datasets import HAPT_WALKING
from walkedu.recording import Recording, Windows
from walkedu.validation import Array, Indices

# ---- The paper's tables, by its own protocol ---------------------------------------------------------------

SEGMENTERS: dict[str, Callable[[Array, float], Indices]] = {
    **{
        f"wavelet, {overlap:.0%} overlap": partial(steps.wavelet_segments, window_s=1.0, overlap=overlap)
        for overlap in (0.0, 0.25, 0.5)
    },
    "wavelet, whole recording": steps.wavelet_segments,
    "zero crossing": steps.zero_crossing_segments,
}


@dataclass(frozen=True)
class Sizes:
    """The defaults are the paper's, with all of HAPT."""

    steps_per_class: int | None = None
    learners: int = 200
    folds: int = 10
    people: int = 30


SIZES = sizes_of("martinelli", Sizes)


def classify_steps(segmenter: str, classifiers: tuple[str, ...], sizes: Sizes) -> pd.DataFrame:
    walks = [r for r in real_recordings(HAPT) if int(r.walker) <= sizes.people]
    found = pieces = steps.cut_steps(walks, SEGMENTERS[segmenter]).only(HAPT_WALKING)
    if sizes.steps_per_class:
        rarest = int(np.unique(found.labels, return_counts=True)[1].min())
        pieces = found[evaluation.balance(found.labels, min(sizes.steps_per_class, rarest))]
    X = features.MartinelliFeatures(pieces.rate_hz).transform(pieces)
    models = evaluation.martinelli_classifiers(sizes.learners)
    tables = []
    for split in people_folds(sizes.folds):
        tests = split.shuffled(pieces.labels, pieces.walkers, sizes.folds)
        train = tests.pop(TRAINING)
        answers = Answers(pieces.labels, pieces.walkers, tests)
        for name in classifiers:
            answers.add(name, models[name].fit(X[train], pieces.labels[train]).predict(X[answers.rows]))
        answers.measure("steps found", len(found))
        tables.append(answers.table())
    return pd.concat(tables)


_TWELVE = tuple(evaluation.martinelli_classifiers())
_BEST_OF_FAMILY = ("tree, 100 splits", "SVM, cubic", "kNN, k = 1", "subspace kNN")
_MEDIUM = ("tree, 10 splits", "SVM, quadratic", "kNN, k = 10", "subspace discriminant")
_MAIN = "wavelet, 50% overlap"
_RIVAL = "zero crossing"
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


# ---- Its claims, in contests on people who are held out ----------------------------------------------------

_TUNED = {
    "SVM, cubic": ("C", (0.01, 0.1, 1, 10)),
    "SVM, linear": ("C", (0.1, 1, 10, 100)),
    "kNN, k = 1": ("n_neighbors", (1, 10, 100)),
    "tree, 100 splits": ("max_leaf_nodes", (11, 101, 301)),
}


def _steps(segmenter: Callable[[Array, float], Indices], axis: int) -> Windows:
    def cut(r: Recording) -> steps.Pieces:
        body = signals.body_frame(r.acc, r.rate_hz)
        return steps.cut_pieces(r, body, segmenter(body[:, axis], r.rate_hz), HAPT_WALKING)

    found = steps.Pieces.concatenate(cut(r) for r in recordings(HAPT))
    table = features.MartinelliFeatures(found.rate_hz).table(found)
    return Windows(
        table.to_numpy()[:, None], found.rate_hz, tuple(table), found.labels, found.walkers, found.starts
    )


def _classify(name: str, trial: Trial) -> Any:
    model = evaluation.martinelli_classifiers(seed=trial.seed)[name]
    tuned, _ = _TUNED[name]
    setting = min(trial.setting, len(trial.train) // 9)  # --tiny has too few rows for 100 neighbours
    model[-1].set_params(**{tuned: setting})
    return methods.on_table(trial.balanced(1500), model)


def _entry(name: str, cut: Callable[[], Windows], classifier: str = "SVM, cubic") -> Entry:
    return Entry(name, cut, partial(_classify, classifier), *_TUNED[classifier])


_FORWARD, _UP = 0, 2  # columns of body_frame
_WAVELET_STEPS = partial(_steps, steps.wavelet_segments, _FORWARD)
CONTESTS = {
    "steps": Contest(
        (HAPT,),
        [MEAN_RECALL],
        JUDGES[HAPT],
        SCORED[HAPT],
        [
            _entry("cubic SVM", _WAVELET_STEPS, "SVM, cubic"),
            _entry("linear SVM", _WAVELET_STEPS, "SVM, linear"),
            _entry("kNN", _WAVELET_STEPS, "kNN, k = 1"),
            _entry("tree", _WAVELET_STEPS, "tree, 100 splits"),
            _entry("zero crossing, forward", partial(_steps, steps.zero_crossing_segments, _FORWARD)),
            _entry("zero crossing, up", partial(_steps, steps.zero_crossing_segments, _UP)),
            Entry(
                "steps dealt",
                _WAVELET_STEPS,
                partial(_classify, "SVM, cubic"),
                like="cubic SVM",
                deal="windows",
            ),
        ],
    )
}
