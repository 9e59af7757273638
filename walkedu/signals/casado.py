"""The whole preparation of Casado et al. (2020, section 3), from recordings to labelled windows."""

from collections.abc import Iterable

import numpy as np

from walkedu.recording import Recording, Windows
from walkedu.signals.attitude import madgwick, to_earth_frame
from walkedu.signals.filters import centre, lowpass, magnitude
from walkedu.signals.windows import recording_windows
from walkedu.validation import Array, as_angular_rate

#: The columns of ``casado_channels``, and the channels of ``casado_windows``.
CASADO_CHANNELS = (
    "acc_x",
    "acc_y",
    "acc_z",
    "east",
    "north",
    "vertical",
    "gyr_x",
    "gyr_y",
    "gyr_z",
    "magnitude",
)


def casado_channels(recording: Recording) -> Array:
    """The ten low-passed, centred signals that ``casado_windows`` cuts up.

    Parameters
    ----------
    recording : one with a gyroscope, and with gravity in its acceleration

    Returns
    -------
    (time, 10) in the order of ``CASADO_CHANNELS``: acceleration along the sensor's axes and along the
    Earth's (m/s²), angular rate (rad/s), and the magnitude of the acceleration (m/s²).

    Notes
    -----
    The first nine are equation 11 of Casado et al. (2020). They take the norm afterwards, but the norm of
    centred axes is never negative and so has no zero crossings to count. Here the norm is a tenth channel,
    taken first and then filtered and centred like the others.

    No lesson calls it by name. It is for looking at these signals before they are cut into windows.

    Examples
    --------
    >>> from walkedu import datasets, signals
    >>> walk = datasets.simulate([("walk", 5)], 50)  # simulated
    >>> signals.casado_channels(walk).shape
    (250, 10)
    """
    acc = recording.acc
    gyr = as_angular_rate(recording.gyr)
    rate_hz = recording.rate_hz

    orientation = madgwick(acc, gyr, rate_hz)
    earth_acc = to_earth_frame(acc, orientation)
    channels = np.column_stack([acc, earth_acc, gyr, magnitude(acc)])
    channels = lowpass(channels, rate_hz)
    return centre(channels, rate_hz)


def casado_windows(
    recordings: Iterable[Recording],
    window_s: float = 2.5,
    overlap: float = 0.5,
    *,
    rate_hz: float | None = None,
) -> Windows:
    """Labelled windows of ``casado_channels``: turned to the Earth frame, low-passed and centred.

    A recording that is too short to give a window is skipped, and one warning names all such recordings.

    Parameters
    ----------
    recordings : a list or generator of recordings, each with a gyroscope
    window_s : the length of a window in seconds
    overlap : the share that neighbouring windows have in common, from 0 to below 1
    rate_hz : resample to this rate before cutting. Without it, all recordings must share one rate.

    Returns
    -------
    ``Windows`` whose ``data`` is (window, time, 10), with the channels ``CASADO_CHANNELS``.
    Where a recording has labels, a window is kept only if one label covers at least 75% of it.

    Raises
    ------
    ``InputError`` if there is no recording, or if every one is too short.

    Notes
    -----
    The length, the overlap and the 75% rule are those of Casado et al. (2020).
    Used in Casado's notebook.

    Examples
    --------
    >>> from walkedu import datasets, signals
    >>> walk = datasets.simulate([("walk", 5)], 50)  # simulated
    >>> windows = signals.casado_windows([walk])
    >>> windows.data.shape
    (3, 125, 10)
    >>> windows.labels.tolist()
    ['walk', 'walk', 'walk']
    """
    return recording_windows(
        recordings, casado_channels, window_s, overlap, channels=CASADO_CHANNELS, rate_hz=rate_hz
    )
