"""Acceleration along the walker's own axes, for methods that assume a known mounting."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.signals.filters import lowpass, moving_average
from walkedu.validation import Array, as_acceleration, sample_count

BODY_AXES = ("forward", "left", "up")


def body_frame(acc: ArrayLike, rate_hz: float) -> Array:
    """Gravity-free acceleration (n, 3) along ``BODY_AXES``, for a phone fixed at the waist.

    Martinelli et al. (2016) strap the phone on with one axis forwards. Here one fixed rotation is
    estimated for the whole recording, without labels: up is where gravity points while the phone
    moves, and forward is against the level push that comes with each upward one, since a landing
    foot brakes the body. A recording without walking has no forward, and gets an arbitrary one.
    """
    acc = as_acceleration(acc, rate_hz, min_samples=sample_count(2.0, rate_hz, "two seconds"))
    gravity = moving_average(moving_average(acc, rate_hz, 2.0), rate_hz, 1.0)
    linear = acc - gravity
    bounce = lowpass(np.linalg.norm(acc, axis=1) - np.linalg.norm(gravity, axis=1), rate_hz)
    up = _unit(np.average(gravity, axis=0, weights=bounce**2 + 1e-9))
    level = np.linalg.svd(up[None])[2][1:]  # two directions at right angles to up
    rising = np.gradient(bounce)
    # On the level the brake comes after the top of the bounce, and downstairs before it. This mix sees both.
    braking = level @ ((bounce * rising.std() - 0.47 * rising * bounce.std()) @ linear)
    forward = -_unit(braking) @ level if np.linalg.norm(braking) > 0 else level[0]
    return linear @ np.column_stack([forward, np.cross(up, forward), up])


def _unit(vector: Array) -> Array:
    return vector / np.linalg.norm(vector)
