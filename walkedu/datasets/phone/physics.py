"""What the values themselves say about their units."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from walkedu.validation import GRAVITY, Array

_COUNTS = 2.0 ** np.array([8, 9, 11, 12, 13, 14])  # what chips read for 1 g; 1,024 passes for milli-g
_TINY = 1e-30  # stands in for zero in a division
_AT_REST = 0.995  # at rest, the mean of a piece is nearly as large as its samples


def gravity_size(values: Array, rate_hz: float) -> float | None:
    """How large gravity is in ``values`` (n, 3), in their own unit, or None if they lack it.

    Movement averages out over two seconds, and gravity does not. A brisk swing adds to it, so rest is
    believed first.
    """
    width = int(np.clip(2 * rate_hz, 1, len(values)))
    pieces = values[: len(values) // width * width].reshape(-1, width, 3)  # (piece, time, 3)
    pieces = pieces[:: 1 + len(pieces) // 100]  # a spread of 100 is enough

    steady_size = np.linalg.norm(pieces.mean(axis=1), axis=1)
    whole_size = np.sqrt(np.mean(np.sum(pieces**2, axis=2), axis=1))
    steady_share = steady_size / np.maximum(whole_size, _TINY)
    is_mostly_movement = np.quantile(steady_share, 0.5) < 0.4
    comes_and_goes = np.quantile(steady_size, 0.1) < 0.25 * np.quantile(steady_size, 0.9)
    if is_mostly_movement or comes_and_goes:
        return None

    at_rest = steady_share > _AT_REST
    return float(np.median(steady_size[at_rest] if at_rest.any() else steady_size))


def acceleration_unit(size: float | None) -> tuple[str, float] | None:
    """The name of the unit in which gravity has this ``size``, and its factor to m/s²."""
    if size is None:
        return None
    # A swing can make gravity seem much larger. Milli-g gets less room, to keep clear of 2,048 counts.
    for name, one_g, most_g in (("g", 1.0, 2.5), ("m/s²", GRAVITY, 2.5), ("milli-g", 1000.0, 1.7)):
        if 0.7 < size / one_g < most_g:
            return name, GRAVITY / one_g

    nearest = np.argmin(np.abs(np.log(_COUNTS / size)))
    one_g = _COUNTS[nearest]
    if 0.8 < size / one_g < 1.25:
        return f"counts of 1/{one_g:.0f} g", GRAVITY / one_g
    return None


def _swing_size(signal: Array, rate_hz: float) -> float:
    """How far ``signal`` (n, 3) swings, leaving out what is quicker than 0.25 s or slower than 2 s."""
    without_quick = uniform_filter1d(signal, max(1, round(rate_hz / 4)), axis=0)
    slow = uniform_filter1d(signal, round(2 * rate_hz), axis=0)
    return np.std(without_quick - slow, axis=0).sum()


def turning_ratio(acc: Array, gyr: Array, rate_hz: float) -> float:
    """How far ``gyr``, taken as rad/s, says that gravity turns, over how far it does turn.

    Degrees make it 57 times too large.
    """
    ten_minutes = round(600 * rate_hz)  # which is enough
    acc = acc[:ten_minutes]
    gyr = gyr[:ten_minutes]

    up = uniform_filter1d(acc, max(1, round(rate_hz)), axis=0)
    up /= np.maximum(np.linalg.norm(up, axis=1, keepdims=True), _TINY)
    without_bias = gyr - np.median(gyr, axis=0)
    up_by_gyr = np.cumsum(np.cross(up, without_bias), axis=0) / rate_hz
    up_by_acc = acc / np.maximum(np.linalg.norm(acc, axis=1).mean(), _TINY)
    return float(_swing_size(up_by_gyr, rate_hz) / max(_swing_size(up_by_acc, rate_hz), _TINY))
