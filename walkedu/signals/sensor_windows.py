"""Windows of raw sensor readings, as the networks take them."""

from collections.abc import Iterable, Sequence

import numpy as np

from walkedu.errors import InputError
from walkedu.recording import Recording, Windows
from walkedu.signals.windows import recording_windows
from walkedu.validation import Array, one_of

SENSOR_CHANNELS: dict[str, tuple[str, ...]] = {
    "acc": ("acc_x", "acc_y", "acc_z"),
    "gyr": ("gyr_x", "gyr_y", "gyr_z"),
    "mag": ("mag_x", "mag_y", "mag_z"),
    "pressure": ("pressure",),
}


def channels_of(sensors: Sequence[str]) -> tuple[str, ...]:
    """The names of the channels of ``sensors``, in that order."""
    if isinstance(sensors, str) or not sensors:
        raise InputError(f"sensors is {sensors!r}. Give a list, such as ['acc', 'gyr'].")
    channels: list[str] = []
    for sensor in sensors:
        one_of(sensor, "A sensor", SENSOR_CHANNELS)
        channels.extend(SENSOR_CHANNELS[sensor])
    return tuple(channels)


def sensor_windows(
    recordings: Iterable[Recording],
    window_s: float,
    overlap: float = 0.5,
    *,
    sensors: Sequence[str] = ("acc", "gyr"),
    rate_hz: float | None = None,
) -> Windows:
    """Labelled windows of raw readings, along the sensor's own axes.

    A recording that is too short to give a window is skipped, and one warning names all such recordings.

    Parameters
    ----------
    recordings : a list or generator of recordings
    window_s : the length of a window in seconds
    overlap : the share that neighbouring windows have in common, from 0 to below 1
    sensors : a list of any of "acc", "gyr", "mag" and "pressure". Every recording must have them.
    rate_hz : resample to this rate before cutting. Without it, all recordings must share one rate.

    Returns
    -------
    ``Windows`` whose ``data`` is (window, time, channel), in each sensor's own unit. Pressure has one
    channel and the others three. Where a recording has labels, a window is kept only if one label covers
    at least 75% of it.

    Raises
    ------
    ``InputError`` if there is no recording, or if every one is too short.

    Notes
    -----
    Used in lessons 12 and 13.

    Examples
    --------
    >>> from walkedu import datasets, signals
    >>> walk = datasets.simulate([("walk", 6)], 50)  # simulated
    >>> windows = signals.sensor_windows([walk], window_s=2, overlap=0)
    >>> windows.data.shape
    (3, 100, 6)
    >>> windows.channels
    ('acc_x', 'acc_y', 'acc_z', 'gyr_x', 'gyr_y', 'gyr_z')
    """
    channels = channels_of(sensors)

    def readings(recording: Recording) -> Array:
        missing = [sensor for sensor in sensors if sensor not in recording.sensors]
        if missing:
            raise InputError(
                f"{recording!r} has no {' or '.join(missing)}. Pass sensors={list(recording.sensors)}."
            )
        return np.column_stack([getattr(recording, sensor) for sensor in sensors])

    return recording_windows(recordings, readings, window_s, overlap, channels=channels, rate_hz=rate_hz)
