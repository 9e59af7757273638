"""Quaternion algebra. A quaternion is (w, x, y, z) on the last axis; leading axes broadcast.

A turn by an angle about a unit axis is stored as four numbers: ``w = cos(angle / 2)``, and the
vector part ``(x, y, z) = sin(angle / 2) * axis``. Taught in lesson 01.
"""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.validation import Array, as_numbers


def normalise(q: ArrayLike) -> Array:
    """Scale to length one. Only unit quaternions are rotations.

    Parameters
    ----------
    q : (..., 4) quaternions, none of them all zeros

    Returns
    -------
    Unit quaternions of the same shape.

    Notes
    -----
    No lesson calls it by name. It undoes the change of length that rounding causes in a long chain of turns.

    Examples
    --------
    >>> from walkedu.signals import quaternions
    >>> quaternions.normalise([3, 0, 0, 4]).tolist()
    [0.6, 0.0, 0.0, 0.8]
    """
    return _to_unit_length(_as_rows(q, "q", 4), "q")


def conjugate(q: ArrayLike) -> Array:
    """Negate the vector part. For a unit quaternion this is the opposite rotation.

    Parameters
    ----------
    q : (..., 4) quaternions

    Returns
    -------
    Quaternions (w, -x, -y, -z) of the same shape.

    Notes
    -----
    Taught in lesson 01.

    Examples
    --------
    >>> from walkedu.signals import quaternions
    >>> quaternions.conjugate([0.5, 0.5, 0.5, 0.5]).tolist()
    [0.5, -0.5, -0.5, -0.5]
    """
    return _as_rows(q, "q", 4) * [1, -1, -1, -1]


def multiply(p: ArrayLike, q: ArrayLike) -> Array:
    """The Hamilton product ``p ⊗ q``: the rotation ``q`` and then ``p``, both about fixed axes.

    As with matrices, the order matters.

    Parameters
    ----------
    p, q : (..., 4) quaternions, equally many of each or a single one

    Returns
    -------
    The products, (..., 4).

    Notes
    -----
    Taught in lesson 01.

    Examples
    --------
    Half a turn about y and then half a turn about x make half a turn about z.

    >>> from walkedu.signals import quaternions
    >>> quaternions.multiply([0, 1, 0, 0], [0, 0, 1, 0]).tolist()
    [0.0, 0.0, 0.0, 1.0]
    """
    p = _as_rows(p, "p", 4)
    q = _as_rows(q, "q", 4)
    _check_paired(p, q)
    p_scalar, p_vector = _parts(p)
    q_scalar, q_vector = _parts(q)
    scalar = p_scalar * q_scalar - np.sum(p_vector * q_vector, axis=-1, keepdims=True)
    vector = p_scalar * q_vector + q_scalar * p_vector + np.cross(p_vector, q_vector)
    return np.concatenate([scalar, vector], axis=-1)


def rotate(q: ArrayLike, vectors: ArrayLike) -> Array:
    """Turn ``vectors`` by ``q``. This is ``q ⊗ v ⊗ q*``, multiplied out.

    Parameters
    ----------
    q : (..., 4) quaternions, which are scaled to length one first
    vectors : (..., 3) in any unit. One quaternion can turn many vectors, and many can turn one.

    Returns
    -------
    The turned vectors, (..., 3), in the same unit.

    Notes
    -----
    Taught in lesson 01.

    Examples
    --------
    Half a turn about z reverses x and y.

    >>> from walkedu.signals import quaternions
    >>> quaternions.rotate([0, 0, 0, 1], [1, 2, 3]).tolist()
    [-1.0, -2.0, 3.0]
    """
    q = normalise(q)
    vectors = _as_rows(vectors, "vectors", 3)
    _check_paired(q, vectors)
    q_scalar, q_vector = _parts(q)
    twist = 2 * np.cross(q_vector, vectors)
    return vectors + q_scalar * twist + np.cross(q_vector, twist)


def from_rotation_vector(vector_rad: ArrayLike) -> Array:
    """The turn about ``vector_rad`` by an angle equal to its length.

    Parameters
    ----------
    vector_rad : (..., 3) the axis times the angle in radians. All zeros is no turn.

    Returns
    -------
    Unit quaternions, (..., 4).

    Notes
    -----
    No lesson calls it by name. ``integrate_gyroscope`` uses it for the turn of one sample,
    which is the angular rate times the time between samples.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu.signals import quaternions
    >>> quaternions.from_rotation_vector([0, 0, np.pi]).round(3).tolist()
    [0.0, 0.0, 0.0, 1.0]
    """
    vector_rad = _as_rows(vector_rad, "vector_rad", 3)
    half_angle = np.linalg.norm(vector_rad, axis=-1, keepdims=True) / 2
    scalar = np.cos(half_angle)
    vector = vector_rad / 2 * _sine_over_angle(half_angle)  # sin(half_angle) times the unit axis
    return np.concatenate([scalar, vector], axis=-1)


