"""The cuts and methods that several papers' contests share."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.svm import SVC

from walkedu import evaluation, signals
from walkedu.apps.papers.engine.contests import Entry, Trial
from walkedu.recording import Recording, Windows

RATES = (0.001, 0.003, 0.01)


def as_table(windows: Windows, feature_set: Any) -> Windows:
    """The same examples, each described by its features. A method then reads ``data[:, 0]``."""
    table = feature_set.table(windows)
    return replace(windows, data=table.to_numpy()[:, None], channels=tuple(table.columns))


def on_table(trial: Trial, model: Any) -> Any:
    return model.fit(trial.train.data[:, 0], trial.train.labels).predict(trial.test[:, 0])


def svm(trial: Trial) -> Any:
    return on_table(trial, evaluation.scaled(SVC(C=trial.setting)))


def forest(trial: Trial) -> Any:
    return on_table(trial, RandomForestClassifier(200, max_features=trial.setting, random_state=trial.seed))


def commonest(trial: Trial) -> Any:
    names, counts = np.unique(trial.train.labels, return_counts=True)
    return np.full(len(trial.test), names[counts.argmax()])


def swing_windows(recordings: Iterable[Recording], window_s: float = 3.0, overlap: float = 0.75) -> Windows:
    windows = signals.sensor_windows(recordings, window_s, overlap, rate_hz=25)
    return replace(windows, data=signals.swing_frame(windows.data), channels=signals.SWING_CHANNELS)


def swing_classifier(learning_rate: float, epochs: int = 25, seed: int = 0) -> Any:
    """The course's own recipe, for ``swing_windows``."""
    from walkedu import nets

    return nets.NetClassifier(
        nets.conv1d, epochs, learning_rate=learning_rate, tilt_deg=12, seed=seed, augment=nets.other_walkers
    )


def swing_network(trial: Trial) -> Any:
    return trial.answer(swing_classifier(trial.setting, trial.epochs(25), trial.seed))


network_entry = partial(Entry, tunes="learning rate", settings=RATES)
svm_entry = partial(Entry, tunes="C", settings=(1, 10, 100))
