"""From windows and steps to tables of named numbers, and ways to choose among them."""

from walkedu.features.bag import BagOfFeatures
from walkedu.features.base import pick_channel
from walkedu.features.casado import CasadoFeatures
from walkedu.features.gu import DOMAINS, GU_SENSORS, GuFeatures, gu_preparation, gu_vectors
from walkedu.features.kim import BenjaminiYekutieli, TsfreshFeatures
from walkedu.features.martinelli import MartinelliFeatures, equiripple_lowpass
from walkedu.features.selection import CFS, chi_squared, forest_rfe, information_gain, symmetric_uncertainty
from walkedu.features.whitening import ZCA

__all__ = [
    "CFS",
    "DOMAINS",
    "GU_SENSORS",
    "ZCA",
    "BagOfFeatures",
    "BenjaminiYekutieli",
    "CasadoFeatures",
    "GuFeatures",
    "MartinelliFeatures",
    "TsfreshFeatures",
    "chi_squared",
    "equiripple_lowpass",
    "forest_rfe",
    "gu_preparation",
    "gu_vectors",
    "information_gain",
    "pick_channel",
    "symmetric_uncertainty",
]
