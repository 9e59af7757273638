"""Every feature is worked out again for one window at a time, with SciPy, the standard library and loops."""

import statistics
from itertools import accumulate, pairwise

import numpy as np
import pytest
from scipy import signal, stats
from sklearn.base import clone
from sklearn.pipeline import make_pipeline

from walkedu import InputError, Recording
from walkedu.apps.papers.field import walking_scores
from walkedu.datasets import HAPT_TEST_WALKERS, HAPT_WALKING
from walkedu.evaluation import balance, casado_classifiers, hold_out
from walkedu.features import CasadoFeatures
from walkedu.signals import CASADO_CHANNELS, casado_windows


@pytest.fixture(scope="module")
def windows(hapt):
    return casado_windows(hapt)


def b1(x):  # Joanes and Gill give the third kind in terms of the first
    return stats.skew(x) * ((len(x) - 1) / len(x)) ** 1.5


def b2(x):
    return (stats.kurtosis(x) + 3) * (1 - 1 / len(x)) ** 2 - 3


def autocorrelation(x, lag):
    x = x - x.mean()
    return np.mean(x[lag:] * x[: len(x) - lag]) / x.var()


def worked_out(window):
    s = dict(zip(CASADO_CHANNELS, window.T, strict=True))
    s["gyr"], s["level"] = np.linalg.norm(window[:, 6:9], axis=1), np.linalg.norm(window[:, 3:5], axis=1)
    values = {"gyr_variance": statistics.variance(s["gyr"]), "vertical_mean": statistics.fmean(s["vertical"])}
    for name, x in s.items():
        hz, power = signal.periodogram(x, 50, "hann", return_onesided=False, scaling="spectrum")
        hz, amplitude = hz[hz >= 0], 2 * np.sqrt(power[hz >= 0])
        values |= {
            f"{name}_energy": statistics.fmean(map(abs, x)),
            f"{name}_sd": statistics.stdev(x),
            f"{name}_range": max(x) - min(x),
            f"{name}_crossings": sum((a < 0) != (b < 0) for a, b in pairwise(x)) / len(x),
            f"{name}_peaks": len(signal.find_peaks(x)[0]),
            f"{name}_skewness": b1(x),
            f"{name}_kurtosis": b2(x),
            f"{name}_mean_hz": np.average(hz, weights=amplitude),
            f"{name}_sd_hz": np.cov(hz, aweights=amplitude, ddof=0) ** 0.5,
            f"{name}_median_hz": next(
                f for f, so_far in zip(hz, accumulate(amplitude), strict=True) if so_far >= sum(amplitude) / 2
            ),
            f"{name}_mode_hz": max(zip(amplitude, hz, strict=True))[1],
            f"{name}_entropy": stats.entropy(amplitude, base=2),
            f"{name}_tallest": max(amplitude),
            f"{name}_step_band": sum(amplitude[(hz >= 1.3) & (hz < 2.5)]) / sum(amplitude),
            f"vertical_{name}_correlation": statistics.correlation(s["vertical"], x),
        }
        if name == "vertical":
            values["spectrum_kurtosis"] = b2(amplitude)
            values["step_regularity"] = max(autocorrelation(x, lag) for lag in range(18, 41))
            values["stride_regularity"] = max(autocorrelation(x, lag) for lag in range(40, 76))
    return values


@pytest.mark.parametrize("label", ["walk", "downstairs", "sit", "sit_to_stand"])
def test_all_46_features_on_real_windows(windows, label):
    some = windows[windows.labels == label][:3]
    for window, (_, row) in zip(some.data, CasadoFeatures(50, wide=True).table(some).iterrows(), strict=True):
        expected = worked_out(window)
        assert row.to_dict() == pytest.approx({name: expected[name] for name in row.index})


def test_a_sine_has_its_textbook_values():
    wave = 3 * np.sin(2 * np.pi * 2 * np.arange(250) / 100 + 0.1)
    row = CasadoFeatures(100).table(np.tile(wave[None, :, None], 10)).iloc[0]
    names = [
        "vertical_energy",
        "vertical_sd",
        "vertical_peaks",
        "vertical_kurtosis",
        "vertical_mode_hz",
        "vertical_mean_hz",
    ]
    assert row[names].tolist() == pytest.approx([6 / np.pi, 3 / 2**0.5, 5, -1.5, 2, 2], abs=0.02)


@pytest.mark.parametrize("level", [0, 9.81, 0.1])
def test_a_constant_window_gives_finite_features(level):
    row = CasadoFeatures(50, wide=True).table(np.full((1, 125, 10), level)).iloc[0]
    assert np.isfinite(row).all() and row["vertical_peaks"] == row["vertical_skewness"] == 0


def test_it_is_a_named_transformer(windows):
    narrow, wide = CasadoFeatures(50), clone(CasadoFeatures(50, wide=True))
    assert len(narrow.get_feature_names_out()) == 21 and len(set(wide.get_feature_names_out())) == 46
    frame = make_pipeline(narrow).set_output(transform="pandas").fit_transform(windows.data[:4])
    assert frame.equals(wide.table(windows[:4]).iloc[:, :21])


def test_windows_can_be_cut_at_the_papers_rate(hapt):
    slow, fast = casado_windows(hapt[:1], window_s=2), casado_windows(hapt[:1], window_s=2, rate_hz=100)
    shared = np.isin(fast.starts, 2 * slow.starts)
    assert shared.mean() > 0.98
    assert np.allclose(fast.data[shared, ::2], slow.data[np.isin(2 * slow.starts, fast.starts)])


def test_walking_is_recognised_for_hapts_test_people(windows):
    walking = np.isin(windows.labels, HAPT_WALKING)
    train, test = hold_out(windows.walkers, HAPT_TEST_WALKERS)
    train = train[balance(walking[train])]
    model = make_pipeline(CasadoFeatures(50), casado_classifiers(trees=100)["random forest"])
    assert model.fit(windows.data[train], walking[train]).score(windows.data[test], walking[test]) >= 0.99


def test_lesson_06_quotes_the_scores_on_real_wrists(field_data):
    scores = walking_scores()[["sensitivity", "specificity"]].to_numpy()
    assert np.allclose(scores, [[98, 88], [22, 99.5]], atol=[[1, 1], [5, 1]])


def test_bad_input_is_explained(windows, hapt):
    with pytest.raises(InputError, match="casado_windows"):
        CasadoFeatures(50).transform(windows.data[:2, :, :3])
    with pytest.raises(InputError, match="at 50 Hz"):
        CasadoFeatures(100).transform(windows[:2])
    with pytest.raises(InputError, match="empty"):
        CasadoFeatures(50).transform(windows[:0])
    with pytest.raises(InputError, match="no gyroscope"):
        casado_windows([Recording(hapt[0].acc, 50)])
