"""Dead reckoning: a route from the steps and the heading of a phone that is held in front of the walker."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from walkedu import pedometer, signals
from walkedu.errors import InputError
from walkedu.recording import Recording
from walkedu.signals import quaternions
from walkedu.validation import Array, as_numbers, positive, within

_COMPASS_HZ, _COMPASS_S = (
    5,
    15.0,
)  # the compass is averaged over this long, since steel bends the field locally
_DOUBT_IN_IRON = (
    0.1  # without turns the phone's own field cannot be told from the Earth's, and is taken as none
)
_USUAL_DRIFT = np.radians(0.8)  # a second
_M_PER_HPA = 8.4


@dataclass(frozen=True)
class StepModel:
    """Weinberg's rule: a step's length goes with the fourth root of its bounce.

    ``step_m`` is the length of a step whose bounce, from valley to peak in m/s², is ``bounce``. With None that is
    the walk's own median, since how hard a phone bounces depends on who holds it. The default suits a stroll indoors.
    """

    step_m: float = 0.62
    bounce: float | None = None

    def __post_init__(self) -> None:
        within(self.step_m, "step_m", 0.1, 3)
        positive(1 if self.bounce is None else self.bounce, "bounce")

    def lengths_m(self, bounces: Array) -> Array:
        return (
            self.step_m * (bounces / (self.bounce or np.median(bounces))) ** 0.25 if len(bounces) else bounces
        )


@dataclass(frozen=True, eq=False)
class Track:
    """Where the walker was at the start, after each step, and at the end.

    Attributes
    ----------
    time_s : (n,)
    position_m : (n, 2) east and north of the start. Unless ``knows_north``, "north" is the first heading.
    height_m : (n,) above the start, or None without a barometer
    """

    time_s: Array
    position_m: Array
    knows_north: bool = True
    height_m: Array | None = None
    warnings: tuple[str, ...] = ()

    @property
    def distance_m(self) -> float:
        return float(np.linalg.norm(np.diff(self.position_m, axis=0), axis=1).sum())

    def summary(self) -> dict[str, float | bool | None]:
        """What ``walkedu analyze --route --json`` adds."""
        return {
            "distance_m": round(self.distance_m, 1),
            "from_start_m": round(float(np.linalg.norm(self.position_m[-1])), 1),
            "knows_north": self.knows_north,
            "height_change_m": None if self.height_m is None else round(float(self.height_m[-1]), 1),
        }

    def at(self, time_s: Array) -> Array:
        """The positions (k, 2) at these times."""
        return np.column_stack([np.interp(time_s, self.time_s, axis) for axis in self.position_m.T])


def steps_and_bounces(recording: Recording) -> tuple[Array, Array]:
    """The time of each step, and how far the filtered magnitude swings within 0.3 s of it."""
    steps_s = pedometer.count_steps(recording).steps_s
    if not len(steps_s):
        return steps_s, steps_s
    smooth = signals.lowpass(signals.magnitude(recording.acc), recording.rate_hz, 3.0, order=4)
    near = np.interp(steps_s[:, None] + np.linspace(-0.3, 0.3, 31), recording.time_s, smooth)
    return steps_s, np.maximum(np.ptp(near, axis=1), 1e-3)


def calibrate(recording: Recording, distance_m: float) -> StepModel:
    """The model under which this walk is ``distance_m`` long."""
    bounces = steps_and_bounces(recording)[1]
    if len(bounces) < 10:
        raise InputError(f"Found {len(bounces)} steps in {recording!r}. Calibrate on a walk of 20 m or more.")
    step_m = positive(distance_m, "distance_m") / StepModel(1).lengths_m(bounces).sum()
    if not 0.2 < step_m < 2:
        raise InputError(
            f"distance_m={distance_m:g} makes each of the {len(bounces)} steps {step_m:.2f} m long. Give the whole walk's length in metres."
        )
    return StepModel(float(step_m), float(np.median(bounces)))


def _orientation(recording: Recording) -> Array:
    if recording.gyr is None or not recording.has_gravity:
        lacking = (
            "gyroscope, which follows the turns"
            if recording.gyr is None
            else "gravity, which tells up from down"
        )
        raise InputError(
            f"A route needs the {lacking}, and this recording has none. Record the gyroscope and the acceleration with g."
        )
    second = min(len(recording), round(recording.rate_hz))
    seconds = recording.gyr[: len(recording) // second * second].reshape(-1, second, 3)
    at_rest = (seconds.std(axis=1).max(axis=1) < 0.01) & (np.abs(seconds.mean(axis=1)).max(axis=1) < 0.05)
    bias = np.median(seconds[at_rest].mean(axis=1), axis=0) if at_rest.sum() > 1 else 0
    start = signals.tilt_from_gravity(recording.acc[:second].mean(axis=0))
    return signals.madgwick(recording.acc, recording.gyr - bias, recording.rate_hz, start=start)


def _explained(axes: Array, field: Array) -> tuple[Array, float]:
    """The field without the part that turns with the phone, which is the phone's own iron; and how much it still varies."""
    turning, change = (v - uniform_filter1d(v, 180 * _COMPASS_HZ, axis=0) for v in (axes, field))
    normal = np.einsum("rae,rbe->ab", turning, turning) + _DOUBT_IN_IRON * len(field) * np.eye(3)
    iron = np.linalg.solve(normal, np.einsum("rae,re->a", turning, change))
    return field - iron @ axes, float(
        np.mean((change - iron @ turning)[:, :2] ** 2) + _DOUBT_IN_IRON * iron @ iron / 2
    )


