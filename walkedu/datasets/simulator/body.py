"""The walker's body: when the heels land, and where the pelvis is and points.

Body axes are forward, left and up. The sizes of the small sways and shakes have no formula behind them:
with them, the result resembles HAPT's training people. data/simulator.md compares the two.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from scipy.special import ndtr

from walkedu.datasets.simulator.curves import FINE_RATE_HZ, REACH_S, around, fade, shake, wander
from walkedu.datasets.simulator.gaits import GAITS, Gait
from walkedu.datasets.simulator.walkers import Bout, Walker, random_stream
from walkedu.validation import Array

_MARGIN_S = 2  # the fine clock runs for this long before the first bout and after the last
_BOUNCE_LAG = 0.12  # of a step, from the heel strike to the top of the vertical acceleration
_FIRST_HEEL_S = 0.3  # after a stop, the first heel lands once the body is under way
_LIFT_DIRECTIONS = {"lift_up": 1, "lift_down": -1}
# A lift's top speed, and the time that it takes to reach it. Both are set from the lift in siegen_lift.
_LIFT_M_PER_S = 0.95
_LIFT_RAMP_S = 2.7
_TURN_S = 0.5  # the standard deviation of the blend from one heading to the next
# A heel's jolt is a wave of this frequency, under a Gaussian of this width.
_JOLT_HZ = 10.0
_JOLT_WIDTH_S = 0.028


@dataclass(frozen=True)
class Body:
    """The body's motion on a fine clock that starts before zero and ends after the last bout."""

    walker: Walker
    time_s: Array  # (n,)
    bouts: list[Bout]
    edges_s: Array  # (bout + 1,) where bouts start and end
    heel_strikes_s: Array  # (step,)
    phase: Array  # (n,) in steps; whole at each heel strike
    moving: Array  # (n,) 1 while stepping, 0 on the spot
    path: Array  # (n, 3) east, north, up in m, without the bounce
    heading_rad: Array  # (n,) anticlockwise from east
    bounce: Array  # (n, 3) in m, body axes
    jolt: Array  # (n, 3) in m, body axes: the quick part, which an arm absorbs
    rock_rad: Array  # (n, 3) the pelvis's rotation vector, body axes
    thigh_rad: Array  # (n,) how far the left thigh is raised forwards


@dataclass(frozen=True)
class _Stretch:
    """A bout as this walker does it. The first starts before the fine clock, and the last ends after it."""

    bout: Bout
    gait: Gait | None  # None on the spot
    cadence_hz: float
    start_s: float
    end_s: float


@dataclass(frozen=True)
class _Rhythm:
    """The beat of the steps. It runs on silently during a stop, to keep the phase smooth."""

    beats_s: Array  # (beat,)
    is_step: NDArray[np.bool_]  # (beat,) False for a silent beat

    def steps_between(self, start_s: float, end_s: float) -> NDArray[np.intp]:
        """The numbers of the beats at which a heel lands."""
        return np.flatnonzero(self.is_step & (self.beats_s >= start_s) & (self.beats_s < end_s))


