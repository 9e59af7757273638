"""A hand that talks while the feet stay put: phrases of aimless waving and of beating time."""

import numpy as np

from walkedu.datasets.simulator.body import Body
from walkedu.datasets.simulator.curves import around, fade, shake, wander
from walkedu.validation import Array

_FORWARD = [1, 0, 0]
_FOREARM_M = 0.3


def gesture(body: Body, rng: np.random.Generator) -> tuple[Array, Array]:
    """The hand's displacement in m and its rotation vector in rad, both (n, 3) in body axes."""
    shift = np.zeros((len(body.time_s), 3))
    turn = np.zeros((len(body.time_s), 3))
    for bout, start_s, end_s in zip(body.bouts, body.edges_s, body.edges_s[1:], strict=False):
        if bout.activity != "gesture":
            continue
        while start_s < end_s:  # one phrase after another
            stop_s = start_s + rng.uniform(2.0, 6.0)
            if stop_s > end_s - 1:  # under a second would be left, which is too little for a phrase
                stop_s = end_s
            near = around(body.time_s, start_s, stop_s)
            weight = bout.vigour * fade(body.time_s[near], start_s, stop_s)[:, None]
            moved, turned = _phrase(body.time_s[near], bout.pace, rng)
            shift[near] += weight * moved
            turn[near] += weight * turned
            start_s = stop_s
    return shift, turn


def _phrase(time_s: Array, pace: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """The displacement and the rotation vector of one phrase, which is of either kind by the toss of a coin."""
    size = rng.uniform(0.8, 3.5)  # m/s²
    kind = _waving if rng.random() < 0.5 else _beating
    moved = kind(time_s, size, pace, rng)

    pivot = rng.uniform(0.1, 1.0)  # how much of it comes from the elbow, and so turns the phone
    from_the_elbow = pivot * np.cross(_FORWARD, moved) / _FOREARM_M
    from_the_wrist = rng.uniform(0.02, 0.2) * wander(rng, time_s, knots_hz=1.5)
    return moved, from_the_elbow + from_the_wrist


def _waving(time_s: Array, size: float, pace: float, rng: np.random.Generator) -> Array:
    """A displacement (n, 3) without any rhythm."""
    knots_hz = pace * rng.uniform(3.0, 6.0)
    return 0.6 * size * shake(rng, time_s, knots_hz)


def _beating(time_s: Array, size: float, pace: float, rng: np.random.Generator) -> Array:
    """A displacement (n, 3) at the rate of steps, mostly up and down: what fools a pedometer."""
    beat_hz = pace * rng.uniform(1.3, 2.6)
    unsteadiness = 0.06 * wander(rng, time_s, knots_hz=1.0, channels=1)[:, 0]  # in beats
    angle = 2 * np.pi * (beat_hz * time_s + unsteadiness)
    overtone_size = rng.uniform(0, 0.1)
    overtone_phase = rng.uniform(0, 2 * np.pi)
    beat = np.cos(angle) + overtone_size * np.cos(2 * angle + overtone_phase)

    direction = rng.normal([0, 0, 1], 0.4)
    direction = direction / np.linalg.norm(direction)
    # A wave's displacement is as large as its acceleration over the square of its angular frequency.
    moved = np.outer(beat, direction) * size / (2 * np.pi * beat_hz) ** 2
    return moved + 0.15 * size * shake(rng, time_s, knots_hz=6.0)
