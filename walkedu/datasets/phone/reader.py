"""``read_phone``: an export's streams become one ``Recording`` in the course's units and signs."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from walkedu.bundled import bundled_folder
from walkedu.datasets.phone import sensors
from walkedu.datasets.phone.apps import Stream
from walkedu.datasets.phone.cleaning import Log, Samples, clean
from walkedu.datasets.phone.clocks import GAP_S, mean_rate_hz
from walkedu.datasets.phone.headings import UNITS, parse_unit
from walkedu.datasets.phone.layouts import parse_columns
from walkedu.datasets.phone.survey import Survey, described, listed, survey
from walkedu.errors import DataError, InputError
from walkedu.recording import Recording
from walkedu.signals.resampling import even_clock
from walkedu.validation import GRAVITY, Array, gravity_in, one_of, within

MIN_RATE_HZ = 10  # a slower sensor cannot show a step
MAX_RATE_HZ = 500  # a faster export is brought down to this, unless the caller asks for more

_COARSE_HZ = 19  # below this, steps can be counted but their shape is lost
_UNBELIEVABLE_HZ = 20 * MAX_RATE_HZ  # such a rate comes from times that were read in the wrong unit
_MOST_GAPS_LISTED = 10
_MOST_PARTS_LISTED = 30


def sample_export(name: str = "phyphox_pocket") -> Path:
    """The path of one of the small simulated exports that come with the course.

    Each is laid out as a real app would write it, so you can try ``read_phone`` without a phone.

    Parameters
    ----------
    name : "phyphox_pocket", "sensor_logger_hand" or "physics_toolbox_no_gravity"

    Returns
    -------
    The path of a zip or a CSV file.

    Notes
    -----
    Used in lesson 13.

    Examples
    --------
    >>> from walkedu import datasets
    >>> datasets.sample_export().name
    'phyphox_pocket.zip'
    """
    folder = bundled_folder("data") / "samples"
    samples = {path.stem: path for path in sorted(folder.iterdir())}
    one_of(name, "name", samples)
    return samples[name]


def read_phone(
    path: str | os.PathLike[str],
    rate_hz: float | None = None,
    *,
    unit: str | Sequence[str] = (),
    columns: str | Sequence[str | int] | None = None,
    device: str | None = None,
) -> Recording:
    """Read the export of a phone, a watch or a logger, in the course's units and on one even clock.

    It knows phyphox, Sensor Logger and several other apps, and it reads most plain tables. Usually the
    path is enough. If the content leaves a doubt, a warning or an error names the argument that
    settles it. Locations and identifiers are never kept.

    Parameters
    ----------
    path : a file, a folder or a zip
    rate_hz : the rate of the result, from 10 to 1000; by default, the file's own. For a file without
        usable times, it is also taken as the rate of the rows.
    unit : units that overrule the file's, at most one for each quantity, such as "g" or "mg,deg/s,ms"
    columns : which columns to read, by heading or by number from 1: the time if there is one, the
        acceleration's x, y and z, and perhaps the gyroscope's and the magnetometer's
    device : which of several devices to read, such as "watch"

    Returns
    -------
    A ``Recording`` with ``acc`` (time, 3) in m/s². If the export holds them, it also has ``gyr`` (time, 3)
    in rad/s, ``mag`` (time, 3) in µT and ``pressure`` (time,) in hPa. ``source`` names the app, ``notes``
    says what was changed or left out, and ``warnings`` what is in doubt: read both. If the export holds
    no gravity, ``has_gravity`` is False.

    Raises
    ------
    DataError : if the export cannot be read. The message names the cause and the cure.

    Notes
    -----
    docs/phone.md lists the apps, and the evidence behind each decision. Taught in lesson 13, and used
    in lesson 15.

    Examples
    --------
    >>> from walkedu import datasets
    >>> simulated = datasets.read_phone(datasets.sample_export(), rate_hz=25)
    >>> simulated.source, simulated.rate_hz, simulated.has_gravity
    ('phyphox', 25.0, True)
    >>> simulated.warnings
    ()
    """
    path = Path(path).expanduser()
    units = _units(unit)
    if rate_hz is not None:
        within(rate_hz, "rate_hz", MIN_RATE_HZ, 2 * MAX_RATE_HZ)
    named_columns = () if columns is None else parse_columns(columns)
    log = Log(time_unit=units.get("time", ""), time_unit_is_given="time" in units)

    # Find the acceleration. It sets the clock for everything else.
    found = survey(path, named_columns, device, unit_is_given="acc" in units, log=log)
    used, acc, gravity = _acceleration(found, units, rate_hz, log)
    clock_s, result_hz = _choose_clock(acc, rate_hz, path.name, log)
    _warn_of_gaps(acc.time_s, log)

    total = _total_on_clock(acc, gravity, clock_s, result_hz)
    app_name = found.app.name.split(",")[0]  # "Sensor Logger, worn" is the same app
    recording = Recording(total, result_hz, source=app_name, name=path.stem)

    others = {}
    for kind in ("gyr", "mag", "pressure"):
        try:  # a fault here costs that sensor, and not the whole recording
            stream = _live_stream(found, kind)
            if stream is not None:
                used.append(stream)
                others[kind] = _other_sensor(stream, units.get(kind), recording, clock_s, rate_hz, log)
        except DataError as error:
            log.warnings.append(f"Left out {kind}: {error}")

    if not recording.has_gravity:
        log.warnings.append(
            "The acceleration has no gravity. Steps can be counted, but orientation cannot be estimated."
        )
    _note_what_is_left_out(found, used, log)
    return replace(
        recording,
        gyr=others.get("gyr"),
        mag=others.get("mag"),
        pressure=others.get("pressure"),
        notes=_each_once(log.notes),
        warnings=_each_once(log.warnings),
    )


def _each_once(messages: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(messages))  # unlike a set, a dict keeps the order


def _units(given: str | Sequence[str]) -> dict[str, str]:
    """The caller's units by their quantity: "g,ms" gives {"acc": "g", "time": "ms"}."""
    parts = [given] if isinstance(given, str) else given
    names: list[str] = []
    for part in parts:
        names += map(parse_unit, part.split(","))

    units = {}
    for name in names:
        one_of(name, "unit", UNITS)
        quantity, _ = UNITS[name]
        units[quantity] = name
    if len(units) < len(names):
        raise InputError(
            f"The units {', '.join(names)} name one quantity twice. Give one for each, as in g,deg/s,ms."
        )
    return units


