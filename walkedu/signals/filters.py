"""Low-pass filtering and centring (Casado et al. 2020, section 3.3). Time is axis 0 throughout."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt

from walkedu.errors import InputError
from walkedu.validation import Array, as_signal, positive, sample_count, whole


def magnitude(vectors: ArrayLike) -> Array:
    """The length of each reading. Turning the sensor does not change it.

    Parameters
    ----------
    vectors : (time, 3) readings along x, y and z

    Returns
    -------
    (time,) in the same unit.

    Notes
    -----
    Taught in lesson 00.

    Examples
    --------
    >>> from walkedu import signals
    >>> signals.magnitude([[3, 4, 0], [0, 0, -2]]).tolist()
    [5.0, 2.0]
    """
    return np.linalg.norm(as_signal(vectors, "vectors", channels=3), axis=1)


def butterworth(rate_hz: float, cutoff_hz: float = 3.0, order: int = 10) -> Array:
    """Design the filter that ``lowpass`` applies.

    It comes as a chain of small filters, called second-order sections. One large filter would do the
    same in theory, but at high orders its rounding errors grow without limit.

    Parameters
    ----------
    rate_hz : samples a second
    cutoff_hz : where the filter starts to remove waves; below half of ``rate_hz``
    order : a higher one cuts more sharply, and rings for longer

    Returns
    -------
    (section, 6) coefficients, for SciPy's ``sosfilt`` and ``sosfreqz``.

    Notes
    -----
    The defaults are those of Casado et al. (2020, section 3.3). Taught in lesson 02.

    Examples
    --------
    >>> from walkedu import signals
    >>> signals.butterworth(50, order=10).shape  # five sections of order two
    (5, 6)
    """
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
    """Keep what lies below ``cutoff_hz``, and remove the quicker waves.

    Every filter delays the signal. By default this one runs forwards and then backwards,
    so the two delays cancel.

    Parameters
    ----------
    signal : (time,) or (time, channel)
    rate_hz : samples a second
    cutoff_hz : where the filter starts to remove waves; below half of ``rate_hz``
    order : a higher one cuts more sharply, and rings for longer
    causal : run forwards only, as a live app must. The result is then delayed.

    Returns
    -------
    An array of the same shape and unit.

    Notes
    -----
    Casado et al. (2020, section 3.3) do not say in which direction they filter.
    Running both ways needs the whole recording. Taught in lesson 02.

    Examples
    --------
    A wave of 1 Hz passes, and a buzz of 20 Hz does not.

    >>> import numpy as np
    >>> from walkedu import signals
    >>> time_s = np.arange(500) / 50
    >>> wave = np.sin(2 * np.pi * 1 * time_s)
    >>> buzz = np.sin(2 * np.pi * 20 * time_s)
    >>> smooth = signals.lowpass(wave + buzz, 50)
    >>> bool(abs(smooth - wave)[200:300].max() < 0.01)
    True
    """
    sections = butterworth(rate_hz, cutoff_hz, order)
    if causal:
        return _filter_forwards(sections, as_signal(signal, "signal"))

    least_padding = 3 * (order + 1)  # what SciPy would add at each end; the signal must be longer
    signal = as_signal(signal, "signal", min_samples=least_padding + 1)
    # That is a fixed count of samples. Padding by time keeps the edges alike at every rate.
    padding = min(len(signal) - 1, round(order * rate_hz / cutoff_hz))
    return sosfiltfilt(sections, signal, axis=0, padlen=padding)


def _filter_forwards(sections: Array, signal: Array) -> Array:
    """Start as if the first value had always been there, so that the filter sees no jump from zero."""
    settled_state = np.multiply.outer(sosfilt_zi(sections), signal[0])
    filtered, _ = sosfilt(sections, signal, axis=0, zi=settled_state)
    return filtered


def moving_average(signal: ArrayLike, rate_hz: float, window_s: float, *, causal: bool = False) -> Array:
    """The mean of the ``window_s`` around each sample.

    Near the ends the window holds only the samples that exist.

    Parameters
    ----------
    signal : (time,) or (time, channel)
    rate_hz : samples a second
    window_s : how many seconds are averaged
    causal : use only the past, up to and including each sample

    Returns
    -------
    An array of the same shape and unit.

    Notes
    -----
    No lesson calls it by name. It is what ``centre`` subtracts.

    Examples
    --------
    >>> from walkedu import signals
    >>> signals.moving_average([3, 3, 9, 3, 3], rate_hz=1, window_s=3).round(1).tolist()
    [3.0, 5.0, 5.0, 5.0, 3.0]
    """
    signal = as_signal(signal, "signal")
    width = sample_count(window_s, rate_hz, "window_s")
    samples_before = width - 1 if causal else width // 2
    starts = np.arange(len(signal)) - samples_before
    stops = np.minimum(starts + width, len(signal))
    starts = np.maximum(starts, 0)

    # The sum over a window is the difference of two running sums, however wide the window is.
    offset = signal.mean(axis=0)  # keeps the running sum small, and so precise
    sum_before = np.insert(np.cumsum(signal - offset, axis=0), 0, 0, axis=0)  # row i sums the rows before i
    window_sums = sum_before[stops] - sum_before[starts]
    counts = stops - starts
    return (window_sums.T / counts).T + offset  # .T puts time last, where it pairs with counts


def centre(signal: ArrayLike, rate_hz: float, window_s: float = 2.5, *, causal: bool = False) -> Array:
    """Subtract the moving average, so that the signal swings about zero.

    This removes gravity, and anything else that changes slowly.

    Parameters
    ----------
    signal : (time,) or (time, channel)
    rate_hz : samples a second
    window_s : how many seconds are averaged
    causal : average only the past, as a live app must

    Returns
    -------
    An array of the same shape and unit.

    Notes
    -----
    Equation 12 of Casado et al. (2020) averages the 2.5 s before the current sample. ``causal=True`` does
    so with the current sample included; the default looks equally far both ways. Taught in lesson 02.

    Examples
    --------
    >>> from walkedu import signals
    >>> signals.centre([9, 11, 9, 11], rate_hz=1, window_s=2, causal=True).tolist()
    [0.0, 1.0, -1.0, 1.0]
    """
    return as_signal(signal, "signal") - moving_average(signal, rate_hz, window_s, causal=causal)
