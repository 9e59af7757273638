"""The compiled loop behind ``madgwick``. Lesson 01 builds the same filter with arrays."""

from math import sqrt

import numpy as np
from numba import njit

from walkedu.validation import Array


@njit(cache=True, error_model="numpy")
def run_filter(acc: Array, gyr: Array, dt: float, gain: float, start: Array) -> Array:
    orientation = np.empty((len(acc), 4))
    orientation[0] = start
    w, x, y, z = start
    for t in range(1, len(acc)):
        gx, gy, gz = gyr[t, 0], gyr[t, 1], gyr[t, 2]
        dw = 0.5 * (-x * gx - y * gy - z * gz)
        dx = 0.5 * (w * gx + y * gz - z * gy)
        dy = 0.5 * (w * gy - x * gz + z * gx)
        dz = 0.5 * (w * gz + x * gy - y * gx)

        size = sqrt(acc[t, 0] ** 2 + acc[t, 1] ** 2 + acc[t, 2] ** 2)
        if size > 0:  # in free fall there is no up to steer by
            fx = 2 * (x * z - w * y) - acc[t, 0] / size
            fy = 2 * (w * x + y * z) - acc[t, 1] / size
            fz = 1 - 2 * (x * x + y * y) - acc[t, 2] / size
            sw = x * fy - y * fx
            sx = z * fx + w * fy - 2 * x * fz
            sy = z * fy - w * fx - 2 * y * fz
            sz = x * fx + y * fy
            slope = sqrt(sw * sw + sx * sx + sy * sy + sz * sz)
            if slope > 1e-12:  # below this the gradient's direction is rounding noise
                pull = gain / slope
                dw, dx, dy, dz = dw - pull * sw, dx - pull * sx, dy - pull * sy, dz - pull * sz

        w, x, y, z = w + dw * dt, x + dx * dt, y + dy * dt, z + dz * dt
        shrink = 1 / sqrt(w * w + x * x + y * y + z * z)
        w, x, y, z = w * shrink, x * shrink, y * shrink, z * shrink
        orientation[t, 0], orientation[t, 1], orientation[t, 2], orientation[t, 3] = w, x, y, z
    return orientation
