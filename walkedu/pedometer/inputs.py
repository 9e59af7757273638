"""What the network is told about a recording. None of it changes when the sensor is turned.

The shipped weights were learned from exactly these inputs. If a number here changes, they must be
learned again.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.signal import resample_poly

from walkedu.validation import GRAVITY, Array

SAMPLE_HZ = 20.0
FRAME_HZ = 10.0  # a frame holds two samples

_DELAYS = range(2, 24)  # in frames: from a running step to a slow stride
_FAINT = 0.05  # m/s², about a sensor's noise. Added to a size, it keeps a division or a logarithm finite
_SLOW_S = 0.6  # a blur this wide removes the steps, and leaves gravity
_AXIS_EVERY = 4  # samples; the main axis turns slowly, so it is not worked out for each one
_AXIS_WIDTH_S = 1.5
_LOG_SCALE = 3  # logarithms of power are divided by this, since a network learns best from inputs near 1
_STRENGTH = 9  # the channel with the logarithm of the power over a second


def blur(signal: NDArray, width_s: float, rate_hz: float = SAMPLE_HZ) -> NDArray:
    """Smooth along time with a Gaussian whose standard deviation is ``width_s``."""
    # steps.scale_space.smooth cannot stand in for this. It cuts its Gaussian off at four standard
    # deviations, not three, and it takes only real numbers, while the phase is complex.
    return gaussian_filter1d(signal, width_s * rate_hz, axis=0, truncate=3)


def at_sample_rate(acc: Array, rate_hz: float) -> tuple[Array, float]:
    """``acc`` (time, 3) at very nearly ``SAMPLE_HZ``, and the exact rate that it has then."""
    # Resampling is quick if the ratio of the two rates is a simple fraction.
    ratio = Fraction(rate_hz / SAMPLE_HZ).limit_denominator(50)
    acc = resample_poly(acc, ratio.denominator, ratio.numerator, window=("kaiser", 8.0), padtype="edge")
    frames = len(acc) // 2
    return acc[: 2 * frames], rate_hz / float(ratio)


def _dot(first: Array, second: Array) -> Array:
    """The dot product (time,) of two vectors (time, 3), sample by sample."""
    return np.einsum("ta,ta->t", first, second)


def _per_frame(signal: Array) -> Array:
    """The mean of each frame's two samples."""
    return (signal[::2] + signal[1::2]) / 2


def _widest_directions(covariances: Array) -> Array:
    """For a series of matrices (time, 3, 3), the eigenvector (time, 3) of each one's largest eigenvalue."""
    directions = np.linalg.eigh(covariances).eigenvectors[:, :, -1]
    # An eigenvector has no sign, so give each the one that agrees with the vector before it.
    flips = np.where(_dot(directions[1:], directions[:-1]) < 0, -1, 1)
    directions[1:] *= np.cumprod(flips)[:, None]
    return directions


def main_axis(motion: Array) -> Array:
    """The unit direction (time, 3) in which ``motion`` (time, 3) swings most around each sample."""
    products = (motion[:, :, None] * motion[:, None]).reshape(-1, 9)  # each axis times each axis
    sums = np.add.reduceat(products, np.arange(0, len(motion), _AXIS_EVERY))
    covariances = blur(sums, _AXIS_WIDTH_S, SAMPLE_HZ / _AXIS_EVERY).reshape(-1, 3, 3)
    axes = np.repeat(_widest_directions(covariances), _AXIS_EVERY, axis=0)[: len(motion)]
    # Of the axis's two ends, choose the one with the sharper peaks, which is the same however the sensor sits.
    skew = np.sum(_dot(motion, axes) ** 3)
    return axes if skew >= 0 else -axes


def _up_without_gravity(motion: Array) -> Array:
    """The direction (time, 3) that swings most at the rate of steps."""
    at_step_rate = blur(motion, 0.1)
    for _ in range(2):  # a limb swings at half the cadence, and must not pick the direction
        at_step_rate -= blur(at_step_rate, 0.13)
    return main_axis(at_step_rate)


def _split_motion(motion: Array, up: Array) -> tuple[Array, Array, Array]:
    """Three parts (time,) of the motion: along ``up``, along its main level axis, and the size of the rest."""
    vertical = _dot(motion, up)
    level = motion - vertical[:, None] * up
    swing = _dot(level, main_axis(level))
    rest = np.sqrt(np.maximum(_dot(level, level) - swing**2, 0))
    return vertical, swing, rest


