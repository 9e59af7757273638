"""Which way the sensor points, and its readings in the Earth frame (Casado et al. 2020, 3.1-3.2)."""

from dataclasses import replace
from typing import Any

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
    """The orientation in which each reading of ``acc`` points straight up.

    A sensor at rest feels only the push against gravity, so one reading gives its tilt.
    Gravity says nothing of the turn about the vertical (the yaw), which is set to zero.

    Parameters
    ----------
    acc : (3,) or (..., 3) acceleration with gravity. Only its direction matters.

    Returns
    -------
    Unit quaternions (4,) or (..., 4) that turn sensor coordinates into the Earth frame.

    Notes
    -----
    Taught in lesson 01.

    Examples
    --------
    A phone that stands on its bottom edge has been turned by 90° about x.

    >>> from walkedu import signals
    >>> q = signals.tilt_from_gravity([0, 9.81, 0])
    >>> q[:2].round(3).tolist()  # cos 45° and sin 45°
    [0.707, 0.707]
    """
    acc = as_numbers(acc, "acc")
    if acc.shape[-1:] != (3,):
        raise InputError(f"acc has shape {acc.shape}. Put x, y, z on the last axis: (3,) or (n, 3).")
    acc_x, acc_y, acc_z = np.moveaxis(acc, -1, 0)
    half_pitch = np.arctan2(-acc_x, np.hypot(acc_y, acc_z)) / 2
    half_roll = np.arctan2(acc_y, acc_z) / 2
    cos_pitch, sin_pitch = np.cos(half_pitch), np.sin(half_pitch)
    cos_roll, sin_roll = np.cos(half_roll), np.sin(half_roll)
    # The product (pitch about y) ⊗ (roll about x), multiplied out.
    w = cos_pitch * cos_roll
    x = cos_pitch * sin_roll
    y = sin_pitch * cos_roll
    z = -sin_pitch * sin_roll
    return np.stack([w, x, y, z], axis=-1)


def _as_start(start: ArrayLike) -> Array:
    if np.shape(start) != (4,):
        raise InputError(f"start must be one quaternion (w, x, y, z), but has shape {np.shape(start)}.")
    return quaternions.normalise(start)


def integrate_gyroscope(gyr: ArrayLike, rate_hz: float, start: ArrayLike = (1, 0, 0, 0)) -> Array:
    """Follow the orientation by adding up the gyroscope's small turns. Any bias makes it drift.

    Parameters
    ----------
    gyr : (time, 3) angular rate in rad/s
    rate_hz : samples a second
    start : (4,) the orientation at sample 0; by default the sensor's axes are the Earth's

    Returns
    -------
    (time, 4) unit quaternions that turn sensor coordinates into the Earth frame. Row 0 is ``start``.

    Notes
    -----
    Each later row adds the exact turn of one sample, where equation 5 of Casado et al. (2020)
    takes a first-order step. Taught in lesson 01, as ``advance``.

    Examples
    --------
    Two seconds at 0.5 rad/s make a turn of one radian.

    >>> import numpy as np
    >>> from walkedu import signals
    >>> gyr = np.tile([0, 0, 0.5], (101, 1))
    >>> orientation = signals.integrate_gyroscope(gyr, 50)
    >>> round(float(signals.quaternions.angle_between(orientation[0], orientation[-1])), 3)
    1.0
    """
    turns_rad = as_angular_rate(gyr) / positive(rate_hz, "rate_hz")  # (time, 3), during each sample
    turns = quaternions.from_rotation_vector(turns_rad)
    turns[0] = _as_start(start)
    _multiply_up(turns)
    return quaternions.normalise(turns)


def _multiply_up(turns: Array) -> None:
    """Replace each row by the product of all rows up to it, as ``np.cumprod`` does for numbers.

    A loop over the samples would be slow. Here each pass doubles how many turns a row holds (1, 2, 4, ...),
    which is allowed because the brackets in a chain of products can be placed freely.
    """
    reach = 1
    while reach < len(turns):
        turns[reach:] = quaternions.multiply(turns[:-reach], turns[reach:])
        reach *= 2


def madgwick(
    acc: ArrayLike, gyr: ArrayLike, rate_hz: float, gain: float = DEFAULT_GAIN, start: ArrayLike | None = None
) -> Array:
    """Follow the gyroscope, and keep nudging the result towards the accelerometer's idea of up.

    The gyroscope is right over seconds but drifts. The accelerometer never drifts, but every step
    disturbs it. Together they give a steady tilt. Neither senses north, so the heading still drifts.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included
    gyr : (time, 3) angular rate in rad/s
    rate_hz : samples a second
    gain : in 1/s. The correction turns the estimate by at most ``2 * gain`` rad/s.
    start : (4,) the orientation at sample 0; by default the tilt of the first reading

    Returns
    -------
    (time, 4) unit quaternions that turn sensor coordinates into the Earth frame.

    Notes
    -----
    Equation 9 of Casado et al. (2020) blends the two with a weight. This is Madgwick's final form,
    in which that weight and the step size fold into one gain. Taught in lesson 01.

    Examples
    --------
    A simulated walk comes with its true orientation, so the tilt can be checked.

    >>> from walkedu import datasets, signals
    >>> walk = datasets.simulate([("still", 2), ("walk", 5)], 50)
    >>> orientation = signals.madgwick(walk.acc, walk.gyr, 50)
    >>> orientation.shape
    (350, 4)
    >>> bool(signals.inclination_error_deg(orientation, walk.true_orientation).mean() < 3)
    True
    """
    from walkedu.signals._madgwick_kernel import run_filter  # importing numba takes half a second

    acc = as_acceleration(acc, rate_hz)
    gyr = as_angular_rate(gyr)
    same_length(acc=acc, gyr=gyr)
    first_orientation = tilt_from_gravity(acc[0]) if start is None else _as_start(start)
    gain = within(gain, "gain", 0)
    # numba compiles anew for each layout of an array in memory, so it always gets the same one.
    acc = np.require(acc, requirements=["C_CONTIGUOUS", "WRITEABLE"])
    gyr = np.require(gyr, requirements=["C_CONTIGUOUS", "WRITEABLE"])
    return run_filter(acc, gyr, 1 / rate_hz, gain, first_orientation)


