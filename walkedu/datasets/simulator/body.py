"""The walker's body: when the heels land, and where the pelvis is and points.

Body axes are forward, left and up.
"""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from walkedu.datasets.simulator.curves import FINE_RATE_HZ, REACH_S, around, fade, shake, wander
from walkedu.datasets.simulator.gaits import GAITS, Gait
from walkedu.datasets.simulator.walkers import Bout, Walker, random_stream
from walkedu.validation import Array

_BOUNCE_LAG = 0.12  # of a step, from the heel strike to the top of the vertical acceleration
_LIFT_DIRECTIONS = {"lift_up": 1, "lift_down": -1}
_LIFT_M_PER_S, _LIFT_RAMP_S = 0.95, 2.7  # set from the lift in siegen_lift
_TURN_S = 0.5
_JOLT_HZ, _JOLT_WIDTH_S = 10.0, 0.028


@dataclass(frozen=True)
class Body:
    """The body's motion on a fine clock that starts before zero and ends after the last bout."""

    walker: Walker
    time_s: Array
    bouts: list[Bout]
    edges_s: Array  # where bouts start and end
    heel_strikes_s: Array
    phase: Array  # in steps; whole at each heel strike
    moving: Array  # 1 while stepping, 0 on the spot
    path: Array  # (n, 3) east, north, up in m, without the bounce
    heading_rad: Array
    bounce: Array  # (n, 3) in m, body axes
    jolt: Array  # (n, 3) in m, body axes: the quick part, which an arm absorbs
    rock_rad: Array  # (n, 3) the pelvis's rotation vector, body axes
    thigh_rad: Array  # how far the left thigh is raised forwards


def move_body(bouts: list[Bout], walker: Walker, seed: int) -> Body:
    rng = random_stream(seed, walker.id, "body")
    edges_s = np.cumsum([0.0, *(bout.duration_s for bout in bouts)])
    time_s = np.arange(-2 * FINE_RATE_HZ, (edges_s[-1] + 2) * FINE_RATE_HZ) / FINE_RATE_HZ
    limits_s = np.array([time_s[0] - 2 * REACH_S, *edges_s[1:-1], time_s[-1] + 2 * REACH_S])
    gaits = [walker.gait(bout.activity) if bout.activity in GAITS else None for bout in bouts]
    cadences_hz = [
        walker.cadence_hz * (gait.cadence * bout.pace if gait else 1)
        for bout, gait in zip(bouts, gaits, strict=True)
    ]

    beats_s, is_step = _beats(limits_s, cadences_hz, gaits, walker.asymmetry, rng)
    phase = CubicSpline(beats_s, np.arange(len(beats_s)))(time_s)
    effort = np.exp(0.08 * wander(rng, time_s, 1.0))  # no two steps are alike

    moving, thigh_rad = np.zeros((2, len(time_s)))
    velocity, bounce, jolt, rock_rad = np.zeros((4, len(time_s), 3))
    for index, (bout, gait, cadence_hz) in enumerate(zip(bouts, gaits, cadences_hz, strict=True)):
        if bout.activity in _LIFT_DIRECTIONS:
            velocity[:, 2] += _LIFT_DIRECTIONS[bout.activity] * _lift_speed(time_s - edges_s[index], bout)
        if gait is None:
            continue
        start_s, end_s = limits_s[index : index + 2]
        near = around(time_s, start_s, end_s)
        weight, vigour = fade(time_s[near], start_s, end_s)[:, None], walker.vigour * bout.vigour
        moving[near] += weight[:, 0]
        velocity[near] += weight * cadence_hz * np.array([gait.step_m, 0, gait.rise_m])
        swing = _bounce(gait, phase[near], cadence_hz, bout.pace, walker.asymmetry)
        bounce[near] += weight * vigour * effort[near] * swing
        rock_rad[near] += weight * _rock(gait, phase[near], vigour)
        thigh_rad[near] += weight[:, 0] * _thigh(gait, phase[near])
        for beat in np.flatnonzero(is_step & (beats_s >= start_s) & (beats_s < end_s)):
            side = (-1) ** int(beat)
            size = gait.impact * vigour * bout.pace**1.5 * (1 + 4 * walker.asymmetry * side)
            _add_jolt(jolt, time_s, beats_s[beat], size * rng.normal([-0.8, 0.5 * side, 1], 0.25))

    jolt += shake(rng, time_s, 14.0) * (0.02 + 0.45 * moving * walker.vigour)[:, None]  # flesh and clothing
    bounce += shake(rng, time_s, 2.5) * (0.03 + 0.2 * moving)[:, None]
    rock_rad += 0.008 * wander(rng, time_s, 0.7) + 0.012 * moving[:, None] * wander(rng, time_s, 9.0)
    turning = 0.12 * moving * wander(rng, time_s, 0.3, 1)[:, 0]
    heading_rad = rng.uniform(-np.pi, np.pi) + np.cumsum(turning) / FINE_RATE_HZ
    if told := [
        (edge_s, bout.heading_deg)
        for edge_s, bout in zip(edges_s, bouts, strict=False)
        if bout.heading_deg is not None
    ]:
        turns_s, headings_deg = np.transpose(told)
        aims = np.unwrap(np.radians(90 - headings_deg))
        heading_rad = aims[0] + ndtr((time_s[:, None] - turns_s[1:]) / _TURN_S) @ np.diff(aims)
    speed = velocity[:, 0]
    travel = np.column_stack([speed * np.cos(heading_rad), speed * np.sin(heading_rad), velocity[:, 2]])
    path = np.cumsum(travel, axis=0) / FINE_RATE_HZ
    strikes_s = beats_s[is_step & (beats_s >= 0) & (beats_s < edges_s[-1])]
    return Body(
        walker,
        time_s,
        bouts,
        edges_s,
        strikes_s,
        phase,
        moving,
        path,
        heading_rad,
        bounce,
        jolt,
        rock_rad,
        thigh_rad,
    )


