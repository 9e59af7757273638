"""The simulated truth: the phone's path and orientation at any time, and what a perfect sensor feels."""

import numpy as np
from scipy.interpolate import CubicSpline

from walkedu.datasets.simulator.body import move_body
from walkedu.datasets.simulator.placements import PLACEMENTS, carry_phone
from walkedu.datasets.simulator.surroundings import Surroundings
from walkedu.datasets.simulator.walkers import Plan, Walker, as_bouts, random_stream
from walkedu.recording import Labels
from walkedu.signals.quaternions import conjugate, multiply, normalise, rotate
from walkedu.validation import GRAVITY, Array, one_of, whole


class Motion:
    """One simulated outing. Each method takes times (n,) in seconds, from 0 to ``duration_s``."""

    def __init__(
        self, plan: Plan, walker: Walker | None = None, placement: str = "waist", seed: int = 0
    ) -> None:
        one_of(placement, "placement", PLACEMENTS)
        self.walker, self.placement = walker or Walker(), placement
        self.seed = whole(seed, "seed", minimum=0)
        body = move_body(as_bouts(plan), self.walker, seed)
        position, orientation = carry_phone(body, self.walker, placement, seed)
        self.duration_s = float(body.edges_s[-1])
        self.heel_strikes_s = body.heel_strikes_s
        self._position = CubicSpline(body.time_s, position)
        self._orientation = CubicSpline(body.time_s, orientation)
        self._activities = np.array([bout.style or bout.activity for bout in body.bouts])
        self._surroundings = Surroundings(random_stream(seed, self.walker.id, "surroundings"))
        self._changes_s = body.edges_s[1:-1]

    def position(self, time_s: Array) -> Array:
        """East, north and up in metres."""
        return self._position(time_s)

    def orientation(self, time_s: Array) -> Array:
        return normalise(self._orientation(time_s))

    def labels(self, time_s: Array) -> Labels:
        return self._activities[np.searchsorted(self._changes_s, time_s, side="right")]

    def acc(self, time_s: Array) -> Array:
        """The path's second derivative plus gravity, in the phone's axes."""
        return rotate(
            conjugate(self.orientation(time_s)), self._position(time_s, 2) + np.array([0, 0, GRAVITY])
        )

    def mag(self, time_s: Array) -> Array:
        """The field where the phone is, in its axes."""
        return rotate(conjugate(self.orientation(time_s)), self._surroundings.field(self.position(time_s)))

    def pressure(self, time_s: Array) -> Array:
        return self._surroundings.pressure(self.position(time_s))

    def gyr(self, time_s: Array) -> Array:
        """The angular rate in the phone's axes, from dq/dt = q ⊗ ω / 2."""
        return 2 * multiply(conjugate(self.orientation(time_s)), self._orientation(time_s, 1))[:, 1:]
