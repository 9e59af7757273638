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
    bodies = [body_frame(r.acc, 50) for r in hapt]
    return steps.Pieces.concatenate(
        steps.cut_pieces(r, body, steps.wavelet_segments(body[:, 0], 50), keep=HAPT_WALKING)
        for r, body in zip(hapt, bodies, strict=True)
    )


def worked_out(step):
    n, values, raw, smooth = len(step), {}, dict(zip(BODY_AXES, step.T, strict=True)), {}
    for axis, x in raw.items():
        peak, k = max(
            (abs(sum(v * cmath.exp(-2j * cmath.pi * k * t / n) for t, v in enumerate(x))), k)
            for k in range(1, n // 2 + 1)
        )
        smooth[axis] = np.convolve(np.tile(x, 21), equiripple_lowpass(k * 50 / n, 50), "same")[
            10 * n : 11 * n
        ]
        values |= {f"{axis}_fft_peak": peak, f"{axis}_mean": statistics.fmean(x)}
    for prefix, signal in {"": raw, "filtered_": smooth}.items():
        for axis, x in signal.items():
            values |= {f"{axis}_{prefix}energy": x @ x, f"{axis}_{prefix}variance": statistics.variance(x)}
        for a, b in combinations(BODY_AXES, 2):
            values[f"{a}_{b}_{prefix}correlation"] = statistics.correlation(signal[a], signal[b])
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
    X, model = MartinelliFeatures(50).transform(some), martinelli_classifiers()["SVM, cubic"]
    leaky, people = (
        mean_recall(some.labels, cross_predict(model, X, some.labels, some.walkers, split=s))
        for s in ("leaky", "people")
    )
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
