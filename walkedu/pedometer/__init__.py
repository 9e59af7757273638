"""The pedometer behind ``walkedu analyze``: a learned counter, and the hand-set rules that it replaced.

Lesson 13 explains the rules, lesson 14 the learned counter, and docs/pedometer.md is its model card.
"""

from walkedu._moved import forwarding
from walkedu.pedometer.counter import Reading, count_steps, predict
from walkedu.pedometer.counts import MAX_PAUSE_S, MIN_STEPS, StepCount, into_bouts, summary
from walkedu.pedometer.network import load_model
from walkedu.pedometer.rules import (
    BRIDGE_S,
    HOP_S,
    RATE_HZ,
    RULES,
    STEP_THRESHOLD,
    WINDOW_S,
    at_pedometer_rate,
    bounce_and_motion,
    count_steps_by_rules,
    evidence,
    walking_mask,
)

__all__ = [
    "BRIDGE_S",
    "HOP_S",
    "MAX_PAUSE_S",
    "MIN_STEPS",
    "RATE_HZ",
    "RULES",
    "STEP_THRESHOLD",
    "WINDOW_S",
    "Reading",
    "StepCount",
    "at_pedometer_rate",
    "bounce_and_motion",
    "count_steps",
    "count_steps_by_rules",
    "evidence",
    "into_bouts",
    "listen",  # the former name of predict
    "load_model",
    "predict",
    "summary",
    "walking_mask",
]


__getattr__ = forwarding(__name__)
