"""Low-pass filtering and centring (Casado et al. 2020, section 3.3). Time is axis 0 throughout."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt

from walkedu.errors import InputError
from walkedu.validation import Array, as_signal, positive, sample_count, whole


def magnitude(vectors: ArrayLike) -> Array:
    """The length (n,) of each reading (n, 3). Turning the sensor does not change it."""
    return np.linalg.norm(as_signal(vectors, "vectors", channels=3), axis=1)


def butterworth(rate_hz: float, cutoff_hz: float = 3.0, order: int = 10) -> Array:
    """The low-pass filter as second-order sections, which stay stable at high orders."""
    nyquist_hz = positive(rate_hz, "rate_hz") / 2
    if positive(cutoff_hz, "cutoff_hz") >= nyquist_hz:
        raise InputError(
            f"cutoff_hz={cutoff_hz:g} is not below the Nyquist frequency of {nyquist_hz:g} Hz "
            f"(half of rate_hz={rate_hz:g}). Lower the cut-off, or record at a higher rate."
        )
    return butter(whole(order, "order"), cutoff_hz, fs=rate_hz, output="sos")


def lowpass(
    signal: ArrayLike, rate_hz: float, cutoff_hz: float = 3.0, order: int = 10, *, causal: bool = False
) -> Array:
    """Keep what lies below ``cutoff_hz`` in a signal of shape (n,) or (n, channels).

    Casado et al. do not say in which direction they filter. By default this runs both ways, which
    delays nothing but needs the whole recording. ``causal=True`` runs forwards only, as a live app
    must, starting as if the first value had always been there.
    """
    sections = butterworth(rate_hz, cutoff_hz, order)
    signal = as_signal(signal, "signal", min_samples=1 if causal else 3 * (order + 1) + 1)
    if causal:
        return sosfilt(sections, signal, axis=0, zi=np.multiply.outer(sosfilt_zi(sections), signal[0]))[0]
    # SciPy pads by a fixed count of samples; padding by time keeps the edges alike at every rate.
    padding = min(len(signal) - 1, round(order * rate_hz / cutoff_hz))
    return sosfiltfilt(sections, signal, axis=0, padlen=padding)


def moving_average(signal: ArrayLike, rate_hz: float, window_s: float, *, causal: bool = False) -> Array:
    """The mean of the ``window_s`` around each sample, or up to and including it if ``causal``.

    Near the ends the window holds only the samples that exist.
    """
    signal = as_signal(signal, "signal")
    width = sample_count(window_s, rate_hz, "window_s")
    starts = np.arange(len(signal)) - (width - 1 if causal else width // 2)
    starts, stops = np.maximum(starts, 0), np.minimum(starts + width, len(signal))
    offset = signal.mean(axis=0)  # keeps the running sum small, and so precise
    sums = np.insert(np.cumsum(signal - offset, axis=0), 0, 0, axis=0)
    return ((sums[stops] - sums[starts]).T / (stops - starts)).T + offset


def centre(signal: ArrayLike, rate_hz: float, window_s: float = 2.5, *, causal: bool = False) -> Array:
    """Subtract the moving average, so that the signal swings about zero.

    Casado's equation 12 averages the 2.5 s before the current sample. ``causal=True`` does so with
    the current sample included; the default looks equally far both ways.
    """
    return as_signal(signal, "signal") - moving_average(signal, rate_hz, window_s, causal=causal)
