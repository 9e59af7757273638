"""Changes to training windows (window, time, channel) that leave their labels true."""

import numpy as np

from walkedu.signals import quaternions
from walkedu.validation import Array

# What each of ``signals.SWING_CHANNELS`` is multiplied by in a mirror that swaps left and right.
# The sideways acceleration changes sign, and so do the turns about the forward and the upward axis.
_MIRROR = (1, -1, 1, -1, 1, -1)
_SWING_SPREAD = 0.2  # of the logarithm of a swing's size: about 20% more or less


def tilted(windows: Array, tilt_deg: float, rng: np.random.Generator) -> Array:
    """Turn each window at random, as if the sensor sat differently. The channels must be x, y, z triples.

    ``tilt_deg`` is the standard deviation of the turn about each axis. All of a window's sensors turn alike.
    """
    rotation_vectors = rng.normal(0, np.radians(tilt_deg), (len(windows), 1, 3))
    turns = quaternions.from_rotation_vector(rotation_vectors)
    turned_axes = quaternions.rotate(turns, np.eye(3))  # (window, 3, 3): where x, y and z go
    vectors = windows.reshape(len(windows), -1, 3)  # (window, time x sensor, 3)
    return (vectors @ turned_axes).reshape(windows.shape)


def other_walkers(windows: Array, rng: np.random.Generator) -> Array:
    """Vary training windows at random, as if other people had walked them.

    About half are mirrored, as if the phone were on the other leg. Each channel also swings more or less
    about its mean, by a random factor near 1. The mean, which holds gravity, keeps its size.

    Parameters
    ----------
    windows : (window, time, 6) acceleration in m/s² and angular rate in rad/s, in ``signals.swing_frame``
    rng : a NumPy random generator

    Returns
    -------
    New windows of the same shape and units. Their labels stay true.

    Notes
    -----
    No lesson calls it. Pass it as the ``augment`` of a ``NetClassifier``, which is how the network of
    ``stairs_classifier`` was trained.
    """
    is_mirrored = rng.random((len(windows), 1, 1)) < 0.5
    signs = np.where(is_mirrored, _MIRROR, 1)  # (window, 1, channel)
    mean = windows.mean(axis=1, keepdims=True)
    swing_factors = rng.lognormal(0, _SWING_SPREAD, mean.shape)
    return signs * (mean + (windows - mean) * swing_factors)
