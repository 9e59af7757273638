"""Casado et al. (2020): walking or not, by features, by shapes and by networks. Tables 3 to 5."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import evaluation, features, shapes, signals
from walkedu.apps.papers import methods
from walkedu.apps.papers.engine.answers import PAPER, UNSEEN, Answers, at_most
from walkedu.apps.papers.engine.contests import Contest, Entry, Trial
from walkedu.apps.papers.engine.jobs import Job, keras_turn
from walkedu.apps.papers.engine.people import (
    HAPT,
    JUDGES,
    MOTIONSENSE,
    SCORED,
    SPLITS,
    WISDM,
    Split,
    people,
    real_recordings,
    recordings,
)
from walkedu.apps.papers.engine.scores import ACCURACY, MEAN_RECALL, share
from walkedu.apps.papers.engine.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.apps.papers.methods import network_entry, svm_entry
from walkedu.datasets import HAPT_WALKING
from walkedu.recording import Recording, Windows
from walkedu.validation import Array, Indices

WALKING = "walking"
OTHER = "not walking"
CAMBRIDGE = "cambridge_steps"
_ON_FOOT = (*HAPT_WALKING, "walking", "stairs")
_NEITHER = ("run", "jogging", "kicking", "catch", "dribbling")  # neither walking nor done in place
_RECALLS = (share("sensitivity", WALKING), share("specificity", OTHER))
_CNN_RATE_HZ = 100


def _clear_cases(candidates: Iterable[Recording]) -> list[Recording]:
    return [r for r in candidates if r.spans() and not r.spans(*_NEITHER)]


def _forest_and_shapes(rate_hz: float, trees: int, penalty: float, seed: int = 0) -> list[Any]:
    """The two members of the paper's ensembles. Both take ``casado_windows``."""
    forest = evaluation.casado_classifiers(trees, seed)["random forest"]
    by_features = make_pipeline(features.CasadoFeatures(rate_hz), forest)
    by_shapes = make_pipeline(
        features.pick_channel("vertical", signals.CASADO_CHANNELS),
        shapes.SupportVectorPrototypes(),
        evaluation.scaled(CalibratedClassifierCV(SVC(C=penalty), ensemble=False)),
    )
    return [by_features, by_shapes]


# ---- The paper's tables, by its own protocol ---------------------------------------------------------------

_RUN = 20  # neighbouring windows that stay together when data is thinned, so that their overlap survives

PROTOTYPES: dict[str, shapes.PrototypeMap] = {
    "all support vectors": shapes.SupportVectorPrototypes(),
    "221 support vectors": shapes.SupportVectorPrototypes(221),
    "5 support vectors": shapes.SupportVectorPrototypes(5, "rfe"),
    "180 medoids": shapes.MedoidPrototypes(180),
    "10 medoids": shapes.MedoidPrototypes(10),
    "4 medoids": shapes.MedoidPrototypes(4),
    "2 medoids": shapes.MedoidPrototypes(2),
    "2 by exhaustive search": shapes.SupervisedPrototypes(2, "exhaustive"),
    "4 by breadth-first": shapes.SupervisedPrototypes(4, "breadth-first"),
    "10 by breadth-first": shapes.SupervisedPrototypes(10, "breadth-first"),
    "4 by annealing": shapes.SupervisedPrototypes(4, "annealing"),
    "10 by annealing": shapes.SupervisedPrototypes(10, "annealing"),
}
CNNS = {f"CNN {net}, {channel}": (net, channel) for net, channel in product("ab", ("vertical", "magnitude"))}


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


SIZES = sizes_of("casado", Sizes)


@lru_cache(2)
def _windows(data: str, rate_hz: int, overlap: float = 0.5) -> Windows:
    parts = []
    for recording in _clear_cases(real_recordings(data)):
        part = signals.casado_windows([recording], overlap=overlap, rate_hz=rate_hz)
        parts.append(replace(part, data=part.data.astype(np.float32)))  # half the memory
    windows = Windows.concatenate(parts)
    walking = np.isin(windows.labels, _ON_FOOT)
    return replace(windows, labels=np.where(walking, WALKING, OTHER))


def _answers(windows: Windows, same_people: Indices, unseen: Indices, sizes: Sizes) -> Answers:
    tests = {PAPER: at_most(same_people, sizes.test_windows), UNSEEN: at_most(unseen, sizes.test_windows)}
    return Answers(windows.labels, windows.walkers, tests)