def _lift_speed(since_s: Array, bout: Bout) -> Array:
    """A ride from rest to rest. A short one does not reach full speed."""
    ramp_s = min(_LIFT_RAMP_S, bout.duration_s / 2)
    progress = np.clip(np.minimum(since_s, bout.duration_s - since_s) / ramp_s, 0, 1)
    return _LIFT_M_PER_S * bout.pace * ramp_s / _LIFT_RAMP_S * np.sin(np.pi / 2 * progress) ** 2


def _beats(
    limits_s: Array,
    cadences_hz: list[float],
    gaits: list[Gait | None],
    asymmetry: float,
    rng: np.random.Generator,
) -> tuple[Array, np.ndarray]:
    """The rhythm's beats, and which are steps. It runs on silently during a stop, to keep the phase smooth."""
    beats_s, is_step = [], []
    beat_s, drift = limits_s[0], 0.0
    for end_s, cadence_hz, gait in zip(limits_s[1:], cadences_hz, gaits, strict=True):
        while gait is not None and beat_s < end_s:
            beats_s.append(beat_s)
            is_step.append(True)
            drift = 0.9 * drift + 0.008 * rng.normal()
            beat_s += (1 + drift + 0.015 * rng.normal() + asymmetry * (-1) ** len(beats_s)) / cadence_hz
        if gait is None:
            resume_s = max(
                end_s + 0.3, beat_s + 1 / cadence_hz
            )  # the first heel lands once the body is under way
            silent_s = np.linspace(beat_s, resume_s, round((resume_s - beat_s) * cadence_hz), endpoint=False)
            beats_s.extend(silent_s)
            is_step.extend([False] * len(silent_s))
            beat_s = resume_s
    return np.array([*beats_s, beat_s]), np.array([*is_step, False])


def _bounce(gait: Gait, phase: Array, cadence_hz: float, pace: float, asymmetry: float) -> Array:
    """The displacement whose acceleration has the gait's harmonics."""
    harmonic, angle = np.arange(1, 5), 2 * np.pi * (phase - _BOUNCE_LAG)
    step_rate = 2 * np.pi * cadence_hz
    # Slowing down flattens the bounce faster than its overtones, which is how double peaks arise.
    waves = (
        -np.exp(1j * np.outer(angle, harmonic))
        * pace ** np.array([2.0, 0.7, 1, 1])
        / (harmonic * step_rate) ** 2
    )
    sway = pace * (0.4 * np.cos(angle / 2 + 0.8) / 0.5**2 + 0.8 * np.cos(1.5 * angle) / 1.5**2) / step_rate**2
    limp = 5 * asymmetry * pace**2 * np.cos(angle / 2) / (step_rate / 2) ** 2
    return np.column_stack([(waves @ gait.forward).real, sway, (waves @ gait.vertical).real + limp])


def _rock(gait: Gait, phase: Array, vigour: float) -> Array:
    stride = np.pi * phase
    roll = 0.04 * np.sin(stride + 0.5) + 0.02 * np.sin(3 * stride)
    pitch = 0.038 * np.sin(2 * stride + 1) + 0.018 * np.sin(4 * stride)
    yaw = 0.105 * np.cos(stride) + 0.018 * np.cos(3 * stride + 1)
    return gait.rock * np.sqrt(vigour) * np.column_stack([roll, pitch, yaw]) + [0, gait.lean_rad, 0]


def _thigh(gait: Gait, phase: Array) -> Array:
    stride = np.pi * phase
    return gait.thigh_lift_rad + gait.thigh_swing_rad * (
        np.cos(stride + 0.25) - 0.18 * np.cos(2 * stride - 0.4)
    )


def _add_jolt(jolt: Array, time_s: Array, strike_s: float, peak_acc: Array) -> None:
    near = slice(*np.searchsorted(time_s, [strike_s - 0.2, strike_s + 0.25]))
    since_s = time_s[near] - strike_s - _JOLT_WIDTH_S
    pulse = -np.exp(-0.5 * (since_s / _JOLT_WIDTH_S) ** 2) * np.cos(2 * np.pi * _JOLT_HZ * since_s)
    jolt[near] += np.outer(pulse, peak_acc) / ((2 * np.pi * _JOLT_HZ) ** 2 + _JOLT_WIDTH_S**-2)
