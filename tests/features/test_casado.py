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


def third_kind_skewness(x):  # Joanes and Gill give the third kind in terms of the first
    return stats.skew(x) * ((len(x) - 1) / len(x)) ** 1.5


def third_kind_kurtosis(x):
    return (stats.kurtosis(x) + 3) * (1 - 1 / len(x)) ** 2 - 3


def autocorrelation(x, lag):
    x = x - x.mean()
    return np.mean(x[lag:] * x[: len(x) - lag]) / x.var()


def amplitude_spectrum(x):
    hz, power = signal.periodogram(x, 50, "hann", return_onesided=False, scaling="spectrum")
    return hz[hz >= 0], 2 * np.sqrt(power[hz >= 0])


def median_frequency(hz, amplitude):
    half = sum(amplitude) / 2
    for frequency, so_far in zip(hz, accumulate(amplitude), strict=True):
        if so_far >= half:
            return frequency


def summaries(x):
    hz, amplitude = amplitude_spectrum(x)
    tallest, mode_hz = max(zip(amplitude, hz, strict=True))
    return {
        "energy": statistics.fmean(map(abs, x)),
        "sd": statistics.stdev(x),
        "range": max(x) - min(x),
        "crossings": sum((before < 0) != (after < 0) for before, after in pairwise(x)) / len(x),
        "peaks": len(signal.find_peaks(x)[0]),
        "skewness": third_kind_skewness(x),
        "kurtosis": third_kind_kurtosis(x),
        "mean_hz": np.average(hz, weights=amplitude),
        "sd_hz": np.cov(hz, aweights=amplitude, ddof=0) ** 0.5,
        "median_hz": median_frequency(hz, amplitude),
        "mode_hz": mode_hz,
        "entropy": stats.entropy(amplitude, base=2),
        "tallest": tallest,
        "step_band": sum(amplitude[(hz >= 1.3) & (hz < 2.5)]) / sum(amplitude),
    }


def worked_out(window):
    channels = dict(zip(CASADO_CHANNELS, window.T, strict=True))
    channels["gyr"] = np.linalg.norm(window[:, 6:9], axis=1)
    channels["level"] = np.linalg.norm(window[:, 3:5], axis=1)
    vertical = channels["vertical"]
    _, amplitude = amplitude_spectrum(vertical)
    values = {
        "gyr_variance": statistics.variance(channels["gyr"]),
        "vertical_mean": statistics.fmean(vertical),
        "spectrum_kurtosis": third_kind_kurtosis(amplitude),
        "step_regularity": max(autocorrelation(vertical, lag) for lag in range(18, 41)),
        "stride_regularity": max(autocorrelation(vertical, lag) for lag in range(40, 76)),
    }
    for name, x in channels.items():
        values |= {f"{name}_{summary}": value for summary, value in summaries(x).items()}
        values[f"vertical_{name}_correlation"] = statistics.correlation(vertical, x)
    return values


@pytest.mark.parametrize("label", ["walk", "downstairs", "sit", "sit_to_stand"])
def test_all_46_features_on_real_windows(windows, label):
    some = windows[windows.labels == label][:3]
    table = CasadoFeatures(50, wide=True).table(some)
    for window, (_, row) in zip(some.data, table.iterrows(), strict=True):
        expected = worked_out(window)
        assert row.to_dict() == pytest.approx({name: expected[name] for name in row.index})


def test_a_sine_has_its_textbook_values():
    wave = 3 * np.sin(2 * np.pi * 2 * np.arange(250) / 100 + 0.1)
    row = CasadoFeatures(100).table(np.tile(wave[None, :, None], 10)).iloc[0]
    expected = {
        "vertical_energy": 6 / np.pi,
        "vertical_sd": 3 / 2**0.5,
        "vertical_peaks": 5,
        "vertical_kurtosis": -1.5,
        "vertical_mode_hz": 2,
        "vertical_mean_hz": 2,
    }
    assert row[list(expected)].to_dict() == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("level", [0, 9.81, 0.1])
def test_a_constant_window_gives_finite_features(level):
    row = CasadoFeatures(50, wide=True).table(np.full((1, 125, 10), level)).iloc[0]
    assert np.isfinite(row).all() and row["vertical_peaks"] == row["vertical_skewness"] == 0


def test_it_is_a_named_transformer(windows):
    narrow = CasadoFeatures(50)
    wide = clone(CasadoFeatures(50, wide=True))
    assert len(narrow.get_feature_names_out()) == 21 and len(set(wide.get_feature_names_out())) == 46
    frame = make_pipeline(narrow).set_output(transform="pandas").fit_transform(windows.data[:4])
    assert frame.equals(wide.table(windows[:4]).iloc[:, :21])


def test_windows_can_be_cut_at_the_papers_rate(hapt):
    slow = casado_windows(hapt[:1], window_s=2)
    fast = casado_windows(hapt[:1], window_s=2, rate_hz=100)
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
