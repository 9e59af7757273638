"""Where the phone is carried: from the body's motion to the phone's position and orientation."""

from collections.abc import Callable

import numpy as np

from walkedu.datasets.simulator.arm import wrist
from walkedu.datasets.simulator.body import Body
from walkedu.datasets.simulator.curves import wander
from walkedu.datasets.simulator.gestures import gesture
from walkedu.datasets.simulator.walkers import Walker, random_stream
from walkedu.signals.attitude import tilt_from_gravity
from walkedu.signals.quaternions import from_axis_angle, from_rotation_vector, multiply, rotate
from walkedu.validation import Array

Pose = tuple[Array, Array]  # position (n, 3) in m, and orientation (n, 4)

_LEFT = [0, 1, 0]
_UP = [0, 0, 1]
_TRUNK_SHARE = 0.3  # how much of a gesture reaches the hips


def _mount(up: list[float], yaw_deg: float) -> Array:
    """The phone's resting orientation in body axes, given which of its own directions points up."""
    return multiply(from_axis_angle(_UP, np.radians(yaw_deg)), tilt_from_gravity(up))


def _hips(body: Body, rng: np.random.Generator) -> tuple[Array, Array]:
    """How far (n, 3) a gesture moves the pelvis, and the pelvis's orientation (n, 4)."""
    shift, turn = gesture(body, rng)
    return _TRUNK_SHARE * shift, from_rotation_vector(body.rock_rad + _TRUNK_SHARE * turn)


def _waist(body: Body, rng: np.random.Generator) -> Pose:
    """On the belt with its x axis up, as in HAPT."""
    shift, pelvis = _hips(body, rng)
    to_the_belt = rotate(pelvis, [0.05, 0.06, 0])
    position = body.bounce + body.jolt + shift + to_the_belt
    return position, multiply(pelvis, _mount(up=[1, -0.18, -0.06], yaw_deg=20))


def _pocket(body: Body, rng: np.random.Generator) -> Pose:
    """Upright in the left front pocket, where it swings with one thigh and feels one leg most."""
    shift, pelvis = _hips(body, rng)
    thigh = multiply(pelvis, from_axis_angle(_LEFT, -body.thigh_rad))
    to_the_pocket = rotate(thigh, [0.06, 0.03, -0.14])
    jolt_gain = 1.5 + 0.6 * np.cos(np.pi * body.phase)  # 2.1 at one heel, and 0.9 at the other
    position = body.bounce + body.jolt * jolt_gain[:, None] + shift + to_the_pocket
    return position, multiply(thigh, _mount(up=[0, 1, 0.1], yaw_deg=100))


def _hand(body: Body, rng: np.random.Generator) -> Pose:
    """Held in front with the screen towards the face. The arm softens each step."""
    shift, turn = gesture(body, rng)
    drift = 0.03 * wander(rng, body.time_s, knots_hz=0.8)
    tremor = 0.002 * wander(rng, body.time_s, knots_hz=12.0)
    unsteady = drift + tremor
    nod = 1.2 * np.outer(body.bounce[:, 2], _LEFT)  # the forearm lags the bounce, by 0.7° per centimetre
    forearm = from_rotation_vector(0.4 * body.rock_rad + nod + unsteady + turn)

    softened_steps = body.bounce * [0.6, 0.7, 0.9] + 0.3 * body.jolt
    position = softened_steps + shift + rotate(forearm, [0.05, 0, 0])
    return position, multiply(forearm, _mount(up=[0, 0.5, 0.87], yaw_deg=-90))


#: Where the sensor can be carried. Each name has the function that gives the sensor's pose in body axes.
PLACEMENTS: dict[str, Callable[[Body, np.random.Generator], Pose]] = {
    "waist": _waist,
    "pocket": _pocket,
    "hand": _hand,
    "wrist": wrist,
}


def carry_phone(body: Body, walker: Walker, placement: str, seed: int) -> Pose:
    """The phone's pose in the Earth frame at each of ``body.time_s``."""
    rng = random_stream(seed, walker.id, "carry")
    position, orientation = PLACEMENTS[placement](body, rng)  # in body axes
    facing = from_axis_angle(_UP, body.heading_rad)  # from body axes to east, north and up
    own_turn = from_rotation_vector(walker.phone_turn_rad)
    orientation = multiply(multiply(facing, orientation), own_turn)
    return body.path + rotate(facing, position), orientation
