"""Level, up or down from one step of HAPT, as in Martinelli et al. (2016, section 7)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from walkedu import evaluation, steps
from walkedu.apps.papers.experiments.trials import HAPT, TRAINING, Answers, people_folds, real_recordings
from walkedu.datasets import HAPT_WALKING
from walkedu.features import MartinelliFeatures
from walkedu.validation import Array, Indices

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


def classify_steps(segmenter: str, classifiers: tuple[str, ...], sizes: Sizes) -> pd.DataFrame:
    recordings = [r for r in real_recordings(HAPT) if int(r.walker) <= sizes.people]
    found = pieces = steps.cut_steps(recordings, SEGMENTERS[segmenter]).only(HAPT_WALKING)
    if sizes.steps_per_class:
        rarest = int(np.unique(found.labels, return_counts=True)[1].min())
        pieces = found[evaluation.balance(found.labels, min(sizes.steps_per_class, rarest))]
    X, models, tables = (
        MartinelliFeatures(pieces.rate_hz).transform(pieces),
        evaluation.martinelli_classifiers(sizes.learners),
        [],
    )
    for split in people_folds(sizes.folds):
        tests = split.shuffled(pieces.labels, pieces.walkers, sizes.folds)
        train = tests.pop(TRAINING)
        answers = Answers(pieces.labels, pieces.walkers, tests)
        for name in classifiers:
            answers.add(name, models[name].fit(X[train], pieces.labels[train]).predict(X[answers.rows]))
        answers.measure("steps found", len(found))
        tables.append(answers.table())
    return pd.concat(tables)
