"""Ngo et al. (2012): level, stairs and slopes from one stride. Table 1."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial.distance import cdist
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import datasets, evaluation, features, shapes, signals, steps
from walkedu.apps.papers import methods
from walkedu.apps.papers.engine.answers import UNSEEN, Answers
from walkedu.apps.papers.engine.contests import Contest, Entry, Trial
from walkedu.apps.papers.engine.jobs import Job
from walkedu.apps.papers.engine.people import (
    HAPT,
    JUDGES,
    MOTIONSENSE,
    OFFICIAL,
    SCORED,
    people,
    real_recordings,
    recordings,
)
from walkedu.apps.papers.engine.scores import MEAN_RECALL, Score, share
from walkedu.apps.papers.engine.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.apps.papers.methods import network_entry
from walkedu.datasets import HAPT_WALKING
from walkedu.recording import Recording, Windows
from walkedu.validation import Indices

FIVE = ("walk", "upstairs", "downstairs", "upslope", "downslope")
VOCABULARIES = (14, 50, 100, 200, 400, 800)  # the paper's 14 suited its own data
_RATE_HZ = 50


def _body_windows(walks: Iterable[Recording], actions: Sequence[str]) -> Windows:
    """What the paper's rival, the bag of features, reads."""
    windows = signals.recording_windows(walks, lambda r: signals.body_frame(r.acc, _RATE_HZ), 2.0)
    return windows.only(actions)


def _bag_and_svm(rate_hz: float, vocabulary: int = 14, seed: int = 0) -> Any:
    snippet_s = 3 / rate_hz  # three samples
    bag = features.BagOfFeatures(rate_hz, snippet_s, vocabulary, seed)
    return make_pipeline(bag, evaluation.scaled(SVC(kernel="linear")))


def _recalls(actions: Sequence[str]) -> list[Score]:
    return [share(f"recall of {name}", name) for name in actions]


# ---- The paper's tables, by its own protocol ---------------------------------------------------------------


@dataclass(frozen=True)
class Sizes:
    """The defaults are the paper's."""

    simulated_people: int = 97
    templates_per_class: int | None = None
    largest_vocabulary: int = max(VOCABULARIES)


SIZES = sizes_of("ngo", Sizes)


@cache
def _walks(data: str, count: int) -> list[Recording]:
    if data == HAPT:
        return real_recordings(HAPT)
    return datasets.simulate_people(count, [(activity, 20) for activity in FIVE], _RATE_HZ)


def _split(data: str, sizes: Sizes, walkers: NDArray[Any]) -> tuple[Indices, Indices]:
    if data == HAPT:
        return OFFICIAL[0].known_and_unseen(walkers)
    walks = _walks(data, sizes.simulated_people)
    trained_on = len(walks) * 53 // 97  # as in the paper
    return evaluation.hold_out(walkers, [walk.walker for walk in walks[trained_on:]])


def by_strides(data: str, sizes: Sizes) -> pd.DataFrame:
    strides = steps.cut_strides(_walks(data, sizes.simulated_people)).only(FIVE)
    train, test = _split(data, sizes, strides.walkers)
    if sizes.templates_per_class:
        train = train[evaluation.balance(strides.labels[train], sizes.templates_per_class)]
    recogniser = shapes.InterClassRecogniser(second_stage="svm")
    recogniser.fit(strides.data[train], strides.labels[train])
    vectors = recogniser.similarities(strides.data[test])
    answers = Answers(strides.labels, strides.walkers, {UNSEEN: test})
    answers.add("NO_CR", recogniser.classes_[vectors.argmax(axis=1)])
    knn = shapes.second_stage_classifier("knn").fit(recogniser.vectors_, recogniser.labels_)
    answers.add("kNN", knn.predict(vectors))
    answers.add("SVM", recogniser.classifier_.predict(vectors))
    return answers.table()


def by_bag(data: str, sizes: Sizes) -> pd.DataFrame:
    windows = _body_windows(_walks(data, sizes.simulated_people), FIVE)
    train, test = _split(data, sizes, windows.walkers)
    folds = evaluation.folds(windows.labels[train], windows.walkers[train], 2)
    grid = {"bagoffeatures__vocabulary": [size for size in VOCABULARIES if size <= sizes.largest_vocabulary]}
    tuned = GridSearchCV(_bag_and_svm(_RATE_HZ), grid, cv=folds, error_score="raise")
    tuned.fit(windows.data[train], windows.labels[train])
    answers = Answers(windows.labels, windows.walkers, {UNSEEN: test})
    answers.add("bag of features", tuned.predict(windows.data[test]))
    return answers.table()


