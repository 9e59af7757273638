"""Kim et al. (2021): features, convolution, recurrence and attention. Tables 5, 6 and 8, and the blind test.

The paper does not give its split; our tables test a random fifth.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from walkedu import datasets, evaluation, features, signals
from walkedu.apps.papers import methods
from walkedu.apps.papers.engine.answers import TRAINING, UNSEEN
from walkedu.apps.papers.engine.contests import Contest, Entry, Trial
from walkedu.apps.papers.engine.jobs import Job, keras_turn
from walkedu.apps.papers.engine.people import (
    HAPT,
    JUDGES,
    SCORED,
    SIMULATED,
    SPLITS,
    WISDM,
    Split,
    dealt,
    people,
    real_recordings,
    recordings,
)
from walkedu.apps.papers.engine.scores import ACCURACY, MEAN_RECALL, WEIGHTED_F1, f1_of
from walkedu.apps.papers.engine.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.apps.papers.methods import network_entry
from walkedu.recording import Recording, Windows
from walkedu.validation import Array

_RATE_HZ = 50


@cache
def _simulated(count: int, seconds: int) -> list[Recording]:
    bouts = [datasets.Bout.in_style(style, seconds) for style in datasets.STYLES]
    return datasets.simulate_people(count, bouts, _RATE_HZ, placement="wrist")


# ---- The paper's tables, by its own protocol ---------------------------------------------------------------

FEATURE_CLASSIFIERS = ("naive Bayes", "random forest", "RBF SVM")
_NETWORKS = ("GRU", "LSTM", "GRU + attention", "LSTM + attention", "Conv1D")
_TABLE_8 = ("Conv1D", "bi-LSTM", "LSTM", "LSTM + attention", "GRU + attention")
_LENGTHS_S = (2.0, 3.0)
_ON_TRAINING = [replace(score, name=f"training {score.name}") for score in (WEIGHTED_F1, ACCURACY)]


@dataclass(frozen=True)
class Sizes:
    """The defaults are the paper's, where it gives one."""

    simulated_people: int = 36
    simulated_seconds_per_style: int = 255
    training_windows: int | None = None
    conv1d_epochs: int = 40
    recurrent_epochs: int = 40
    recurrent_units: int | None = field(default=None, metadata={"none": "one per sample"})
    recurrent_samples_averaged: int = 1
    recurrent_learning_rate: float = 1e-3
    all_tsfresh_features: bool = True
    tsfresh_windows_per_set: int | None = None
    conv1d_learning_rate: float = 1e-3


SIZES = sizes_of("kim", Sizes)


@lru_cache(2)
def _windows(data: str, sizes: Sizes, window_s: float, overlap: float) -> Windows:
    if data == SIMULATED:
        walks = _simulated(sizes.simulated_people, sizes.simulated_seconds_per_style)
    else:
        walks = real_recordings(data)
    return signals.sensor_windows(walks, window_s, overlap, rate_hz=_RATE_HZ)


def _milliseconds(call: Callable[[Array], Any], batch: Array, repeats: int = 15) -> float:
    """The median time for one row. The first call is left out, since it may compile."""
    times = []
    for row in range(repeats + 1):
        start = time.perf_counter()
        call(batch[row : row + 1])
        times.append(time.perf_counter() - start)
    return 1000 * float(np.median(times[1:]))


def by_features(data: str, split: Split, sizes: Sizes, window_s: float) -> pd.DataFrame:
    windows = _windows(data, sizes, window_s, 0)
    count = sizes.tsfresh_windows_per_set
    train, answers = dealt(windows, split, count, count)
    extract = features.TsfreshFeatures(_RATE_HZ, windows.channels, sizes.all_tsfresh_features)
    X = extract.transform(windows.data[answers.rows])
    labels = windows.labels[train]
    X = features.BenjaminiYekutieli().fit(X[: len(train)], labels).transform(X)  # training rows come first
    answers.measure("ms of tsfresh", _milliseconds(extract.transform, windows.data, repeats=5))
    for name in FEATURE_CLASSIFIERS:
        model = evaluation.casado_classifiers(trees=100)[name].fit(X[: len(train)], labels)
        answers.add(name, model.predict(X))
        answers.measure(f"ms of {name}", _milliseconds(model.predict, X))
    return answers.table()