class _Movement:
    """The parts of a ``Body`` to which each bout adds its share. They start at zero."""

    def __init__(self, walker: Walker, time_s: Array, phase: Array) -> None:
        self.walker = walker
        self.time_s = time_s
        self.phase = phase
        self.moving = np.zeros(len(time_s))
        self.thigh_rad = np.zeros(len(time_s))
        self.velocity = np.zeros((len(time_s), 3))  # m/s, body axes
        self.bounce = np.zeros((len(time_s), 3))
        self.jolt = np.zeros((len(time_s), 3))
        self.rock_rad = np.zeros((len(time_s), 3))

    def add_lift_ride(self, bout: Bout, start_s: float) -> None:
        direction = _LIFT_DIRECTIONS[bout.activity]
        self.velocity[:, 2] += direction * _lift_speed(self.time_s - start_s, bout)

    def add_stepping(self, stretch: _Stretch, gait: Gait, effort: Array) -> None:
        """The smooth part of a gait, faded in at the start of ``stretch`` and out at its end."""
        near = around(self.time_s, stretch.start_s, stretch.end_s)
        weight = fade(self.time_s[near], stretch.start_s, stretch.end_s)[:, None]
        phase = self.phase[near]
        vigour = self.walker.vigour * stretch.bout.vigour
        one_step_m = np.array([gait.step_m, 0, gait.rise_m])
        bounce = _bounce(gait, phase, stretch.cadence_hz, stretch.bout.pace, self.walker.asymmetry)

        self.moving[near] += weight[:, 0]
        self.velocity[near] += weight * stretch.cadence_hz * one_step_m
        self.bounce[near] += weight * vigour * effort[near] * bounce
        self.rock_rad[near] += weight * _rock(gait, phase, vigour)
        self.thigh_rad[near] += weight[:, 0] * _thigh(gait, phase)

    def add_jolts(self, stretch: _Stretch, gait: Gait, rhythm: _Rhythm, rng: np.random.Generator) -> None:
        """A jolt for each heel that lands in ``stretch``."""
        vigour = self.walker.vigour * stretch.bout.vigour
        usual_size = gait.impact * vigour * stretch.bout.pace**1.5  # m/s²
        for beat in rhythm.steps_between(stretch.start_s, stretch.end_s):
            side = 1 if beat % 2 == 0 else -1  # the feet take turns
            size = usual_size * (1 + 4 * self.walker.asymmetry * side)
            direction = rng.normal([-0.8, 0.5 * side, 1], 0.25)  # backwards, sideways and up
            _add_jolt(self.jolt, self.time_s, rhythm.beats_s[beat], size * direction)

    def add_unsteadiness(self, rng: np.random.Generator) -> None:
        """Random movement, of which there is a little at rest and more while stepping."""
        rattle = 0.02 + 0.45 * self.moving * self.walker.vigour  # m/s², of flesh and clothing
        self.jolt += shake(rng, self.time_s, knots_hz=14.0) * rattle[:, None]

        sway = 0.03 + 0.2 * self.moving  # m/s²
        self.bounce += shake(rng, self.time_s, knots_hz=2.5) * sway[:, None]

        slow_rad = 0.008 * wander(rng, self.time_s, knots_hz=0.7)
        quick_rad = 0.012 * self.moving[:, None] * wander(rng, self.time_s, knots_hz=9.0)
        self.rock_rad += slow_rad + quick_rad


def move_body(bouts: list[Bout], walker: Walker, seed: int) -> Body:
    """Take ``walker`` through ``bouts``, one after the other."""
    rng = random_stream(seed, walker.id, "body")
    edges_s = np.cumsum([0.0, *(bout.duration_s for bout in bouts)])
    time_s = np.arange(-_MARGIN_S * FINE_RATE_HZ, (edges_s[-1] + _MARGIN_S) * FINE_RATE_HZ) / FINE_RATE_HZ
    stretches = _stretches(bouts, walker, edges_s, time_s)

    rhythm = _rhythm(stretches, walker.asymmetry, rng)
    phase = CubicSpline(rhythm.beats_s, np.arange(len(rhythm.beats_s)))(time_s)
    effort = np.exp(0.08 * wander(rng, time_s, knots_hz=1.0))  # no two steps are alike

    movement = _Movement(walker, time_s, phase)
    for stretch, edge_s in zip(stretches, edges_s[:-1], strict=True):
        if stretch.bout.activity in _LIFT_DIRECTIONS:
            movement.add_lift_ride(stretch.bout, edge_s)
        if stretch.gait is not None:
            movement.add_stepping(stretch, stretch.gait, effort)
            movement.add_jolts(stretch, stretch.gait, rhythm, rng)
    movement.add_unsteadiness(rng)

    if any(bout.heading_deg is not None for bout in bouts):
        heading_rad = _heading_as_told(bouts, edges_s, time_s)
    else:
        heading_rad = _wandering_heading(time_s, movement.moving, rng)

    return Body(
        walker=walker,
        time_s=time_s,
        bouts=bouts,
        edges_s=edges_s,
        heel_strikes_s=rhythm.beats_s[rhythm.steps_between(0, edges_s[-1])],
        phase=phase,
        moving=movement.moving,
        path=_path(movement.velocity, heading_rad),
        heading_rad=heading_rad,
        bounce=movement.bounce,
        jolt=movement.jolt,
        rock_rad=movement.rock_rad,
        thigh_rad=movement.thigh_rad,
    )