def _acceleration(
    found: Survey, units: dict[str, str], rate_hz: float | None, log: Log
) -> tuple[list[Stream], Samples, Samples | None]:
    """The streams that are used, the best acceleration in m/s², and the gravity to add to it, if any."""
    stream = _best_acceleration(found.streams)
    acc = clean(stream, rate_hz, log)
    log.notes.append(f"Acceleration is from {stream.origin}.")
    _remember_time_unit(stream, log)

    gravity_stream = None if stream.kind == "total" else sensors.only(found.streams, "gravity")
    gravity = None
    gravity_factor = None
    if gravity_stream is not None:
        gravity = clean(gravity_stream, rate_hz, log)
        gravity_factor = sensors.gravity_factor(gravity_stream, gravity)

    if "acc" in units:
        _, factor = UNITS[units["acc"]]
    else:
        factor = sensors.acceleration_factor(stream, acc, _usual_factor(found, stream, gravity_factor), log)
    acc = sensors.scaled(acc, factor)
    has_gravity = _shows_gravity(acc, stream.origin)
    if factor != 1:
        log.notes.append("Acceleration was converted to m/s².")

    if gravity_stream and gravity and gravity_factor and not has_gravity:
        log.notes.append(f"Gravity was added from {gravity_stream.origin}.")
        sign = _sign(found, stream, gravity_in_g=gravity_factor == GRAVITY, log=log)
        return (
            [stream, gravity_stream],
            sensors.scaled(acc, sign),
            sensors.scaled(gravity, sign * gravity_factor),
        )
    sign = _sign(found, stream, gravity_in_g=False, log=log)
    return [stream], sensors.scaled(acc, sign), None


def _best_acceleration(streams: list[Stream]) -> Stream:
    """Acceleration without gravity is the last choice, unless gravity is there to be added."""
    if any(stream.kind == "gravity" for stream in streams):
        best = sensors.only(streams, "total", "acc", "linear", "raw acc")
    else:
        best = sensors.only(streams, "total", "acc", "raw acc", "linear")
    assert best is not None  # the survey refuses an export without any
    return best


def _remember_time_unit(stream: Stream, log: Log) -> None:
    """If the acceleration's rate told the unit of its clock, keep it. A slow barometer's rate could not."""
    if stream.time_unit or log.time_unit or id(stream.time) not in log.clocks:
        return
    _, time_unit = log.clocks[id(stream.time)]
    if time_unit != "clock time":
        log.time_unit = time_unit


def _usual_factor(found: Survey, stream: Stream, gravity_factor: float | None) -> float | None:
    """The factor to m/s² that the app, or the gravity beside it, suggests for this acceleration."""
    if stream.device == "headphone" and found.settings.get("standardisation") != "true":
        return GRAVITY  # headphones log g, although their gravity is in m/s²
    if gravity_factor:
        return gravity_factor
    return 1.0 if found.app.name == "Sensor Logger" else None


def _shows_gravity(acc: Samples, origin: str) -> bool:
    """Whether an acceleration in m/s² includes gravity. One that is far too large is refused."""
    unit = gravity_in(acc.values, max(1.0, acc.row_rate_hz))
    if unit in ("too large", "milli-g"):
        raise DataError(
            f"The acceleration in {origin} is far too large. "
            "Check the decimal mark, or name its unit with --unit."
        )
    return unit == "m/s²"


def _sign(found: Survey, stream: Stream, gravity_in_g: bool, log: Log) -> int:
    """-1 if the acceleration has Apple's sign, which is the opposite of the course's; else 1."""
    if not sensors.has_apples_sign(found, stream, gravity_in_g, log):
        return 1
    log.notes.append("Acceleration was negated, from Apple's sign to the course's.")
    return -1


