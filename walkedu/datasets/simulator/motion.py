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
    """The truth of one simulated outing: where the phone is, how it is turned, and what perfect sensors read.

    ``simulate`` builds one and reads it with faulty sensors. Build it yourself, with the same arguments,
    to get truth that a ``Recording`` does not hold, such as the path. Each method takes any times (time,)
    in seconds, from 0 to ``duration_s``.

    Parameters
    ----------
    plan : activities in order, each a ``Bout`` or a pair such as ``("walk", 10)``, with its seconds
    walker : by default, the average person
    placement : "waist", "pocket", "hand" or "wrist"
    seed : varies the outing, and leaves the person the same

    Attributes
    ----------
    duration_s : the length of the whole plan
    heel_strikes_s : (step,) when each heel lands, in seconds

    Notes
    -----
    Used in lesson 15.

    Examples
    --------
    Ten seconds eastwards, at 1.76 steps a second and 0.68 m a step:

    >>> import numpy as np
    >>> from walkedu.datasets import Bout, simulator
    >>> motion = simulator.Motion([Bout("walk", 10, heading_deg=90)])
    >>> start, end = motion.position(np.array([0.0, 10.0]))
    >>> [round(metres) for metres in (end - start).tolist()]  # east, north, up
    [12, 0, 0]
    """

    def __init__(
        self, plan: Plan, walker: Walker | None = None, placement: str = "waist", seed: int = 0
    ) -> None:
        one_of(placement, "placement", PLACEMENTS)
        self.walker = walker or Walker()
        self.placement = placement
        self.seed = whole(seed, "seed", minimum=0)

        body = move_body(as_bouts(plan), self.walker, seed)
        position, orientation = carry_phone(body, self.walker, placement, seed)
        self.duration_s = float(body.edges_s[-1])
        self.heel_strikes_s = body.heel_strikes_s

        # A spline can be read at any time, and so can its derivatives.
        self._position = CubicSpline(body.time_s, position)
        self._orientation = CubicSpline(body.time_s, orientation)
        self._surroundings = Surroundings(random_stream(seed, self.walker.id, "surroundings"))
        self._activities = np.array([bout.style or bout.activity for bout in body.bouts])
        self._changes_s = body.edges_s[1:-1]

    def position(self, time_s: Array) -> Array:
        """Where the phone is (time, 3): east, north and up in metres."""
        return self._position(time_s)

    def orientation(self, time_s: Array) -> Array:
        """Unit quaternions (time, 4), as w, x, y, z, that turn the phone's axes into east, north and up."""
        return normalise(self._orientation(time_s))

    def labels(self, time_s: Array) -> Labels:
        """The activity (time,) at each time, or the style if its bout has one."""
        bout_numbers = np.searchsorted(self._changes_s, time_s, side="right")
        return self._activities[bout_numbers]

    def acc(self, time_s: Array) -> Array:
        """The path's second derivative plus gravity (time, 3), in m/s² and in the phone's axes."""
        felt = self._position(time_s, nu=2) + np.array([0, 0, GRAVITY])
        return self._in_phone_axes(felt, time_s)

    def mag(self, time_s: Array) -> Array:
        """The magnetic field (time, 3) in µT where the phone is, in its axes."""
        field = self._surroundings.field(self.position(time_s))
        return self._in_phone_axes(field, time_s)

    def pressure(self, time_s: Array) -> Array:
        """The air pressure (time,) in hPa at the phone's height."""
        return self._surroundings.pressure(self.position(time_s))

    def gyr(self, time_s: Array) -> Array:
        """The angular rate ω (time, 3) in rad/s, in the phone's axes, from dq/dt = q ⊗ ω / 2."""
        q = self.orientation(time_s)
        dq_dt = self._orientation(time_s, nu=1)
        return 2 * multiply(conjugate(q), dq_dt)[:, 1:]

    def _in_phone_axes(self, vectors: Array, time_s: Array) -> Array:
        return rotate(conjugate(self.orientation(time_s)), vectors)
