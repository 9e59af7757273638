"""What the network is told about a recording. None of it changes when the sensor is turned."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.signal import resample_poly

from walkedu.validation import GRAVITY, Array

SAMPLE_HZ, FRAME_HZ = 20.0, 10.0  # a frame holds two samples
_DELAYS = range(2, 24)  # in frames: from a running step to a slow stride
_FAINT = 0.05  # m/s², about a sensor's noise
_STRENGTH = 9  # the channel with the logarithm of the power over a second
_AXIS_EVERY = 4  # samples


def blur(signal: NDArray, width_s: float, rate_hz: float = SAMPLE_HZ) -> NDArray:
    return gaussian_filter1d(signal, width_s * rate_hz, axis=0, truncate=3)


def at_sample_rate(acc: Array, rate_hz: float) -> tuple[Array, float]:
    """``acc`` at very nearly ``SAMPLE_HZ``, and the exact rate that it has then."""
    step = Fraction(rate_hz / SAMPLE_HZ).limit_denominator(50)
    acc = resample_poly(acc, step.denominator, step.numerator, window=("kaiser", 8.0), padtype="edge")
    return acc[: len(acc) // 2 * 2], rate_hz / float(step)


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ta,ta->t", a, b)


def main_axis(motion: Array) -> Array:
    """The unit direction (n, 3) in which ``motion`` swings most around each sample."""
    products = (motion[:, :, None] * motion[:, None]).reshape(-1, 9)
    sums = np.add.reduceat(products, np.arange(0, len(motion), _AXIS_EVERY))
    axes = np.linalg.eigh(blur(sums, 1.5, SAMPLE_HZ / _AXIS_EVERY).reshape(-1, 3, 3))[1][:, :, -1]
    axes[1:] *= np.cumprod(np.where(_dot(axes[1:], axes[:-1]) < 0, -1, 1))[
        :, None
    ]  # an eigenvector has no sign
    axes = np.repeat(axes, _AXIS_EVERY, axis=0)[: len(motion)]
    return axes if np.sum(_dot(motion, axes) ** 3) >= 0 else -axes


def _per_frame(signal: Array) -> Array:
    return (signal[::2] + signal[1::2]) / 2


def _echoes(motion: Array) -> list[Array]:
    """The autocorrelation around each frame, for each of ``_DELAYS``."""
    reach, smooth = _DELAYS[-1], blur(motion, 0.04)
    padded, power = np.pad(smooth, ((reach, reach), (0, 0))), _per_frame(_dot(smooth, smooth))
    scale = blur(power, 1.2, FRAME_HZ) + _FAINT**2
    return [
        blur(
            _per_frame(_dot(padded[reach - d :][: len(smooth)], padded[reach + d :][: len(smooth)])),
            1.0,
            FRAME_HZ,
        )
        / scale
        for d in _DELAYS
    ]


def describe(acc: Array, has_gravity: bool) -> NDArray[np.float32]:
    """The inputs (frame, channel) for ``acc`` (n, 3) at ``SAMPLE_HZ``. The first two hold the bounce.

    Without gravity, "up" is the direction that swings most at the rate of steps.
    """
    slow, size = blur(acc, 0.6), np.linalg.norm(acc, axis=1)
    motion, usual_size = acc - slow, blur(size, 0.6)
    if has_gravity:
        up = slow / (np.linalg.norm(slow, axis=1, keepdims=True) + _FAINT)
    else:
        smooth = blur(motion, 0.1)
        for _ in range(2):  # a limb swings at half the cadence, and must not pick the direction
            smooth -= blur(smooth, 0.13)
        up = main_axis(smooth)
    vertical = _dot(motion, up)
    level = motion - vertical[:, None] * up
    swing = _dot(level, main_axis(level))
    rest = np.sqrt(np.maximum(_dot(level, level) - swing**2, 0))
    bounce, other = (size - usual_size, vertical) if has_gravity else (vertical, size - usual_size)

    power, jerk = _dot(motion, motion), np.gradient(motion, axis=0)
    strength = np.sqrt(blur(power, 1.0)) + _FAINT
    shapes = [(signal / strength).reshape(-1, 2) for signal in (bounce, other, swing, rest)]
    powers = [(power, 0.2), (power, 1.0), (bounce**2, 0.5), (_dot(jerk, jerk), 0.5)]
    sizes = [np.log(blur(_per_frame(p), width_s, FRAME_HZ) + _FAINT**2) / 3 for p, width_s in powers]
    turning = np.linalg.norm(np.gradient(up, axis=0), axis=1) * SAMPLE_HZ
    posture = [np.ones(len(acc)), np.arcsinh(usual_size - GRAVITY) / 2, np.arcsinh(4 * turning)]
    columns = [*shapes, *sizes, *(_per_frame(signal) * has_gravity for signal in posture), *_echoes(motion)]
    return np.column_stack([column.astype(np.float32) for column in columns])


def bounce_size(inputs: NDArray[np.float32]) -> Array:
    """The bounce's root mean square over about one step, in m/s², from what ``describe`` gave."""
    strength = np.exp(1.5 * inputs[:, _STRENGTH], dtype=float)
    return np.sqrt(blur(np.mean(inputs[:, :2] ** 2, axis=1) * strength**2, 0.2, FRAME_HZ))