def _north(recording: Recording, orientation: Array) -> Array | None:
    """Where the field points in the gyroscope's drifting frame, clockwise. None if it cannot be the Earth's."""
    if recording.mag is None or not 15 < np.median(signals.magnitude(recording.mag)) < 100:
        return None
    rows = np.arange(0, len(recording), recording.rate_hz / _COMPASS_HZ).astype(int)
    tries = []
    for drift in (
        np.linspace(-4, 4, 41) * _USUAL_DRIFT
    ):  # a drift could pass for iron, so both are sought together
        steady = quaternions.multiply(
            quaternions.from_axis_angle([0, 0, 1], drift * rows / recording.rate_hz), orientation[rows]
        )
        axes = quaternions.rotate(steady[:, None], np.eye(3))  # (row, the phone's axis, the Earth's)
        field, left = _explained(axes, quaternions.rotate(steady, recording.mag[rows]))
        tries.append(
            (
                recording.duration_s / _COMPASS_S * 2 * np.log(left + 1e-6) + (drift / _USUAL_DRIFT) ** 2,
                drift,
                field,
            )
        )
    _, drift, field = min(tries, key=lambda each: each[0])
    east, north, _ = gaussian_filter1d(field, _COMPASS_S * _COMPASS_HZ, axis=0, mode="constant").T
    return (
        np.interp(np.arange(len(recording)), rows, np.unwrap(np.arctan2(east, north)))
        + drift * recording.time_s
    )


def heading(recording: Recording) -> tuple[Array, bool]:
    """Where the phone's top points, in radians clockwise from magnetic north; and whether north is known.

    If it is not, the heading starts at 0. The gyroscope follows the turns, and the magnetometer removes its drift.
    """
    orientation = _orientation(recording)
    east, north, _ = quaternions.rotate(
        orientation, [1, 0, 0]
    ).T  # the right edge stays level however the phone is tipped
    facing, correction = np.unwrap(np.arctan2(-north, east)), _north(recording, orientation)
    return facing - (facing[0] if correction is None else correction), correction is not None


def _is_held_in_front(recording: Recording, steps_s: Array) -> bool:
    walking = (
        np.abs(
            recording.time_s - steps_s[np.searchsorted(steps_s, recording.time_s).clip(max=len(steps_s) - 1)]
        )
        < 0.6
    )
    up = quaternions.rotate(quaternions.conjugate(_orientation(recording)), [0, 0, 1])
    wobble = np.linalg.norm(signals.centre(up, recording.rate_hz, 2.0), axis=1)
    return bool(np.mean(((up[:, 2] > 0.3) & (np.abs(up[:, 0]) < 0.5) & (wobble < 0.2))[walking]) > 0.8)


def dead_reckon(recording: Recording, model: StepModel | None = None, declination_deg: float = 0.0) -> Track:
    """Add up each step's length along its heading. The phone must point the way of walking, screen up or tipped towards the face.

    North is magnetic north, unless ``declination_deg`` says how far east of true north a compass points there.
    """
    (facing, knows_north), (steps_s, bounces) = heading(recording), steps_and_bounces(recording)
    facing = np.interp(steps_s, recording.time_s, facing) + knows_north * np.radians(
        as_numbers(declination_deg, "declination_deg")
    )
    moves = (model or StepModel()).lengths_m(bounces)[:, None] * np.column_stack(
        [np.sin(facing), np.cos(facing)]
    )
    time_s, warnings, height_m = np.r_[0, steps_s, recording.duration_s], [], None
    if not knows_north:
        why = (
            "There is no magnetometer"
            if recording.mag is None
            else "The magnetometer does not read the Earth's field, and may need calibrating"
        )
        warnings.append(f"{why}, so the route is relative to the first heading, which is drawn as north.")
    if len(steps_s) and not _is_held_in_front(recording, steps_s):
        warnings.append(
            "The phone does not seem to be held steadily in front, with its screen up and its top pointing ahead, so the route's directions may be wrong."
        )
    if recording.pressure is not None:
        smooth = signals.moving_average(recording.pressure, recording.rate_hz, 3.0)
        pressure = np.asarray(np.interp(time_s, recording.time_s, smooth))
        height_m = _M_PER_HPA * (pressure[0] - pressure)
    position_m = np.cumsum(np.vstack([[0, 0], moves, [0, 0]]), axis=0)
    return Track(time_s, position_m, knows_north, height_m, tuple(warnings))


def waypoint_errors_m(track: Track, waypoints: Array) -> Array:
    """How far the track is from each of ``Recording.waypoints`` after the first, if it is started at the first."""
    return np.linalg.norm(track.at(waypoints[1:, 0]) + waypoints[0, 1:] - waypoints[1:, 1:], axis=1)
