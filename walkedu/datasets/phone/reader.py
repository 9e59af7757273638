"""``read_phone``: an export's streams become one ``Recording`` in the course's units and signs."""

import os
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from walkedu.bundled import bundled_folder
from walkedu.datasets.phone.apps import PLAIN, Stream, find_streams, recognise
from walkedu.datasets.phone.cleaning import Log, Samples, clean
from walkedu.datasets.phone.clocks import GAP_S, mean_rate_hz
from walkedu.datasets.phone.files import export_files
from walkedu.datasets.phone.tables import Table, read_tables
from walkedu.errors import DataError
from walkedu.recording import Recording
from walkedu.signals.resampling import even_clock
from walkedu.validation import GRAVITY, Array, gravity_in, one_of, within

MIN_RATE_HZ, MAX_RATE_HZ = 10, 500


def sample_export(name: str = "phyphox_pocket") -> Path:
    """The path of one of the small simulated exports that come with the course."""
    samples = {path.stem: path for path in sorted((bundled_folder("data") / "samples").iterdir())}
    one_of(name, "name", samples)
    return samples[name]


def read_phone(path: str | os.PathLike[str], rate_hz: float | None = None) -> Recording:
    """Read a phone app's export: a file, a folder or a zip. See docs/phone.md for apps and limits.

    ``rate_hz`` is the rate of the result, by default the file's own. For a file without usable times
    it is also taken as the rate of the rows. The app is in ``.source``, what was changed in
    ``.notes``, and doubts in ``.warnings``. If the export holds no gravity, ``.has_gravity`` is False.
    """
    path, log = Path(path).expanduser(), Log()
    if rate_hz is not None:
        within(rate_hz, "rate_hz", MIN_RATE_HZ, 2 * MAX_RATE_HZ)
    app_name, streams, apple_sign = _survey(_tables(path), log)
    acc, gravity = _acceleration(streams, path.name, rate_hz, log)
    if acc.row_rate_hz < 0.95 * MIN_RATE_HZ:
        raise DataError(
            f"{path.name} was sampled at {acc.row_rate_hz:.2g} Hz, too slow to see steps. "
            f"Record again at 50 Hz or more; {MIN_RATE_HZ} Hz is the least that can be read."
        )
    own_rate_hz = max(mean_rate_hz(acc.time_s), min(acc.row_rate_hz, 20))
    result_hz = rate_hz or float(np.clip(round(own_rate_hz), MIN_RATE_HZ, MAX_RATE_HZ))
    clock_s = even_clock(acc.time_s[0], acc.time_s[-1], result_hz)
    log.notes.append(f"Resampled from about {own_rate_hz:.0f} Hz to an even {result_hz:g} Hz.")
    if own_rate_hz < 19:
        log.warnings.append(f"At {own_rate_hz:.0f} Hz the shape of a step is lost. Record at 50 Hz or more.")
    _warn_of_gaps(acc.time_s, log)

    values = acc.on_clock(clock_s, result_hz) + (
        0 if gravity is None else gravity.on_clock(clock_s, result_hz)
    )
    if apple_sign:
        log.notes.append("Acceleration was negated, from Apple's sign to the course's.")
    others = {
        kind: _other_sensor(streams, kind, clock_s, result_hz, rate_hz, log)
        for kind in ("gyr", "mag", "pressure")
    }
    recording = Recording(
        -values if apple_sign else values,
        result_hz,
        others["gyr"],
        others["mag"],
        others["pressure"],
        source=app_name,
        name=path.stem,
    )
    if not recording.has_gravity:
        log.warnings.append(
            "The acceleration has no gravity. Steps can be counted, but orientation cannot be estimated."
        )
    return replace(
        recording, notes=tuple(dict.fromkeys(log.notes)), warnings=tuple(dict.fromkeys(log.warnings))
    )


def _tables(path: Path) -> list[Table]:
    try:
        with export_files(path) as files:
            return [table for file in files for table in read_tables(file)]
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise DataError(
            f"{path.name} is a damaged or unusual zip ({error}). Send it again, or unpack it."
        ) from None
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise DataError(f"{path.name} has a broken table ({error}). Use the app's own file.") from None
    except OSError as error:
        raise DataError(f"Cannot read {path} ({error.strerror}). Copy it to a folder of your own.") from None