def by_network(
    data: str, split: Split, sizes: Sizes, window_s: float, kind: str, overlap: float = 0
) -> pd.DataFrame:
    from walkedu import nets

    windows = _windows(data, sizes, window_s, overlap)
    train, answers = dealt(windows, split, sizes.training_windows)
    if kind == "Conv1D":
        X = windows.data
        model = nets.NetClassifier(nets.conv1d, sizes.conv1d_epochs, learning_rate=sizes.conv1d_learning_rate)
    else:
        averaged = sizes.recurrent_samples_averaged
        length = windows.data.shape[1] // averaged
        X = windows.data[:, : length * averaged].reshape(len(windows), length, averaged, -1).mean(axis=2)
        build = partial(nets.recurrent, kind=kind, units=sizes.recurrent_units)
        model = nets.NetClassifier(build, sizes.recurrent_epochs, learning_rate=sizes.recurrent_learning_rate)
    with keras_turn():
        answers.add(kind, model.fit(X[train], windows.labels[train]).predict(X[answers.rows]))
        answers.measure(f"ms of {kind}", _milliseconds(model.model_.predict_on_batch, X))
    return answers.table()


def _tables(data: str, sizes: Sizes) -> tuple[Rows, dict[str, str]]:
    def jobs(model: str, window_s: float = 3.0, overlap: float = 0) -> list[Job]:
        if model in (*FEATURE_CLASSIFIERS, "tsfresh"):
            return [Job(by_features, (data, split, sizes, window_s)) for split in SPLITS[data]]
        return [Job(by_network, (data, split, sizes, window_s, model, overlap)) for split in SPLITS[data]]

    def scores(models: Sequence[str]) -> list[Row]:
        rows = []
        for window_s, model in product(_LENGTHS_S, models):
            row = Row(f"{model}, {window_s:g} s", model, WEIGHTED_F1, jobs(model, window_s))
            rows += [row, replace(row, score=ACCURACY, detail=True)]
            rows += [replace(row, score=score, test=TRAINING, detail=True) for score in _ON_TRAINING]
        return rows

    times = [
        Row(f"{model}, {window_s:g} s", f"ms of {model}", "ms a window", jobs(model, window_s))
        for window_s in _LENGTHS_S
        for model in ("tsfresh", *FEATURE_CLASSIFIERS, *_NETWORKS)
    ]
    overlap, column = (0.5, "HAPT") if data == HAPT else (0, "its own watch data")
    table_8 = f"Table 8: against the paper on {column}"
    tables = {
        "Table 5: features": scores(FEATURE_CLASSIFIERS),
        "Table 5: networks": scores(_NETWORKS),
        "Section 4.2: blind test": [
            Row(model, model, WEIGHTED_F1, jobs(model), UNSEEN) for model in _NETWORKS
        ],
        "Table 6: time to classify": times,
        table_8: [Row(model, model, WEIGHTED_F1, jobs(model, overlap=overlap)) for model in _TABLE_8],
    }
    cut = "that overlap by half" if overlap else "without overlap"
    return tables, {table_8: f"Windows of 3 s {cut}, as there."}


def plan(size: str) -> Plan:
    return planned("kim", size, SIZES[size], lambda data: _tables(data, SIZES[size]))


# ---- Its claims, in contests on people who are held out ----------------------------------------------------

DAPHNET = "daphnet"
_STEPS_HZ = 50 / 3  # 50 steps a window, since a recurrent network's cost grows with their number
_RECURRENT_RATES = (0.007, 0.02)
_CONV1D_RATES = (0.003, 0.01)


def _hapt(rate_hz: float) -> Windows:
    return signals.sensor_windows(recordings(HAPT), 3.0, rate_hz=rate_hz)


def _wisdm(rate_hz: float) -> Windows:
    return signals.sensor_windows(recordings(WISDM), 3.0, 0, rate_hz=rate_hz)


def _styles(rate_hz: float) -> Windows:
    walks = _simulated(30, 24)
    named = [replace(walk, walker=f"{SIMULATED} {number}") for number, walk in enumerate(walks)]
    return signals.sensor_windows(named, 3.0, 0, rate_hz=rate_hz)