def _balanced(windows: Windows, split: Split, sizes: Sizes) -> tuple[Windows, Answers]:
    """The paper's protocol: a balanced random training set of up to 70% of the rarer class. The rest is the test."""
    known, unseen = split.known_and_unseen(windows.walkers)
    rarer = np.unique(windows.labels[known], return_counts=True)[1].min()
    per_class = min(sizes.training_windows // 2, int(0.7 * rarer))
    train = known[evaluation.balance(windows.labels[known], per_class)]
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
    train, answers = _balanced(windows, split, sizes)
    extract = features.CasadoFeatures(windows.rate_hz)
    X = extract.transform(train)
    X_test = extract.transform(windows[answers.rows])
    _classify(X, train, X_test, answers, sizes, tuned=True)
    answers.add("commonest class", np.full(len(answers.rows), pd.Series(windows.labels).mode()[0]))
    return answers.table()


def by_shapes(data: str, split: Split, sizes: Sizes, prototypes: str) -> pd.DataFrame:
    windows = _windows(data, sizes.feature_and_shape_rate_hz)
    train, answers = _balanced(windows, split, sizes)
    vertical = train.channel("vertical")
    mapping = clone(PROTOTYPES[prototypes])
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
    members = _forest_and_shapes(windows.rate_hz, sizes.trees, penalty=10)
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
    protocol = _oversampled if oversampled else _balanced
    train, answers = protocol(windows, split, sizes)
    net, channel = CNNS[cnn]
    epochs = sizes.oversampled_epochs if oversampled else sizes.epochs
    with keras_turn():
        model = nets.NetClassifier({"a": nets.cnn_a, "b": nets.cnn_b}[net], epochs, batch_size=128)
        model.fit(train.channel(channel), train.labels)
        answers.add("network", model.predict(windows.channel(channel)[answers.rows]))
    return answers.table()


def _scored(method: str, answer: str, jobs: list[Job]) -> list[Row]:
    details = [Row(method, answer, score, jobs, detail=True) for score in _RECALLS]
    return [Row(method, answer, ACCURACY, jobs), *details]


def _tables(data: str, sizes: Sizes) -> Rows:
    def jobs(work: Callable[..., Any], *settings: Any) -> list[Job]:
        return [Job(work, (data, split, sizes, *settings)) for split in SPLITS[data]]

    classifiers = list(evaluation.CASADO_GRIDS)
    on_features = []
    for name in ["commonest class", *classifiers]:
        on_features += _scored(name, name, jobs(by_features))

    networks = []
    for oversampled, cnn in product((False, True), CNNS):
        method = f"{cnn}, oversampled" if oversampled else cnn
        networks += _scored(method, "network", jobs(by_network, cnn, oversampled))

    on_shapes = []
    for prototypes in PROTOTYPES:
        chosen = jobs(by_shapes, prototypes)
        if prototypes in ("all support vectors", "221 support vectors"):  # our data can have fewer
            on_shapes.append(Row(prototypes, "prototypes", "prototypes", chosen))
        for name in classifiers:
            on_shapes += _scored(f"{prototypes}, {name}", name, chosen)

    ensembles = _scored("weighted average", "weighted average", jobs(combined))
    for name in classifiers:
        ensembles += _scored(f"stack, {name}", name, jobs(combined))

    return {
        "Table 3: features": on_features,
        "Table 3: networks": networks,
        "Table 4: shapes": on_shapes,
        "Table 5: combinations": ensembles,
    }


def plan(size: str) -> Plan:
    return planned("casado", size, SIZES[size], lambda data: (_tables(data, SIZES[size]), {}))


# ---- Its claims, in contests on people who are held out ----------------------------------------------------

_PER_CLASS = 1211  # the paper trains on 2,422 windows
_PENALTIES = (0.1, 1, 10, 100)
_SCORES = (replace(MEAN_RECALL, name="balanced accuracy"), *_RECALLS, ACCURACY)


def _two_classes(recording: Recording) -> Recording:
    assert recording.labels is not None
    labels = np.where(np.isin(recording.labels, _ON_FOOT), WALKING, OTHER)
    if recording.source == CAMBRIDGE:  # its authors mark the walk, and the rest is handling and standing
        return replace(recording, labels=labels, walker=f"{recording.walker}, {recording.position}")
    return replace(recording, labels=np.where(recording.labels == "", "", labels))


def _wrists() -> list[Recording]:
    return [_two_classes(r) for r in _clear_cases(recordings(WISDM))]


def _positions() -> list[Recording]:
    """The scored set has no gyroscope, so every set's is replaced by the turning of gravity."""
    usable = []
    for r in _clear_cases(recordings(HAPT, WISDM, MOTIONSENSE, CAMBRIDGE)):
        up = signals.lowpass(r.acc, r.rate_hz, 0.5, order=2)
        up /= np.linalg.norm(up, axis=1, keepdims=True)
        turning = np.cross(np.gradient(up, axis=0) * r.rate_hz, up)
        usable.append(_two_classes(replace(r, gyr=turning)))
    return usable


def _features(source: Callable[[], list[Recording]]) -> Windows:
    return methods.as_table(signals.casado_windows(source(), rate_hz=50), features.CasadoFeatures(50))


def _vertical(source: Callable[[], list[Recording]], rate_hz: int, overlap: float = 0.5) -> Windows:
    def vertical(recording: Recording) -> Array:
        return signals.casado_channels(recording)[:, signals.CASADO_CHANNELS.index("vertical")]

    return signals.recording_windows(source(), vertical, 2.5, overlap, rate_hz=rate_hz)


def _swings(window_s: float, overlap: float) -> Windows:
    return methods.swing_windows(_wrists(), window_s, overlap)


def _on_more_windows(trial: Trial) -> Any:
    return methods.swing_network(trial.balanced(2000))


def _as_paper(method: Callable[[Trial], Any], trial: Trial) -> Any:
    return method(trial.balanced(_PER_CLASS))


def _prototypes(choose: Callable[[int], shapes.PrototypeMap], trial: Trial) -> Any:
    return trial.answer(make_pipeline(choose(trial.seed), evaluation.scaled(SVC(C=trial.setting))))


def _all_channels() -> Windows:
    return signals.casado_windows(_wrists(), rate_hz=50)


def _stack(trial: Trial) -> Any:
    stack = evaluation.Stack(_forest_and_shapes(50, 200, trial.setting, trial.seed), n_folds=3)
    return stack.fit(trial.train.data, trial.train.labels, trial.train.walkers).predict(trial.test)


def _cnn(trial: Trial, epochs: int = 64) -> Any:
    from walkedu import nets

    return trial.answer(
        nets.NetClassifier(nets.cnn_a, trial.epochs(epochs), 128, trial.setting, seed=trial.seed)
    )


def _oversampled_cnn(trial: Trial) -> Any:
    rows = evaluation.oversample(trial.train.labels, seed=trial.seed)
    return _cnn(replace(trial, train=trial.train[rows]), epochs=15)


def _first_45_s() -> Windows:
    """With the paper's 75% overlap, and shortened so that oversampling stays affordable."""
    return _vertical(lambda: [r.between(0, 45) for r in _wrists()], 50, overlap=0.75)


def _entries(source: Callable[[], list[Recording]], *prototypes: str) -> list[Entry]:
    table = partial(_features, source)
    vertical = partial(_vertical, source, 50)
    choices: dict[str, Callable[[int], shapes.PrototypeMap]] = {
        "all support vectors": lambda seed: shapes.SupportVectorPrototypes(),
        "10 medoids": lambda seed: shapes.MedoidPrototypes(10),
        "10 at random": lambda seed: shapes.RandomPrototypes(10, seed),
        "10 searched for": lambda seed: shapes.SupervisedPrototypes(10, "annealing", seed),
        "2 medoids": lambda seed: shapes.MedoidPrototypes(2),
        "2 searched for": lambda seed: shapes.SupervisedPrototypes(2, "annealing", seed),
    }
    return [
        Entry(
            "features, forest",
            table,
            partial(_as_paper, methods.forest),
            "features a split",
            (0.05, 0.15, 0.4, 1.0),  # from one feature to all
        ),
        svm_entry("features, SVM", table, partial(_as_paper, methods.svm), settings=_PENALTIES),
        *(
            svm_entry(
                name, vertical, partial(_as_paper, partial(_prototypes, choices[name])), settings=_PENALTIES
            )
            for name in prototypes or choices
        ),
        network_entry(
            "CNN a",
            partial(_vertical, source, 100),
            partial(_as_paper, _cnn),
            settings=(3e-4, 1e-3, 3e-3, 1e-2),
        ),
        Entry("always the commonest", table, methods.commonest),
    ]


CONTESTS = {
    "wrists": Contest(
        (WISDM,),
        _SCORES,
        JUDGES[WISDM],
        SCORED[WISDM],
        [
            *_entries(_wrists),
            Entry(
                "forest and shapes, stacked",
                _all_channels,
                partial(_as_paper, _stack),
                like="all support vectors",
            ),
            network_entry(
                "Conv1D, swing frame",
                partial(_swings, 2.5, 0.5),
                partial(_as_paper, methods.swing_network),
                settings=(1e-3, 3e-3, 1e-2, 3e-2),
            ),
            Entry(
                "Conv1D, 5 s windows", partial(_swings, 5, 0.75), _on_more_windows, like="Conv1D, swing frame"
            ),
        ],
    ),
    "oversampling": Contest(
        (WISDM,),
        _SCORES,
        (),
        SCORED[WISDM],
        [
            Entry(name, _first_45_s, _oversampled_cnn, "learning rate", (0.003,), deal=deal)
            for name, deal in [
                ("copies dealt", "copies"),
                ("windows dealt", "windows"),
                ("people held out", "people"),
            ]
        ],
    ),
    "positions": Contest(
        (CAMBRIDGE, HAPT, WISDM, MOTIONSENSE),
        _SCORES,
        [JUDGES[HAPT][0] + JUDGES[WISDM][0] + JUDGES[MOTIONSENSE][0]],
        people(CAMBRIDGE, range(1, 28)),
        _entries(_positions, "all support vectors", "10 medoids"),
    ),
}
