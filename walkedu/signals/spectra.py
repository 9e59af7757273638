"""How much of each frequency a signal holds."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import periodogram

from walkedu.errors import InputError
from walkedu.validation import Array, as_signal, positive


def spectrum(signal: ArrayLike, rate_hz: float) -> tuple[Array, Array]:
    """How strong each frequency is in a signal.

    The mean is removed, and the ends are faded out (a Hann taper) so that they add no false frequencies.

    Parameters
    ----------
    signal : (time,) or (time, channel), at least four samples
    rate_hz : samples a second

    Returns
    -------
    frequency_hz : (frequency,) from 0 to half of ``rate_hz``. A longer signal gives finer steps.
    amplitude : (frequency,) or (frequency, channel), in the signal's own unit.
        A sine of amplitude 2 gives a peak of about 2.

    Notes
    -----
    Taught in lesson 02.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import signals
    >>> wave = 2 * np.sin(2 * np.pi * 5 * np.arange(100) / 50)
    >>> frequency_hz, amplitude = signals.spectrum(wave, 50)
    >>> round(float(frequency_hz[amplitude.argmax()]), 2), round(float(amplitude.max()), 2)
    (5.0, 2.0)
    """
    signal = as_signal(signal, "signal", min_samples=4)
    rate_hz = positive(rate_hz, "rate_hz")
    frequency_hz, power = periodogram(signal, rate_hz, window="hann", scaling="spectrum", axis=0)
    amplitude = np.sqrt(2 * power)  # the power of a sine is half its amplitude squared
    return frequency_hz, amplitude


def dominant_frequency(signal: ArrayLike, rate_hz: float, band_hz: tuple[float, float] = (1.0, 3.0)) -> float:
    """The strongest frequency of a signal within ``band_hz``. For a walk, that is its steps a second.

    Parameters
    ----------
    signal : (time,)
    rate_hz : samples a second
    band_hz : the lowest and the highest frequency to consider; by default those of human steps

    Returns
    -------
    The frequency in Hz. It is one of those of ``spectrum``, so 10 s of signal give it to 0.1 Hz.

    Notes
    -----
    No lesson calls it, but Casado's notebook does. Lesson 02 teaches the spectrum.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu import signals
    >>> wave = np.sin(2 * np.pi * 1.8 * np.arange(500) / 50)
    >>> round(signals.dominant_frequency(wave, 50), 2)
    1.8
    """
    frequency_hz, amplitude = spectrum(as_signal(signal, "signal", channels=1), rate_hz)
    inside = (frequency_hz >= band_hz[0]) & (frequency_hz <= band_hz[1])
    if not inside.any():
        raise InputError(
            f"band_hz={band_hz} holds no frequency of this spectrum, which runs to {frequency_hz[-1]:g} Hz "
            f"in steps of {frequency_hz[1]:g} Hz. Widen the band, or pass a longer signal."
        )
    strongest = amplitude[inside].argmax()
    return float(frequency_hz[inside][strongest])
