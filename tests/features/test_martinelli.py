import cmath
import statistics
from itertools import combinations

import numpy as np
import pytest
from scipy.signal import freqz

from walkedu import InputError, steps
from walkedu.datasets import HAPT_WALKING
from walkedu.evaluation import balance, cross_predict, martinelli_classifiers, mean_recall
from walkedu.features import MartinelliFeatures, equiripple_lowpass
from walkedu.signals import BODY_AXES, body_frame


@pytest.fixture(scope="module")
def pieces(hapt):
    parts = []
    for recording in hapt:
        body = body_frame(recording.acc, 50)
        segments = steps.wavelet_segments(body[:, 0], 50)
        parts.append(steps.cut_pieces(recording, body, segments, keep=HAPT_WALKING))
    return steps.Pieces.concatenate(parts)


def amplitude(x, harmonic):
    return abs(sum(value * cmath.exp(-2j * cmath.pi * harmonic * t / len(x)) for t, value in enumerate(x)))


def filtered_as_if_repeated(x, pass_hz):
    repeated = np.convolve(np.tile(x, 21), equiripple_lowpass(pass_hz, 50), "same")
    return repeated[10 * len(x) : 11 * len(x)]  # the middle copy


def worked_out(step):
    raw = dict(zip(BODY_AXES, step.T, strict=True))
    smooth = {}
    values = {}
    for axis, x in raw.items():
        peak, strongest = max((amplitude(x, harmonic), harmonic) for harmonic in range(1, len(x) // 2 + 1))
        smooth[axis] = filtered_as_if_repeated(x, strongest * 50 / len(x))
        values[f"{axis}_fft_peak"] = peak
        values[f"{axis}_mean"] = statistics.fmean(x)
    for prefix, signal in {"": raw, "filtered_": smooth}.items():
        for axis, x in signal.items():
            values[f"{axis}_{prefix}energy"] = x @ x
            values[f"{axis}_{prefix}variance"] = statistics.variance(x)
        for first, second in combinations(BODY_AXES, 2):
            correlation = statistics.correlation(signal[first], signal[second])
            values[f"{first}_{second}_{prefix}correlation"] = correlation
    return values


def test_all_24_features_on_real_steps_of_mixed_length(pieces):
    some = pieces[::700]
    table = MartinelliFeatures(50).table(some)
    assert list(table) == list(MartinelliFeatures(50).get_feature_names_out()) and table.shape[1] == 24
    for step, (_, row) in zip(some.data, table.iterrows(), strict=True):
        assert row.to_dict() == pytest.approx(worked_out(step))


@pytest.mark.parametrize("rate_hz", [20, 50, 100, 200])
@pytest.mark.parametrize("pass_hz", [0.7, 1.8, 4, 8])
def test_the_filter_meets_the_papers_table(rate_hz, pass_hz):
    taps = equiripple_lowpass(pass_hz, rate_hz)
    hz, response = freqz(taps, worN=2000, fs=rate_hz)
    decibels = 20 * np.log10(np.abs(response) + 1e-12)
    assert np.ptp(decibels[hz <= pass_hz]) < 2 and decibels[hz >= pass_hz + 1.5].max() < -39.99
    assert np.allclose(taps, taps[::-1])


@pytest.mark.parametrize("rate_hz", [20, 200])
def test_constant_steps_and_pure_noise_give_finite_features(rate_hz):
    rng = np.random.default_rng(0)
    odd_steps = [np.zeros((5, 3)), np.full((30, 3), 9.81), *(rng.normal(size=(n, 3)) for n in range(5, 25))]
    assert np.isfinite(MartinelliFeatures(rate_hz).transform(odd_steps)).all()


def test_single_steps_reach_the_papers_recall_in_its_protocol_and_less_on_unseen_people(pieces):
    some = pieces[balance(pieces.labels, 1200)]
    X = MartinelliFeatures(50).transform(some)
    model = martinelli_classifiers()["SVM, cubic"]
    leaky = mean_recall(some.labels, cross_predict(model, X, some.labels, some.walkers, split="leaky"))
    people = mean_recall(some.labels, cross_predict(model, X, some.labels, some.walkers, split="people"))
    assert leaky >= 0.91 and 0.8 < people < leaky


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "no steps"),
        (np.ones((30, 3)), "list of steps"),
        ([np.ones((2, 3))], "3 are needed"),
        ([np.full((9, 3), np.nan)], "NaN"),
    ],
)
def test_bad_input_is_explained(data, message):
    with pytest.raises(InputError, match=message):
        MartinelliFeatures(50).transform(data)
