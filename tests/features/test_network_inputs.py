import statistics
from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import fractional_matrix_power
from scipy.stats import kruskal
from statsmodels.stats.multitest import multipletests

from walkedu import InputError, features
from walkedu.datasets import simulate
from walkedu.evaluation import oversample, weighted_f1
from walkedu.signals import sensor_windows

RNG = np.random.default_rng(0)


@pytest.fixture(scope="module")
def windows():
    recording = simulate([("upstairs", 30), ("lift_down", 30)], 50, placement="hand")
    return sensor_windows([recording], 2.0, sensors=features.GU_SENSORS, rate_hz=32)


@pytest.mark.parametrize("rows", [4, 300])
def test_zca_is_the_inverse_square_root_of_the_softened_covariance(rows):
    X = RNG.normal(size=(rows, 6)) @ RNG.normal(size=(6, 6)) + 5
    softened = np.cov(X.T) + 0.1 * np.trace(np.cov(X.T)) / 6 * np.eye(6)
    expected = (X - X.mean(axis=0)) @ fractional_matrix_power(softened, -0.5)
    assert np.allclose(features.ZCA(0.1).fit_transform(X), expected)


def test_hard_zca_whitens_and_constant_input_stays_finite():
    X = RNG.normal(size=(300, 4)) @ RNG.normal(size=(4, 4))
    assert np.allclose(np.cov(features.ZCA(1e-12).fit_transform(X).T), np.eye(4), atol=1e-5)
    assert not features.ZCA().fit_transform(np.ones((5, 3))).any()


def test_the_608_values_lie_end_to_end(windows):
    vectors = features.gu_vectors(windows.data)
    assert vectors.shape[1] == features.gu_preparation().fit_transform(windows.data).shape[1] == 608
    assert np.array_equal(vectors[:, 64 * 4 : 64 * 5], windows.channel("gyr_y"))
    assert vectors[-8, -1] - vectors[-8, -32] == pytest.approx(0.118 * 0.95 * 62 / 32, abs=0.06)


def test_each_frequency_input_shows_a_tone_where_it_should():
    tone = np.cos(2 * np.pi * 8 * (np.arange(64) + 0.5) / 64)
    peaks = {
        name: features.DOMAINS[name](tone[None])[0].argmax() for name in ("FFT", "PSD", "DCT", "spectrogram")
    }
    assert (peaks["FFT"], peaks["PSD"], peaks["DCT"], peaks["spectrogram"] // 7) == (8, 4, 16, 2)
    echo = np.eye(64)[0] + 0.5 * np.eye(64)[10]
    assert features.DOMAINS["cepstrum"](echo[None])[0].argmax() == 10


def axis_features(x):
    """Of 64 samples at 32 Hz."""
    values = {
        "mean": x.mean(),
        "max": max(x),
        "min": min(x),
        "variance": statistics.variance(x),
        "range": max(x) - min(x),
    }
    waves = []
    for cycles in range(1, 33):
        wave = np.exp(-2j * np.pi * cycles * np.arange(64) / 64)
        waves.append((abs(x @ wave) ** 2 / 64, cycles / 2))
    for rank, (energy, hz) in enumerate(sorted(waves, reverse=True)[:3], start=1):
        values[f"peak{rank}_hz"] = hz
        values[f"peak{rank}_energy"] = energy
    centred = x - x.mean()
    for lag in (8, 16, 32):
        values[f"autocorrelation_{lag / 32:g}s"] = np.mean(centred[lag:] * centred[:-lag]) / centred.var()
    return values


def test_all_136_features(windows):
    row = features.GuFeatures(32).table(windows).iloc[5]
    channels = dict(zip(windows.channels, windows.data[5].T, strict=True))
    pressure = channels.pop("pressure")
    expected = {"pressure_change": statistics.fmean(pressure[32:]) - statistics.fmean(pressure[:32])}
    for channel, x in channels.items():
        expected |= {f"{channel}_{name}": value for name, value in axis_features(x).items()}
    for sensor in ("acc", "gyr", "mag"):
        for first, second in combinations("xyz", 2):
            correlation = statistics.correlation(
                channels[f"{sensor}_{first}"], channels[f"{sensor}_{second}"]
            )
            expected[f"{sensor}_{first}{second}_correlation"] = correlation
    assert len(expected) == 136 and row.to_dict() == pytest.approx(expected)
    assert np.isfinite(features.GuFeatures(32).transform(np.ones((1, 64, 10)))).all()


def test_tsfresh_rows_follow_the_windows_and_are_finite():
    batch = np.r_[RNG.normal(size=(210, 40, 2)), np.ones((1, 40, 2))]
    table = features.TsfreshFeatures(50, ["a", "b"]).table(batch)
    assert table.shape == (211, 50) and np.isfinite(table).all(axis=None)
    assert np.allclose(table["b__sum_values"], batch[:, :, 1].sum(axis=1))
    assert features.TsfreshFeatures(50, ["a"], full=True).transform(batch[:1, :, :1]).shape[1] > 750


def test_benjamini_yekutieli_matches_statsmodels():
    y = np.arange(90) % 3
    X = RNG.normal(size=(90, 60)) + np.outer(y, np.linspace(0, 1, 60))
    p_values = [kruskal(column[y == 0], column[y == 1], column[y == 2]).pvalue for column in X.T]
    passed = multipletests(p_values, 0.05, "fdr_by")[0]
    assert 5 < passed.sum() < 55
    assert np.array_equal(features.BenjaminiYekutieli().fit(X, y).get_support(), passed)
    assert features.BenjaminiYekutieli(keep=4).fit_transform(X, y).shape == (90, 4)


def test_oversampling_and_weighted_f1_by_hand():
    assert np.bincount(oversample(list("aaaabb"))).tolist() == [1, 1, 1, 1, 2, 2]
    assert weighted_f1(list("aaab"), list("aabb")) == pytest.approx(0.75 * 0.8 + 0.25 * 2 / 3)


def test_a_missing_sensor_or_wrong_length_is_explained(hapt, windows):
    with pytest.raises(InputError, match="has no mag or pressure"):
        sensor_windows(hapt[:1], 2.0, sensors=features.GU_SENSORS)
    with pytest.raises(InputError, match="hold only acc, gyr"):
        features.gu_vectors(windows.data[:, :, :6], ["acc", "gyr"], use=["mag"])
    with pytest.raises(InputError, match="same window length"):
        features.gu_preparation().fit(windows.data).transform(windows.data[:, :32])
