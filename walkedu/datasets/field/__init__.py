"""Loaders for the field sets: real recordings with ground truth. The cards in data/ say what each changes.

A loader reads what ``walkedu fetch NAME`` has cached, and with ``download=True`` fetches what it lacks.
Given ``walkers``, one number or several, it needs only those people's files.
"""

from walkedu.datasets.field.activities import (
    WISDM_IN_PLACE,
    load_daphnet,
    load_dsads,
    load_motionsense,
    load_siegen_lift,
    load_wisdm_watch,
    load_wisdm_watch_extra,
)
from walkedu.datasets.field.motion import load_broad, load_mall_plan, load_mall_walks
from walkedu.datasets.field.steps import (
    load_cambridge_steps,
    load_ipol_gait,
    load_oxford_steps,
    load_weallwalk,
)

__all__ = [
    "WISDM_IN_PLACE",
    "load_broad",
    "load_cambridge_steps",
    "load_daphnet",
    "load_dsads",
    "load_ipol_gait",
    "load_mall_plan",
    "load_mall_walks",
    "load_motionsense",
    "load_oxford_steps",
    "load_siegen_lift",
    "load_weallwalk",
    "load_wisdm_watch",
    "load_wisdm_watch_extra",
]
