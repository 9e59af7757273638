"""Acceleration along the walker's own axes, for methods that assume a known mounting."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.signals.filters import lowpass, moving_average
from walkedu.validation import Array, as_acceleration, sample_count

#: The columns of ``body_frame``. Used in lesson 04.
BODY_AXES = ("forward", "left", "up")

_LEAST_WEIGHT = 1e-9  # so that a recording without any movement still has an average
_EARLY_SHARE = 0.47  # how much the rise of the bounce counts in finding forward, beside the bounce itself


def body_frame(acc: ArrayLike, rate_hz: float) -> Array:
    """Acceleration along the walker's forward, left and up, for a phone fixed at the waist.

    One fixed rotation is estimated for the whole recording, without labels. Up is where gravity's push
    points while the phone moves. Forward is against the level push that comes with each upward one,
    since a landing foot brakes the body. A recording without walking gets an arbitrary forward.

    Parameters
    ----------
    acc : (time, 3) acceleration in m/s², gravity included, at least two seconds of it
    rate_hz : samples a second

    Returns
    -------
    (time, 3) in m/s² without gravity. The columns are ``BODY_AXES``.

    Notes
    -----
    Martinelli et al. (2016) need no such step, since they strap the phone on with one axis forwards.
    Used in lessons 04, 05, 09 and 10, and the primer.

    Examples
    --------
    A simulated walk gives the same result with the phone upside down.

    >>> import numpy as np
    >>> from walkedu import datasets, signals
    >>> walk = datasets.simulate([("walk", 10)], 50)
    >>> upside_down = signals.turned(walk, [0, 0, 0, 1])
    >>> np.allclose(signals.body_frame(walk.acc, 50), signals.body_frame(upside_down.acc, 50))
    True
    """
    acc = as_acceleration(acc, rate_hz, min_samples=sample_count(2.0, rate_hz, "two seconds"))
    gravity = _gravity(acc, rate_hz)  # (time, 3)
    movement = acc - gravity  # (time, 3)
    bounce = lowpass(np.linalg.norm(acc, axis=1) - np.linalg.norm(gravity, axis=1), rate_hz)  # (time,)

    up = _up_axis(gravity, bounce)
    forward = _forward_axis(movement, bounce, up)
    left = np.cross(up, forward)
    return movement @ np.column_stack([forward, left, up])


def _gravity(acc: Array, rate_hz: float) -> Array:
    """Steps average out and gravity does not. The second average removes the ripple that the first leaves."""
    rough = moving_average(acc, rate_hz, window_s=2.0)
    return moving_average(rough, rate_hz, window_s=1.0)


def _up_axis(gravity: Array, bounce: Array) -> Array:
    """The direction (3,) of gravity's push. Moments of walking count most, since sitting tips the phone."""
    return _unit(np.average(gravity, axis=0, weights=bounce**2 + _LEAST_WEIGHT))


def _forward_axis(movement: Array, bounce: Array, up: Array) -> Array:
    """The level direction (3,) opposite to the braking that comes with each bounce."""
    level_axes = np.linalg.svd(up[None]).Vh[1:]  # (2, 3), at right angles to up and to each other
    rising = np.gradient(bounce)
    # On the level the brake comes after the top of the bounce, and downstairs before it. This mix sees both.
    # Each part is scaled by the other's spread, which makes the two equally large.
    landing = bounce * rising.std() - _EARLY_SHARE * rising * bounce.std()  # (time,)
    braking = level_axes @ (landing @ movement)  # (2,)
    if np.linalg.norm(braking) > 0:
        return -_unit(braking) @ level_axes
    return level_axes[0]


def _unit(vector: Array) -> Array:
    return vector / np.linalg.norm(vector)
