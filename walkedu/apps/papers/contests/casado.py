"""Walking or not: features, prototypes and networks on the same people."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from sklearn.calibration import CalibratedClassifierCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import datasets, evaluation, shapes, signals
from walkedu.apps.papers.contests import methods
from walkedu.apps.papers.contests.methods import network_entry, svm_entry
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
from walkedu.apps.papers.experiments.casado import OTHER, WALKING
from walkedu.apps.papers.experiments.trials import HAPT, WISDM
from walkedu.apps.papers.scores import ACCURACY, MEAN_RECALL, share
from walkedu.features import CasadoFeatures, pick_channel
from walkedu.recording import Recording, Windows

CAMBRIDGE = "cambridge_steps"
_ON_FOOT = (*datasets.HAPT_WALKING, "walking", "stairs")
_NEITHER = ("run", "jogging", "kicking", "catch", "dribbling")
_PER_CLASS = 1211  # the paper trains on 2,422 windows
_SCORES = (
    replace(MEAN_RECALL, name="balanced accuracy"),
    share("sensitivity", WALKING),
    share("specificity", OTHER),
    ACCURACY,
)


def _two_classes(recording: Recording) -> Recording:
    assert recording.labels is not None
    labels = np.where(np.isin(recording.labels, _ON_FOOT), WALKING, OTHER)
    if recording.source == CAMBRIDGE:  # its authors mark the walk, and the rest is handling and standing
        return replace(recording, labels=labels, walker=f"{recording.walker}, {recording.position}")
    return replace(recording, labels=np.where(recording.labels == "", "", labels))


def _wrists() -> list[Recording]:
    return [_two_classes(r) for r in recordings(WISDM) if r.spans()[0][0] not in _NEITHER]


def _positions() -> list[Recording]:
    """The scored set has no gyroscope, so every set's is replaced by the turning of gravity."""
    usable = []
    for r in recordings(HAPT, WISDM, MOTIONSENSE, CAMBRIDGE):
        if r.spans() and not r.spans(*_NEITHER):
            up = signals.lowpass(r.acc, r.rate_hz, 0.5, order=2)
            up /= np.linalg.norm(up, axis=1, keepdims=True)
            usable.append(_two_classes(replace(r, gyr=np.cross(np.gradient(up, axis=0) * r.rate_hz, up))))
    return usable


def _features(source: Callable[[], list[Recording]]) -> Windows:
    return methods.as_table(signals.casado_windows(source(), rate_hz=50), CasadoFeatures(50))


def _vertical(source: Callable[[], list[Recording]], rate_hz: int) -> Windows:
    return signals.recording_windows(
        source(), lambda r: signals.casado_channels(r)[:, 5], 2.5, rate_hz=rate_hz
    )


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
    by_features = make_pipeline(
        CasadoFeatures(50), evaluation.casado_classifiers(200, trial.seed)["random forest"]
    )
    by_shapes = make_pipeline(
        pick_channel("vertical", signals.CASADO_CHANNELS),
        shapes.SupportVectorPrototypes(),
        evaluation.scaled(CalibratedClassifierCV(SVC(C=trial.setting), ensemble=False)),
    )
    stack = evaluation.Stack([by_features, by_shapes], n_folds=3)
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
    starts = [r.between(0, 45) for r in _wrists()]
    return signals.recording_windows(
        starts, lambda r: signals.casado_channels(r)[:, 5], 2.5, 0.75, rate_hz=50
    )


def _entries(source: Callable[[], list[Recording]], *prototypes: str) -> list[Entry]:
    table, vertical = partial(_features, source), partial(_vertical, source, 50)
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
            (0.05, 0.15, 0.4),
        ),
        svm_entry("features, SVM", table, partial(_as_paper, methods.svm)),
        *(
            svm_entry(name, vertical, partial(_as_paper, partial(_prototypes, choices[name])))
            for name in prototypes or choices
        ),
        network_entry(
            "CNN a", partial(_vertical, source, 100), partial(_as_paper, _cnn), settings=(3e-4, 1e-3, 3e-3)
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
                "Conv1D, swing frame", partial(_swings, 2.5, 0.5), partial(_as_paper, methods.swing_network)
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
