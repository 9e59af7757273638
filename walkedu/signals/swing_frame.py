"""Windows along axes that the movement itself gives, so that it no longer matters how the sensor sat."""

import numpy as np
from numpy.typing import ArrayLike

from walkedu.validation import Array, as_batch

#: The channels of ``swing_frame``.
SWING_CHANNELS = ("acc_forward", "acc_side", "acc_up", "gyr_forward", "gyr_side", "gyr_up")


def swing_frame(windows: ArrayLike) -> Array:
    """Turn each window to its own forward, side and up. Nothing is learned.

    Up is the mean acceleration. The side axis is the level one that the sensor turns about most, as a
    thigh or an arm does when it swings. It points so that the quickest turns are positive.
    Forward is at right angles to both.

    Parameters
    ----------
    windows : (window, time, 6) acceleration with gravity, and then angular rate,
        like the ``data`` of ``sensor_windows``

    Returns
    -------
    An array of the same shape and units, with the channels ``SWING_CHANNELS``.

    Notes
    -----
    Taught in Ngo's notebook. Used in lesson 13.

    Examples
    --------
    A simulated walk gives the same result however the phone sits in the pocket.

    >>> import numpy as np
    >>> from walkedu import datasets, signals
    >>> walk = datasets.simulate([("walk", 4)], 50, placement="pocket")
    >>> askew = signals.turned(walk, signals.quaternions.from_axis_angle([1, 2, 3], 2.0))
    >>> windows = signals.sensor_windows([walk, askew], window_s=4)
    >>> first, second = signals.swing_frame(windows.data)
    >>> np.allclose(first, second)
    True
    """
    batch = as_batch(windows, "windows", 6, min_samples=2, source="Cut them with signals.sensor_windows.")
    acc = batch[:, :, :3]
    gyr = batch[:, :, 3:]

    # Each window has its own axes, (window, 1, 3) each. ``.mT`` transposes the matrix of every window.
    up, level_axes = _up_and_level_axes(acc)
    side = _side_axis(gyr, level_axes)
    forward = np.cross(side, up)
    axes = np.concatenate([forward, side, up], axis=1).mT  # (window, 3, 3), an axis in each column
    return np.concatenate([acc @ axes, gyr @ axes], axis=2)


def _up_and_level_axes(acc: Array) -> tuple[Array, Array]:
    """The direction of the mean acceleration (window, 1, 3), and two at right angles to it (window, 2, 3)."""
    mean_acc = acc.mean(axis=1, keepdims=True)
    basis = np.linalg.svd(mean_acc).Vh
    vertical = basis[:, :1]  # along the mean, or against it
    level_axes = basis[:, 1:]
    sign = np.where(vertical @ mean_acc.mT < 0, -1, 1)
    return vertical * sign, level_axes


def _side_axis(gyr: Array, level_axes: Array) -> Array:
    """The level direction (window, 1, 3) about which the angular rate varies most."""
    turning = (gyr - gyr.mean(axis=1, keepdims=True)) @ level_axes.mT  # (window, time, 2)
    scatter = turning.mT @ turning  # (window, 2, 2)
    widest = np.linalg.eigh(scatter).eigenvectors[:, :, -1:]  # that of the largest eigenvalue comes last
    # An eigenvector may point either way. Cubes keep their sign, and the quickest turns rule their sum.
    skew = np.sum((turning @ widest) ** 3, axis=1, keepdims=True)
    sign = np.where(skew < 0, -1, 1)
    return (sign * widest.mT) @ level_axes
