"""The compiled loop behind ``madgwick``. Lesson 01 builds the same filter with arrays.

Every product is written out in single numbers, which numba runs much faster than small arrays.
The orientation is the quaternion (w, x, y, z).
"""

from math import sqrt

import numpy as np
from numba import njit

from walkedu.validation import Array

_FLAT = 1e-12  # the direction of a smaller gradient is rounding noise


@njit(cache=True, error_model="numpy")
def run_filter(acc: Array, gyr: Array, dt: float, gain: float, start: Array) -> Array:
    """Orientations (time, 4) from ``acc`` and ``gyr`` (time, 3), whose samples are ``dt`` seconds apart."""
    orientation = np.empty((len(acc), 4))
    orientation[0] = start
    w, x, y, z = start
    for sample in range(1, len(acc)):
        # Predict: by the gyroscope, the orientation changes at the rate ½ q ⊗ (0, gyr).
        gyr_x = gyr[sample, 0]
        gyr_y = gyr[sample, 1]
        gyr_z = gyr[sample, 2]
        rate_w = 0.5 * (-x * gyr_x - y * gyr_y - z * gyr_z)
        rate_x = 0.5 * (w * gyr_x + y * gyr_z - z * gyr_y)
        rate_y = 0.5 * (w * gyr_y - x * gyr_z + z * gyr_x)
        rate_z = 0.5 * (w * gyr_z + x * gyr_y - y * gyr_x)

        size = sqrt(acc[sample, 0] ** 2 + acc[sample, 1] ** 2 + acc[sample, 2] ** 2)
        if size > 0:  # in free fall there is no up to steer by
            # Compare: where the orientation expects up, minus where the accelerometer feels it.
            error_x = 2 * (x * z - w * y) - acc[sample, 0] / size
            error_y = 2 * (w * x + y * z) - acc[sample, 1] / size
            error_z = 1 - 2 * (x * x + y * y) - acc[sample, 2] / size

            # The gradient: the change of orientation that would make that error grow fastest.
            grad_w = x * error_y - y * error_x
            grad_x = z * error_x + w * error_y - 2 * x * error_z
            grad_y = z * error_y - w * error_x - 2 * y * error_z
            grad_z = x * error_x + y * error_y
            slope = sqrt(grad_w * grad_w + grad_x * grad_x + grad_y * grad_y + grad_z * grad_z)

            # Correct: go the opposite way, at the fixed speed ``gain``.
            if slope > _FLAT:
                pull = gain / slope
                rate_w -= pull * grad_w
                rate_x -= pull * grad_x
                rate_y -= pull * grad_y
                rate_z -= pull * grad_z

        # Move on by one sample, and scale back to length one.
        w += rate_w * dt
        x += rate_x * dt
        y += rate_y * dt
        z += rate_z * dt
        shrink = 1 / sqrt(w * w + x * x + y * y + z * z)
        w, x, y, z = w * shrink, x * shrink, y * shrink, z * shrink

        orientation[sample, 0] = w
        orientation[sample, 1] = x
        orientation[sample, 2] = y
        orientation[sample, 3] = z
    return orientation