def _survey(tables: list[Table], log: Log) -> tuple[str, dict[str, list[Stream]], bool]:
    """The app's name, its streams by kind, and whether its acceleration has Apple's sign."""
    app, settings = PLAIN, {}
    streams: dict[str, list[Stream]] = {}
    for table in tables:
        own_app = recognise(table)
        for stream in find_streams(table, own_app):
            app = own_app if app is PLAIN else app
            if np.isfinite(stream.values).any():
                streams.setdefault(stream.kind, []).append(stream)
        for heading, column in table.columns.items():
            if heading.key in ("platform", "standardisation") and column.notna().any():
                settings[heading.key] = str(column.dropna().iloc[0]).strip().lower()
    if app.name != "Sensor Logger":
        return app.name, streams, app.apple_sign
    if "platform" not in settings and "total" not in streams:
        log.warnings.append(
            "Metadata.csv is missing, so Android's sign was assumed. From an iPhone, up and down are swapped."
        )
    return app.name, streams, settings.get("platform") == "ios" and settings.get("standardisation") != "true"


def _only(streams: dict[str, list[Stream]], *kinds: str) -> Stream | None:
    found = next((streams[kind] for kind in kinds if kind in streams), [])
    if len(found) > 1:
        raise DataError(
            f"{found[0].origin} and {found[1].origin} hold the same sensor, so this may be several recordings. "
            "Pass one export at a time."
        )
    return found[0] if found else None


def _acceleration(
    streams: dict[str, list[Stream]], name: str, rate_hz: float | None, log: Log
) -> tuple[Samples, Samples | None]:
    """The best source in m/s², and the gravity to add to it, if any."""
    in_two_parts = "linear" in streams and "gravity" in streams
    stream = _only(streams, "total", "acc", *["linear"] * in_two_parts, "raw acc", "linear")
    if stream is None:
        raise DataError(
            f"Found no acceleration in {name}. It needs a table with the headings time, x, y and z, or an export of "
            "phyphox, Sensor Logger, Physics Toolbox, SensorLog, AndroSensor or MATLAB Mobile with the accelerometer on."
        )
    samples = clean(stream, rate_hz, log)
    log.notes.append(f"Acceleration is from {stream.origin}.")
    factor = stream.factor or 1.0
    found = gravity_in(samples.values * factor, max(1.0, mean_rate_hz(samples.time_s)))
    if found in ("g", "milli-g") and stream.kind != "linear":
        factor *= GRAVITY if found == "g" else GRAVITY / 1000
        (log.warnings if stream.factor else log.notes).append(f"By its size the acceleration is in {found}.")
    elif found == "too large":
        raise DataError(
            f"The acceleration in {stream.origin} is far too large. Convert it to m/s² or g, and check the decimal mark."
        )
    elif found == "none" and stream.factor is None and stream.kind != "linear":
        log.warnings.append("The file names no unit of acceleration, so m/s² was assumed.")
    if factor != 1:
        log.notes.append("Acceleration was converted to m/s².")
    gravity = _only(streams, "gravity") if stream.kind == "linear" or found == "none" else None
    if gravity is None:
        return replace(samples, values=samples.values * factor), None
    log.notes.append(f"Gravity was added from {gravity.origin}.")
    pull = clean(gravity, rate_hz, log)
    return replace(samples, values=samples.values * factor), replace(
        pull, values=pull.values * (gravity.factor or 1)
    )


def _other_sensor(
    streams: dict[str, list[Stream]],
    kind: str,
    clock_s: Array,
    result_hz: float,
    rate_hz: float | None,
    log: Log,
) -> Array | None:
    """A fault here costs that sensor, and not the whole recording."""
    try:
        stream = _only(streams, kind, f"raw {kind}")
        if stream is None or not np.nan_to_num(stream.values).any():
            return None
        samples = clean(stream, rate_hz, log)
        uncovered_s = max(0, samples.time_s[0] - clock_s[0]) + max(0, clock_s[-1] - samples.time_s[-1])
        if uncovered_s > max(3, 0.1 * (clock_s[-1] - clock_s[0])):
            raise DataError(f"{stream.origin} covers too little of the acceleration's time.")
        factor = stream.factor or _unnamed_factor(kind, samples.values, log)
        return samples.on_clock(clock_s, result_hz) * factor
    except DataError as error:
        log.warnings.append(f"Left out {kind}: {error}")
        return None


def _unnamed_factor(kind: str, values: Array, log: Log) -> float:
    if kind == "pressure":
        return 10.0 ** round(
            np.log10(1000 / max(abs(float(np.median(values))), 1e-3))
        )  # air is near 1000 hPa
    if kind == "gyr" and np.quantile(np.abs(values), 0.99) > 15:
        log.warnings.append(
            "The gyroscope names no unit. By its size it is in degrees per second, and was converted."
        )
        return np.pi / 180
    return 1.0


def _warn_of_gaps(time_s: Array, log: Log) -> None:
    steps = np.diff(time_s)
    if (count := np.sum(steps > GAP_S)) > 0:
        log.warnings.append(
            f"{count} gap(s) without samples; the longest lasts {steps.max():.1f} s, from "
            f"{time_s[steps.argmax()] - time_s[0]:.1f} s. Gaps are bridged by a straight line, and hold no steps."
        )
