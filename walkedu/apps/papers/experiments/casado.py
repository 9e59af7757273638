"""Walking or not, as in Casado et al. (2020, section 5.2)."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import evaluation, shapes
from walkedu.apps.papers.experiments.trials import (
    PAPER,
    UNSEEN,
    WISDM,
    Answers,
    Split,
    at_most,
    keras_turn,
    real_recordings,
)
from walkedu.datasets import HAPT_WALKING, WISDM_IN_PLACE
from walkedu.features import CasadoFeatures, pick_channel
from walkedu.recording import Windows
from walkedu.signals import casado_windows
from walkedu.validation import Array, Indices

WALKING, OTHER = "walking", "not walking"
_WISDM_WALKING = ("walking", "stairs")
_CNN_RATE_HZ = 100
_RUN = 20  # neighbouring windows that stay together when data is thinned, so that their overlap survives

PROTOTYPES: dict[str, shapes.PrototypeMap] = {
    "all support vectors": shapes.SupportVectorPrototypes(),
    "221 support vectors": shapes.SupportVectorPrototypes(221),
    "5 support vectors": shapes.SupportVectorPrototypes(5, "rfe"),
    **{f"{k} medoids": shapes.MedoidPrototypes(k) for k in (180, 10, 4, 2)},
    "2 by exhaustive search": shapes.SupervisedPrototypes(2, "exhaustive"),
    **{
        f"{k} by {search}": shapes.SupervisedPrototypes(k, search)
        for search in ("breadth-first", "annealing")
        for k in (4, 10)
    },
}
CNNS = {f"CNN {net}, {channel}": (net, channel) for net in "ab" for channel in ("vertical", "magnitude")}


@dataclass(frozen=True)
class Sizes:
    """The defaults are the paper's."""

    training_windows: int = 2422
    test_windows: int | None = None
    feature_and_shape_rate_hz: int = 100
    trees: int = 400
    tuning_folds: int = 10
    tuned_shapes: bool = True
    epochs: int = 64
    windows_to_oversample: int = 15_800
    oversampled_epochs: int = 64


@lru_cache(2)
def _windows(data: str, rate_hz: int, overlap: float = 0.5) -> Windows:
    recordings = real_recordings(data)
    if data == WISDM:  # jogging and ball games are neither
        recordings = [r for r in recordings if r.spans()[0][0] in (*_WISDM_WALKING, *WISDM_IN_PLACE)]
    parts = (casado_windows([recording], overlap=overlap, rate_hz=rate_hz) for recording in recordings)
    windows = Windows.concatenate(
        [replace(part, data=part.data.astype(np.float32)) for part in parts]
    )  # half the memory
    walking = np.isin(windows.labels, _WISDM_WALKING if data == WISDM else HAPT_WALKING)
    return replace(windows, labels=np.where(walking, WALKING, OTHER))


def _answers(windows: Windows, same_people: Indices, unseen: Indices, sizes: Sizes) -> Answers:
    tests = {PAPER: at_most(same_people, sizes.test_windows), UNSEEN: at_most(unseen, sizes.test_windows)}
    return Answers(windows.labels, windows.walkers, tests)


