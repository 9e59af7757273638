"""Who is simulated, and what they are asked to do."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from walkedu.datasets.simulator.gaits import ACTIVITIES, GAITS, LEVEL, Gait
from walkedu.datasets.simulator.styles import STYLES
from walkedu.errors import InputError
from walkedu.validation import Array, as_numbers, one_of, whole, within

FIRST_WALKER_ID = 1000  # above HAPT's ids, so that mixed data keeps people apart

_AVERAGE_CADENCE_HZ = 1.76
# How much people differ in each of a Gait's four harmonics, in m/s².
_VERTICAL_SPREAD = [0.22, 0.33, 0.27, 0.27]
_FORWARD_SPREAD = [0.35, 0.28, 0.2, 0.14]


def random_stream(*keys: int | str) -> np.random.Generator:
    """A generator for one purpose, so that a new draw elsewhere leaves these numbers alone."""
    # A checksum turns a word into the same number in every run, which Python's hash does not.
    numbers = [zlib.crc32(key.encode()) if isinstance(key, str) else key for key in keys]
    return np.random.default_rng(numbers)


@dataclass(frozen=True)
class Walker:
    """A simulated person. The defaults give the average one, and ``Walker.random`` draws others.

    Parameters
    ----------
    cadence_hz : steps per second on the level, from 0.8 to 3
    vigour : scales every bounce and jolt, from 0.1 to 3
    asymmetry : a limp, from -0.3 to 0.3. One leg's steps last longer than the mean by this share, and the
        other's shorter. The two also land unequally hard.
    phone_turn_rad : a rotation vector (x, y, z), from how the phone usually sits to how this person's does
    quirks : how far the shape of their steps strays from the average, from 0 to 2; 1 is typical of a
        real person
    id : becomes ``Recording.walker``, and seeds the quirks

    Notes
    -----
    Used in lessons 04, 05, 13 and 14.

    Examples
    --------
    >>> from walkedu import datasets
    >>> slow = datasets.Walker(cadence_hz=1.0)
    >>> simulated = datasets.simulate([("still", 2), ("walk", 10)], rate_hz=50, walker=slow)
    >>> len(simulated.true_steps)
    10
    >>> datasets.Walker.random(3) == datasets.Walker.random(3)
    True
    """

    cadence_hz: float = _AVERAGE_CADENCE_HZ
    vigour: float = 1.0
    asymmetry: float = 0.0
    phone_turn_rad: tuple[float, ...] = (0.0, 0.0, 0.0)
    quirks: float = 0.0
    id: int = FIRST_WALKER_ID - 1

    def __post_init__(self) -> None:
        within(self.cadence_hz, "cadence_hz", 0.8, 3.0)
        within(self.vigour, "vigour", 0.1, 3.0)
        within(self.asymmetry, "asymmetry", -0.3, 0.3)
        within(self.quirks, "quirks", 0.0, 2.0)
        whole(self.id, "id", minimum=0)
        if as_numbers(self.phone_turn_rad, "phone_turn_rad").shape != (3,):
            raise InputError(f"phone_turn_rad is {self.phone_turn_rad!r}. Give three numbers: x, y, z.")

    @staticmethod
    def random(seed: int) -> "Walker":
        """A person drawn with the spread of HAPT's training people.

        Parameters
        ----------
        seed : a whole number from 0. The same seed is the same person.

        Returns
        -------
        A ``Walker`` whose ``id`` is ``1000 + seed``.
        """
        rng = random_stream(whole(seed, "seed", minimum=0), "walker")
        # How many standard deviations this person lies from the average. Nobody is extreme.
        cadence, vigour, asymmetry = rng.normal(size=3).clip(-2.5, 2.5).tolist()
        phone_turn_rad = rng.normal(0, [0.3, 0.12, 0.12]).tolist()
        return Walker(
            cadence_hz=_AVERAGE_CADENCE_HZ + 0.11 * cadence,
            vigour=float(np.exp(0.15 * vigour + 0.05 * cadence)),  # quick walkers also step a little harder
            asymmetry=0.03 * asymmetry,
            phone_turn_rad=tuple(phone_turn_rad),
            quirks=1.0,
            id=FIRST_WALKER_ID + seed,
        )

    def gait(self, activity: str) -> Gait:
        """This person's own version of a gait. Some climb much as they walk, so the classes overlap.

        Parameters
        ----------
        activity : "walk", "upstairs", "downstairs", "upslope", "downslope" or "run"

        Returns
        -------
        A ``Gait``: the settings from which the simulator builds each step.
        """
        habit = random_stream(self.id, "habit")  # gives the same numbers for all of this person's gaits
        own = random_stream(self.id, activity)  # gives new ones for each gait
        usual = GAITS[activity]

        # How far this gait lies from level walking: 1 for the average person.
        spread = 0.07 if activity == "run" else 0.14
        distinctness = 1 + self.quirks * spread * own.normal()
        gait = LEVEL.towards(usual, distinctness)

        vertical_change, forward_change = self._changes_of_shape(habit, own)
        cadence, impact, rock, swing = self._factors_of_size(activity, habit, own)
        lean_change_rad = self.quirks * 0.04 * own.normal()
        return replace(
            gait,
            cadence=gait.cadence * cadence,
            step_m=usual.step_m,  # a staircase is the same for everybody
            rise_m=usual.rise_m,
            vertical=gait.vertical + vertical_change,
            forward=gait.forward + forward_change,
            impact=gait.impact * impact,
            lean_rad=gait.lean_rad + lean_change_rad,
            rock=gait.rock * rock,
            thigh_swing_rad=gait.thigh_swing_rad * swing,
        )

    def _changes_of_shape(self, habit: np.random.Generator, own: np.random.Generator) -> np.ndarray:
        """The complex numbers (2, harmonic) that this person adds to the vertical and forward harmonics."""
        shape = (2, 4, 2)  # (direction, harmonic, real and imaginary part)
        parts = 0.8 * habit.normal(size=shape) + 0.6 * own.normal(size=shape)  # 0.8² + 0.6² = 1
        as_complex = parts @ [1, 1j]
        return self.quirks * as_complex * [_VERTICAL_SPREAD, _FORWARD_SPREAD]

    def _factors_of_size(self, activity: str, habit: np.random.Generator, own: np.random.Generator) -> Array:
        """This person's factors (4,) on the cadence, the impact, the rock and the thigh's swing."""
        cadence_spread = 0.0 if activity == "walk" else 0.06  # on the level, cadence_hz holds exactly
        spreads = self.quirks * np.array([cadence_spread, 0.25, 0.18, 0.12])
        draws = 0.6 * habit.normal(size=4) + 0.8 * own.normal(size=4)
        return np.exp(spreads * draws)


@dataclass(frozen=True)
class Bout:
    """One stretch of one activity, in a plan for ``simulate``.

    Parameters
    ----------
    activity : with steps, "walk", "upstairs", "downstairs", "upslope", "downslope" or "run";
        on the spot, "still", "gesture", "lift_up" or "lift_down"
    duration_s : how long it lasts; at least a second
    pace : scales the walker's cadence, or the speed of a gesture or a lift; from 0.4 to 1.6
    vigour : scales the force of their steps or gestures, from 0 to 4
    style : how the arm is held, as one of ``STYLES``. ``Bout.in_style`` sets it, with the activity that fits.
    heading_deg : clockwise from north. The walker turns that way, and keeps to it until told otherwise.
        If no bout has one, they wander.

    Notes
    -----
    Used in lessons 03, 04, 05 and 15.

    Examples
    --------
    Ten seconds at half the usual 1.76 steps a second:

    >>> from walkedu import datasets
    >>> plan = [("still", 2), datasets.Bout("walk", 10, pace=0.5)]
    >>> len(datasets.simulate(plan, rate_hz=50).true_steps)
    9
    >>> datasets.Bout.in_style("jogging", 10).activity
    'run'
    """

    activity: str
    duration_s: float
    pace: float = 1.0
    vigour: float = 1.0
    style: str | None = None
    heading_deg: float | None = None

    @staticmethod
    def in_style(style: str, duration_s: float) -> "Bout":
        """A bout in one of the 18 walking styles of Kim et al. (2021), for the wrist.

        Parameters
        ----------
        style : a key of ``STYLES``, such as "umbrella_left". It becomes the bout's label.
        duration_s : how long it lasts; at least a second

        Returns
        -------
        A ``Bout`` with that style's activity, pace and vigour. These are our guesses, not measurements.
        """
        one_of(style, "style", STYLES)
        settings = STYLES[style]
        return Bout(settings.activity, duration_s, settings.pace, settings.vigour, style)

    def __post_init__(self) -> None:
        one_of(self.activity, "activity", ACTIVITIES)
        if self.style is not None:
            one_of(self.style, "style", STYLES)
        within(self.duration_s, "duration_s", 1.0)
        within(self.heading_deg or 0, "heading_deg", -360, 360)
        within(self.pace, "pace", 0.4, 1.6)
        within(self.vigour, "vigour", 0.0, 4.0)


Plan = Iterable[Bout | tuple[str, float]]


def _is_bout_or_pair(entry: object) -> bool:
    return isinstance(entry, Bout) or (isinstance(entry, tuple | list) and len(entry) == 2)


def as_bouts(plan: Plan) -> list[Bout]:
    """The plan with each pair of (activity, seconds) turned into a ``Bout``."""
    entries = list(plan)
    if not entries or not all(_is_bout_or_pair(entry) for entry in entries):
        raise InputError(
            f"plan is {plan!r}. Give a list of Bout or (activity, seconds), "
            "such as [('still', 2), ('walk', 10)]."
        )
    return [entry if isinstance(entry, Bout) else Bout(*entry) for entry in entries]
