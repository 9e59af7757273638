"""How much of each frequency a signal holds."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import periodogram

from walkedu.errors import InputError
from walkedu.validation import Array, as_signal, positive


def spectrum(signal: ArrayLike, rate_hz: float) -> tuple[Array, Array]:
    """Frequencies in Hz, and the amplitude at each in the signal's own unit.

    The mean is removed and a Hann taper applied, so a sine of amplitude 2 gives a peak of about 2.
    """
    signal = as_signal(signal, "signal", min_samples=4)
    frequency_hz, power = periodogram(
        signal, positive(rate_hz, "rate_hz"), "hann", scaling="spectrum", axis=0
    )
    return frequency_hz, np.sqrt(2 * power)


def dominant_frequency(signal: ArrayLike, rate_hz: float, band_hz: tuple[float, float] = (1.0, 3.0)) -> float:
    """The strongest frequency of a signal (n,) within ``band_hz``, by default that of human steps."""
    frequency_hz, amplitude = spectrum(as_signal(signal, "signal", channels=1), rate_hz)
    inside = (frequency_hz >= band_hz[0]) & (frequency_hz <= band_hz[1])
    if not inside.any():
        raise InputError(
            f"band_hz={band_hz} holds no frequency of this spectrum, which runs to {frequency_hz[-1]:g} Hz "
            f"in steps of {frequency_hz[1]:g} Hz. Widen the band, or pass a longer signal."
        )
    return float(frequency_hz[inside][amplitude[inside].argmax()])
