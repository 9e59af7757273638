"""Quaternion algebra. A quaternion is (w, x, y, z) on the last axis; leading axes broadcast."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.errors import InputError
from walkedu.validation import Array, as_numbers


def _rows(values: ArrayLike, name: str, width: int) -> Array:
    array = as_numbers(values, name)
    if array.shape[-1:] != (width,):
        parts = "w, x, y, z" if width == 4 else "x, y, z"
        raise InputError(
            f"{name} has shape {array.shape}. Put {parts} on the last axis: ({width},) or (n, {width})."
        )
    return array


def _paired(first: Array, second: Array) -> None:
    try:
        np.broadcast_shapes(first.shape[:-1], second.shape[:-1])
    except ValueError:
        raise InputError(
            f"Shapes {first.shape} and {second.shape} do not pair up. Pass equally many rows, or a single one."
        ) from None


def _unit(array: Array, name: str) -> Array:
    length = np.linalg.norm(array, axis=-1, keepdims=True)
    if not length.all():
        raise InputError(f"{name} has length zero, so it has no direction. Pass a non-zero value.")
    return array / length


def normalise(q: ArrayLike) -> Array:
    """Scale to length one. Only unit quaternions are rotations."""
    return _unit(_rows(q, "q", 4), "q")


def conjugate(q: ArrayLike) -> Array:
    """Negate the vector part. For a unit quaternion this is the opposite rotation."""
    return _rows(q, "q", 4) * [1, -1, -1, -1]


def multiply(p: ArrayLike, q: ArrayLike) -> Array:
    """The Hamilton product ``p ⊗ q``: the rotation ``q`` and then ``p``, both about fixed axes."""
    p, q = _rows(p, "p", 4), _rows(q, "q", 4)
    _paired(p, q)
    w = p[..., :1] * q[..., :1] - np.sum(p[..., 1:] * q[..., 1:], axis=-1, keepdims=True)
    vector = p[..., :1] * q[..., 1:] + q[..., :1] * p[..., 1:] + np.cross(p[..., 1:], q[..., 1:])
    return np.concatenate([w, vector], axis=-1)


def rotate(q: ArrayLike, vectors: ArrayLike) -> Array:
    """Turn ``vectors`` (..., 3) by ``q``. This is ``q ⊗ v ⊗ q*``, multiplied out."""
    q, vectors = normalise(q), _rows(vectors, "vectors", 3)
    _paired(q, vectors)
    twist = 2 * np.cross(q[..., 1:], vectors)
    return vectors + q[..., :1] * twist + np.cross(q[..., 1:], twist)


def from_rotation_vector(vector_rad: ArrayLike) -> Array:
    """The turn about ``vector_rad`` (..., 3) by an angle equal to its length."""
    vector = _rows(vector_rad, "vector_rad", 3)
    half = np.linalg.norm(vector, axis=-1, keepdims=True) / 2
    return np.concatenate([np.cos(half), vector / 2 * np.sinc(half / np.pi)], axis=-1)  # sinc is safe at zero


def from_axis_angle(axis: ArrayLike, angle_rad: ArrayLike) -> Array:
    """The right-handed turn by ``angle_rad`` about ``axis``, which may have any length."""
    axis, angle = _unit(_rows(axis, "axis", 3), "axis"), as_numbers(angle_rad, "angle_rad")[..., None]
    _paired(axis, angle)
    return from_rotation_vector(axis * angle)


def from_euler(yaw_rad: ArrayLike, pitch_rad: ArrayLike, roll_rad: ArrayLike) -> Array:
    """Yaw about z, then pitch about the new y, then roll about the newest x."""
    x, y, z = np.eye(3)
    heading = multiply(from_axis_angle(z, yaw_rad), from_axis_angle(y, pitch_rad))
    return multiply(heading, from_axis_angle(x, roll_rad))


def to_rotation_vector(q: ArrayLike) -> Array:
    """Axis times angle in radians, by the shorter way round."""
    q = normalise(q)
    q = np.where(q[..., :1] < 0, -q, q)
    half = np.arctan2(np.linalg.norm(q[..., 1:], axis=-1, keepdims=True), q[..., :1])
    return 2 * q[..., 1:] / np.sinc(half / np.pi)


def angle_between(p: ArrayLike, q: ArrayLike) -> Array:
    """The smallest turn, in radians, that takes orientation ``p`` to ``q``."""
    return np.linalg.norm(to_rotation_vector(multiply(conjugate(p), q)), axis=-1)