def _stretches(bouts: list[Bout], walker: Walker, edges_s: Array, time_s: Array) -> list[_Stretch]:
    # The outer limits lie so far out that the first bout does not fade in, nor the last one out.
    limits_s = np.array([time_s[0] - 2 * REACH_S, *edges_s[1:-1], time_s[-1] + 2 * REACH_S])
    stretches = []
    for bout, start_s, end_s in zip(bouts, limits_s[:-1], limits_s[1:], strict=True):
        gait = walker.gait(bout.activity) if bout.activity in GAITS else None
        relative_cadence = gait.cadence * bout.pace if gait else 1
        stretches.append(_Stretch(bout, gait, walker.cadence_hz * relative_cadence, start_s, end_s))
    return stretches


def _rhythm(stretches: list[_Stretch], asymmetry: float, rng: np.random.Generator) -> _Rhythm:
    beats_s: list[float] = []
    is_step: list[bool] = []
    beat_s = stretches[0].start_s
    drift = 0.0  # a slow change in the length of the steps, which dies away by itself
    for stretch in stretches:
        if stretch.gait is None:
            silent_s, beat_s = _silent_beats(stretch, beat_s)
            beats_s.extend(silent_s)
            is_step.extend(False for _ in silent_s)
            continue
        while beat_s < stretch.end_s:
            beats_s.append(beat_s)
            is_step.append(True)
            drift = 0.9 * drift + 0.008 * rng.normal()
            jitter = 0.015 * rng.normal()
            limp = asymmetry if len(beats_s) % 2 == 0 else -asymmetry
            beat_s += (1 + drift + jitter + limp) / stretch.cadence_hz
    # One more silent beat, so that the phase is known up to the very end.
    return _Rhythm(np.array([*beats_s, beat_s]), np.array([*is_step, False]))


def _silent_beats(stop: _Stretch, first_s: float) -> tuple[Array, float]:
    """Even beats from ``first_s`` through a stop, and the time of the first beat after them."""
    resume_s = max(stop.end_s + _FIRST_HEEL_S, first_s + 1 / stop.cadence_hz)
    count = round((resume_s - first_s) * stop.cadence_hz)
    return np.linspace(first_s, resume_s, count, endpoint=False), resume_s


def _wandering_heading(time_s: Array, moving: Array, rng: np.random.Generator) -> Array:
    """A heading (n,) that starts anywhere, and bends gently while the walker steps."""
    turning_rad_per_s = 0.12 * moving * wander(rng, time_s, knots_hz=0.3, channels=1)[:, 0]
    start_rad = rng.uniform(-np.pi, np.pi)
    return start_rad + np.cumsum(turning_rad_per_s) / FINE_RATE_HZ


def _heading_as_told(bouts: list[Bout], edges_s: Array, time_s: Array) -> Array:
    """A heading (n,) that turns, the short way round, at the start of each bout with a ``heading_deg``."""
    told = [index for index, bout in enumerate(bouts) if bout.heading_deg is not None]
    compass_deg = np.array([bouts[index].heading_deg for index in told], dtype=float)
    aims_rad = np.unwrap(np.radians(90 - compass_deg))  # now anticlockwise from east
    turns_s = edges_s[told[1:]]
    progress = ndtr((time_s[:, None] - turns_s) / _TURN_S)  # (n, turn), each from 0 to 1
    return aims_rad[0] + progress @ np.diff(aims_rad)


def _path(velocity: Array, heading_rad: Array) -> Array:
    """East, north and up (n, 3) in m, from the velocity in body axes."""
    forwards, _, upwards = velocity.T
    eastwards = forwards * np.cos(heading_rad)
    northwards = forwards * np.sin(heading_rad)
    return np.cumsum(np.column_stack([eastwards, northwards, upwards]), axis=0) / FINE_RATE_HZ


