"""Changes to training windows (window, time, channel) that leave their labels true."""

import numpy as np

from walkedu.signals import quaternions
from walkedu.validation import Array


def tilted(windows: Array, tilt_deg: float, rng: np.random.Generator) -> Array:
    """As if the sensor sat differently. The channels must be x, y, z triples."""
    turns = quaternions.from_rotation_vector(rng.normal(0, np.radians(tilt_deg), (len(windows), 1, 3)))
    return (windows.reshape(len(windows), -1, 3) @ quaternions.rotate(turns, np.eye(3))).reshape(
        windows.shape
    )


def other_walkers(windows: Array, rng: np.random.Generator) -> Array:
    """For windows in ``signals.swing_frame``: half move to the other leg, and each channel swings more or less."""
    mirror = np.where(rng.random((len(windows), 1, 1)) < 0.5, [1, -1, 1, -1, 1, -1], 1)
    mean = windows.mean(axis=1, keepdims=True)
    return mirror * (mean + (windows - mean) * rng.lognormal(0, 0.2, mean.shape))
