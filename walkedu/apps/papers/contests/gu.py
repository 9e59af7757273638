"""Six activities: the stacked denoising autoencoder and its rivals, with all labels and with few."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline

from walkedu import datasets, evaluation, features, signals
from walkedu.apps.papers.contests import methods
from walkedu.apps.papers.contests.methods import network_entry, svm_entry
from walkedu.apps.papers.contests.rules import JUDGES, MOTIONSENSE, SCORED, Contest, Entry, Trial, recordings
from walkedu.apps.papers.experiments.trials import HAPT
from walkedu.apps.papers.scores import WEIGHTED_F1
from walkedu.recording import Windows

_RATE_HZ, _SENSORS, _UNITS = 32, ("acc", "gyr"), (256, 256)
_INPUTS: dict[str, dict[str, Any]] = {"samples": {"softness": None}, "FFT": {"domain": "FFT"}}
_FEW = (5, 20, 100)  # labels a class


def _windows(data: str) -> Windows:
    windows = signals.sensor_windows(recordings(data), 2.0, rate_hz=_RATE_HZ)
    return windows[~np.isin(windows.labels, datasets.HAPT_TRANSITIONS)]


def _features(data: str) -> Windows:
    return methods.as_table(_windows(data), features.GuFeatures(_RATE_HZ, _SENSORS))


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
    network, called, autoencoders = _network(trial, pretrained), {}, None
    if pretrained:
        unlabelled = prepare.transform(trial.train.data)
        autoencoders = nets.pretrain(
            unlabelled, _UNITS, epochs=network.pretrain_epochs, learning_rate=trial.setting, seed=trial.seed
        )
    for count in _FEW:
        few = trial.balanced(count).train
        few = few[np.arange(1200) % len(few)]  # repeated, so that each count gets as many gradient steps
        network.fit(prepare.transform(few.data), few.labels, autoencoders)
        called[f"{count} a class"] = network.predict(prepare.transform(trial.test))
    return called


def _contests(data: str) -> dict[str, Contest]:
    windows, table = partial(_windows, data), partial(_features, data)
    plain, fft = partial(_sdae, softness=None), partial(_sdae, domain="FFT")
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
    entries += [Entry("SDAE, the paper's size", windows, _paper_size, seeds=1)] * (data == HAPT)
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