def _shapes(parts: list[Array], power: Array) -> list[Array]:
    """Each part's two samples (frame, 2), scaled so that a soft and a hard step look alike."""
    strength = np.sqrt(blur(power, 1.0)) + _FAINT
    return [(part / strength).reshape(-1, 2) for part in parts]


def _log_power(power: Array, width_s: float) -> Array:
    mean_power = blur(_per_frame(power), width_s, FRAME_HZ)
    return np.log(mean_power + _FAINT**2) / _LOG_SCALE


def _sizes(motion: Array, power: Array, bounce: Array) -> list[Array]:
    """How strong the movement is (frame,): briefly, over a second, in its bounce, and in its jerks."""
    jerk = np.gradient(motion, axis=0)
    return [
        _log_power(power, width_s=0.2),
        _log_power(power, width_s=1.0),
        _log_power(bounce**2, width_s=0.5),
        _log_power(_dot(jerk, jerk), width_s=0.5),
    ]


def _posture(up: Array, usual_size: Array, has_gravity: bool) -> list[Array]:
    """Whether there is gravity (frame,), how far the usual size is from it, and how fast "up" turns."""
    turning = np.linalg.norm(np.gradient(up, axis=0), axis=1) * SAMPLE_HZ  # rad/s
    # arcsinh leaves small values as they are, and shrinks large ones.
    signals = [np.ones(len(up)), np.arcsinh(usual_size - GRAVITY) / 2, np.arcsinh(4 * turning)]
    weight = 1.0 if has_gravity else 0.0  # without gravity they say nothing
    return [weight * _per_frame(signal) for signal in signals]


def _echoes(motion: Array) -> list[Array]:
    """The autocorrelation (frame,) around each frame, for each of ``_DELAYS``: how well the motion repeats."""
    smooth = blur(motion, 0.04)
    power = _per_frame(_dot(smooth, smooth))
    usual_power = blur(power, 1.2, FRAME_HZ) + _FAINT**2

    reach = _DELAYS[-1]
    padded = np.pad(smooth, ((reach, reach), (0, 0)))
    echoes = []
    for delay in _DELAYS:
        # So many samples back and so many ahead are twice as many samples apart, which is `delay` frames.
        earlier = padded[reach - delay :][: len(smooth)]
        later = padded[reach + delay :][: len(smooth)]
        likeness = _per_frame(_dot(earlier, later))
        echoes.append(blur(likeness, 1.0, FRAME_HZ) / usual_power)
    return echoes


def describe(acc: Array, has_gravity: bool) -> NDArray[np.float32]:
    """The network's inputs (frame, 37) for ``acc`` (time, 3) in m/s² at ``SAMPLE_HZ``.

    Channels 0-7 hold the shape of the movement, beginning with two samples of the bounce. 8-11 hold
    its size, 12-14 the posture, and 15-36 how well it repeats after each delay.
    """
    slow = blur(acc, _SLOW_S)
    motion = acc - slow
    size = np.linalg.norm(acc, axis=1)
    usual_size = blur(size, _SLOW_S)

    if has_gravity:
        up = slow / (np.linalg.norm(slow, axis=1, keepdims=True) + _FAINT)
    else:
        up = _up_without_gravity(motion)
    vertical, swing, rest = _split_motion(motion, up)

    # There are two views of the bounce, and the better one goes first. The magnitude needs gravity to show it.
    if has_gravity:
        bounce = size - usual_size
        other_view = vertical
    else:
        bounce = vertical
        other_view = size - usual_size

    power = _dot(motion, motion)
    columns = [
        *_shapes([bounce, other_view, swing, rest], power),
        *_sizes(motion, power, bounce),
        *_posture(up, usual_size, has_gravity),
        *_echoes(motion),
    ]
    return np.column_stack([column.astype(np.float32) for column in columns])


def bounce_size(inputs: NDArray[np.float32]) -> Array:
    """The bounce's root mean square (frame,) over about one step, in m/s², from what ``describe`` gave."""
    # Undo the logarithm. Halving it takes the square root of the power.
    strength = np.exp(_LOG_SCALE / 2 * inputs[:, _STRENGTH], dtype=float)
    scaled_bounce = inputs[:, :2]
    power = np.mean(scaled_bounce**2, axis=1) * strength**2
    return np.sqrt(blur(power, 0.2, FRAME_HZ))
