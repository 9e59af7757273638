"""Training scenes: pieces of recordings, varied and spliced, as some sensor might have logged them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates
from scipy.spatial.transform import Rotation

from pedometer_training.labels import RATE_HZ, Example
from walkedu.pedometer.inputs import FRAME_HZ, at_sample_rate, blur, describe
from walkedu.validation import Array

SCENE_S = 120
# How often a piece comes from each kind of example, relatively.
SHARES = {
    "weallwalk": 0.17, "oxford_steps": 0.07, "hapt": 0.09, "pocket": 0.075, "downstairs": 0.055, "wrist": 0.125,
    "outing": 0.055, "sketch": 0.02, "resting": 0.025, "busy": 0.115, "lively": 0.115, "ride": 0.045, "gestures": 0.025,
    "handling": 0.13,
}  # fmt: skip
_PACES = {"lively": (0.4, 1.4), "busy": (0.6, 1.6), "weallwalk": (0.8, 1.3), "downstairs": (0.8, 1.45)}
_FALTERING = {"weallwalk": 0.6, "oxford_steps": 0.3}
_HELD = {"hapt": 0.55, "oxford_steps": 0.3, "weallwalk": 0.15, "pocket": 0.15, "wrist": 0.15, "outing": 0.2}
_FADE = round(0.6 * RATE_HZ)
Pool = Mapping[str, Sequence[Example]]


def _spread(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _any_of(examples: Sequence[Example], rng: np.random.Generator) -> Example:
    return examples[int(rng.integers(len(examples)))]


def _read(signal: Array, at: NDArray[np.floating]) -> Array:
    return np.column_stack([map_coordinates(axis, [at], mode="nearest") for axis in signal.T])


def _wander(rng: np.random.Generator, samples: int, size: float, width_s: float) -> Array:
    """A factor near 1 that changes within ``width_s``."""
    knots = rng.normal(0, size, 2 + round(samples / RATE_HZ / width_s))
    return np.exp(
        blur(np.interp(np.linspace(0, len(knots) - 1, samples), range(len(knots)), knots), 0.2, RATE_HZ)
    )


def _cut(example: Example, pace: Array, rng: np.random.Generator, faltering: bool = False) -> Example:
    """A stretch played at a changing ``pace``; if ``faltering``, one where the person starts, stops or slows."""
    at = np.cumsum(pace)
    at = at[at < len(example.walking) - 2]
    span, places = int(at[-1]) + 1, np.arange(len(example.walking))
    if faltering:
        places = places[~(example.cadence_hz > 0.8 * np.nanmedian(example.cadence_hz))]
    middle = rng.choice(places) if len(places) else 0
    start = int(np.clip(middle - rng.uniform(0.2, 0.8) * span, 0, len(example.walking) - 1 - span))
    part = slice(start, start + span + 1)
    walking, cadence_hz, turns = (
        np.interp(at, np.arange(span + 1), target[part])
        for target in (example.walking, example.cadence_hz, example.turns)
    )
    gravity, movement = _read(example.gravity[part], at), _read(example.movement[part], at)
    return Example(
        gravity, movement * pace[: len(at), None].clip(0.7), walking, cadence_hz * pace[: len(at)], turns
    )


def _up(piece: Example) -> Array:
    return piece.gravity.mean(axis=0) / np.linalg.norm(piece.gravity.mean(axis=0))


def _scaled(piece: Example, vertical: float, level: float) -> Example:
    upwards = np.outer(piece.movement @ _up(piece), _up(piece))
    return replace(piece, movement=vertical * upwards + level * (piece.movement - upwards))


def _held_in_front(piece: Example, rng: np.random.Generator) -> Example:
    """A hand or a bag softens the jolts, and swings less than a thigh."""
    piece = _scaled(piece, _spread(rng, 0.7, 1.7), _spread(rng, 0.2, 1))
    return replace(
        piece,
        gravity=blur(piece.gravity, 0.5, RATE_HZ),
        movement=blur(piece.movement, rng.uniform(0.02, 0.07), RATE_HZ),
    )


def _with_an_uneven_arm(piece: Example, rng: np.random.Generator) -> Example:
    """One swing of the two bounces more, until the magnitude shows strides and hardly steps."""
    known = np.flatnonzero(np.isfinite(piece.turns))
    if len(known) < 0.9 * len(piece.turns):
        return piece
    stride = np.pi * np.interp(range(len(piece.turns)), known, piece.turns[known]) + rng.uniform(0, 2 * np.pi)
    piece = _scaled(piece, rng.uniform(0.5, 1), 1)
    return replace(
        piece, movement=piece.movement + rng.uniform(0.5, 3) * np.outer(np.cos(stride), _up(piece))
    )


def _stop_and_go(piece: Example, rng: np.random.Generator) -> Example:
    lengths_s = rng.uniform([2.5, 1.0], [7, 3], (8, 2))
    going = np.searchsorted(np.cumsum(lengths_s), np.arange(len(piece.turns)) / RATE_HZ) % 2 == 0
    effort = blur(going.astype(float), rng.uniform(0.15, 0.5), RATE_HZ)[:, None]
    rest = blur(piece.gravity, 0.6, RATE_HZ)
    cadence_hz, turns = np.where(going, [piece.cadence_hz, piece.turns], np.nan)
    gravity, movement = rest + effort * (piece.gravity - rest), effort * piece.movement
    return Example(gravity, movement, np.where(going, piece.walking, 0), cadence_hz, turns)


def _with_a_busy_hand(piece: Example, pool: Pool, rng: np.random.Generator) -> Example:
    busy = _cut(_any_of(pool["busy"], rng), np.ones(len(piece.turns)), rng).movement
    level = rng.uniform(0.2, 0.7) * min(piece.movement.std() / busy.std(), 1.4)
    return replace(piece, movement=piece.movement + level * busy)


def _varied(kind: str, pool: Pool, rng: np.random.Generator) -> Example:
    samples, (slowest, fastest) = (
        round(rng.uniform(*((2, 6) if kind == "handling" else (5, 24))) * RATE_HZ),
        _PACES.get(kind, (0.72, 1.25)),
    )
    pace = _spread(rng, slowest, fastest) ** rng.uniform(0.4, 1) * _wander(
        rng, samples, rng.choice([0, 0, 0.1]), 1.0
    )
    piece = _cut(_any_of(pool[kind], rng), pace, rng, rng.random() < _FALTERING.get(kind, 0))
    vigour = _spread(rng, 0.6, 1.35) * _wander(rng, len(piece.turns), rng.choice([0, 0, 0.3]), 1.5)
    piece = _scaled(replace(piece, movement=vigour[:, None] * piece.movement), 1, _spread(rng, 0.6, 1.5))
    if rng.random() < _HELD.get(kind, 0):
        piece = _held_in_front(piece, rng)
    if kind == "wrist" and rng.random() < 0.35:
        piece = _with_an_uneven_arm(piece, rng)
    if kind != "gestures" and rng.random() < 0.15:
        piece = _stop_and_go(piece, rng)
    if rng.random() < 0.15:
        piece = _with_a_busy_hand(piece, pool, rng)
    tilt = Rotation.from_rotvec(rng.normal(size=3) * rng.choice([0.1, 0.8]))
    upright = Rotation.align_vectors([0, 0, 1], _up(piece))[0]
    turn = tilt * Rotation.from_rotvec([0, 0, rng.uniform(0, 2 * np.pi)]) * upright
    return replace(piece, gravity=turn.apply(piece.gravity), movement=turn.apply(piece.movement))


def _logged(acc: Array, rng: np.random.Generator) -> Array:
    """Through a sensor with a wrong gain, noise and a limited range. A cheap one is slow, and aliases."""
    acc = (
        acc * rng.normal(1, 0.025)
        + rng.normal(0, 0.1, 3)
        + rng.normal(0, _spread(rng, 0.005, 0.12), acc.shape)
    )
    rate_hz = float(rng.choice([RATE_HZ, 20, 12.5, 10], p=[0.6, 0.1, 0.22, 0.08]))
    acc = _read(acc, np.arange(0, len(acc), RATE_HZ / rate_hz))
    return at_sample_rate(acc.clip(-19.6, 19.6) if rng.random() < 0.2 else acc, rate_hz)[0]


def scene(
    pool: Pool, rng: np.random.Generator
) -> tuple[Array, bool, NDArray[np.float32], NDArray[np.float32]]:
    """Acceleration at 20 Hz and whether it has gravity; the network's inputs; and its targets (frame, 4)."""
    samples, has_gravity = round(SCENE_S * RATE_HZ), rng.random() < 0.68
    gravity, movement = np.zeros((2, samples, 3))
    targets, owner, start = np.zeros((samples, 3)), np.zeros(samples, dtype=int), 0
    while start < samples - _FADE:
        piece = _varied(
            str(rng.choice(list(SHARES), p=np.array([*SHARES.values()]) / sum(SHARES.values()))), pool, rng
        )
        length = min(len(piece.walking), samples - start)
        span, new = (
            slice(start, start + length),
            np.minimum((np.arange(length) + 1) / (_FADE if start else 1), 1),
        )
        for whole, part in ((gravity, piece.gravity), (movement, piece.movement)):
            whole[span] += new[:, None] * (part[:length] - whole[span])
        ours = start + np.flatnonzero(new > 0.5)
        targets[ours] = np.column_stack([piece.walking, piece.cadence_hz, piece.turns])[ours - start]
        owner[ours], start = start, start + length - _FADE
    gravity *= 9.81 / np.linalg.norm(gravity, axis=1, keepdims=True)
    acc = _logged(movement + gravity * has_gravity, rng)
    inputs = describe(acc, has_gravity)

    frames = np.arange(len(inputs)) * round(RATE_HZ / FRAME_HZ) + 1
    (walking, cadence_hz, turns), owner = targets[frames].T, owner[frames]
    phase = np.exp(2j * np.pi * turns)
    for first in np.unique(
        owner
    ):  # sets time their steps differently, so put each piece's at the top of its bounce
        ours = owner == first
        phase[ours] *= np.exp(1j * np.angle(np.nansum(inputs[ours, :2].sum(axis=1) * phase[ours].conj())))
    return (
        acc,
        has_gravity,
        inputs,
        np.column_stack([walking, np.log(cadence_hz), phase.real, phase.imag]).astype(np.float32),
    )