def _daphnet(rate_hz: float) -> Windows:
    by_place = []
    for place in ("ankle", "thigh", "trunk"):
        by_place.append({r.name: r.acc for r in datasets.load_daphnet(position=place)})

    def all_three(recording: Recording) -> Array:
        return np.hstack([acc_by_name[recording.name] for acc_by_name in by_place])

    return signals.recording_windows(recordings(DAPHNET), all_three, 3.0, 0, rate_hz=rate_hz)


def _features(cut: Callable[[float], Windows]) -> Windows:
    windows = cut(50)
    return methods.as_table(windows, features.TsfreshFeatures(50, windows.channels))


def _network(kind: str, trial: Trial, detail: bool = True, units: int | None = 32, epochs: int = 25) -> Any:
    from walkedu import nets

    recurrent = partial(nets.recurrent, kind=kind, units=units)
    build = partial(nets.conv1d if kind == "Conv1D" else recurrent, detail=detail)
    return trial.answer(nets.NetClassifier(build, trial.epochs(epochs), 64, trial.setting, 12, trial.seed))


_CONV1D = partial(_network, "Conv1D")


def _entries(cut: Callable[[float], Windows], *recurrent: str) -> list[Entry]:
    short = partial(cut, _STEPS_HZ)
    return [
        network_entry("Conv1D", short, _CONV1D, settings=_CONV1D_RATES),
        *(
            network_entry(kind, short, partial(_network, kind), settings=_RECURRENT_RATES)
            for kind in recurrent
        ),
        Entry("features, SVM", partial(_features, cut), methods.svm, "C", (3, 30)),
        Entry("Conv1D, windows dealt", short, _CONV1D, like="Conv1D", deal="windows"),
        Entry("always the commonest", short, methods.commonest),
    ]


def _untuned(entry: Entry) -> Entry:
    """Five people are too few to set some aside for tuning, so each method keeps its first setting."""
    return replace(entry, settings=entry.settings[:1])


# Dealing windows at random brings three gifts at once: more people to train on, the tested person among them,
# and each tested window's neighbours. These entries add the first, and then the second.
_WHY_DEALING_FLATTERS = [
    Entry("Conv1D, one person held out", partial(_wisdm, _STEPS_HZ), _CONV1D, like="Conv1D", deal="person"),
    Entry("Conv1D, blocks dealt", partial(_wisdm, _STEPS_HZ), _CONV1D, like="Conv1D", deal="blocks"),
]
_FULL_RATE = partial(_hapt, 50)
_AT_50_HZ = [
    network_entry("Conv1D, 50 Hz", _FULL_RATE, _CONV1D, settings=_CONV1D_RATES),
    Entry("Conv1D, 50 Hz, no detail layer", _FULL_RATE, partial(_CONV1D, detail=False), like="Conv1D, 50 Hz"),
    network_entry(
        "GRU + attention, the paper's size",
        _FULL_RATE,
        partial(_network, "GRU + attention", detail=False, units=None, epochs=12),
        settings=(0.001,),
        seeds=1,
    ),
]
_GRUS = ("GRU", "GRU + attention")
CONTESTS = {
    "hapt": Contest(
        (HAPT,),
        [WEIGHTED_F1],
        JUDGES[HAPT],
        SCORED[HAPT],
        [*_entries(_hapt, *_GRUS, "LSTM", "LSTM + attention"), *_AT_50_HZ],
    ),
    "wrists": Contest(
        (WISDM,),
        [WEIGHTED_F1],
        JUDGES[WISDM],
        [sum(SCORED[WISDM], ())],
        [*_entries(_wisdm, *_GRUS), *_WHY_DEALING_FLATTERS],
    ),
    "simulated styles": Contest(
        (SIMULATED,),
        [WEIGHTED_F1],
        people(SIMULATED, range(6)),
        people(SIMULATED, range(20, 30)),
        _entries(_styles, *_GRUS),
    ),
    "freezing": Contest(
        (DAPHNET,),
        [WEIGHTED_F1, f1_of("freeze"), MEAN_RECALL],
        (),
        people(DAPHNET, [1], [2], [3], [6], [7]),
        [_untuned(entry) for entry in _entries(_daphnet, "LSTM", "LSTM + attention", "GRU + attention")],
    ),
}
