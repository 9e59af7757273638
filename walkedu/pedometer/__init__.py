"""The pedometer behind ``walkedu analyze``: a learned counter, and the hand-set rules that it replaced.

Lesson 13 explains the rules, lesson 14 the learned counter, and docs/pedometer.md is its model card.
"""

from walkedu.pedometer.counter import Reading, count_steps, listen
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
    "listen",
    "load_model",
    "summary",
    "walking_mask",
]
