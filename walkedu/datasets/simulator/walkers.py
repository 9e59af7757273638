"""Who is simulated, and what they are asked to do."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from walkedu.datasets.simulator.gaits import ACTIVITIES, GAITS, LEVEL, Gait
from walkedu.datasets.simulator.styles import STYLES
from walkedu.errors import InputError
from walkedu.validation import as_numbers, one_of, whole, within

FIRST_WALKER_ID = 1000  # above HAPT's ids, so that mixed data keeps people apart


def random_stream(*keys: int | str) -> np.random.Generator:
    """A generator for one purpose, so that a new draw elsewhere leaves these numbers alone."""
    return np.random.default_rng([zlib.crc32(key.encode()) if isinstance(key, str) else key for key in keys])


@dataclass(frozen=True)
class Walker:
    """A simulated person. The defaults give the average one; ``Walker.random`` draws others.

    Attributes
    ----------
    cadence_hz : steps per second on the level
    vigour : scales every bounce and jolt
    asymmetry : how much longer and harder one leg's steps are than the mean, as a share
    phone_turn_rad : a rotation vector, from how the phone usually sits to how this person's does
    quirks : how far the shape of their steps strays from the average; 1 is typical of a real person
    id : becomes ``Recording.walker``, and seeds the quirks
    """

    cadence_hz: float = 1.76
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
        """A person drawn with the spread of HAPT's training people. The same seed is the same person."""
        rng = random_stream(whole(seed, "seed", minimum=0), "walker")
        cadence, vigour, asymmetry = rng.normal(size=3).clip(-2.5, 2.5).tolist()
        return Walker(
            cadence_hz=1.76 + 0.11 * cadence,
            vigour=float(np.exp(0.15 * vigour + 0.05 * cadence)),
            asymmetry=0.03 * asymmetry,
            phone_turn_rad=tuple(rng.normal(0, [0.3, 0.12, 0.12]).tolist()),
            quirks=1.0,
            id=FIRST_WALKER_ID + seed,
        )

    def gait(self, activity: str) -> Gait:
        """This person's own version of a gait. Some climb much as they walk, so the classes overlap."""
        habit, own = random_stream(self.id, "habit"), random_stream(self.id, activity)
        usual = GAITS[activity]
        distinct = 1 + self.quirks * (0.07 if activity == "run" else 0.14) * own.normal()
        gait = LEVEL.towards(usual, distinct)
        quirks = 0.8 * habit.normal(size=(2, 4, 2)) + 0.6 * own.normal(size=(2, 4, 2))
        shape = self.quirks * (quirks @ [1, 1j]) * [[0.22, 0.33, 0.27, 0.27], [0.35, 0.28, 0.2, 0.14]]
        spread = self.quirks * np.array([0.0 if activity == "walk" else 0.06, 0.25, 0.18, 0.12])
        cadence, impact, rock, swing = np.exp(
            spread * (0.6 * habit.normal(size=4) + 0.8 * own.normal(size=4))
        )
        return replace(
            gait,
            cadence=gait.cadence * cadence,
            step_m=usual.step_m,
            rise_m=usual.rise_m,
            vertical=gait.vertical + shape[0],
            forward=gait.forward + shape[1],
            impact=gait.impact * impact,
            lean_rad=gait.lean_rad + self.quirks * 0.04 * own.normal(),
            rock=gait.rock * rock,
            thigh_swing_rad=gait.thigh_swing_rad * swing,
        )


@dataclass(frozen=True)
class Bout:
    """One stretch of one activity. ``pace`` scales the walker's cadence and ``vigour`` their force.

    ``style`` is set by ``Bout.in_style``. With ``heading_deg``, clockwise from north, the walker turns that way and
    keeps to it until told otherwise; if no bout has one, they wander.
    """

    activity: str
    duration_s: float
    pace: float = 1.0
    vigour: float = 1.0
    style: str | None = None
    heading_deg: float | None = None

    @staticmethod
    def in_style(style: str, duration_s: float) -> "Bout":
        """A bout of one of Kim's 18 ``STYLES``, for the wrist. The style becomes its label."""
        one_of(style, "style", STYLES)
        return Bout(STYLES[style].activity, duration_s, STYLES[style].pace, STYLES[style].vigour, style)

    def __post_init__(self) -> None:
        one_of(self.activity, "activity", ACTIVITIES)
        if self.style is not None:
            one_of(self.style, "style", STYLES)
        within(self.duration_s, "duration_s", 1.0)
        within(self.heading_deg or 0, "heading_deg", -360, 360)
        within(self.pace, "pace", 0.4, 1.6)
        within(self.vigour, "vigour", 0.0, 4.0)


Plan = Iterable[Bout | tuple[str, float]]


def as_bouts(plan: Plan) -> list[Bout]:
    entries = list(plan)
    if not entries or not all(
        isinstance(e, Bout) or (isinstance(e, tuple | list) and len(e) == 2) for e in entries
    ):
        raise InputError(
            f"plan is {plan!r}. Give a list of Bout or (activity, seconds), such as [('still', 2), ('walk', 10)]."
        )
    return [entry if isinstance(entry, Bout) else Bout(*entry) for entry in entries]
