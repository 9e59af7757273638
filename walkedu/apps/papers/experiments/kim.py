"""Features against convolutional and recurrent networks, as in Kim et al. (2021, sections 4 and 5).

The paper does not give its split; ours tests a random fifth.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from walkedu import datasets, evaluation, features, signals
from walkedu.apps.papers.experiments.trials import SIMULATED, Split, dealt, keras_turn, real_recordings
from walkedu.recording import Recording, Windows
from walkedu.validation import Array

FEATURE_CLASSIFIERS = ("naive Bayes", "random forest", "RBF SVM")
_RATE_HZ = 50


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


@cache
def _simulated(people: int, seconds: int) -> list[Recording]:
    plan = [datasets.Bout.in_style(style, seconds) for style in datasets.STYLES]
    return datasets.simulate_people(people, plan, _RATE_HZ, placement="wrist")


@lru_cache(2)
def _windows(data: str, sizes: Sizes, window_s: float, overlap: float) -> Windows:
    if data == SIMULATED:
        recordings = _simulated(sizes.simulated_people, sizes.simulated_seconds_per_style)
    else:
        recordings = real_recordings(data)
    return signals.sensor_windows(recordings, window_s, overlap, rate_hz=_RATE_HZ)


def _milliseconds(call: Callable[[Array], Any], batch: Array, repeats: int = 15) -> float:
    """The median time for one row. The first call is left out, since it may compile."""
    times = []
    for row in range(repeats + 1):
        start = time.perf_counter()
        call(batch[row : row + 1])
        times.append(time.perf_counter() - start)
    return 1000 * float(np.median(times[1:]))


def by_features(data: str, split: Split, sizes: Sizes, window_s: float) -> pd.DataFrame:
    windows, count = _windows(data, sizes, window_s, 0), sizes.tsfresh_windows_per_set
    train, answers = dealt(windows, split, count, count)
    extract = features.TsfreshFeatures(_RATE_HZ, windows.channels, sizes.all_tsfresh_features)
    X, labels = extract.transform(windows.data[answers.rows]), windows.labels[train]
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
