"""Level, stairs and slopes from one stride, as in Ngo et al. (2012, section 3)."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd
from numpy.typing import NDArray
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import datasets, evaluation, shapes, signals, steps
from walkedu.apps.papers.experiments.trials import HAPT, OFFICIAL, UNSEEN, Answers, real_recordings
from walkedu.features import BagOfFeatures
from walkedu.recording import Recording
from walkedu.validation import Indices

FIVE = ("walk", "upstairs", "downstairs", "upslope", "downslope")
VOCABULARIES = (14, 50, 100)  # the paper's 14 suited its own data
_RATE_HZ = 50


@dataclass(frozen=True)
class Sizes:
    """The defaults are the paper's."""

    simulated_people: int = 97
    templates_per_class: int | None = None


@cache
def _recordings(data: str, people: int) -> list[Recording]:
    if data == HAPT:
        return real_recordings(HAPT)
    return datasets.simulate_people(people, [(activity, 20) for activity in FIVE], _RATE_HZ)


def _split(data: str, sizes: Sizes, walkers: NDArray[Any]) -> tuple[Indices, Indices]:
    if data == HAPT:
        return OFFICIAL[0].known_and_unseen(walkers)
    people = _recordings(data, sizes.simulated_people)
    return evaluation.hold_out(walkers, [person.walker for person in people[len(people) * 53 // 97 :]])


def by_strides(data: str, sizes: Sizes) -> pd.DataFrame:
    strides = steps.cut_strides(_recordings(data, sizes.simulated_people)).only(FIVE)
    train, test = _split(data, sizes, strides.walkers)
    if sizes.templates_per_class:
        train = train[evaluation.balance(strides.labels[train], sizes.templates_per_class)]
    recogniser = shapes.InterClassRecogniser(second_stage="svm").fit(
        strides.data[train], strides.labels[train]
    )
    vectors = recogniser.similarities(strides.data[test])
    answers = Answers(strides.labels, strides.walkers, {UNSEEN: test})
    answers.add("NO_CR", recogniser.classes_[vectors.argmax(axis=1)])
    knn = shapes.second_stage_classifier("knn").fit(recogniser.vectors_, recogniser.labels_)
    answers.add("kNN", knn.predict(vectors))
    answers.add("SVM", recogniser.classifier_.predict(vectors))
    return answers.table()


def by_bag(data: str, sizes: Sizes) -> pd.DataFrame:
    recordings = _recordings(data, sizes.simulated_people)
    windows = signals.recording_windows(recordings, lambda r: signals.body_frame(r.acc, _RATE_HZ), 2.0).only(
        FIVE
    )
    train, test = _split(data, sizes, windows.walkers)
    model = make_pipeline(BagOfFeatures(_RATE_HZ, snippet_s=0.06), evaluation.scaled(SVC(kernel="linear")))
    folds = evaluation.folds(windows.labels[train], windows.walkers[train], 2)
    tuned = GridSearchCV(model, {"bagoffeatures__vocabulary": VOCABULARIES}, cv=folds, error_score="raise")
    answers = Answers(windows.labels, windows.walkers, {UNSEEN: test})
    answers.add(
        "bag of features", tuned.fit(windows.data[train], windows.labels[train]).predict(windows.data[test])
    )
    return answers.table()
