"""Stacked denoising autoencoders and their rivals, as in Gu et al. (2018, section IV)."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd
from sklearn.pipeline import make_pipeline

from walkedu import datasets, evaluation, features, signals
from walkedu.apps.papers.experiments.trials import HAPT, Split, dealt, keras_turn, real_recordings
from walkedu.recording import Recording, Windows

EIGHT = ("still", "walk", "gesture", "run", "upstairs", "downstairs", "lift_up", "lift_down")
_RATE_HZ, _BOUT_S = 32, 30


@dataclass(frozen=True)
class Sizes:
    """The defaults are the paper's. Twelve people doing nine rounds give about its 12,822 segments."""

    simulated_people: int = 12
    simulated_rounds: int = 9
    units_divided_by: int = 1
    pretraining_epochs: int = 200
    tuning_epochs: int = 100
    learning_rate: float = 1e-3
    whitened_samples: bool = True  # otherwise standardised, which a small network learns more from


@dataclass(frozen=True)
class Variant:
    """The defaults are the paper's main setting. No ``sensors`` means all that the data has."""

    sensors: tuple[str, ...] | None = None
    layers: int = 2
    units: int = 1000
    noise: float = 0.5
    window_s: float = 2.0
    domain: str = "time"
    training_share: float = 1.0


def sensors_of(data: str) -> tuple[str, ...]:
    return ("acc", "gyr") if data == HAPT else features.GU_SENSORS


@cache
def _simulated(people: int, rounds: int) -> list[Recording]:
    plan = [(activity, _BOUT_S) for activity in EIGHT] * rounds
    return datasets.simulate_people(people, plan, _RATE_HZ, placement="hand")


@lru_cache(4)
def _windows(data: str, sizes: Sizes, window_s: float) -> Windows:
    recordings = (
        real_recordings(HAPT) if data == HAPT else _simulated(sizes.simulated_people, sizes.simulated_rounds)
    )
    windows = signals.sensor_windows(recordings, window_s, 0, sensors=sensors_of(data), rate_hz=_RATE_HZ)
    return windows[~np.isin(windows.labels, datasets.HAPT_TRANSITIONS)]


def by_network(data: str, split: Split, sizes: Sizes, variant: Variant) -> pd.DataFrame:
    from walkedu.nets import SDAEClassifier

    windows = _windows(data, sizes, variant.window_s)
    train, answers = dealt(windows, split, share=variant.training_share)
    network = SDAEClassifier(
        [variant.units // sizes.units_divided_by] * variant.layers,
        pretrain_epochs=sizes.pretraining_epochs,
        top_epochs=sizes.tuning_epochs // 10,
        epochs=sizes.tuning_epochs,
        noise=variant.noise,
        learning_rate=sizes.learning_rate,
    )
    softness = 0.1 if sizes.whitened_samples or variant.domain != "time" else None
    model = make_pipeline(
        features.gu_preparation(sensors_of(data), variant.sensors, variant.domain, softness), network
    )
    with keras_turn():
        model.fit(windows.data[train], windows.labels[train])
        answers.add("network", model.predict(windows.data[answers.rows]))
    return answers.table()


def by_features(data: str, split: Split, sizes: Sizes) -> pd.DataFrame:
    windows = _windows(data, sizes, Variant.window_s)
    train, answers = dealt(windows, split)
    X, labels = features.GuFeatures(_RATE_HZ, sensors_of(data)).transform(windows), windows.labels[train]
    for suffix, table in {"": X, " with CFS": features.CFS().fit(X[train], labels).transform(X)}.items():
        for name, model in evaluation.gu_classifiers().items():
            answers.add(name + suffix, model.fit(table[train], labels).predict(table[answers.rows]))
    return answers.table()
