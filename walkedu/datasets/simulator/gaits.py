"""How the pelvis moves in each way of getting about.

Level and stair gaits are set from the mean step of HAPT's training people. Slopes lie between level
and stairs by assumption, and running is a plausible guess: no real data at hand covers them.
"""

from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Gait:
    """One gait of the average walker.

    ``vertical`` and ``forward`` hold the acceleration (m/s²) at 1, 2, 3 and 4 times the step frequency,
    as complex numbers whose angle is the phase at the top of the vertical bounce.
    """

    cadence: float  # relative to level walking
    step_m: float
    rise_m: float  # height gained per step
    vertical: NDArray[np.complex128]
    forward: NDArray[np.complex128]
    impact: float  # m/s², the jolt of the heel
    lean_rad: float  # forwards
    rock: float  # pelvic rotation, relative to level walking
    thigh_swing_rad: float  # to each side of its mean angle
    thigh_lift_rad: float  # that mean angle, forwards

    def towards(self, other: "Gait", share: float) -> "Gait":
        """The gait ``share`` of the way from this one to ``other``."""
        pairs = zip(astuple(self), astuple(other), strict=True)
        blended = [start + share * (end - start) for start, end in pairs]
        return Gait(*blended)


def _harmonics(amplitudes: list[float], phases_rad: list[float]) -> NDArray[np.complex128]:
    return np.array(amplitudes) * np.exp(1j * np.array(phases_rad))


LEVEL = Gait(
    cadence=1.0, step_m=0.68, rise_m=0.0,
    vertical=_harmonics([2.45, 0.5, 0.65, 0.55], [0, 1.0, 1.1, -0.6]),
    forward=_harmonics([1.7, 1.1, 0.65, 0.3], [2.4, 2.5, 2.2, 2.0]),
    impact=2.9, lean_rad=0.03, rock=1.0, thigh_swing_rad=0.36, thigh_lift_rad=0.15,
)  # fmt: skip
UPSTAIRS = Gait(
    cadence=0.925, step_m=0.29, rise_m=0.17,
    vertical=_harmonics([3.2, 0.7, 0.75, 0.45], [0, 0.8, 0.6, 0.2]),
    forward=_harmonics([2.0, 0.5, 0.25, 0.1], [2.7, 2.9, 2.6, 2.0]),
    impact=2.2, lean_rad=0.14, rock=1.25, thigh_swing_rad=0.45, thigh_lift_rad=0.55,
)  # fmt: skip
DOWNSTAIRS = Gait(
    cadence=1.0, step_m=0.29, rise_m=-0.17,
    vertical=_harmonics([4.5, 1.7, 0.7, 0.4], [0, -0.2, 0, 1.5]),
    forward=_harmonics([1.6, 1.1, 0.55, 0.2], [3.8, 4.5, 5.2, 5.9]),
    impact=4.2, lean_rad=0.0, rock=1.35, thigh_swing_rad=0.22, thigh_lift_rad=0.4,
)  # fmt: skip
RUN = Gait(
    cadence=1.52, step_m=1.0, rise_m=0.0,
    vertical=_harmonics([10.5, 2.2, 0.8, 0.4], [0, 0.2, 0.8, 1.2]),
    forward=_harmonics([3.2, 1.8, 0.8, 0.3], [3.7, 4.2, 4.8, 5.4]),
    impact=6.0, lean_rad=0.14, rock=1.3, thigh_swing_rad=0.5, thigh_lift_rad=0.3,
)  # fmt: skip

GAITS = {
    "walk": LEVEL,
    "upstairs": UPSTAIRS,
    "downstairs": DOWNSTAIRS,
    "upslope": LEVEL.towards(UPSTAIRS, 0.45),
    "downslope": LEVEL.towards(DOWNSTAIRS, 0.35),
    "run": RUN,
}
ON_THE_SPOT = ("still", "gesture", "lift_up", "lift_down")
#: What a Bout can be: the six gaits, and the four activities without steps.
ACTIVITIES = (*GAITS, *ON_THE_SPOT)
