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

# The accelerometer, gyroscope, magnetometer and barometer. Used in Gu's notebook.
GU_SENSORS = ("acc", "gyr", "mag", "pressure")

_SOURCE = "Cut it with signals.sensor_windows, with the same sensors."
_FEWEST_FOR_VECTORS = 16  # samples in a window
_FEWEST_FOR_FEATURES = 8
_FAINTEST = 1e-6  # added to an amplitude, because 0 has no logarithm
_PEAKS = 3
_LAGS_S = (0.25, 0.5, 1.0)


def _unchanged(windows: Array) -> Array:
    return windows


def _amplitude_spectrum(windows: Array) -> Array:
    return np.abs(fft.rfft(windows))


def _spectrogram(windows: Array) -> Array:
    """The spectra of short stretches, each a quarter of the window and half over the last, in one row."""
    samples = windows.shape[-1]
    _, _, amplitudes = signal.spectrogram(
        windows, nperseg=samples // 4, noverlap=samples // 8, window="hann", detrend=False, mode="magnitude"
    )
    return amplitudes.reshape(*windows.shape[:-1], -1)  # frequency and time become one axis


def _cepstrum(windows: Array) -> Array:
    """The log spectrum, transformed back. It peaks at the delay after which the signal repeats."""
    log_spectrum = np.log(_amplitude_spectrum(windows) + _FAINTEST)
    first_half = windows.shape[-1] // 2 + 1  # the rest is its mirror image
    return fft.irfft(log_spectrum)[..., :first_half]


