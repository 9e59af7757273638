"""Gu et al. (2018): stacked denoising autoencoders and their rivals. Tables VI to VIII and Figures 4 to 8."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from walkedu import datasets, evaluation, features, signals
from walkedu.apps.papers import methods
from walkedu.apps.papers.engine.answers import TRAINING, UNSEEN
from walkedu.apps.papers.engine.contests import Contest, Entry, Trial
from walkedu.apps.papers.engine.jobs import Job, keras_turn
from walkedu.apps.papers.engine.people import (
    HAPT,
    JUDGES,
    MOTIONSENSE,
    SCORED,
    SPLITS,
    Split,
    dealt,
    people_folds,
    real_recordings,
    recordings,
)
from walkedu.apps.papers.engine.scores import WEIGHTED_F1
from walkedu.apps.papers.engine.tables import Plan, Row, Rows, planned, sizes_of
from walkedu.apps.papers.methods import network_entry, svm_entry
from walkedu.recording import Recording, Windows

_RATE_HZ = 32
_SENSORS = ("acc", "gyr")  # all that real sets have of the paper's four


def _segments(walks: Iterable[Recording], window_s: float, overlap: float, sensors: Sequence[str]) -> Windows:
    """Without HAPT's changes of posture, which the paper does not have."""
    windows = signals.sensor_windows(walks, window_s, overlap, sensors=sensors, rate_hz=_RATE_HZ)
    return windows[~np.isin(windows.labels, datasets.HAPT_TRANSITIONS)]


# ---- The paper's tables, by its own protocol ---------------------------------------------------------------

EIGHT = ("still", "walk", "gesture", "run", "upstairs", "downstairs", "lift_up", "lift_down")
_BOUT_S = 30
_LEFT_OUT = {"tiny": 1, "default": 12, "full": None}
_HAPT_PEOPLE = 30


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


SIZES = sizes_of("gu", Sizes)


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
    return _SENSORS if data == HAPT else features.GU_SENSORS


@cache
def _simulated(count: int, rounds: int) -> list[Recording]:
    bouts = [(activity, _BOUT_S) for activity in EIGHT] * rounds
    return datasets.simulate_people(count, bouts, _RATE_HZ, placement="hand")


@lru_cache(4)
def _windows(data: str, sizes: Sizes, window_s: float) -> Windows:
    walks = (
        real_recordings(HAPT) if data == HAPT else _simulated(sizes.simulated_people, sizes.simulated_rounds)
    )
    return _segments(walks, window_s, 0, sensors_of(data))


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
    X = features.GuFeatures(_RATE_HZ, sensors_of(data)).transform(windows)
    labels = windows.labels[train]
    selected = features.CFS().fit(X[train], labels).transform(X)
    for suffix, table in {"": X, " with CFS": selected}.items():
        for name, model in evaluation.gu_classifiers().items():
            answers.add(name + suffix, model.fit(table[train], labels).predict(table[answers.rows]))
    return answers.table()


def _sweeps(data: str) -> dict[str, dict[str, Variant]]:
    sensors = sensors_of(data)
    sets = [chosen for count in range(1, len(sensors) + 1) for chosen in combinations(sensors, count)]
    return {
        "Table VI: sensors": {
            " + ".join(chosen): Variant(None if chosen == sensors else chosen) for chosen in sets
        },
        "Table VII: layers": {
            f"{layers} layers of {units}": Variant(layers=layers, units=units)
            for units in (500, 1000)
            for layers in (2, 3, 4, 6)
        },
        "Table VIII: units": {
            f"{units} units": Variant(units=units) for units in (200, 500, 1000, 1500, 2000)
        },
        "Figure 6a: noise": {f"noise {noise:g}": Variant(noise=noise) for noise in (0.0, 0.1, 0.3, 0.5, 0.7)},
        "Figure 6b: segment length": {
            f"{length:g} s": Variant(window_s=length) for length in (1.0, 2.0, 4.0, 6.0)
        },
        "Figure 4b: frequency inputs": {
            f"{domain}, {name}": Variant(use, domain=domain)
            for name, use in {"acc": ("acc",), "all sensors": None}.items()
            for domain in features.DOMAINS
        },
        "Figure 7a: learning curve": {
            f"{part:.0%} of the training segments": Variant(training_share=part)
            for part in (0.1, 0.3, 0.6, 1.0)
        },
    }


def _tables(data: str, size: str) -> tuple[Rows, dict[str, str]]:
    sizes = SIZES[size]
    splits = people_folds(5) if size == "full" else SPLITS[data]
    left_out = people_folds(_HAPT_PEOPLE if data == HAPT else sizes.simulated_people, _LEFT_OUT[size])

    def network(method: str, variant: Variant, splits: Sequence[Split] = splits) -> Row:
        jobs = [Job(by_network, (data, split, sizes, variant)) for split in splits]
        return Row(method, "network", WEIGHTED_F1, jobs)

    tables = {}
    for title, variants in _sweeps(data).items():
        tables[title] = [network(method, variant) for method, variant in variants.items()]
    on_training = replace(WEIGHTED_F1, name="weighted F1 on the training set")
    curve = tables["Figure 7a: learning curve"]
    curve[:0] = [replace(row, score=on_training, test=TRAINING) for row in curve]
    one_out = replace(network("all left out", Variant(), left_out), test=UNSEEN)
    tables["Figure 7b: leave one person out"] = [
        replace(one_out, method="worst person", score=replace(WEIGHTED_F1, of_people=np.min)),
        replace(one_out, method="best person", score=replace(WEIGHTED_F1, of_people=np.max)),
        one_out,
    ]
    rivals = [Job(by_features, (data, split, sizes)) for split in splits]
    tables["Figure 8: rivals"] = [
        network("network", Variant()),
        *(
            Row(name + suffix, name + suffix, WEIGHTED_F1, rivals)
            for name in evaluation.gu_classifiers()
            for suffix in ("", " with CFS")
        ),
    ]
    notes = {
        "Figure 7b: leave one person out": f"{len(left_out)} of the {left_out[0].count} people are left out in turn."
    }
    if sizes.units_divided_by > 1:
        smaller = f"Our layers have the units named, divided by {sizes.units_divided_by}."
        notes |= {"Table VII: layers": smaller, "Table VIII: units": smaller}
    return tables, notes


