"""What the values themselves say about their units."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from walkedu.validation import GRAVITY, Array

_COUNTS = 2.0 ** np.array([8, 9, 11, 12, 13, 14])  # what chips read for 1 g; 1,024 passes for milli-g


def gravity_size(values: Array, rate_hz: float) -> float | None:
    """How large gravity is in ``values`` (n, 3), in their own unit, or None if they lack it.

    Movement averages out over two seconds, and gravity does not. A brisk swing adds to it, so rest is believed first.
    """
    width = int(np.clip(2 * rate_hz, 1, len(values)))
    pieces = values[: len(values) // width * width].reshape(-1, width, 3)
    pieces = pieces[:: 1 + len(pieces) // 100]
    steady = np.linalg.norm(pieces.mean(axis=1), axis=1)
    share = steady / np.maximum(np.sqrt(np.mean(np.sum(pieces**2, axis=2), axis=1)), 1e-30)
    if np.quantile(share, 0.5) < 0.4 or np.quantile(steady, 0.1) < 0.25 * np.quantile(steady, 0.9):
        return None
    return float(np.median(steady[share > 0.995] if (share > 0.995).any() else steady))


def acceleration_unit(size: float | None) -> tuple[str, float] | None:
    """The name of the unit in which gravity has this ``size``, and its factor to m/s²."""
    if size is None:
        return None
    for name, one_g in (("g", 1.0), ("m/s²", GRAVITY), ("milli-g", 1000.0)):
        if 0.7 < size / one_g < (1.7 if name == "milli-g" else 2.5):
            return name, GRAVITY / one_g
    one_g = _COUNTS[np.argmin(np.abs(np.log(_COUNTS / size)))]
    return (f"counts of 1/{one_g:.0f} g", GRAVITY / one_g) if 0.8 < size / one_g < 1.25 else None


def turning_ratio(acc: Array, gyr: Array, rate_hz: float) -> float:
    """How far ``gyr``, taken as rad/s, says that gravity turns, over how far it does turn. Degrees make it 57 times too large."""
    most = slice(0, round(600 * rate_hz))
    up = uniform_filter1d(acc[most], max(1, round(rate_hz)), axis=0)
    up /= np.maximum(np.linalg.norm(up, axis=1, keepdims=True), 1e-30)
    said = np.cumsum(np.cross(up, gyr[most] - np.median(gyr[most], axis=0)), axis=0) / rate_hz
    felt = acc[most] / np.maximum(np.linalg.norm(acc[most], axis=1).mean(), 1e-30)
    said_size, felt_size = (
        np.std(
            uniform_filter1d(v, max(1, round(rate_hz / 4)), axis=0)
            - uniform_filter1d(v, round(2 * rate_hz), axis=0),
            axis=0,
        ).sum()
        for v in (said, felt)
    )
    return float(said_size / max(felt_size, 1e-30))
