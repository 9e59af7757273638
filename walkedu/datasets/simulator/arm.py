"""A watch on the left wrist: an upper arm and a forearm that swing against the left leg."""

import numpy as np

from walkedu.datasets.simulator.body import Body
from walkedu.datasets.simulator.curves import FADE_S, fade, wander
from walkedu.datasets.simulator.gestures import gesture
from walkedu.datasets.simulator.styles import STYLES, USUAL_STYLE
from walkedu.datasets.simulator.walkers import Walker, random_stream
from walkedu.signals.quaternions import from_axis_angle, from_rotation_vector, multiply, rotate
from walkedu.validation import Array

_LEFT, _UP = [0, 1, 0], [0, 0, 1]
_UPPER_ARM_M, _FOREARM_M = 0.3, 0.26
_WATCH = np.array([0.5, -0.5, 0.5, 0.5])  # on a hanging arm: x towards the hand, the face outwards
_POSE_CHANGE = 0.4  # a change of pose is this much as quick as a change of gait


def _own_settings(name: str, walker: Walker) -> Array:
    """A style's arm settings as this person does it, with angles in radians."""
    quirk = walker.quirks * (
        0.8 * random_stream(walker.id, "arm").normal(size=7)
        + 0.6 * random_stream(walker.id, "arm", name).normal(size=7)
    )
    scales, shifts = np.array([0.2, 0, 0, 0.25, 0, 0, 0.15]), np.array([0, 3, 5, 0, 8, 9, 0])
    settings = np.array(STYLES[name][3:]) * np.exp(scales * quirk) + shifts * quirk
    return np.r_[np.radians(settings[:6]), settings[6]]


def wrist(body: Body, rng: np.random.Generator) -> tuple[Array, Array]:
    """The watch's position and orientation in body axes."""
    edges_s = (
        np.r_[body.time_s[0] - 100 * FADE_S, body.edges_s[1:-1], body.time_s[-1] + 100 * FADE_S]
        * _POSE_CHANGE
    )
    settings = np.zeros((len(body.time_s), 7))
    for bout, start_s, end_s in zip(body.bouts, edges_s, edges_s[1:], strict=False):
        style = bout.style or USUAL_STYLE.get(bout.activity, "regular")
        settings += np.outer(
            fade(body.time_s * _POSE_CHANGE, start_s, end_s), _own_settings(style, body.walker)
        )
    settings[:, 1:6] += 0.04 * wander(rng, body.time_s, 0.3, 5) * [1, 1, 0, 1, 2]
    swing, lift, elbow, elbow_swing, across, twist, jolt = settings.T

    stride = np.pi * body.phase
    effort = body.moving * np.exp(0.12 * wander(rng, body.time_s, 0.4, 1)[:, 0])
    shift, turn = gesture(body, rng)
    shoulder = from_rotation_vector(0.5 * body.rock_rad + turn)
    upper_arm = multiply(shoulder, from_axis_angle(_LEFT, effort * swing * np.cos(stride) - lift))
    bend = from_axis_angle(_LEFT, effort * elbow_swing * np.cos(stride - 0.5) - elbow)
    forearm = multiply(multiply(upper_arm, from_axis_angle(_UP, -across)), bend)
    limb = rotate(upper_arm, [0, 0, -_UPPER_ARM_M]) + rotate(forearm, [0, 0, -_FOREARM_M])
    position = body.bounce * [0.6, 0.8, 1] + jolt[:, None] * body.jolt + 0.5 * shift + limb
    return position, multiply(multiply(forearm, from_axis_angle(_UP, twist)), _WATCH)
