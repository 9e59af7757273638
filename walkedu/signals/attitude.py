"""Which way the sensor points, and its readings in the Earth frame (Casado et al. 2020, 3.1-3.2)."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.recording import Recording
from walkedu.signals import quaternions
from walkedu.validation import (
    GRAVITY,
    Array,
    as_acceleration,
    as_angular_rate,
    as_numbers,
    as_signal,
    positive,
    same_length,
    within,
)

DEFAULT_GAIN = 0.033  # Madgwick's own choice for a sensor without a magnetometer


def tilt_from_gravity(acc: ArrayLike) -> Array:
    """The orientation, with zero yaw, in which each reading of ``acc`` (..., 3) points straight up."""
    acc = as_numbers(acc, "acc")
    if acc.shape[-1:] != (3,):
        raise InputError(f"acc has shape {acc.shape}. Put x, y, z on the last axis: (3,) or (n, 3).")
    x, y, z = np.moveaxis(acc, -1, 0)
    half = np.array([np.arctan2(-x, np.hypot(y, z)), np.arctan2(y, z)]) / 2
    (cos_pitch, cos_roll), (sin_pitch, sin_roll) = np.cos(half), np.sin(half)
    return np.stack(
        [cos_pitch * cos_roll, cos_pitch * sin_roll, sin_pitch * cos_roll, -sin_pitch * sin_roll], axis=-1
    )


def _as_start(start: ArrayLike) -> Array:
    if np.shape(start) != (4,):
        raise InputError(f"start must be one quaternion (w, x, y, z), but has shape {np.shape(start)}.")
    return quaternions.normalise(start)


def integrate_gyroscope(gyr: ArrayLike, rate_hz: float, start: ArrayLike = (1, 0, 0, 0)) -> Array:
    """Orientations (n, 4) from the angular rate (n, 3) in rad/s alone. Any bias makes them drift.

    Row 0 is ``start``. Each later row adds the exact turn of one sample, where Casado's
    equation 5 takes a first-order step.
    """
    q = quaternions.from_rotation_vector(as_angular_rate(gyr) / positive(rate_hz, "rate_hz"))
    q[0] = _as_start(start)
    reach = 1
    while reach < len(q):  # a running product in log2(n) array passes, since ⊗ is associative
        q[reach:] = quaternions.multiply(q[:-reach], q[reach:])
        reach *= 2
    return quaternions.normalise(q)


def madgwick(
    acc: ArrayLike, gyr: ArrayLike, rate_hz: float, gain: float = DEFAULT_GAIN, start: ArrayLike | None = None
) -> Array:
    """Follow the gyroscope, and keep nudging the result towards the accelerometer's idea of up.

    Casado's equation 9 blends the two with a weight; this is Madgwick's final form, in which
    that weight and the step size fold into one gain. Heading is not observed, so it drifts.

    Parameters
    ----------
    acc : (n, 3) in m/s², gravity included
    gyr : (n, 3) in rad/s
    gain : in 1/s. The correction turns the estimate by at most ``2 * gain`` rad/s.
    start : the orientation at sample 0; by default the tilt of the first reading

    Returns
    -------
    (n, 4) unit quaternions that turn sensor coordinates into the Earth frame.
    """
    from walkedu.signals._madgwick_kernel import run_filter  # importing numba takes half a second

    acc, gyr = as_acceleration(acc, rate_hz), as_angular_rate(gyr)
    same_length(acc=acc, gyr=gyr)
    first = tilt_from_gravity(acc[0]) if start is None else _as_start(start)
    acc, gyr = (
        np.require(signal, requirements=["C", "W"]) for signal in (acc, gyr)
    )  # one compiled signature
    return run_filter(acc, gyr, 1 / rate_hz, within(gain, "gain", 0), first)


def to_earth_frame(vectors: ArrayLike, orientation: ArrayLike) -> Array:
    """Sensor readings (n, 3) as east, north and up, given an orientation (n, 4) for each."""
    vectors = as_signal(vectors, "vectors", channels=3)
    orientation = as_signal(orientation, "orientation", channels=4)
    same_length(vectors=vectors, orientation=orientation)
    return quaternions.rotate(orientation, vectors)


def vertical_acceleration(
    acc: ArrayLike, gyr: ArrayLike, rate_hz: float, gain: float = DEFAULT_GAIN
) -> Array:
    """Upward acceleration (n,) in m/s² without gravity, whichever way the sensor sits."""
    return to_earth_frame(acc, madgwick(acc, gyr, rate_hz, gain))[:, 2] - GRAVITY


def inclination_error_deg(estimate: ArrayLike, truth: ArrayLike) -> Array:
    """The angle between two orientations' ideas of up. It ignores heading."""
    error = quaternions.multiply(estimate, quaternions.conjugate(truth))
    east, north, up = np.moveaxis(quaternions.rotate(error, [0, 0, 1]), -1, 0)
    return np.degrees(np.arctan2(np.hypot(east, north), up))


def turned(recording: Recording, q: ArrayLike) -> Recording:
    """What a phone would have recorded had it been strapped on differently: each reading turned by ``q``."""
    parts = {
        name: quaternions.rotate(q, getattr(recording, name))
        for name in recording.sensors
        if name != "pressure"
    }
    if recording.true_orientation is not None:
        parts["true_orientation"] = np.full_like(recording.true_orientation, np.nan)
        known = np.isfinite(recording.true_orientation).all(axis=1)
        parts["true_orientation"][known] = quaternions.multiply(
            recording.true_orientation[known], quaternions.conjugate(q)
        )
    return replace(recording, **parts)  # type: ignore[arg-type]
