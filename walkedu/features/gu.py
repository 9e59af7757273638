"""The inputs of Gu et al. (2018): raw vectors for the network, and 136 features for its rivals.

Both read ``walkedu.signals.sensor_windows``, which the paper cuts to 2 s at 32 Hz.
"""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy import fft, signal
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from walkedu.errors import InputError
from walkedu.features import statistics as stats
from walkedu.features.base import FeatureSet
from walkedu.features.whitening import ZCA
from walkedu.signals.sensor_windows import channels_of
from walkedu.validation import Array, as_batch, one_of

GU_SENSORS = ("acc", "gyr", "mag", "pressure")
_SOURCE = "Cut it with signals.sensor_windows, with the same sensors."


def _spectrogram(x: Array) -> Array:
    amplitudes = signal.spectrogram(
        x, nperseg=x.shape[-1] // 4, noverlap=x.shape[-1] // 8, window="hann", detrend=False, mode="magnitude"
    )
    return amplitudes[2].reshape(*x.shape[:-1], -1)


# The paper only names its five transforms. Each works along the last axis.
DOMAINS: dict[str, Callable[[Array], Array]] = {
    "time": lambda x: x,
    "FFT": lambda x: np.abs(fft.rfft(x)),
    "spectrogram": _spectrogram,
    "cepstrum": lambda x: fft.irfft(np.log(np.abs(fft.rfft(x)) + 1e-6))[..., : x.shape[-1] // 2 + 1],
    "PSD": lambda x: signal.welch(x, nperseg=x.shape[-1] // 2, detrend=False)[1],
    "DCT": lambda x: fft.dct(x, norm="ortho"),
}


def gu_vectors(
    X: Any, sensors: Sequence[str] = GU_SENSORS, use: Sequence[str] | None = None, domain: str = "time"
) -> Array:
    """Each window of ``sensors`` as one row: the channels of those in ``use``, end to end (9 x 64 + 32 = 608).

    The barometer is read at half the rate, as in the paper. We also remove its mean from each window,
    which tells the weather and the floor but not the activity.
    """
    one_of(domain, "domain", DOMAINS)
    channels = channels_of(sensors)
    batch, parts = as_batch(X, "X", len(channels), min_samples=16, source=_SOURCE), []
    for channel in channels_of(sensors if use is None else use):
        if channel not in channels:
            raise InputError(
                f"{channel} is asked for, but the windows hold only {', '.join(sensors)}. Leave it out of `use`."
            )
        x = batch[:, :, channels.index(channel)]
        if channel == "pressure":
            x = stats.centred(x[:, : x.shape[1] // 2 * 2].reshape(len(x), -1, 2).mean(axis=2))
        parts.append(DOMAINS[domain](x))
    return np.hstack(parts)


def gu_preparation(
    sensors: Sequence[str] = GU_SENSORS,
    use: Sequence[str] | None = None,
    domain: str = "time",
    softness: float | None = 0.1,
) -> FeatureUnion:
    """A transformer to ``gu_vectors`` that are ZCA-whitened sensor by sensor, or with no ``softness`` only standardised."""
    channels_of(sensors if use is None else use)

    def whitened(sensor: str) -> Any:
        return make_pipeline(
            FunctionTransformer(gu_vectors, kw_args={"sensors": sensors, "use": [sensor], "domain": domain}),
            StandardScaler() if softness is None else ZCA(softness),
        )

    return FeatureUnion([(sensor, whitened(sensor)) for sensor in use or sensors])


class GuFeatures(FeatureSet):
    """45 features of each three-axis sensor, and the change of pressure: 136 for all four.

    The paper does not give its autocorrelation lags. Three per axis make up its count; ours are
    a quarter, a half and one second.
    """

    def __init__(self, rate_hz: float, sensors: Sequence[str] = GU_SENSORS) -> None:
        self.rate_hz = rate_hz
        self.sensors = sensors

    def _example(self) -> Array:
        return np.zeros((1, 8, len(channels_of(self.sensors))))

    def _columns(self, data: Any) -> dict[str, Array]:
        channels = channels_of(self.sensors)
        batch = as_batch(data, "X", len(channels), min_samples=8, source=_SOURCE)
        signals, columns = dict(zip(channels, batch.transpose(2, 0, 1), strict=True)), {}
        for sensor in self.sensors:
            if sensor == "pressure":
                first, second = np.array_split(signals["pressure"], 2, axis=1)
                columns["pressure_change"] = second.mean(axis=1) - first.mean(axis=1)
                continue
            for channel in channels_of([sensor]):
                columns |= {
                    f"{channel}_{name}": values for name, values in self._of_axis(signals[channel]).items()
                }
            for a, b in combinations("xyz", 2):
                columns[f"{sensor}_{a}{b}_correlation"] = stats.correlation(
                    signals[f"{sensor}_{a}"], signals[f"{sensor}_{b}"]
                )
        return columns

    def _of_axis(self, x: Array) -> dict[str, Array]:
        columns = {
            "mean": x.mean(axis=1),
            "max": x.max(axis=1),
            "min": x.min(axis=1),
            "variance": x.var(axis=1, ddof=1),
            "range": np.ptp(x, axis=1),
        }
        energy = np.abs(fft.rfft(stats.centred(x))[:, 1:]) ** 2 / x.shape[1]
        for rank, place in enumerate(np.argsort(-energy, axis=1, kind="stable")[:, :3].T, start=1):
            columns[f"peak{rank}_hz"] = (place + 1) * self.rate_hz / x.shape[1]
            columns[f"peak{rank}_energy"] = energy[np.arange(len(x)), place]
        for lag_s in (0.25, 0.5, 1.0):
            columns[f"autocorrelation_{lag_s:g}s"] = stats.regularity(x, self.rate_hz, (lag_s, lag_s))
        return columns
