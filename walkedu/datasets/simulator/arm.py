"""A watch on the left wrist: an upper arm and a forearm that swing against the left leg."""

import numpy as np

from walkedu.datasets.simulator.body import Body
from walkedu.datasets.simulator.curves import FADE_S, fade, wander
from walkedu.datasets.simulator.gestures import gesture
from walkedu.datasets.simulator.styles import STYLES, USUAL_STYLE
from walkedu.datasets.simulator.walkers import Walker, random_stream
from walkedu.signals.quaternions import from_axis_angle, from_rotation_vector, multiply, rotate
from walkedu.validation import Array

_LEFT = [0, 1, 0]
_UP = [0, 0, 1]
_UPPER_ARM_M = 0.3
_FOREARM_M = 0.26
_WATCH = np.array([0.5, -0.5, 0.5, 0.5])  # on a hanging arm: x towards the hand, the face outwards
_POSE_CHANGE = 0.4  # a change of pose is this much as quick as a change of gait
_ELBOW_LAG_RAD = 0.5  # of the stride, behind the shoulder
_BOUNCE_SHARES = [0.6, 0.8, 1]  # how much of the body's bounce reaches the wrist: forward, left and up
_SHOULDER_SHARE = 0.5  # how much of the pelvis's rocking, and of a gesture's displacement, the shoulder has

# The arm's settings are the last seven of a Style: swing, lift, elbow, elbow_swing, across, twist and jolt.
_SETTINGS = 7
# People differ in each by a factor (given as its logarithm) or by some degrees.
_SPREAD_AS_FACTOR = np.array([0.2, 0, 0, 0.25, 0, 0, 0.15])
_SPREAD_DEG = np.array([0, 3, 5, 0, 8, 9, 0])


def _own_settings(name: str, walker: Walker) -> Array:
    """A style's arm settings (7,) as this person does it, with angles in radians."""
    in_every_style = random_stream(walker.id, "arm").normal(size=_SETTINGS)
    in_this_style = random_stream(walker.id, "arm", name).normal(size=_SETTINGS)
    quirk = walker.quirks * (0.8 * in_every_style + 0.6 * in_this_style)  # 0.8² + 0.6² = 1

    usual = np.array(STYLES[name][-_SETTINGS:])
    settings = usual * np.exp(_SPREAD_AS_FACTOR * quirk) + _SPREAD_DEG * quirk
    settings[:-1] = np.radians(settings[:-1])  # all but the jolt are angles
    return settings


def _settings_over_time(body: Body, rng: np.random.Generator) -> Array:
    """The arm's settings (n, 7), which blend from one bout's style into the next."""
    # The first pose is there long before the start, and the last one stays long after the end.
    edges_s = np.r_[body.time_s[0] - 100 * FADE_S, body.edges_s[1:-1], body.time_s[-1] + 100 * FADE_S]
    # On a clock that runs slow, a fade takes longer.
    slow_edges_s = edges_s * _POSE_CHANGE
    slow_time_s = body.time_s * _POSE_CHANGE

    settings = np.zeros((len(body.time_s), _SETTINGS))
    for bout, start_s, end_s in zip(body.bouts, slow_edges_s, slow_edges_s[1:], strict=False):
        style = bout.style or USUAL_STYLE.get(bout.activity, "regular")
        weight = fade(slow_time_s, start_s, end_s)
        settings += np.outer(weight, _own_settings(style, body.walker))

    # Nobody holds a pose exactly. The lift, the elbow and "across" drift, and the twist twice as much.
    drift_rad = 0.04 * wander(rng, body.time_s, knots_hz=0.3, channels=5)
    settings[:, 1:6] += drift_rad * [1, 1, 0, 1, 2]
    return settings


def wrist(body: Body, rng: np.random.Generator) -> tuple[Array, Array]:
    """The watch's position (n, 3) in m and its orientation (n, 4), in body axes."""
    swing, lift, elbow, elbow_swing, across, twist, jolt_share = _settings_over_time(body, rng).T
    effort = body.moving * np.exp(0.12 * wander(rng, body.time_s, knots_hz=0.4, channels=1)[:, 0])
    shift, turn = gesture(body, rng)

    stride_rad = np.pi * body.phase  # goes round once in two steps
    shoulder_rad = effort * swing * np.cos(stride_rad) - lift
    elbow_rad = effort * elbow_swing * np.cos(stride_rad - _ELBOW_LAG_RAD) - elbow

    # Down the arm, joint by joint. Each of these is an orientation (n, 4).
    shoulder = from_rotation_vector(_SHOULDER_SHARE * body.rock_rad + turn)
    upper_arm = multiply(shoulder, from_axis_angle(_LEFT, shoulder_rad))
    turned_in = multiply(upper_arm, from_axis_angle(_UP, -across))
    forearm = multiply(turned_in, from_axis_angle(_LEFT, elbow_rad))
    twisted = multiply(forearm, from_axis_angle(_UP, twist))

    to_the_wrist = rotate(upper_arm, [0, 0, -_UPPER_ARM_M]) + rotate(forearm, [0, 0, -_FOREARM_M])
    from_the_steps = body.bounce * _BOUNCE_SHARES + jolt_share[:, None] * body.jolt
    position = from_the_steps + _SHOULDER_SHARE * shift + to_the_wrist
    return position, multiply(twisted, _WATCH)
