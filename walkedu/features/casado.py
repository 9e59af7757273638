"""The 21 features of Casado et al. (2020, section 4.1.1), and a wider pool to select them from."""

from typing import Any

import numpy as np

from walkedu.features import statistics as stats
from walkedu.features.base import FeatureSet
from walkedu.signals.casado import CASADO_CHANNELS
from walkedu.validation import Array, as_batch

_FEWEST_SAMPLES = 8
_STEP_S = (0.35, 0.8)  # how long a step may last
_STRIDE_S = (0.8, 1.5)  # and a stride, which is two steps
_STEP_BAND_HZ = (1.3, 2.5)  # the usual steps a second


class CasadoFeatures(FeatureSet):
    """Turn each window into the 21 numbers with which Casado et al. (2020) recognise walking.

    It reads the windows (window, time, 10) that ``walkedu.signals.casado_windows`` cuts. A column's
    name gives a signal and then what is measured. Besides the channels, "gyr" is the length of the
    gyroscope's vector, and "level" is that of the horizontal acceleration.

    An "energy" or "sd" (standard deviation) has its signal's unit, m/s² or rad/s, and a "variance" has
    the square of it. Names that end in "hz" are frequencies. "peaks" is a count, and "crossings" is a
    count per sample. Skewness and kurtosis have no unit.

    Parameters
    ----------
    rate_hz : samples a second in the windows
    wide : add 25 more features, to make a pool of 46 to select from

    Notes
    -----
    The paper's "energy" is a mean absolute value. It does not define its spectral features; here they
    describe the amplitude spectrum as a distribution. It selected its 21 from 46 that it does not list,
    so the 25 that ``wide=True`` adds are our own choice of common ones. Taught in Casado's notebook.

    Examples
    --------
    A simulated walk bounces about twice a second.

    >>> from walkedu import datasets, features, signals
    >>> windows = signals.casado_windows([datasets.simulate([("walk", 10)], rate_hz=50)])
    >>> table = features.CasadoFeatures(rate_hz=50).table(windows)
    >>> table.shape[1]
    21
    >>> round(float(table["vertical_mode_hz"].median()))
    2
    """

    def __init__(self, rate_hz: float, wide: bool = False) -> None:
        self.rate_hz = rate_hz
        self.wide = wide

    def _example(self) -> Array:
        return np.zeros((1, _FEWEST_SAMPLES, len(CASADO_CHANNELS)))

    def _columns(self, data: Any) -> dict[str, Array]:
        source = "Cut it with signals.casado_windows."
        batch = as_batch(data, "X", len(CASADO_CHANNELS), min_samples=_FEWEST_SAMPLES, source=source)
        signals = _named_signals(batch)
        spectra = {name: stats.Spectra(signals[name], self.rate_hz) for name in ("vertical", "magnitude")}
        columns = _paper_features(signals, spectra)
        if self.wide:
            columns |= _further_features(signals, spectra, self.rate_hz)
        return columns


def _named_signals(batch: Array) -> dict[str, Array]:
    """Each channel (window, time) by its name, and the length of the gyroscope's vector as "gyr"."""
    by_channel = np.ascontiguousarray(batch.transpose(2, 0, 1))  # sums along time are quicker in this order
    signals = dict(zip(CASADO_CHANNELS, by_channel, strict=True))
    signals["gyr"] = np.sqrt(signals["gyr_x"] ** 2 + signals["gyr_y"] ** 2 + signals["gyr_z"] ** 2)
    return signals


def _paper_features(signals: dict[str, Array], spectra: dict[str, stats.Spectra]) -> dict[str, Array]:
    vertical = signals["vertical"]
    gyr = signals["gyr"]
    magnitude = signals["magnitude"]
    return {
        "vertical_energy": np.abs(vertical).mean(axis=1),
        "gyr_energy": gyr.mean(axis=1),  # a length is never negative
        "gyr_variance": gyr.var(axis=1, ddof=1),
        "acc_x_sd": signals["acc_x"].std(axis=1, ddof=1),
        "acc_y_sd": signals["acc_y"].std(axis=1, ddof=1),
        "acc_z_sd": signals["acc_z"].std(axis=1, ddof=1),
        "east_sd": signals["east"].std(axis=1, ddof=1),
        "north_sd": signals["north"].std(axis=1, ddof=1),
        "vertical_sd": vertical.std(axis=1, ddof=1),
        "magnitude_crossings": stats.zero_crossing_rate(magnitude),
        "magnitude_peaks": stats.peak_count(magnitude),
        "vertical_peaks": stats.peak_count(vertical),
        "vertical_skewness": stats.skewness(vertical),
        "gyr_skewness": stats.skewness(gyr),
        "vertical_kurtosis": stats.kurtosis(vertical),
        "vertical_mean_hz": spectra["vertical"].mean(),
        "vertical_sd_hz": spectra["vertical"].sd(),
        "vertical_median_hz": spectra["vertical"].median(),
        "vertical_mode_hz": spectra["vertical"].mode(),
        "magnitude_mode_hz": spectra["magnitude"].mode(),
        "spectrum_kurtosis": stats.kurtosis(spectra["vertical"].share),
    }


def _further_features(
    signals: dict[str, Array], spectra: dict[str, stats.Spectra], rate_hz: float
) -> dict[str, Array]:
    vertical = signals["vertical"]
    gyr = signals["gyr"]
    magnitude = signals["magnitude"]
    level = np.hypot(signals["east"], signals["north"])
    return {
        "magnitude_energy": np.abs(magnitude).mean(axis=1),
        "level_energy": level.mean(axis=1),
        "magnitude_sd": magnitude.std(axis=1, ddof=1),
        "gyr_x_sd": signals["gyr_x"].std(axis=1, ddof=1),
        "gyr_y_sd": signals["gyr_y"].std(axis=1, ddof=1),
        "gyr_z_sd": signals["gyr_z"].std(axis=1, ddof=1),
        "vertical_range": np.ptp(vertical, axis=1),
        "magnitude_range": np.ptp(magnitude, axis=1),
        "gyr_range": np.ptp(gyr, axis=1),
        "vertical_mean": vertical.mean(axis=1),
        "vertical_crossings": stats.zero_crossing_rate(vertical),
        "gyr_peaks": stats.peak_count(gyr),
        "magnitude_skewness": stats.skewness(magnitude),
        "magnitude_kurtosis": stats.kurtosis(magnitude),
        "gyr_kurtosis": stats.kurtosis(gyr),
        "vertical_level_correlation": stats.correlation(vertical, level),
        "vertical_gyr_correlation": stats.correlation(vertical, gyr),
        "step_regularity": stats.regularity(vertical, rate_hz, _STEP_S),
        "stride_regularity": stats.regularity(vertical, rate_hz, _STRIDE_S),
        "magnitude_mean_hz": spectra["magnitude"].mean(),
        "magnitude_sd_hz": spectra["magnitude"].sd(),
        "magnitude_median_hz": spectra["magnitude"].median(),
        "vertical_entropy": spectra["vertical"].entropy(),
        "vertical_tallest": spectra["vertical"].amplitude.max(axis=1),
        "vertical_step_band": spectra["vertical"].share_within(*_STEP_BAND_HZ),
    }