def _tables(data: str, sizes: Sizes) -> tuple[Rows, dict[str, str]]:
    work = {"bag of features": by_bag, "NO_CR": by_strides, "kNN": by_strides, "SVM": by_strides}
    scores = [*_recalls(HAPT_WALKING if data == HAPT else FIVE), MEAN_RECALL]
    rows = [
        Row(method, method, score, [Job(work[method], (data, sizes))], UNSEEN)
        for method, score in product(work, scores)
    ]
    title = "Table 1: actions"
    return {title: rows}, {title: "The paper's mean is over five classes." if data == HAPT else ""}


def plan(size: str) -> Plan:
    return planned("ngo", size, SIZES[size], lambda data: _tables(data, SIZES[size]))


# ---- Its claims, in contests on people who are held out ----------------------------------------------------

WEALLWALK = "weallwalk"
_PER_CLASS = 1000
_RATES = (0.0003, 0.001, 0.003, 0.01, 0.03)
# So that a thigh's turning counts about as much as its acceleration. Chosen on the tuning people.
_GYR_WEIGHT = 5
_SCORES = (MEAN_RECALL, *_recalls(HAPT_WALKING))


def _body_strides(data: str) -> steps.Pieces:
    return steps.cut_strides(recordings(data)).only(HAPT_WALKING)


def _swing_strides() -> steps.Pieces:
    def cut(r: Recording) -> steps.Pieces:
        channels = np.hstack([r.acc, _GYR_WEIGHT * np.asarray(r.gyr)])
        segments = steps.two_step_segments(steps.scale_space_segments(r.acc, _RATE_HZ))
        return steps.cut_pieces(r, channels, segments, HAPT_WALKING)

    strides = steps.Pieces.concatenate(cut(r) for r in recordings(MOTIONSENSE))
    for row, stride in enumerate(strides.data):
        strides.data[row] = signals.swing_frame(stride[None])[0]
    return strides


def _waist_windows() -> Windows:
    return _body_windows(recordings(HAPT), HAPT_WALKING)


def _swings(*sets: str, window_s: float = 3.0) -> Windows:
    return methods.swing_windows(recordings(*sets), window_s).only(HAPT_WALKING)


def three_studies() -> Windows:
    """What the shipped network learns from. The third study has only level walking, so it gets fewer windows."""
    level = methods.swing_windows(recordings(WEALLWALK), 4, 0.5).only("walk")
    return Windows.concatenate([_swings(HAPT, MOTIONSENSE, window_s=4), level])


def _neighbours(trial: Trial) -> int:
    """The trial's k, or all the other templates of a class if those are fewer."""
    per_class = len(trial.balanced(_PER_CLASS).train) // len(HAPT_WALKING)
    return int(min(trial.setting, per_class - 1))


def _dtw(second_stage: str, trial: Trial) -> Any:
    return trial.balanced(_PER_CLASS).answer(shapes.InterClassRecogniser(_neighbours(trial), second_stage))


def _stretched(trial: Trial) -> Any:
    """NO_CR without warping: every stride is stretched evenly to one length."""

    def rows(strides: Any) -> Any:
        return [stride[np.linspace(0, len(stride) - 1, 50).round().astype(int)].ravel() for stride in strides]

    train = trial.balanced(_PER_CLASS).train
    distances = cdist(rows(trial.test), rows(train.data))
    vectors = shapes.similarity_vectors(distances, train.labels, _neighbours(trial))
    return np.unique(train.labels)[vectors.argmax(axis=1)]


def _bag(trial: Trial) -> Any:
    vocabulary = min(trial.setting, 50) if trial.tiny else trial.setting
    return trial.answer(_bag_and_svm(trial.train.rate_hz, vocabulary, trial.seed))


def _without(data: str, trial: Trial) -> Any:
    return methods.swing_network(
        replace(trial, train=trial.train[~np.char.startswith(trial.train.walkers, data)])
    )


def _contest(data: str, strides: Callable[[], Any], windows: Callable[[], Any], *more: Entry) -> Contest:
    nearest = partial(Entry, tunes="k", settings=(1, 3, 15, 45, 135, 405))
    both = partial(_swings, HAPT, MOTIONSENSE)
    entries = [
        nearest("DTW, NO_CR", strides, partial(_dtw, "none")),
        nearest("DTW, SVM", strides, partial(_dtw, "svm")),
        nearest("no warping", strides, _stretched),
        Entry("bag of features", windows, _bag, "vocabulary", VOCABULARIES),
        network_entry("Conv1D", partial(_swings, data), methods.swing_network, settings=_RATES),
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
    "waist": _contest(HAPT, partial(_body_strides, HAPT), _waist_windows),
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
