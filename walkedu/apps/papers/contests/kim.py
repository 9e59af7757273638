"""Convolution, recurrence, attention and features, on four sets of 3 s windows."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from walkedu import datasets, features, signals
from walkedu.apps.papers.contests import methods
from walkedu.apps.papers.contests.methods import network_entry
from walkedu.apps.papers.contests.rules import JUDGES, SCORED, Contest, Entry, Trial, people, recordings
from walkedu.apps.papers.experiments.trials import HAPT, SIMULATED, WISDM
from walkedu.apps.papers.scores import MEAN_RECALL, WEIGHTED_F1, f1_of
from walkedu.recording import Windows

DAPHNET = "daphnet"
_STEPS_HZ = 50 / 3  # 50 steps a window, since a recurrent network's cost grows with their number
_RECURRENT_RATES, _CONV1D_RATES = (0.007, 0.02), (0.003, 0.01)


def _hapt(rate_hz: float) -> Windows:
    return signals.sensor_windows(recordings(HAPT), 3.0, rate_hz=rate_hz)


def _wisdm(rate_hz: float) -> Windows:
    return signals.sensor_windows(recordings(WISDM), 3.0, 0, rate_hz=rate_hz)


def _styles(rate_hz: float) -> Windows:
    plan = [datasets.Bout.in_style(style, 24) for style in datasets.STYLES]
    walks = datasets.simulate_people(30, plan, 50, placement="wrist")
    named = [replace(walk, walker=f"{SIMULATED} {number}") for number, walk in enumerate(walks)]
    return signals.sensor_windows(named, 3.0, 0, rate_hz=rate_hz)


def _daphnet(rate_hz: float) -> Windows:
    places = [
        {r.name: r.acc for r in datasets.load_daphnet(position=at)} for at in ("ankle", "thigh", "trunk")
    ]
    return signals.recording_windows(
        recordings(DAPHNET), lambda r: np.hstack([place[r.name] for place in places]), 3.0, 0, rate_hz=rate_hz
    )


def _features(cut: Callable[[float], Windows]) -> Windows:
    windows = cut(50)
    return methods.as_table(windows, features.TsfreshFeatures(50, windows.channels))


def _network(kind: str, trial: Trial, detail: bool = True, units: int | None = 32, epochs: int = 25) -> Any:
    from walkedu import nets

    recurrent = partial(nets.recurrent, kind=kind, units=units)
    build = partial(nets.conv1d if kind == "Conv1D" else recurrent, detail=detail)
    return trial.answer(nets.NetClassifier(build, trial.epochs(epochs), 64, trial.setting, 12, trial.seed))


def _entries(cut: Callable[[float], Windows], *recurrent: str) -> list[Entry]:
    short, conv1d = partial(cut, _STEPS_HZ), partial(_network, "Conv1D")
    return [
        network_entry("Conv1D", short, conv1d, settings=_CONV1D_RATES),
        *(
            network_entry(kind, short, partial(_network, kind), settings=_RECURRENT_RATES)
            for kind in recurrent
        ),
        Entry("features, SVM", partial(_features, cut), methods.svm, "C", (3, 30)),
        Entry("Conv1D, windows dealt", short, conv1d, like="Conv1D", deal="windows"),
        Entry("always the commonest", short, methods.commonest),
    ]


def _untuned(entry: Entry) -> Entry:
    """Five people are too few to set some aside for tuning, so each method keeps its first setting."""
    return replace(entry, settings=entry.settings[:1])


_FULL_RATE, _CONV1D = partial(_hapt, 50), partial(_network, "Conv1D")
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
        (WISDM,), [WEIGHTED_F1], JUDGES[WISDM], [sum(SCORED[WISDM], ())], _entries(_wisdm, *_GRUS)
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
