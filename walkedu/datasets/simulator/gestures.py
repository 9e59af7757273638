"""A hand that talks while the feet stay put: phrases of aimless waving and of beating time."""

import numpy as np

from walkedu.datasets.simulator.body import Body
from walkedu.datasets.simulator.curves import around, fade, shake, wander
from walkedu.validation import Array

_FOREARM_M = 0.3


def gesture(body: Body, rng: np.random.Generator) -> tuple[Array, Array]:
    """The hand's displacement in m and its rotation vector in rad, both (n, 3) in body axes."""
    shift, turn = np.zeros((2, len(body.time_s), 3))
    for bout, start_s, end_s in zip(body.bouts, body.edges_s, body.edges_s[1:], strict=False):
        while bout.activity == "gesture" and start_s < end_s:
            stop_s = start_s + rng.uniform(2.0, 6.0)
            stop_s = end_s if stop_s > end_s - 1 else stop_s
            near = around(body.time_s, start_s, stop_s)
            weight = bout.vigour * fade(body.time_s[near], start_s, stop_s)[:, None]
            moved, turned = _phrase(body.time_s[near], bout.pace, rng)
            shift[near] += weight * moved
            turn[near] += weight * turned
            start_s = stop_s
    return shift, turn


def _phrase(time_s: Array, pace: float, rng: np.random.Generator) -> tuple[Array, Array]:
    size = rng.uniform(0.8, 3.5)  # m/s²
    if rng.random() < 0.5:
        moved = 0.6 * size * shake(rng, time_s, pace * rng.uniform(3.0, 6.0))
    else:  # beats at the rate of steps, mostly up and down: what fools a pedometer
        beat_hz = pace * rng.uniform(1.3, 2.6)
        angle = 2 * np.pi * (beat_hz * time_s + 0.06 * wander(rng, time_s, 1.0, 1)[:, 0])
        beat = np.cos(angle) + rng.uniform(0, 0.1) * np.cos(2 * angle + rng.uniform(0, 2 * np.pi))
        direction = rng.normal([0, 0, 1], 0.4)
        moved = np.outer(beat, direction / np.linalg.norm(direction)) * size / (2 * np.pi * beat_hz) ** 2
        moved += 0.15 * size * shake(rng, time_s, 6.0)
    pivot = rng.uniform(0.1, 1.0)  # how much of it comes from the elbow, and so turns the phone
    turned = pivot * np.cross([1, 0, 0], moved) / _FOREARM_M + rng.uniform(0.02, 0.2) * wander(
        rng, time_s, 1.5
    )
    return moved, turned
