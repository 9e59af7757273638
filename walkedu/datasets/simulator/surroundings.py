"""The building around the walker: its magnetic field and its air pressure."""

import numpy as np

from walkedu.validation import Array

_EARTH_FIELD = np.array([0.0, 20.0, -44.0])  # µT east, north and up, as in central Europe
_STEEL_MICROTESLA = 4.0
_HPA_PER_M = 0.118


class Surroundings:
    """One outing's building and weather. Both methods take positions (n, 3) in metres."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._waves = rng.normal(0, 0.8, (3, 12))  # steel bends the field over a few metres
        self._phases = rng.uniform(0, 2 * np.pi, 12)
        self._strengths = rng.normal(0, _STEEL_MICROTESLA / np.sqrt(6), (12, 3))
        self._ground_hpa = rng.uniform(950, 1025)

    def field(self, position: Array) -> Array:
        return _EARTH_FIELD + np.sin(position @ self._waves + self._phases) @ self._strengths

    def pressure(self, position: Array) -> Array:
        return self._ground_hpa - _HPA_PER_M * position[:, 2]
