"""The building around the walker: its magnetic field and its air pressure."""

import numpy as np

from walkedu.validation import Array

_EARTH_FIELD = np.array([0.0, 20.0, -44.0])  # µT east, north and up, as in central Europe
_STEEL_MICROTESLA = 4.0  # the standard deviation of what the building adds, on each axis
_WAVES = 12  # that addition is a sum of so many waves in space
_HPA_PER_M = 0.118  # the pressure falls by this much with each metre of height


class Surroundings:
    """One outing's building and weather. Both methods take positions (n, 3) in metres."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rad_per_m = rng.normal(0, 0.8, (3, _WAVES))  # steel bends the field over a few metres
        self._phases = rng.uniform(0, 2 * np.pi, _WAVES)
        # The mean square of a sine is a half, and those of the waves add up.
        self._strengths = rng.normal(0, _STEEL_MICROTESLA / np.sqrt(_WAVES / 2), (_WAVES, 3))
        self._ground_hpa = rng.uniform(950, 1025)

    def field(self, position: Array) -> Array:
        """The magnetic field (n, 3) in µT: east, north and up."""
        waves = np.sin(position @ self._rad_per_m + self._phases)  # (n, wave)
        return _EARTH_FIELD + waves @ self._strengths

    def pressure(self, position: Array) -> Array:
        """The air pressure (n,) in hPa."""
        height_m = position[:, 2]
        return self._ground_hpa - _HPA_PER_M * height_m
