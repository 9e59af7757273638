"""Windows along axes that the movement itself gives, so that it no longer matters how the sensor sat."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.validation import Array, as_batch

SWING_CHANNELS = tuple(f"{sensor}_{axis}" for sensor in ("acc", "gyr") for axis in ("forward", "side", "up"))


def swing_frame(windows: ArrayLike) -> Array:
    """Turn each window (window, time, acc and gyr) to its own ``SWING_CHANNELS``. Nothing is learned.

    Up is the mean acceleration. The side axis is the level one that the sensor turns about most, as a
    thigh or an arm does when it swings, and it points so that the quickest turns are positive.
    """
    batch = as_batch(windows, "windows", 6, min_samples=2, source="Cut them with signals.sensor_windows.")
    acc, gyr = batch[:, :, :3], batch[:, :, 3:]
    mean = acc.mean(axis=1, keepdims=True)
    basis = np.linalg.svd(mean)[2]  # along the mean, and two level directions
    up = basis[:, :1] * np.where(basis[:, :1] @ mean.mT < 0, -1, 1)
    turning = (gyr - gyr.mean(axis=1, keepdims=True)) @ basis[:, 1:].mT
    widest = np.linalg.eigh(turning.mT @ turning)[1][:, :, -1:]
    skew = np.sum((turning @ widest) ** 3, axis=1, keepdims=True)
    side = np.where(skew < 0, -1, 1) * widest.mT @ basis[:, 1:]
    axes = np.concatenate([np.cross(side, up), side, up], axis=1).mT
    return np.concatenate([acc @ axes, gyr @ axes], axis=2)
