"""Windows of raw sensor readings, as the networks take them."""

from collections.abc import Iterable, Sequence

import numpy as np

from walkedu.errors import InputError
from walkedu.recording import Recording, Windows
from walkedu.signals.windows import recording_windows
from walkedu.validation import Array, one_of

SENSOR_CHANNELS = {
    **{sensor: tuple(f"{sensor}_{axis}" for axis in "xyz") for sensor in ("acc", "gyr", "mag")},
    "pressure": ("pressure",),
}


def channels_of(sensors: Sequence[str]) -> tuple[str, ...]:
    if isinstance(sensors, str) or not sensors:
        raise InputError(f"sensors is {sensors!r}. Give a list, such as ['acc', 'gyr'].")
    for sensor in sensors:
        one_of(sensor, "A sensor", SENSOR_CHANNELS)
    return tuple(channel for sensor in sensors for channel in SENSOR_CHANNELS[sensor])


def sensor_windows(
    recordings: Iterable[Recording],
    window_s: float,
    overlap: float = 0.5,
    *,
    sensors: Sequence[str] = ("acc", "gyr"),
    rate_hz: float | None = None,
) -> Windows:
    """Unfiltered windows of ``sensors``, labelled by the 75% rule. Give ``rate_hz`` to resample first."""
    channels = channels_of(sensors)

    def readings(recording: Recording) -> Array:
        if missing := [sensor for sensor in sensors if sensor not in recording.sensors]:
            raise InputError(
                f"{recording!r} has no {' or '.join(missing)}. Pass sensors={list(recording.sensors)}."
            )
        return np.column_stack([getattr(recording, sensor) for sensor in sensors])

    return recording_windows(recordings, readings, window_s, overlap, channels=channels, rate_hz=rate_hz)