def from_axis_angle(axis: ArrayLike, angle_rad: ArrayLike) -> Array:
    """The right-handed turn by ``angle_rad`` about ``axis``.

    Point your right thumb along the axis. Your fingers curl the way of a positive angle.

    Parameters
    ----------
    axis : (..., 3) a direction, of any length but zero
    angle_rad : one angle in radians, or an array of them

    Returns
    -------
    Unit quaternions, (..., 4).

    Notes
    -----
    Taught in lesson 01.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu.signals import quaternions
    >>> quaternions.from_axis_angle([0, 0, 1], np.radians(120)).round(3).tolist()  # cos 60° and sin 60°
    [0.5, 0.0, 0.0, 0.866]
    """
    unit_axis = _to_unit_length(_as_rows(axis, "axis", 3), "axis")
    angle = as_numbers(angle_rad, "angle_rad")[..., None]  # (..., 1), to pair with (..., 3)
    _check_paired(unit_axis, angle)
    return from_rotation_vector(unit_axis * angle)


def from_euler(yaw_rad: ArrayLike, pitch_rad: ArrayLike, roll_rad: ArrayLike) -> Array:
    """Yaw about z, then pitch about the new y, then roll about the newest x.

    Parameters
    ----------
    yaw_rad, pitch_rad, roll_rad : angles in radians, each one number or an array

    Returns
    -------
    Unit quaternions: (4,) for single angles, and (..., 4) for arrays.

    Notes
    -----
    Used in lessons 00 and 01.

    Examples
    --------
    >>> import numpy as np
    >>> from walkedu.signals import quaternions
    >>> quaternions.from_euler(np.pi / 2, 0, np.pi / 2).round(3).tolist()
    [0.5, 0.5, 0.5, 0.5]
    """
    yaw = from_axis_angle([0, 0, 1], yaw_rad)
    pitch = from_axis_angle([0, 1, 0], pitch_rad)
    roll = from_axis_angle([1, 0, 0], roll_rad)
    return multiply(multiply(yaw, pitch), roll)


def to_rotation_vector(q: ArrayLike) -> Array:
    """The axis of a turn times its angle, by the shorter way round.

    Parameters
    ----------
    q : (..., 4) quaternions, which are scaled to length one first

    Returns
    -------
    Vectors (..., 3) whose length is the angle in radians, from 0 to π.

    Notes
    -----
    No lesson calls it by name. It undoes ``from_rotation_vector``, and ``angle_between`` rests on it.

    Examples
    --------
    >>> from walkedu.signals import quaternions
    >>> quaternions.to_rotation_vector([0, 1, 0, 0]).round(3).tolist()
    [3.142, 0.0, 0.0]
    """
    q = normalise(q)
    q = np.where(q[..., :1] < 0, -q, q)  # q and -q give the same orientation; w >= 0 is the shorter way
    scalar, vector = _parts(q)
    half_angle = np.arctan2(np.linalg.norm(vector, axis=-1, keepdims=True), scalar)
    return 2 * vector / _sine_over_angle(half_angle)


def angle_between(p: ArrayLike, q: ArrayLike) -> Array:
    """The smallest turn that takes orientation ``p`` to ``q``.

    Parameters
    ----------
    p, q : (..., 4) quaternions, equally many of each or a single one

    Returns
    -------
    One angle for each pair, in radians from 0 to π.

    Notes
    -----
    Used in lesson 01.

    Examples
    --------
    >>> from walkedu.signals import quaternions
    >>> first = quaternions.from_axis_angle([0, 0, 1], 0.2)
    >>> second = quaternions.from_axis_angle([0, 0, 1], 0.7)
    >>> round(float(quaternions.angle_between(first, second)), 3)
    0.5
    """
    difference = multiply(conjugate(p), q)
    return np.linalg.norm(to_rotation_vector(difference), axis=-1)


def _parts(q: Array) -> tuple[Array, Array]:
    """The scalar part w (..., 1) and the vector part x, y, z (..., 3)."""
    return q[..., :1], q[..., 1:]


def _sine_over_angle(angle_rad: Array) -> Array:
    """sin(angle) / angle, which is 1 at zero, where a plain division would fail."""
    return np.asarray(np.sinc(angle_rad / np.pi), dtype=np.float64)


def _as_rows(values: ArrayLike, name: str, width: int) -> Array:
    array = as_numbers(values, name)
    if array.shape[-1:] != (width,):
        parts = "w, x, y, z" if width == 4 else "x, y, z"
        raise InputError(
            f"{name} has shape {array.shape}. Put {parts} on the last axis: ({width},) or (n, {width})."
        )
    return array


def _check_paired(first: Array, second: Array) -> None:
    try:
        np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    except ValueError:
        raise InputError(
            f"Shapes {first.shape} and {second.shape} do not pair up. Pass equally many rows, or a single one."
        ) from None


def _to_unit_length(array: Array, name: str) -> Array:
    length = np.linalg.norm(array, axis=-1, keepdims=True)
    if not length.all():
        raise InputError(f"{name} has length zero, so it has no direction. Pass a non-zero value.")
    return array / length
