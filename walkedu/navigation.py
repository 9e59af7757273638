"""Dead reckoning: a route from the steps and the heading of a phone that is held in front of the walker."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, uniform_filter1d

from walkedu import pedometer, signals
from walkedu.errors import InputError
from walkedu.recording import Recording
from walkedu.signals import quaternions
from walkedu.validation import Array, Indices, as_numbers, positive, within

__all__ = [
    "StepModel",
    "Track",
    "calibrate",
    "dead_reckon",
    "heading",
    "steps_and_bounces",
    "waypoint_errors_m",
]

_UP = (0, 0, 1)
_RIGHT_EDGE = (1, 0, 0)  # the phone's x axis

# Steps
_AROUND_A_STEP_S = np.linspace(-0.3, 0.3, 31)  # where its valley and its peak are sought
_LEAST_BOUNCE = 1e-3  # m/s², so that no step has a length of zero
_STEPS_TO_CALIBRATE = 10
_WALKING_REACH_S = 0.6  # this shortly before a step, the person is walking

# The gyroscope, in rad/s
_REST_SPREAD = 0.01  # at rest its readings vary by less than this,
_LARGEST_BIAS = 0.05  # and a larger steady reading is a real turn
_USUAL_DRIFT = np.radians(0.8)
_DRIFTS_TO_TRY = np.linspace(-4, 4, 41) * _USUAL_DRIFT

# The compass
_WEAKEST_FIELD_UT = 15  # the Earth's field lies well between these two, everywhere
_STRONGEST_FIELD_UT = 100
_COMPASS_HZ = 5  # readings a second are enough
_COMPASS_S = 15.0  # it is averaged over this long, since steel bends the field locally
_SAME_FIELD_S = 180  # the Earth's field is taken to stay the same for this long
_DOUBT_IN_IRON = (
    0.1  # without turns the phone's own field cannot be told from the Earth's, and counts as none
)
_LEAST_MISFIT = 1e-6  # keeps the logarithm finite

_M_PER_HPA = 8.4  # near sea level, the pressure falls by one hPa over this height


@dataclass(frozen=True)
class StepModel:
    """Weinberg's rule: a step's length goes with the fourth root of its bounce.

    A longer step dips lower, and so bounces harder. ``calibrate`` fits the rule to one person.

    Attributes
    ----------
    step_m : the length in metres of a step whose bounce is ``bounce``. The default suits a stroll indoors.
    bounce : from valley to peak, in m/s². With None it is the walk's own median,
        since how hard a phone bounces depends on who holds it.

    Notes
    -----
    Taught in lesson 15.

    Examples
    --------
    A sixteenth of the bounce gives half the length.

    >>> import numpy as np
    >>> from walkedu import navigation
    >>> model = navigation.StepModel(step_m=0.8, bounce=16)
    >>> model.lengths_m(np.array([16, 1])).round(2).tolist()
    [0.8, 0.4]
    """

    step_m: float = 0.62
    bounce: float | None = None

    def __post_init__(self) -> None:
        within(self.step_m, "step_m", 0.1, 3)
        if self.bounce is not None:
            positive(self.bounce, "bounce")

    def lengths_m(self, bounces: Array) -> Array:
        """The length in metres (step,) of steps with these ``bounces`` (step,) in m/s²."""
        if not len(bounces):
            return bounces
        usual_bounce = np.median(bounces) if self.bounce is None else self.bounce
        return self.step_m * (bounces / usual_bounce) ** 0.25


@dataclass(frozen=True, eq=False)
class Track:
    """Where the walker was at the start, after each step, and at the end.

    Attributes
    ----------
    time_s : (point,) in seconds, in order
    position_m : (point, 2) metres east and north of the start
    knows_north : if False, "north" is only the first heading
    height_m : (point,) metres above the start, or None without a barometer
    warnings : reasons to doubt the route, as sentences

    Notes
    -----
    Used in lesson 15, where ``dead_reckon`` returns one.

    Examples
    --------
    Three metres east, and then four north:

    >>> import numpy as np
    >>> from walkedu import navigation
    >>> track = navigation.Track(np.array([0, 3, 7]), np.array([[0, 0], [3, 0], [3, 4]]))
    >>> track.distance_m, track.summary()["from_start_m"]
    (7.0, 5.0)
    >>> track.at(np.array([5])).tolist()
    [[3.0, 2.0]]
    """

    time_s: Array
    position_m: Array
    knows_north: bool = True
    height_m: Array | None = None
    warnings: tuple[str, ...] = ()

    @property
    def distance_m(self) -> float:
        """The length of the whole route in metres, seen from above."""
        moves_m = np.diff(self.position_m, axis=0)
        return float(np.linalg.norm(moves_m, axis=1).sum())

    def summary(self) -> dict[str, float | bool | None]:
        """The distances in metres that ``walkedu analyze --route --json`` adds, and whether north is known."""
        return {
            "distance_m": round(self.distance_m, 1),
            "from_start_m": round(float(np.linalg.norm(self.position_m[-1])), 1),
            "knows_north": self.knows_north,
            "height_change_m": None if self.height_m is None else round(float(self.height_m[-1]), 1),
        }

    def at(self, time_s: Array) -> Array:
        """Metres east and north (time, 2) at these times. Before and after the track, the walker stands still."""
        return np.column_stack([np.interp(time_s, self.time_s, axis) for axis in self.position_m.T])


def steps_and_bounces(recording: Recording) -> tuple[Array, Array]:
    """The time of each step, and how hard it bounces.

    Parameters
    ----------
    recording : of a walk. Its steps are those of ``pedometer.count_steps``.

    Returns
    -------
    steps_s : (step,) in seconds
    bounces : (step,) in m/s², how far the filtered magnitude swings within 0.3 s of each step

    Notes
    -----
    Taught in lesson 15.

    Examples
    --------
    >>> from walkedu import datasets, navigation
    >>> walk = datasets.simulate([("walk", 10)], 50, placement="hand")  # simulated
    >>> steps_s, bounces = navigation.steps_and_bounces(walk)
    >>> abs(len(steps_s) - len(walk.true_steps)) <= 2
    True
    """
    steps_s = pedometer.count_steps(recording).steps_s
    if not len(steps_s):
        return steps_s, steps_s
    smooth = signals.lowpass(signals.magnitude(recording.acc), recording.rate_hz, cutoff_hz=3.0, order=4)
    around_steps = np.interp(steps_s[:, None] + _AROUND_A_STEP_S, recording.time_s, smooth)  # (step, time)
    bounces = np.ptp(around_steps, axis=1)  # the highest minus the lowest
    return steps_s, np.maximum(bounces, _LEAST_BOUNCE)


def calibrate(recording: Recording, distance_m: float) -> StepModel:
    """Learn a person's step length from one walk of known length.

    Parameters
    ----------
    recording : a walk of at least ten steps, with the phone held as it will be later
    distance_m : the length of the whole walk in metres

    Returns
    -------
    The ``StepModel`` under which this walk's steps add up to ``distance_m``.

    Notes
    -----
    Taught in lesson 15.

    Examples
    --------
    >>> from walkedu import datasets, navigation
    >>> walk = datasets.simulate([("walk", 10)], 50, placement="hand")  # simulated
    >>> model = navigation.calibrate(walk, distance_m=12)
    >>> round(navigation.dead_reckon(walk, model).distance_m, 1)
    12.0
    """
    _, bounces = steps_and_bounces(recording)
    if len(bounces) < _STEPS_TO_CALIBRATE:
        raise InputError(f"Found {len(bounces)} steps in {recording!r}. Calibrate on a walk of 20 m or more.")
    usual_steps = StepModel(step_m=1).lengths_m(bounces).sum()  # the walk's length, counted in median steps
    step_m = positive(distance_m, "distance_m") / usual_steps
    if not 0.2 < step_m < 2:
        raise InputError(
            f"distance_m={distance_m:g} makes each of the {len(bounces)} steps {step_m:.2f} m long. "
            "Give the whole walk's length in metres."
        )
    return StepModel(float(step_m), float(np.median(bounces)))


def heading(recording: Recording) -> tuple[Array, bool]:
    """Which way the phone's top points at each moment.

    The gyroscope follows the turns, but drifts. The magnetometer is right only on average,
    so it is averaged over about 15 s, and then removes that drift.

    Parameters
    ----------
    recording : one with a gyroscope, and with gravity in its acceleration

    Returns
    -------
    heading_rad : (time,) in radians clockwise from magnetic north. It goes on past a full turn, without a jump.
    knows_north : False if there is no magnetometer, or it does not read the Earth's field.
        The heading then starts at 0.

    Notes
    -----
    Taught in lesson 15.

    Examples
    --------
    A phone lies flat, and turns clockwise at 0.5 rad/s for two seconds.

    >>> import numpy as np
    >>> from walkedu import Recording, navigation
    >>> acc = np.tile([0, 0, 9.81], (101, 1))
    >>> gyr = np.tile([0, 0, -0.5], (101, 1))
    >>> heading_rad, knows_north = navigation.heading(Recording(acc, 50, gyr))
    >>> round(float(heading_rad[-1]), 2), knows_north
    (1.0, False)
    """
    orientation = _orientation(recording)
    # The right edge stays level however far the top is tipped up. Ahead is a quarter turn to its left.
    east, north, _ = quaternions.rotate(orientation, _RIGHT_EDGE).T
    by_gyroscope = np.unwrap(np.arctan2(-north, east))
    magnetic_north = _magnetic_north(recording, orientation)
    if magnetic_north is None:
        return by_gyroscope - by_gyroscope[0], False
    return by_gyroscope - magnetic_north, True


def dead_reckon(recording: Recording, model: StepModel | None = None, declination_deg: float = 0.0) -> Track:
    """Draw a route by adding up each step's length along its heading.

    The phone must point the way of walking, with its screen up or tipped towards the face.

    Parameters
    ----------
    recording : one with a gyroscope, and with gravity in its acceleration.
        A magnetometer adds north, and a barometer adds the height.
    model : how long the steps are, such as ``calibrate`` gives; by default the median step is 0.62 m
    declination_deg : how far east of true north a compass points there. With 0, north is magnetic north.

    Returns
    -------
    A ``Track`` that starts at (0, 0), in metres east and north. Its ``warnings`` say what to doubt.

    Notes
    -----
    Taught in lesson 15.

    Examples
    --------
    A simulated person walks east.

    >>> from walkedu import datasets, navigation
    >>> walk = datasets.simulate([datasets.Bout("walk", 10, heading_deg=90)], 50, placement="hand")
    >>> east_m, north_m = navigation.dead_reckon(walk).position_m[-1]
    >>> bool(east_m > 8 and abs(north_m) < 4)
    True
    """
    headings, knows_north = heading(recording)
    steps_s, bounces = steps_and_bounces(recording)
    declination = np.radians(as_numbers(declination_deg, "declination_deg"))
    step_headings = np.interp(steps_s, recording.time_s, headings)
    if knows_north:
        step_headings = step_headings + declination

    lengths_m = (model or StepModel()).lengths_m(bounces)
    directions = np.column_stack([np.sin(step_headings), np.cos(step_headings)])  # (step, 2) east and north
    moves_m = lengths_m[:, None] * directions

    # The track also has a point at each end of the recording, where the walker makes no move.
    time_s = np.concatenate([[0], steps_s, [recording.duration_s]])
    position_m = np.cumsum(np.vstack([[0, 0], moves_m, [0, 0]]), axis=0)
    warnings = _doubts(recording, steps_s, knows_north)
    return Track(time_s, position_m, knows_north, _height_m(recording, time_s), warnings)


def waypoint_errors_m(track: Track, waypoints: Array) -> Array:
    """How far a track is from each surveyed place after the first.

    The track is shifted so that it is on the first waypoint at that waypoint's time, which may be any time.
    It should cover the waypoints' times: before and after it, the walker is taken to stand still.

    Parameters
    ----------
    track : such as ``dead_reckon`` gives
    waypoints : (waypoint, 3) seconds, metres east and metres north, like ``Recording.waypoints``.
        They are on the track's clock.

    Returns
    -------
    (waypoint - 1,) distances in metres.

    Notes
    -----
    Used in lesson 15.

    Examples
    --------
    The track goes 10 m east, but the walker went 10 m east and 2 m north.

    >>> import numpy as np
    >>> from walkedu import navigation
    >>> track = navigation.Track(np.array([0, 10]), np.array([[0, 0], [10, 0]]))
    >>> navigation.waypoint_errors_m(track, np.array([[0, 50, 50], [10, 60, 52]])).tolist()
    [2.0]
    """
    times_s = waypoints[:, 0]
    true_m = waypoints[:, 1:]
    on_track_m = track.at(times_s)
    moved_m = on_track_m[1:] - on_track_m[0]  # since the first waypoint
    found_m = true_m[0] + moved_m
    return np.linalg.norm(found_m - true_m[1:], axis=1)


def _orientation(recording: Recording) -> Array:
    """Quaternions (time, 4) whose up is true, and whose north is arbitrary and drifts."""
    cure = "Record the gyroscope and the acceleration with g."
    if recording.gyr is None:
        raise InputError(
            f"A route needs the gyroscope, which follows the turns, and this recording has none. {cure}"
        )
    if not recording.has_gravity:
        raise InputError(
            f"A route needs the gravity, which tells up from down, and this recording has none. {cure}"
        )
    one_second = min(len(recording), round(recording.rate_hz))  # in samples
    gyr = recording.gyr - _gyroscope_bias(recording.gyr, one_second)
    start = signals.tilt_from_gravity(recording.acc[:one_second].mean(axis=0))
    return signals.madgwick(recording.acc, gyr, recording.rate_hz, start=start)


def _gyroscope_bias(gyr: Array, one_second: int) -> Array:
    """What the gyroscope reads (3,) at rest; or zeros, if it rests for less than two seconds."""
    n_seconds = len(gyr) // one_second
    seconds = gyr[: n_seconds * one_second].reshape(-1, one_second, 3)  # (second, time, axis)
    is_steady = seconds.std(axis=1).max(axis=1) < _REST_SPREAD
    is_slow = np.abs(seconds.mean(axis=1)).max(axis=1) < _LARGEST_BIAS
    at_rest = seconds[is_steady & is_slow]
    if len(at_rest) < 2:
        return np.zeros(3)
    return np.median(at_rest.mean(axis=1), axis=0)


def _magnetic_north(recording: Recording, orientation: Array) -> Array | None:
    """Where the field points (time,) in the gyroscope's drifting frame, in radians clockwise.

    None if there is no field, or it cannot be the Earth's.
    """
    if recording.mag is None:
        return None
    if not _WEAKEST_FIELD_UT < np.median(signals.magnitude(recording.mag)) < _STRONGEST_FIELD_UT:
        return None
    rows = np.arange(0, len(recording), recording.rate_hz / _COMPASS_HZ).astype(int)
    drift, field = _drift_and_earths_field(recording, rows, orientation[rows], recording.mag[rows])

    smooth_field = gaussian_filter1d(field, _COMPASS_S * _COMPASS_HZ, axis=0, mode="constant")
    east, north, _ = smooth_field.T
    angle_at_rows = np.unwrap(np.arctan2(east, north))
    angle = np.interp(np.arange(len(recording)), rows, angle_at_rows)
    return angle + drift * recording.time_s


def _drift_and_earths_field(
    recording: Recording, rows: Indices, orientation: Array, mag: Array
) -> tuple[float, Array]:
    """The steady drift in rad/s that leaves the Earth's field steadiest, and that field (row, 3).

    A drift could pass for iron in the phone, so the iron is fitted anew for each drift that is tried.
    ``orientation`` and ``mag`` hold only the ``rows`` of the recording.
    """
    n_places = recording.duration_s / _COMPASS_S  # the field is bent anew about this many times
    costs = []
    fields = []
    for drift in _DRIFTS_TO_TRY:
        turn_back = quaternions.from_axis_angle(_UP, drift * rows / recording.rate_hz)
        steadied = quaternions.multiply(turn_back, orientation)
        field, misfit = _without_iron(steadied, mag)
        # A large drift is unlikely, so it must earn its place by a better fit. A longer walk is more evidence.
        costs.append(n_places * 2 * np.log(misfit + _LEAST_MISFIT) + (drift / _USUAL_DRIFT) ** 2)
        fields.append(field)
    best = np.argmin(costs)
    return _DRIFTS_TO_TRY[best], fields[best]


def _without_iron(orientation: Array, mag: Array) -> tuple[Array, float]:
    """The field (row, 3) in the Earth frame without the phone's own; and its misfit, how much it still varies.

    The field of the phone's own iron turns with the phone, while the Earth's stays put.
    So the iron is the vector (3,) whose turning best explains how the measured field changes.
    """
    phone_axes = quaternions.rotate(orientation[:, None], np.eye(3))  # (row, the phone's axis, the Earth's)
    field = quaternions.rotate(orientation, mag)  # (row, the Earth's axis)
    axes_change = _minus_slow_mean(phone_axes)
    field_change = _minus_slow_mean(field)

    # Least squares for ``iron @ axes_change = field_change``, with a pull towards no iron.
    # The einsums sum over the rows (r) and the Earth's axes (e), and keep the phone's axes (a, b).
    pull = _DOUBT_IN_IRON * len(field) * np.eye(3)
    normal_matrix = np.einsum("rae,rbe->ab", axes_change, axes_change) + pull
    right_side = np.einsum("rae,re->a", axes_change, field_change)
    iron = np.linalg.solve(normal_matrix, right_side)

    unexplained = (field_change - iron @ axes_change)[:, :2]  # only east and north give a heading
    misfit = np.mean(unexplained**2) + _DOUBT_IN_IRON * iron @ iron / 2
    return field - iron @ phone_axes, float(misfit)


def _minus_slow_mean(values: Array) -> Array:
    return values - uniform_filter1d(values, _SAME_FIELD_S * _COMPASS_HZ, axis=0)


def _doubts(recording: Recording, steps_s: Array, knows_north: bool) -> tuple[str, ...]:
    """The warnings of a track."""
    warnings = []
    if not knows_north:
        if recording.mag is None:
            why = "There is no magnetometer"
        else:
            why = "The magnetometer does not read the Earth's field, and may need calibrating"
        warnings.append(f"{why}, so the route is relative to the first heading, which is drawn as north.")
    if len(steps_s) and not _is_held_in_front(recording, steps_s):
        warnings.append(
            "The phone does not seem to be held steadily in front, with its screen up and its top "
            "pointing ahead, so the route's directions may be wrong."
        )
    return tuple(warnings)


def _is_held_in_front(recording: Recording, steps_s: Array) -> bool:
    """Whether the phone is held as a route needs it, for more than 80% of the walking."""
    next_step = np.searchsorted(steps_s, recording.time_s).clip(max=len(steps_s) - 1)  # or the last one
    is_walking = np.abs(recording.time_s - steps_s[next_step]) < _WALKING_REACH_S

    earth_to_phone = quaternions.conjugate(_orientation(recording))
    up = quaternions.rotate(earth_to_phone, _UP)  # (time, 3) along the phone's axes
    wobble = np.linalg.norm(signals.centre(up, recording.rate_hz, window_s=2.0), axis=1)
    screen_faces_up = up[:, 2] > 0.3  # tipped by less than 73°
    edge_is_level = np.abs(up[:, 0]) < 0.5  # within 30°
    is_steady = wobble < 0.2  # within 11° of its usual tilt
    is_held = screen_faces_up & edge_is_level & is_steady
    return bool(np.mean(is_held[is_walking]) > 0.8)


def _height_m(recording: Recording, time_s: Array) -> Array | None:
    """Metres above the start at these times, from the fall of the air pressure. None without a barometer."""
    if recording.pressure is None:
        return None
    smooth = signals.moving_average(recording.pressure, recording.rate_hz, window_s=3.0)
    pressure = np.asarray(np.interp(time_s, recording.time_s, smooth))
    return _M_PER_HPA * (pressure[0] - pressure)
