"""From windows and steps to tables of named numbers, and ways to choose among them."""

from walkedu.features.bag import BagOfFeatures
from walkedu.features.base import pick_channel
from walkedu.features.casado import CasadoFeatures
from walkedu.features.martinelli import MartinelliFeatures, equiripple_lowpass
from walkedu.features.selection import CFS, chi_squared, forest_rfe, information_gain, symmetric_uncertainty

__all__ = [
    "CFS",
    "BagOfFeatures",
    "CasadoFeatures",
    "MartinelliFeatures",
    "chi_squared",
    "equiripple_lowpass",
    "forest_rfe",
    "information_gain",
    "pick_channel",
    "symmetric_uncertainty",
]
