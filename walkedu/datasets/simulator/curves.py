"""Smooth building blocks. Positions get differentiated twice, so nothing here may have a kink."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from walkedu.validation import Array

FINE_RATE_HZ = 200.0  # the body is moved on this clock, whatever the rate of the sensors
FADE_S = 0.15  # the standard deviation of the blend from one bout to the next
REACH_S = 6 * FADE_S  # beyond this distance a blend is over


def _random_spline(rng: np.random.Generator, time_s: Array, knots_hz: float, channels: int) -> CubicSpline:
    """A smooth curve through random points, the knots, which reach a little beyond both ends of ``time_s``."""
    knots_s = np.arange(time_s[0] - 2 / knots_hz, time_s[-1] + 3 / knots_hz, 1 / knots_hz)
    return CubicSpline(knots_s, rng.normal(size=(len(knots_s), channels)))


def wander(rng: np.random.Generator, time_s: Array, knots_hz: float, channels: int = 3) -> Array:
    """A random curve (n, channels) of size about 1 that changes ``knots_hz`` times a second."""
    return _random_spline(rng, time_s, knots_hz, channels)(time_s)


def shake(rng: np.random.Generator, time_s: Array, knots_hz: float) -> Array:
    """A random displacement (n, 3) whose acceleration has a standard deviation of 1 m/s²."""
    spline = _random_spline(rng, time_s, knots_hz, 3)
    acceleration_std = spline(time_s, nu=2).std()  # nu=2 gives the second derivative
    return spline(time_s) / acceleration_std


def fade(time_s: Array, start_s: float, end_s: float) -> Array:
    """1 between the two times and 0 outside, with soft edges. Neighbouring fades sum to 1."""
    has_started = ndtr((time_s - start_s) / FADE_S)  # ndtr rises smoothly from 0 to 1 around zero
    has_ended = ndtr((time_s - end_s) / FADE_S)
    return has_started - has_ended


def around(time_s: Array, start_s: float, end_s: float) -> slice:
    """The samples that a fade between the two times can touch."""
    first, stop = np.searchsorted(time_s, [start_s - REACH_S, end_s + REACH_S])
    return slice(first, stop)