def plan(size: str) -> Plan:
    return planned("gu", size, SIZES[size], lambda data: _tables(data, size))


# ---- Its claims, in contests on people who are held out ----------------------------------------------------

_UNITS = (256, 256)
_INPUTS: dict[str, dict[str, Any]] = {"samples": {"softness": None}, "FFT": {"domain": "FFT"}}
_FEW = (5, 20, 100)  # labels a class


def _contest_windows(data: str) -> Windows:
    return _segments(recordings(data), 2.0, 0.5, _SENSORS)


def _features(data: str) -> Windows:
    return methods.as_table(_contest_windows(data), features.GuFeatures(_RATE_HZ, _SENSORS))


def _network(trial: Trial, pretrained: bool) -> Any:
    """Either way it sees the labels for 20 epochs. After pretraining, the first two train the softmax alone."""
    from walkedu.nets import SDAEClassifier

    pretraining, top, whole = map(trial.epochs, (10, 2, 18) if pretrained else (0, 0, 20))
    return SDAEClassifier(_UNITS, pretraining, top, whole, learning_rate=trial.setting, seed=trial.seed)


def _sdae(trial: Trial, pretrained: bool = True, **preparation: Any) -> Any:
    return trial.answer(
        make_pipeline(features.gu_preparation(_SENSORS, **preparation), _network(trial, pretrained))
    )


def _paper_size(trial: Trial) -> Any:
    from walkedu.nets import SDAEClassifier

    pretraining, top, whole = map(trial.epochs, (200, 10, 100))
    network = SDAEClassifier((1000, 1000), pretraining, top, whole, seed=trial.seed)
    return trial.answer(make_pipeline(features.gu_preparation(_SENSORS), network))


def _knn(trial: Trial) -> Any:
    return methods.on_table(trial, evaluation.scaled(KNeighborsClassifier(trial.setting)))


def _few_for_svm(trial: Trial) -> dict[str, Any]:
    return {f"{count} a class": methods.svm(trial.balanced(count)) for count in _FEW}


def _few_for_network(trial: Trial, pretrained: bool, **preparation: Any) -> dict[str, Any]:
    """Every training window may be used without its label."""
    from walkedu import nets

    prepare = features.gu_preparation(_SENSORS, **preparation).fit(trial.train.data)
    network = _network(trial, pretrained)
    autoencoders = None
    if pretrained:
        unlabelled = prepare.transform(trial.train.data)
        autoencoders = nets.pretrain(
            unlabelled, _UNITS, epochs=network.pretrain_epochs, learning_rate=trial.setting, seed=trial.seed
        )
    called = {}
    for count in _FEW:
        few = trial.balanced(count).train
        few = few[np.arange(1200) % len(few)]  # repeated, so that each count gets as many gradient steps
        network.fit(prepare.transform(few.data), few.labels, autoencoders)
        called[f"{count} a class"] = network.predict(prepare.transform(trial.test))
    return called


def _contests(data: str) -> dict[str, Contest]:
    windows = partial(_contest_windows, data)
    table = partial(_features, data)
    plain = partial(_sdae, softness=None)
    fft = partial(_sdae, domain="FFT")
    entries = [
        network_entry("SDAE, whitened", windows, _sdae),
        network_entry("SDAE, standardised", windows, plain),
        network_entry("no pretraining", windows, partial(plain, pretrained=False)),
        network_entry("SDAE, FFT", windows, fft),
        svm_entry("features, SVM", table, methods.svm),
        Entry("features, kNN", table, _knn, "k", (1, 5, 25)),
        Entry("SDAE, accelerometer only", windows, partial(plain, use=["acc"]), like="SDAE, standardised"),
        Entry("SDAE, windows dealt", windows, plain, like="SDAE, standardised", deal="windows"),
        Entry("always the commonest", table, methods.commonest),
    ]
    if data == HAPT:
        entries.append(Entry("SDAE, the paper's size", windows, _paper_size, seeds=1))
    few = [
        network_entry(
            f"{name}, {start}", windows, partial(_few_for_network, pretrained=start == "pretrained", **how)
        )
        for name, how in _INPUTS.items()
        for start in ("pretrained", "from scratch")
    ]
    contest = Contest((data,), [WEIGHTED_F1], JUDGES[data][:1], SCORED[data], entries)
    return {
        data: contest,
        f"{data}, few labels": replace(
            contest,
            scored=[sum(contest.scored, ())],
            entries=[*few, svm_entry("features, SVM", table, _few_for_svm)],
        ),
    }


CONTESTS = _contests(HAPT) | _contests(MOTIONSENSE)
