"""The whole preparation of Casado et al. (2020, section 3), from recordings to labelled windows."""

from collections.abc import Iterable

import numpy as np

from walkedu.recording import Recording, Windows
from walkedu.signals.attitude import madgwick, to_earth_frame
from walkedu.signals.filters import centre, lowpass, magnitude
from walkedu.signals.windows import recording_windows
from walkedu.validation import Array, as_angular_rate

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
    """The low-passed, centred signals (n, 10) named in ``CASADO_CHANNELS``.

    The first nine are the paper's equation 11. It takes the norm afterwards, but the norm of centred
    axes is never negative and so has no zero crossings to count. Here the norm is a tenth channel,
    taken first and then filtered and centred like the others.
    """
    acc, gyr, rate_hz = recording.acc, as_angular_rate(recording.gyr), recording.rate_hz
    earth = to_earth_frame(acc, madgwick(acc, gyr, rate_hz))
    return centre(lowpass(np.column_stack([acc, earth, gyr, magnitude(acc)]), rate_hz), rate_hz)


def casado_windows(
    recordings: Iterable[Recording],
    window_s: float = 2.5,
    overlap: float = 0.5,
    *,
    rate_hz: float | None = None,
) -> Windows:
    """Windows of ``casado_channels``, labelled by the 75% rule. Give ``rate_hz`` to resample first."""
    return recording_windows(
        recordings, casado_channels, window_s, overlap, channels=CASADO_CHANNELS, rate_hz=rate_hz
    )
