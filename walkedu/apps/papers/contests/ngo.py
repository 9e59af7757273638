"""Level, up or down, at the waist and in a pocket."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import evaluation, shapes, signals, steps
from walkedu.apps.papers.contests import methods
from walkedu.apps.papers.contests.rules import (
    JUDGES,
    MOTIONSENSE,
    SCORED,
    Contest,
    Entry,
    Trial,
    people,
    recordings,
)
from walkedu.apps.papers.experiments.ngo import VOCABULARIES
from walkedu.apps.papers.experiments.trials import HAPT
from walkedu.apps.papers.scores import MEAN_RECALL, share
from walkedu.datasets import HAPT_WALKING
from walkedu.features import BagOfFeatures
from walkedu.recording import Windows

WEALLWALK = "weallwalk"
_RATE_HZ, _PER_CLASS = 50, 1000
_GYR_WEIGHT = (
    5  # so that a thigh's turning counts about as much as its acceleration; chosen on the tuning people
)
_SCORES = (MEAN_RECALL, *(share(f"recall of {name}", name) for name in HAPT_WALKING))


def _body_strides(data: str) -> steps.Pieces:
    return steps.cut_strides(recordings(data)).only(HAPT_WALKING)


def _swing_strides() -> steps.Pieces:
    strides = steps.Pieces.concatenate(
        steps.cut_pieces(
            r,
            np.hstack([r.acc, _GYR_WEIGHT * np.asarray(r.gyr)]),
            steps.two_step_segments(steps.scale_space_segments(r.acc, _RATE_HZ)),
            HAPT_WALKING,
        )
        for r in recordings(MOTIONSENSE)
    )
    for row, stride in enumerate(strides.data):
        strides.data[row] = signals.swing_frame(stride[None])[0]
    return strides


def _body_windows() -> Windows:
    windows = signals.recording_windows(recordings(HAPT), lambda r: signals.body_frame(r.acc, _RATE_HZ), 2.0)
    return windows.only(HAPT_WALKING)


def _swings(*sets: str, window_s: float = 3.0) -> Windows:
    return methods.swing_windows(recordings(*sets), window_s).only(HAPT_WALKING)


def three_studies() -> Windows:
    """What the shipped network learns from. The third study has only level walking, so it gets fewer windows."""
    level = methods.swing_windows(recordings(WEALLWALK), 4, 0.5).only("walk")
    return Windows.concatenate([_swings(HAPT, MOTIONSENSE, window_s=4), level])


def _dtw(second_stage: str, trial: Trial) -> Any:
    return trial.balanced(_PER_CLASS).answer(shapes.InterClassRecogniser(trial.setting, second_stage))


def _stretched(trial: Trial) -> Any:
    """NO_CR without warping: every stride is stretched evenly to one length."""

    def rows(strides: Any) -> Any:
        return [stride[np.linspace(0, len(stride) - 1, 50).round().astype(int)].ravel() for stride in strides]

    train = trial.balanced(_PER_CLASS).train
    vectors = shapes.similarity_vectors(
        cdist(rows(trial.test), rows(train.data)), train.labels, trial.setting
    )
    return np.unique(train.labels)[vectors.argmax(axis=1)]


def _bag(trial: Trial) -> Any:
    bag = BagOfFeatures(trial.train.rate_hz, 3 / trial.train.rate_hz, trial.setting, trial.seed)
    return trial.answer(make_pipeline(bag, evaluation.scaled(SVC(kernel="linear"))))


def _without(data: str, trial: Trial) -> Any:
    return methods.swing_network(
        replace(trial, train=trial.train[~np.char.startswith(trial.train.walkers, data)])
    )


def _contest(data: str, strides: Callable[[], Any], windows: Callable[[], Any], *more: Entry) -> Contest:
    nearest = partial(Entry, tunes="k", settings=(3, 15, 45))
    both = partial(_swings, HAPT, MOTIONSENSE)
    entries = [
        nearest("DTW, NO_CR", strides, partial(_dtw, "none")),
        nearest("DTW, SVM", strides, partial(_dtw, "svm")),
        nearest("no warping", strides, _stretched),
        Entry("bag of features", windows, _bag, "vocabulary", VOCABULARIES),
        methods.network_entry("Conv1D", partial(_swings, data), methods.swing_network),
        Entry(
            "Conv1D, waists and pockets",
            both,
            methods.swing_network,
            like="Conv1D",
            also_needs=(MOTIONSENSE,),
        ),
    ]
    return Contest((data,), _SCORES, JUDGES[data], SCORED[data], [*entries, *more])


CONTESTS = {
    "waist": _contest(HAPT, partial(_body_strides, HAPT), _body_windows),
    "pocket": _contest(
        MOTIONSENSE,
        _swing_strides,
        partial(_swings, MOTIONSENSE),
        Entry(
            "Conv1D, three studies",
            three_studies,
            methods.swing_network,
            like="Conv1D",
            also_needs=(WEALLWALK,),
        ),
        Entry(
            "Conv1D, waists only",
            partial(_swings, HAPT, MOTIONSENSE),
            partial(_without, MOTIONSENSE),
            like="Conv1D",
        ),
        Entry(
            "DTW, the waist's frame",
            partial(_body_strides, MOTIONSENSE),
            partial(_dtw, "none"),
            like="DTW, NO_CR",
        ),
    ),
    "another study": Contest(
        (WEALLWALK, HAPT, MOTIONSENSE),
        [share("recall of walk", "walk")],
        (),
        people(WEALLWALK, (2, 5, 11, 13)),
        [
            Entry(
                "without that study", three_studies, partial(_without, WEALLWALK), "learning rate", (0.001,)
            ),
            Entry("with its other people", three_studies, methods.swing_network, "learning rate", (0.001,)),
        ],
    ),
}
