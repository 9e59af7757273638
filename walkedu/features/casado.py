"""The 21 features of Casado et al. (2020, section 4.1.1), and a wider pool to select them from."""

from typing import Any

import numpy as np

from walkedu.features import statistics as stats
from walkedu.features.base import FeatureSet
from walkedu.signals.casado import CASADO_CHANNELS
from walkedu.validation import Array, as_batch


class CasadoFeatures(FeatureSet):
    """Features of the windows that ``walkedu.signals.casado_windows`` cuts.

    The paper's "energy" is a mean absolute value. It does not define its spectral features; here they
    describe the amplitude spectrum as a distribution. It selected its 21 from 46 that it does not list,
    so the 25 that ``wide=True`` adds are our own choice of common ones.
    """

    def __init__(self, rate_hz: float, wide: bool = False) -> None:
        self.rate_hz = rate_hz
        self.wide = wide

    def _example(self) -> Array:
        return np.zeros((1, 8, len(CASADO_CHANNELS)))

    def _columns(self, data: Any) -> dict[str, Array]:
        batch = as_batch(
            data, "X", len(CASADO_CHANNELS), min_samples=8, source="Cut it with signals.casado_windows."
        )
        signals = dict(zip(CASADO_CHANNELS, np.ascontiguousarray(batch.transpose(2, 0, 1)), strict=True))
        signals["gyr"] = np.sqrt(signals["gyr_x"] ** 2 + signals["gyr_y"] ** 2 + signals["gyr_z"] ** 2)
        spectra = {name: stats.Spectra(signals[name], self.rate_hz) for name in ("vertical", "magnitude")}
        columns = _paper_features(signals, spectra)
        return columns | _further_features(signals, spectra, self.rate_hz) if self.wide else columns


def _paper_features(signals: dict[str, Array], spectra: dict[str, stats.Spectra]) -> dict[str, Array]:
    vertical, gyr, magnitude = signals["vertical"], signals["gyr"], signals["magnitude"]
    return {
        "vertical_energy": np.abs(vertical).mean(axis=1),
        "gyr_energy": gyr.mean(axis=1),
        "gyr_variance": gyr.var(axis=1, ddof=1),
        **{f"{name}_sd": signals[name].std(axis=1, ddof=1) for name in CASADO_CHANNELS[:6]},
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
    vertical, gyr, magnitude = signals["vertical"], signals["gyr"], signals["magnitude"]
    level = np.hypot(signals["east"], signals["north"])
    return {
        "magnitude_energy": np.abs(magnitude).mean(axis=1),
        "level_energy": level.mean(axis=1),
        **{
            f"{name}_sd": signals[name].std(axis=1, ddof=1)
            for name in ("magnitude", "gyr_x", "gyr_y", "gyr_z")
        },
        **{f"{name}_range": np.ptp(signals[name], axis=1) for name in ("vertical", "magnitude", "gyr")},
        "vertical_mean": vertical.mean(axis=1),
        "vertical_crossings": stats.zero_crossing_rate(vertical),
        "gyr_peaks": stats.peak_count(gyr),
        "magnitude_skewness": stats.skewness(magnitude),
        "magnitude_kurtosis": stats.kurtosis(magnitude),
        "gyr_kurtosis": stats.kurtosis(gyr),
        "vertical_level_correlation": stats.correlation(vertical, level),
        "vertical_gyr_correlation": stats.correlation(vertical, gyr),
        "step_regularity": stats.regularity(vertical, rate_hz, (0.35, 0.8)),
        "stride_regularity": stats.regularity(vertical, rate_hz, (0.8, 1.5)),
        "magnitude_mean_hz": spectra["magnitude"].mean(),
        "magnitude_sd_hz": spectra["magnitude"].sd(),
        "magnitude_median_hz": spectra["magnitude"].median(),
        "vertical_entropy": spectra["vertical"].entropy(),
        "vertical_tallest": spectra["vertical"].amplitude.max(axis=1),
        "vertical_step_band": spectra["vertical"].share_within(1.3, 2.5),
    }
