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

MIN_RATE_HZ, MAX_RATE_HZ = 10, 500


def sample_export(name: str = "phyphox_pocket") -> Path:
    """The path of one of the small simulated exports that come with the course."""
    samples = {path.stem: path for path in sorted((bundled_folder("data") / "samples").iterdir())}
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
    """Read the export of a phone, a watch or a logger: a file, a folder or a zip. See docs/phone.md.

    The app is in ``.source``, what was changed or left out in ``.notes``, and doubts in ``.warnings``.
    If the export holds no gravity, ``.has_gravity`` is False.

    Parameters
    ----------
    rate_hz : the rate of the result, by default the file's own. For a file without usable times it is also that of the rows.
    unit : units that overrule the file's, such as "g" or "mg,deg/s,ms"
    columns : the time if there is one, the acceleration's x, y and z, and perhaps the gyroscope's and the
        magnetometer's, by heading or by number from 1
    device : which of several to read, such as "watch"
    """
    path, units = Path(path).expanduser(), _units(unit)
    log = Log(time_unit=units.get("time", ""), time_unit_is_given="time" in units)
    if rate_hz is not None:
        within(rate_hz, "rate_hz", MIN_RATE_HZ, 2 * MAX_RATE_HZ)
    found = survey(path, () if columns is None else parse_columns(columns), device, "acc" in units, log)
    used, acc, gravity = _acceleration(found, units, rate_hz, log)
    if acc.row_rate_hz < 0.95 * MIN_RATE_HZ:
        raise DataError(
            f"{path.name} was sampled at {acc.row_rate_hz:.2g} Hz, too slow to see steps. Record again at 50 Hz or more; "
            f"{MIN_RATE_HZ} Hz is the least that can be read. If its times were misread, name their unit with --unit."
        )
    own_rate_hz = max(mean_rate_hz(acc.time_s), min(acc.row_rate_hz, 20))
    if own_rate_hz > 20 * MAX_RATE_HZ:
        raise DataError(
            f"By its times, {path.name} was sampled at {own_rate_hz:.3g} Hz, which is not believable. Name their unit with --unit."
        )
    result_hz = rate_hz or float(np.clip(round(own_rate_hz), MIN_RATE_HZ, MAX_RATE_HZ))
    clock_s = even_clock(acc.time_s[0], acc.time_s[-1], result_hz)
    log.notes.append(f"Resampled from about {own_rate_hz:.0f} Hz to an even {result_hz:g} Hz.")
    if own_rate_hz < 19:
        log.warnings.append(f"At {own_rate_hz:.0f} Hz the shape of a step is lost. Record at 50 Hz or more.")
    _warn_of_gaps(acc.time_s, log)

    values = acc.on_clock(clock_s, result_hz) + (
        0 if gravity is None else gravity.on_clock(clock_s, result_hz)
    )
    recording = Recording(values, result_hz, source=found.app.name.split(",")[0], name=path.stem)
    others = {}
    for kind in ("gyr", "mag", "pressure"):
        try:  # a fault here costs that sensor, and not the whole recording
            if (stream := sensors.only(found.streams, kind, f"raw {kind}")) and np.nan_to_num(
                stream.values
            ).any():
                used.append(stream)
                others[kind] = _other_sensor(stream, units.get(kind), recording, clock_s, rate_hz, log)
        except DataError as error:
            log.warnings.append(f"Left out {kind}: {error}")
    if not recording.has_gravity:
        log.warnings.append(
            "The acceleration has no gravity. Steps can be counted, but orientation cannot be estimated."
        )
    unused = [described(stream) for stream in found.streams if not any(stream is other for other in used)]
    if unused or found.other_parts:
        log.notes.append(f"Left out: {listed([*unused, *found.other_parts], 30)}.")
    return replace(
        recording, gyr=others.get("gyr"), mag=others.get("mag"), pressure=others.get("pressure"),
        notes=tuple(dict.fromkeys(log.notes)), warnings=tuple(dict.fromkeys(log.warnings)),
    )  # fmt: skip


