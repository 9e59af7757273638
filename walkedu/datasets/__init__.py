"""Recordings: HAPT (installed with the course), field sets (fetched on request) and a simulator."""

from walkedu.datasets.downloads import fetch
from walkedu.datasets.field import (
    WISDM_IN_PLACE,
    load_broad,
    load_cambridge_steps,
    load_daphnet,
    load_dsads,
    load_ipol_gait,
    load_mall_plan,
    load_mall_walks,
    load_motionsense,
    load_oxford_steps,
    load_siegen_lift,
    load_weallwalk,
    load_wisdm_watch,
    load_wisdm_watch_extra,
)
from walkedu.datasets.hapt import (
    HAPT_LABELS,
    HAPT_POSTURES,
    HAPT_TEST_WALKERS,
    HAPT_TRAIN_WALKERS,
    HAPT_TRANSITIONS,
    HAPT_WALKING,
    load_hapt,
)
from walkedu.datasets.phone import load_class, read_phone, sample_export
from walkedu.datasets.simulator import STYLES, Bout, SensorErrors, Walker, simulate, simulate_people

__all__ = [
    "HAPT_LABELS",
    "HAPT_POSTURES",
    "HAPT_TEST_WALKERS",
    "HAPT_TRAIN_WALKERS",
    "HAPT_TRANSITIONS",
    "HAPT_WALKING",
    "STYLES",
    "WISDM_IN_PLACE",
    "Bout",
    "SensorErrors",
    "Walker",
    "fetch",
    "load_broad",
    "load_cambridge_steps",
    "load_class",
    "load_daphnet",
    "load_dsads",
    "load_hapt",
    "load_ipol_gait",
    "load_mall_plan",
    "load_mall_walks",
    "load_motionsense",
    "load_oxford_steps",
    "load_siegen_lift",
    "load_weallwalk",
    "load_wisdm_watch",
    "load_wisdm_watch_extra",
    "read_phone",
    "sample_export",
    "simulate",
    "simulate_people",
]