def _power_spectral_density(windows: Array) -> Array:
    """Welch's estimate: the mean power spectrum of overlapping stretches, each half of the window."""
    _, density = signal.welch(windows, nperseg=windows.shape[-1] // 2, detrend=False)
    return density


def _cosine_transform(windows: Array) -> Array:
    return fft.dct(windows, norm="ortho")


# The forms in which a network may be shown a channel. Each function works along the last axis.
# The paper only names its five transforms, so their details are ours. Used in Gu's notebook.
DOMAINS: dict[str, Callable[[Array], Array]] = {
    "time": _unchanged,
    "FFT": _amplitude_spectrum,
    "spectrogram": _spectrogram,
    "cepstrum": _cepstrum,
    "PSD": _power_spectral_density,
    "DCT": _cosine_transform,
}


def gu_vectors(
    X: Any, sensors: Sequence[str] = GU_SENSORS, use: Sequence[str] | None = None, domain: str = "time"
) -> Array:
    """Lay the channels of each window end to end, as one row for a network to read.

    Parameters
    ----------
    X : (window, time, channel) the ``data`` of ``signals.sensor_windows``, at least 16 samples long
    sensors : the sensors that ``X`` holds, in order
    use : those of them to put in the row. ``None`` takes all.
    domain : a key of ``DOMAINS``. "time" keeps the samples, and the others transform each channel first.

    Returns
    -------
    A table (window, value). In the "time" domain each value has its sensor's unit, and the paper's
    four sensors, for 2 s at 32 Hz, give 9 x 64 + 32 = 608 values.

    Notes
    -----
    The barometer is read at half the rate, as in Gu et al. (2018). We also remove its mean from each
    window, which tells the weather and the floor but not the activity. Used in Gu's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> windows = np.zeros((5, 64, 10))
    >>> features.gu_vectors(windows).shape
    (5, 608)
    >>> features.gu_vectors(windows, use=["acc"]).shape
    (5, 192)
    """
    one_of(domain, "domain", DOMAINS)
    channels = channels_of(sensors)
    batch = as_batch(X, "X", len(channels), min_samples=_FEWEST_FOR_VECTORS, source=_SOURCE)
    transform = DOMAINS[domain]
    parts = []
    for channel in channels_of(sensors if use is None else use):
        if channel not in channels:
            raise InputError(
                f"{channel} is asked for, but the windows hold only {', '.join(sensors)}. "
                "Leave it out of `use`."
            )
        readings = batch[:, :, channels.index(channel)]  # (window, time)
        if channel == "pressure":
            readings = stats.centred(_at_half_rate(readings))
        parts.append(transform(readings))
    return np.hstack(parts)


def _at_half_rate(readings: Array) -> Array:
    """The mean of each two samples of (window, time). An odd last one is dropped."""
    pair_count = readings.shape[1] // 2
    pairs = readings[:, : 2 * pair_count].reshape(len(readings), pair_count, 2)
    return pairs.mean(axis=2)


def gu_preparation(
    sensors: Sequence[str] = GU_SENSORS,
    use: Sequence[str] | None = None,
    domain: str = "time",
    softness: float | None = 0.1,
) -> FeatureUnion:
    """Make a transformer that turns windows into ``gu_vectors`` and whitens them, sensor by sensor.

    Parameters
    ----------
    sensors : the sensors that the windows hold, in order
    use : those of them to put in the row. ``None`` takes all.
    domain : a key of ``DOMAINS``
    softness : that of ``ZCA``. With ``None`` nothing is whitened: each column is only standardised,
        to a mean of 0 and a standard deviation of 1.

    Returns
    -------
    A transformer from (window, time, channel) to (window, value), without a unit. Fit it on the
    training people only.

    Notes
    -----
    Algorithm 1 of Gu et al. (2018) whitens the readings and then cuts them. This whitens windows
    that are already cut. Used in Gu's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> noise = np.random.default_rng(0).normal(9.81, 3, size=(20, 64, 6))
    >>> rows = features.gu_preparation(["acc", "gyr"], softness=None).fit_transform(noise)
    >>> rows.shape, round(float(rows.std()), 3)
    ((20, 384), 1.0)
    """
    used = sensors if use is None else use
    channels_of(used)  # refuses an unknown sensor now, and not only in ``fit``
    pipelines = []
    for sensor in used:
        arguments = {"sensors": sensors, "use": [sensor], "domain": domain}
        to_vectors = FunctionTransformer(gu_vectors, kw_args=arguments)
        scaling = StandardScaler() if softness is None else ZCA(softness)
        pipelines.append((sensor, make_pipeline(to_vectors, scaling)))
    return FeatureUnion(pipelines)  # lays the sensors' columns side by side


class GuFeatures(FeatureSet):
    """Turn each window into the features that Gu et al. (2018) give to their network's rivals.

    It reads the windows (window, time, channel) that ``walkedu.signals.sensor_windows`` cuts. Each axis
    has 14 features: its mean, maximum, minimum, variance and range, the frequency in Hz and the energy
    of its three strongest waves, and three autocorrelations. With the correlations between its axes,
    a three-axis sensor has 45. The barometer has one, the change of pressure in hPa. All four have 136.

    Parameters
    ----------
    rate_hz : samples a second in the windows
    sensors : the sensors that the windows hold, in order

    Notes
    -----
    The paper does not give its autocorrelation lags. Three per axis make up its count; ours are
    a quarter, a half and one second. Used in lesson 13 and Gu's notebook.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import features
    >>> window = np.zeros((1, 64, 3))
    >>> window[0, :, 2] = 9.81 + np.sin(2 * np.pi * 2 * np.arange(64) / 32)  # a bounce at 2 Hz
    >>> table = features.GuFeatures(rate_hz=32, sensors=["acc"]).table(window)
    >>> table.shape
    (1, 45)
    >>> table.loc[0, ["acc_z_mean", "acc_z_range", "acc_z_peak1_hz"]].round(2).tolist()
    [9.81, 2.0, 2.0]
    """

    def __init__(self, rate_hz: float, sensors: Sequence[str] = GU_SENSORS) -> None:
        self.rate_hz = rate_hz
        self.sensors = sensors

    def _example(self) -> Array:
        return np.zeros((1, _FEWEST_FOR_FEATURES, len(channels_of(self.sensors))))

    def _columns(self, data: Any) -> dict[str, Array]:
        channels = channels_of(self.sensors)
        batch = as_batch(data, "X", len(channels), min_samples=_FEWEST_FOR_FEATURES, source=_SOURCE)
        signals = dict(zip(channels, batch.transpose(2, 0, 1), strict=True))  # each (window, time)
        columns = {}
        for sensor in self.sensors:
            if sensor == "pressure":
                first_half, second_half = np.array_split(signals["pressure"], 2, axis=1)
                columns["pressure_change"] = second_half.mean(axis=1) - first_half.mean(axis=1)
            else:
                columns |= _sensor_features(sensor, signals, self.rate_hz)
        return columns


def _sensor_features(sensor: str, signals: dict[str, Array], rate_hz: float) -> dict[str, Array]:
    """The 45 features of a three-axis sensor."""
    columns = {}
    for channel in channels_of([sensor]):
        for name, values in _axis_features(signals[channel], rate_hz).items():
            columns[f"{channel}_{name}"] = values
    for first, second in combinations("xyz", 2):
        correlation = stats.correlation(signals[f"{sensor}_{first}"], signals[f"{sensor}_{second}"])
        columns[f"{sensor}_{first}{second}_correlation"] = correlation
    return columns


def _axis_features(readings: Array, rate_hz: float) -> dict[str, Array]:
    """The 14 features of one axis (window, time)."""
    columns = {
        "mean": readings.mean(axis=1),
        "max": readings.max(axis=1),
        "min": readings.min(axis=1),
        "variance": readings.var(axis=1, ddof=1),
        "range": np.ptp(readings, axis=1),
    }
    columns |= _strongest_waves(readings, rate_hz)
    for lag_s in _LAGS_S:
        columns[f"autocorrelation_{lag_s:g}s"] = stats.regularity(readings, rate_hz, (lag_s, lag_s))
    return columns


def _strongest_waves(readings: Array, rate_hz: float) -> dict[str, Array]:
    """The frequency and the energy of the highest values in each window's spectrum."""
    window_count, samples = readings.shape
    spectrum = fft.rfft(stats.centred(readings))[:, 1:]  # without 0 Hz
    energy = np.abs(spectrum) ** 2 / samples
    strongest_first = np.argsort(-energy, axis=1, kind="stable")
    columns = {}
    for rank in range(1, _PEAKS + 1):
        place = strongest_first[:, rank - 1]
        cycles = place + 1  # in a window; the first column has one
        columns[f"peak{rank}_hz"] = cycles * rate_hz / samples
        columns[f"peak{rank}_energy"] = energy[np.arange(window_count), place]
    return columns