def _units(given: str | Sequence[str]) -> dict[str, str]:
    """By their quantity."""
    names = [
        parse_unit(name)
        for part in ([given] if isinstance(given, str) else given)
        for name in part.split(",")
    ]
    for name in names:
        one_of(name, "unit", UNITS)
    if len(units := {UNITS[name][0]: name for name in names}) < len(names):
        raise InputError(
            f"The units {', '.join(names)} name one quantity twice. Give one for each, as in g,deg/s,ms."
        )
    return units


def _acceleration(
    found: Survey, units: dict[str, str], rate_hz: float | None, log: Log
) -> tuple[list[Stream], Samples, Samples | None]:
    """The streams that are used, the best acceleration in m/s², and the gravity to add to it, if any."""
    kinds = {stream.kind for stream in found.streams}
    stream = sensors.only(
        found.streams, "total", "acc", *["linear"] * ("gravity" in kinds), "raw acc", "linear"
    )
    assert stream is not None
    samples = clean(stream, rate_hz, log)
    log.notes.append(f"Acceleration is from {stream.origin}.")
    if not stream.time_unit and not log.time_unit and id(stream.time) in log.clocks:
        log.time_unit = log.clocks[id(stream.time)][1].replace(
            "clock time", ""
        )  # a slow barometer could not tell it

    pull, pull_factor, used = None, None, [stream]
    if stream.kind != "total" and (source := sensors.only(found.streams, "gravity")):
        pull = clean(source, rate_hz, log)
        pull_factor = sensors.gravity_factor(source, pull)
    usual = pull_factor or (1.0 if found.app.name == "Sensor Logger" else None)
    if stream.device == "headphone" and found.settings.get("standardisation") != "true":
        usual = GRAVITY  # its gravity is in m/s² even so
    factor = (
        UNITS[units["acc"]][1] if "acc" in units else sensors.acceleration_factor(stream, samples, usual, log)
    )
    samples = sensors.scaled(samples, factor)
    shows = gravity_in(samples.values, max(1.0, samples.row_rate_hz))
    if shows in ("too large", "milli-g"):
        raise DataError(
            f"The acceleration in {stream.origin} is far too large. Check the decimal mark, or name its unit with --unit."
        )
    if factor != 1:
        log.notes.append("Acceleration was converted to m/s².")
    if pull and pull_factor and source and shows != "m/s²":
        log.notes.append(f"Gravity was added from {source.origin}.")
        used.append(source)
    else:
        pull, pull_factor = None, None
    sign = -1 if sensors.has_apples_sign(found, stream, pull_factor == GRAVITY, log) else 1
    if sign < 0:
        log.notes.append("Acceleration was negated, from Apple's sign to the course's.")
    return used, sensors.scaled(samples, sign), pull and sensors.scaled(pull, sign * (pull_factor or 1))


def _other_sensor(
    stream: Stream, unit: str | None, so_far: Recording, clock_s: Array, rate_hz: float | None, log: Log
) -> Array:
    samples = clean(stream, rate_hz, log)
    uncovered_s = max(0, samples.time_s[0] - clock_s[0]) + max(0, clock_s[-1] - samples.time_s[-1])
    if uncovered_s > max(3, 0.1 * (clock_s[-1] - clock_s[0])):
        raise DataError(f"{stream.origin} covers too little of the acceleration's time.")
    values = samples.on_clock(clock_s, so_far.rate_hz)
    if unit:
        return values * UNITS[unit][1]
    if stream.kind.endswith("gyr"):
        return values * sensors.gyroscope_factor(
            stream, values, so_far.acc if so_far.has_gravity else None, so_far.rate_hz, log
        )
    return values * (stream.factor or sensors.factor_by_size(stream.kind, samples.values))


def _warn_of_gaps(time_s: Array, log: Log) -> None:
    steps = np.diff(time_s)
    if len(gaps := np.flatnonzero(steps > GAP_S)):
        longest = np.sort(gaps[np.argsort(-steps[gaps], kind="stable")[:10]])
        each = "; ".join(f"{steps[gap]:.1f} s, from {time_s[gap] - time_s[0]:.1f} s" for gap in longest)
        log.warnings.append(
            f"{len(gaps)} gap(s) or pause(s) without samples{', of which the longest' * (len(gaps) > 10)}: {each}. "
            "Gaps keep their place on the clock, are bridged by a straight line, and hold no steps."
        )