def _balanced(windows: Windows, split: Split, sizes: Sizes) -> tuple[Windows, Answers]:
    """The paper's protocol: a balanced random training set of up to 70% of the rarer class. The rest is the test."""
    known, unseen = split.known_and_unseen(windows.walkers)
    rarer = np.unique(windows.labels[known], return_counts=True)[1].min()
    train = known[
        evaluation.balance(windows.labels[known], min(sizes.training_windows // 2, int(0.7 * rarer)))
    ]
    return windows[train], _answers(windows, np.setdiff1d(known, train), unseen, sizes)


def _classify(X: Array, train: Windows, X_test: Array, answers: Answers, sizes: Sizes, tuned: bool) -> None:
    each_alone = np.arange(len(train))  # the paper's tuning folds ignore who is who
    for name, model in evaluation.casado_classifiers(sizes.trees).items():
        if tuned:
            fitted = evaluation.tune(name, X, train.labels, each_alone, sizes.tuning_folds, trees=sizes.trees)
        else:
            fitted = model.fit(X, train.labels)
        answers.add(name, fitted.predict(X_test))


def by_features(data: str, split: Split, sizes: Sizes) -> pd.DataFrame:
    windows = _windows(data, sizes.feature_and_shape_rate_hz)
    (train, answers), extract = _balanced(windows, split, sizes), CasadoFeatures(windows.rate_hz)
    _classify(extract.transform(train), train, extract.transform(windows[answers.rows]), answers, sizes, True)
    answers.add("commonest class", np.full(len(answers.rows), pd.Series(windows.labels).mode()[0]))
    return answers.table()


def by_shapes(data: str, split: Split, sizes: Sizes, prototypes: str) -> pd.DataFrame:
    windows = _windows(data, sizes.feature_and_shape_rate_hz)
    train, answers = _balanced(windows, split, sizes)
    vertical, mapping = train.channel("vertical"), clone(PROTOTYPES[prototypes])
    if isinstance(mapping, shapes.SupportVectorPrototypes) and mapping.k:  # an easy task leaves few of them
        mapping.k = min(mapping.k, len(SVC().fit(vertical, train.labels).support_))
    X = mapping.fit_transform(vertical, train.labels)
    X_test = mapping.transform(windows.channel("vertical")[answers.rows])
    _classify(X, train, X_test, answers, sizes, sizes.tuned_shapes)
    answers.measure("prototypes", X.shape[1])
    return answers.table()


def combined(data: str, split: Split, sizes: Sizes) -> pd.DataFrame:
    windows = _windows(data, sizes.feature_and_shape_rate_hz)
    train, answers = _balanced(windows, split, sizes)
    members = [
        make_pipeline(
            CasadoFeatures(windows.rate_hz), evaluation.casado_classifiers(sizes.trees)["random forest"]
        ),
        make_pipeline(
            pick_channel("vertical", windows.channels),
            shapes.SupportVectorPrototypes(),
            evaluation.scaled(CalibratedClassifierCV(SVC(C=10), ensemble=False)),
        ),
    ]
    average = evaluation.WeightedAverage(members, sizes.tuning_folds)
    average.fit(train.data, train.labels, walkers=np.arange(len(train)))
    opinions = average.opinions(windows.data[answers.rows])
    answers.add("weighted average", average.classes_[(opinions @ average.weights_ > 0.5).astype(int)])
    _classify(average.out_of_fold_, train, opinions, answers, sizes, tuned=False)
    return answers.table()


def _oversampled(windows: Windows, split: Split, sizes: Sizes) -> tuple[Windows, Answers]:
    """The paper's order, with its leak: oversample first, and then deal out 70% for training."""
    known, unseen = split.known_and_unseen(windows.walkers)
    runs = np.arange(len(known)) // _RUN
    known = known[np.isin(runs, at_most(np.unique(runs), sizes.windows_to_oversample // _RUN))]
    repeated = np.random.default_rng(0).permutation(known[evaluation.oversample(windows.labels[known])])
    train, test = np.split(repeated, [int(0.7 * len(repeated))])
    return windows[train], _answers(windows, test, unseen, sizes)


def by_network(data: str, split: Split, sizes: Sizes, cnn: str, oversampled: bool) -> pd.DataFrame:
    from walkedu import nets

    windows = _windows(data, _CNN_RATE_HZ, 0.75 if oversampled else 0.5)
    train, answers = (_oversampled if oversampled else _balanced)(windows, split, sizes)
    net, channel = CNNS[cnn]
    epochs = sizes.oversampled_epochs if oversampled else sizes.epochs
    with keras_turn():
        model = nets.NetClassifier({"a": nets.cnn_a, "b": nets.cnn_b}[net], epochs, batch_size=128)
        model.fit(train.channel(channel), train.labels)
        answers.add("network", model.predict(windows.channel(channel)[answers.rows]))
    return answers.table()