def _lift_speed(since_s: Array, bout: Bout) -> Array:
    """A ride from rest to rest, in m/s. A short one does not reach full speed."""
    ramp_s = min(_LIFT_RAMP_S, bout.duration_s / 2)
    top_speed = _LIFT_M_PER_S * bout.pace * ramp_s / _LIFT_RAMP_S
    from_nearest_end_s = np.minimum(since_s, bout.duration_s - since_s)
    progress = np.clip(from_nearest_end_s / ramp_s, 0, 1)
    return top_speed * np.sin(np.pi / 2 * progress) ** 2


def _bounce(gait: Gait, phase: Array, cadence_hz: float, pace: float, asymmetry: float) -> Array:
    """The displacement (n, 3) whose acceleration has the gait's harmonics.

    A wave of acceleration at ω radians a second comes from a wave of displacement -1 / ω² times as large.
    """
    angle = 2 * np.pi * (phase - _BOUNCE_LAG)  # goes round once in each step
    omega = 2 * np.pi * cadence_hz
    harmonics = np.arange(1, 5)
    # Slowing down flattens the bounce faster than its overtones, which is how double peaks arise.
    gains = pace ** np.array([2.0, 0.7, 1, 1])
    waves = -np.exp(1j * np.outer(angle, harmonics)) * gains / (harmonics * omega) ** 2  # (n, harmonic)
    forward = (waves @ gait.forward).real
    vertical = (waves @ gait.vertical).real

    # The sideways sway and a limp repeat only after two steps: they have 0.5 and 1.5 times the frequency.
    slow_sway = 0.4 * np.cos(angle / 2 + 0.8) / 0.5**2
    quick_sway = 0.8 * np.cos(1.5 * angle) / 1.5**2
    sway = pace * (slow_sway + quick_sway) / omega**2
    limp = 5 * asymmetry * pace**2 * np.cos(angle / 2) / (omega / 2) ** 2
    return np.column_stack([forward, sway, vertical + limp])


def _rock(gait: Gait, phase: Array, vigour: float) -> Array:
    """The pelvis's rotation vector (n, 3). It rolls and yaws once in a stride, and pitches once in a step."""
    stride = np.pi * phase  # goes round once in two steps
    roll = 0.04 * np.sin(stride + 0.5) + 0.02 * np.sin(3 * stride)
    pitch = 0.038 * np.sin(2 * stride + 1) + 0.018 * np.sin(4 * stride)
    yaw = 0.105 * np.cos(stride) + 0.018 * np.cos(3 * stride + 1)
    size = gait.rock * np.sqrt(vigour)
    return size * np.column_stack([roll, pitch, yaw]) + [0, gait.lean_rad, 0]


def _thigh(gait: Gait, phase: Array) -> Array:
    """How far (n,) the left thigh is raised forwards, in radians."""
    stride = np.pi * phase
    swing = np.cos(stride + 0.25) - 0.18 * np.cos(2 * stride - 0.4)  # the overtone makes the two ways unequal
    return gait.thigh_lift_rad + gait.thigh_swing_rad * swing


def _add_jolt(jolt: Array, time_s: Array, strike_s: float, peak_acc: Array) -> None:
    """Add to ``jolt`` a short wiggle, whose acceleration peaks at ``peak_acc`` (3,) just after the strike."""
    first, stop = np.searchsorted(time_s, [strike_s - 0.2, strike_s + 0.25])  # it is nothing beyond these
    from_peak_s = time_s[first:stop] - strike_s - _JOLT_WIDTH_S
    omega = 2 * np.pi * _JOLT_HZ
    envelope = np.exp(-0.5 * (from_peak_s / _JOLT_WIDTH_S) ** 2)
    wiggle = -envelope * np.cos(omega * from_peak_s)
    wiggle_peak_acc = omega**2 + _JOLT_WIDTH_S**-2  # its second derivative at the peak
    jolt[first:stop] += np.outer(wiggle, peak_acc) / wiggle_peak_acc