def to_earth_frame(vectors: ArrayLike, orientation: ArrayLike) -> Array:
    """Turn readings from the sensor's own axes to east, north and up.

    Parameters
    ----------
    vectors : (time, 3) readings of any sensor, along its x, y and z
    orientation : (time, 4) a quaternion for each reading, such as ``madgwick`` gives

    Returns
    -------
    (time, 3) east, north and up, in the unit of ``vectors``. Up is true, but "north" is only
    where ``orientation`` puts it: ``madgwick`` has no compass.

    Notes
    -----
    Used in lesson 15.

    Examples
    --------
    A phone that lies face down has been turned half round about x. It reads gravity on -z.

    >>> from walkedu import signals
    >>> signals.to_earth_frame([[0, 0, -9.81]], [[0, 1, 0, 0]])[:, 2].tolist()
    [9.81]
    """
    vectors = as_signal(vectors, "vectors", channels=3)
    orientation = as_signal(orientation, "orientation", channels=4)
    same_length(vectors=vectors, orientation=orientation)
    return quaternions.rotate(orientation, vectors)


def vertical_acceleration(
    acc: ArrayLike, gyr: ArrayLike, rate_hz: float, gain: float = DEFAULT_GAIN
) -> Array:
    """The upward acceleration without gravity, whichever way the sensor sits.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included
    gyr : (time, 3) angular rate in rad/s
    rate_hz : samples a second
    gain : in 1/s, how firmly ``madgwick`` corrects the tilt

    Returns
    -------
    (time,) in m/s². It is about zero at rest, and swings up and down once with each step.

    Notes
    -----
    Taught in lesson 01.

    Examples
    --------
    A phone stands on its edge in a lift, which speeds up by 1 m/s².

    >>> import numpy as np
    >>> from walkedu import signals
    >>> acc = np.tile([0, signals.GRAVITY + 1, 0], (50, 1))
    >>> round(float(signals.vertical_acceleration(acc, np.zeros((50, 3)), 50).mean()), 2)
    1.0
    """
    orientation = madgwick(acc, gyr, rate_hz, gain)
    upward = to_earth_frame(acc, orientation)[:, 2]
    return upward - GRAVITY


def inclination_error_deg(estimate: ArrayLike, truth: ArrayLike) -> Array:
    """The angle between two orientations' ideas of up. It ignores heading.

    Parameters
    ----------
    estimate, truth : (4,) or (time, 4) quaternions

    Returns
    -------
    One angle for each pair, in degrees from 0 to 180.

    Notes
    -----
    Used in lesson 01.

    Examples
    --------
    The 90° about the vertical do not count, and the 10° of tilt do.

    >>> import numpy as np
    >>> from walkedu import signals
    >>> estimate = signals.quaternions.from_euler(np.radians(90), np.radians(10), 0)
    >>> round(float(signals.inclination_error_deg(estimate, [1, 0, 0, 0])), 1)
    10.0
    """
    error = quaternions.multiply(estimate, quaternions.conjugate(truth))
    tipped_up = quaternions.rotate(error, [0, 0, 1])  # where the error takes the true up
    east, north, up = np.moveaxis(tipped_up, -1, 0)
    return np.degrees(np.arctan2(np.hypot(east, north), up))


def turned(recording: Recording, q: ArrayLike) -> Recording:
    """What a phone would have recorded had it been strapped on differently.

    Parameters
    ----------
    recording : any ``Recording``
    q : (4,) the quaternion by which each reading is turned

    Returns
    -------
    A new ``Recording`` with ``acc``, ``gyr`` and ``mag`` turned, and ``true_orientation`` changed to match.

    Notes
    -----
    Used in lessons 08 and 13, to test whether a method depends on how the phone sits.

    Examples
    --------
    >>> from walkedu import Recording, signals
    >>> face_up = Recording([[0, 0, 9.81]], 50)
    >>> signals.turned(face_up, [0, 1, 0, 0]).acc[:, 2].tolist()  # half a turn about x
    [-9.81]
    """
    changes: dict[str, Any] = {}
    for sensor in recording.sensors:
        if sensor != "pressure":  # pressure has no direction
            changes[sensor] = quaternions.rotate(q, getattr(recording, sensor))
    if recording.true_orientation is not None:
        changes["true_orientation"] = _orientation_after_turn(recording.true_orientation, q)
    return replace(recording, **changes)


def _orientation_after_turn(orientation: Array, q: ArrayLike) -> Array:
    """To reach the Earth frame, a turned reading must first be turned back. Rows of NaN stay NaN."""
    is_known = np.isfinite(orientation).all(axis=1)
    after = np.full_like(orientation, np.nan)
    after[is_known] = quaternions.multiply(orientation[is_known], quaternions.conjugate(q))
    return after
