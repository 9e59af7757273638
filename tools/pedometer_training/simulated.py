"""Simulated examples of what the real training sets lack: hands, uneven arms, handling and vehicles."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from pedometer_training.labels import RATE_HZ, Example, from_step_times, label
from walkedu.datasets import STYLES, Bout, Walker, simulate
from walkedu.pedometer.inputs import blur
from walkedu.signals import GRAVITY
from walkedu.validation import Array

_FIRST_PERSON = 500  # the lessons and tests use the first few simulated people
_SAMPLES = round(40 * RATE_HZ)


def _drift(rng: np.random.Generator, width_s: float, channels: int = 1) -> Array:
    noise = blur(rng.normal(size=(_SAMPLES, channels)), width_s, RATE_HZ)
    return noise / np.sqrt(np.mean(noise**2, axis=0))


def _upright(movement: Array, steps_s: Array) -> Example:
    gravity = np.tile([0, 0, GRAVITY], (_SAMPLES, 1))
    return Example(gravity, movement, *from_step_times(np.arange(_SAMPLES) / RATE_HZ, steps_s))


def outing(person: int, rng: np.random.Generator) -> Example:
    """Walks and stops from the course's simulator."""
    placement = ("hand", "wrist", "hand", "wrist", "pocket", "waist")[person % 6]
    plan = [Bout("still", 3)]
    for _ in range(3):
        pace, activity = rng.uniform(0.65, 1.2), rng.choice(["walk"] * 4 + ["upstairs", "downstairs", "run"])
        bout = Bout(
            str(activity), rng.uniform(6, 14), max(pace, 0.9) if activity == "run" else pace, pace**1.5
        )
        if placement == "wrist" and rng.random() < 0.4:
            bout = Bout.in_style(str(rng.choice(list(STYLES))), bout.duration_s)
        plan += [bout, Bout("still", rng.uniform(2, 4))]
    return label(simulate(plan, RATE_HZ, walker=Walker.random(_FIRST_PERSON + person), placement=placement))


def gestures(person: int, rng: np.random.Generator) -> Example:
    """Talking with the hands, for long enough to show that the beat comes and goes."""
    plan, walker = [Bout("gesture", 26, vigour=rng.uniform(0.8, 2))], Walker.random(_FIRST_PERSON + person)
    return label(simulate(plan, RATE_HZ, walker=walker, placement=("hand", "wrist", "pocket")[person % 3]))


def sketch(rng: np.random.Generator) -> Example:
    """A gait as bare harmonics of the stride. Half swing an arm, whose stride can outweigh the steps."""
    cadence_hz, has_arm = np.exp(rng.uniform(np.log(1.3), np.log(3.2))), rng.random() < 0.5
    turns = np.cumsum(cadence_hz * (1 + rng.uniform(0, 0.04) * _drift(rng, 1.5)[:, 0])) / RATE_HZ
    sizes = rng.uniform(0, 1, (6, 3)) ** 2 * np.array([[0.4], [0.6], [0.2], [0.4], [0.1], [0.2]])
    sizes[2:] *= rng.random() < 0.6
    sizes[1, 2] = 1
    sizes *= rng.uniform(0.8, 3.5) * (cadence_hz / 1.8) ** 2.2
    if has_arm:
        sizes[0] = rng.uniform([2, 0, 0], [7, 1, 2.5 * min(sizes[1, 2], 2)])
    angles = np.pi * turns[:, None, None] * np.arange(1, 7)[:, None] + rng.uniform(0, 2 * np.pi, (6, 3))
    movement = np.sum(sizes * np.cos(angles), axis=1) * (1 + rng.uniform(0, 0.2) * _drift(rng, 0.7, 3))
    return _upright(movement, np.interp(np.arange(1, turns[-1]), turns, np.arange(_SAMPLES) / RATE_HZ))


def handling(rng: np.random.Generator) -> Example:
    """A phone on its way into or out of a pocket: large turns, and bursts of knocks with no rhythm."""
    gravity = Rotation.from_rotvec(rng.uniform(0.2, 1) * _drift(rng, rng.uniform(0.3, 0.9), 3)).apply(
        [0, 0, GRAVITY]
    )
    knocks = _drift(rng, rng.uniform(0.01, 0.04), 3) * np.exp(rng.uniform(0.4, 1) * _drift(rng, 0.15)).clip(
        max=4
    )
    movement = rng.uniform(0.3, 2) * knocks + rng.uniform(0.3, 1.8) * _drift(rng, rng.uniform(0.06, 0.15), 3)
    return replace(_upright(movement, np.empty(0)), gravity=gravity)


def ride(rng: np.random.Generator) -> Example:
    """A vehicle: noise through its springs, which ring at the rate of steps, with bumps, rattle and bends."""
    frequency_hz, movement = np.fft.rfftfreq(_SAMPLES, 1 / RATE_HZ)[:, None], np.zeros((_SAMPLES, 3))
    for low_hz, high_hz, sizes in ((0.8, 2.8, [0.5, 0.5, 1]), (3, 14, [0.7, 0.7, 0.9])):
        ratio, damping = frequency_hz / rng.uniform(low_hz, high_hz, 3), rng.uniform(0.09, 0.5)
        road = rng.normal(size=(_SAMPLES, 3)) * np.exp(rng.uniform(0, 0.8) * _drift(rng, 0.6))
        response = ratio / (1 - ratio**2 + 2j * damping * ratio)
        shaken = np.fft.irfft(np.fft.rfft(road, axis=0) * response, axis=0)
        movement += shaken / shaken.std(axis=0) * sizes * rng.uniform(0.2, 1, 3)
    bends = _drift(rng, 2.0, 3) * [1, 1, 0] * rng.uniform(0, 1)
    return _upright(movement * np.exp(rng.uniform(-1.4, 0.4)) + bends, np.empty(0))
