"""From windows and steps to tables of named numbers, and ways to choose among them."""

from walkedu.features.casado import CasadoFeatures
from walkedu.features.martinelli import MartinelliFeatures, equiripple_lowpass
from walkedu.features.selection import CFS, forest_rfe, symmetric_uncertainty

__all__ = [
    "CFS",
    "CasadoFeatures",
    "MartinelliFeatures",
    "equiripple_lowpass",
    "forest_rfe",
    "symmetric_uncertainty",
]