def _own_rate_hz(acc: Samples, name: str) -> float:
    """How fast the acceleration was sampled. A rate that is too slow, or not believable, is refused."""
    if acc.row_rate_hz < 0.95 * MIN_RATE_HZ:  # a real clock may run a little slow
        raise DataError(
            f"{name} was sampled at {acc.row_rate_hz:.2g} Hz, too slow to see steps. "
            f"Record again at 50 Hz or more; {MIN_RATE_HZ} Hz is the least that can be read. "
            "If its times were misread, name their unit with --unit."
        )
    # A sensor at rest repeats its values. Dropping those repeats must not bring the rate below 20 Hz.
    floor_hz = min(acc.row_rate_hz, 20)
    own_rate_hz = max(mean_rate_hz(acc.time_s), floor_hz)
    if own_rate_hz > _UNBELIEVABLE_HZ:
        raise DataError(
            f"By its times, {name} was sampled at {own_rate_hz:.3g} Hz, which is not believable. "
            "Name their unit with --unit."
        )
    return own_rate_hz


def _choose_clock(acc: Samples, rate_hz: float | None, name: str, log: Log) -> tuple[Array, float]:
    """The even clock of the result in seconds, and its rate."""
    own_rate_hz = _own_rate_hz(acc, name)
    result_hz = rate_hz or float(np.clip(round(own_rate_hz), MIN_RATE_HZ, MAX_RATE_HZ))
    clock_s = even_clock(acc.time_s[0], acc.time_s[-1], result_hz)
    log.notes.append(f"Resampled from about {own_rate_hz:.0f} Hz to an even {result_hz:g} Hz.")
    if own_rate_hz < _COARSE_HZ:
        log.warnings.append(f"At {own_rate_hz:.0f} Hz the shape of a step is lost. Record at 50 Hz or more.")
    return clock_s, result_hz


def _total_on_clock(acc: Samples, gravity: Samples | None, clock_s: Array, rate_hz: float) -> Array:
    """The acceleration (time, 3) at each tick, with ``gravity`` added if there is any to add."""
    added = 0 if gravity is None else gravity.on_clock(clock_s, rate_hz)
    return acc.on_clock(clock_s, rate_hz) + added


def _warn_of_gaps(time_s: Array, log: Log) -> None:
    intervals_s = np.diff(time_s)
    gaps = np.flatnonzero(intervals_s > GAP_S)  # the sample before each
    if not len(gaps):
        return
    longest_first = gaps[np.argsort(-intervals_s[gaps], kind="stable")]
    shown = np.sort(longest_first[:_MOST_GAPS_LISTED])
    each = "; ".join(f"{intervals_s[gap]:.1f} s, from {time_s[gap] - time_s[0]:.1f} s" for gap in shown)
    which = ", of which the longest" if len(shown) < len(gaps) else ""
    log.warnings.append(
        f"{len(gaps)} gap(s) or pause(s) without samples{which}: {each}. "
        "Gaps keep their place on the clock, are bridged by a straight line, and hold no steps."
    )


def _live_stream(found: Survey, kind: str) -> Stream | None:
    """A sensor's stream, calibrated if possible. None if there is none, or if it holds only zeros."""
    stream = sensors.only(found.streams, kind, f"raw {kind}")
    if stream is None or not np.nan_to_num(stream.values).any():
        return None
    return stream


def _other_sensor(
    stream: Stream, unit: str | None, so_far: Recording, clock_s: Array, rate_hz: float | None, log: Log
) -> Array:
    """A gyroscope, magnetometer or barometer on the acceleration's clock, in the course's unit."""
    samples = clean(stream, rate_hz, log)
    late_start_s = max(0, samples.time_s[0] - clock_s[0])
    early_end_s = max(0, clock_s[-1] - samples.time_s[-1])
    allowed_s = max(3, 0.1 * (clock_s[-1] - clock_s[0]))
    if late_start_s + early_end_s > allowed_s:
        raise DataError(f"{stream.origin} covers too little of the acceleration's time.")

    values = samples.on_clock(clock_s, so_far.rate_hz)
    if unit:
        _, factor = UNITS[unit]
    elif stream.kind.endswith("gyr"):
        acc = so_far.acc if so_far.has_gravity else None
        factor = sensors.gyroscope_factor(stream, values, acc, so_far.rate_hz, log)
    else:
        factor = stream.factor or sensors.factor_by_size(stream.kind, samples.values)
    return values * factor


def _note_what_is_left_out(found: Survey, used: list[Stream], log: Log) -> None:
    used_ids = {id(stream) for stream in used}  # streams hold arrays, so == cannot compare them
    unused = [described(stream) for stream in found.streams if id(stream) not in used_ids]
    left_out = [*unused, *found.other_parts]
    if left_out:
        log.notes.append(f"Left out: {listed(left_out, _MOST_PARTS_LISTED)}.")
