"""What an export holds: its app, the streams of one device, its pauses, and what is left out."""

import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from walkedu.datasets.phone import physics
from walkedu.datasets.phone.apps import PLAIN, App, Stream, find_streams, recognise
from walkedu.datasets.phone.cleaning import Log
from walkedu.datasets.phone.files import export_files
from walkedu.datasets.phone.headings import UNITS
from walkedu.datasets.phone.layouts import NAME_THE_COLUMNS
from walkedu.datasets.phone.splitting import split_rows
from walkedu.datasets.phone.tables import Table, as_floats, read_tables
from walkedu.errors import DataError
from walkedu.validation import Array

ACCELERATIONS = ("total", "acc", "raw acc", "linear")  # the better first
_LOGGER_DEVICES = {"phone", "watch", "headphone"}  # those that Sensor Logger can record at once
_CHOOSE = "--device NAME on the command line, or device= in Python"


@dataclass(frozen=True)
class Survey:
    """``settings`` are Sensor Logger's, from its metadata."""

    app: App
    streams: list[Stream]
    settings: dict[str, str]
    other_parts: list[str]


def listed(names: Iterable[str], most: int = 12, joint: str = ", ") -> str:
    """The ``names`` for a message: each once, and at ``most`` so many."""
    names = list(dict.fromkeys(names))
    text = joint.join(names[:most])
    if len(names) > most:
        text += f" and {len(names) - most} more"
    return text


def _tables(path: Path, columns: Sequence[str], seen: list[str], parts: list[str]) -> list[Table]:
    """A table for each sensor or device. ``parts`` gets the files that gave none, and ``seen`` why."""
    try:
        with export_files(path, parts) as files:
            for name in parts:
                cure = ". Unpack it" if name.endswith(".zip") else ""
                seen.append(f"{name} was not opened{cure}")
            by_file = {file.name: list(read_tables(file, columns, seen)) for file in files}
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        raise DataError(
            f"{path.name} is a damaged or unusual zip ({error}). Send it again, or unpack it."
        ) from None
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        raise DataError(
            f"{path.name} has a broken table ({str(error)[:200]}). Use the app's own file."
        ) from None
    except OSError as error:
        raise DataError(f"Cannot read {path} ({error.strerror}). Copy it to a folder of your own.") from None

    tables = []
    for name, own_tables in by_file.items():
        tables += own_tables
        if not own_tables and "meta/" not in name:
            parts.append(name.split("/")[-1])

    headed = [table for table in tables if "no header" not in table.doubt]
    split: list[Table] = []
    for table in headed or tables:  # bare numbers are read only if there is nothing better
        split += split_rows(table)
    return split


def _pauses(table: Table) -> list[str]:
    """phyphox stops its clock during a pause, and lists the wall clock's times apart."""
    by_key = {heading.key: column for heading, column in table.columns.items()}
    if not {"event", "experimenttime", "systemtime"} <= set(by_key):
        return []
    events = by_key["event"].astype(str).str.upper().to_numpy()
    own_s = as_floats(by_key["experimenttime"])
    wall_s = as_floats(by_key["systemtime"])
    rows = np.flatnonzero((events[:-1] == "PAUSE") & (events[1:] == "START"))
    return [f"{round(wall_s[row + 1] - wall_s[row], 1):g} s at {round(own_s[row], 1):g} s" for row in rows]


def _shows_gravity(values: Array) -> bool:
    """Whether ``values`` have the size of gravity in some unit, and vary, as gravity alone would not."""
    gravity = physics.gravity_size(values, rate_hz=50)  # the clock is not read yet, and a guess will do
    sizes = np.linalg.norm(values, axis=1)
    return physics.acceleration_unit(gravity) is not None and sizes.std() > 1e-3 * sizes.mean()


def _as_acceleration(streams: list[Stream], unit_is_given: bool, log: Log) -> list[Stream]:
    """A name is only a hint. If none promises acceleration, it is the stream in which gravity shows."""
    for stream in streams:
        values = stream.values[np.isfinite(stream.values).all(axis=1)]
        if not stream.hinted or len(values) < 4:
            continue
        if _shows_gravity(values) or (unit_is_given and len(streams) == 1):
            log.notes.append(f"Whatever its name, {described(stream)} was taken as the acceleration.")
            unit = {"gauss": "g", "mgauss": "mg"}.get(stream.unit, stream.unit)
            factor = UNITS[unit][1] if unit in UNITS else None
            others = [other for other in streams if other is not stream]
            return [replace(stream, kind="acc", unit=unit, factor=factor), *others]
    return streams


def described(stream: Stream) -> str:
    return f"'{stream.stem}' in {stream.origin}" if stream.stem else stream.origin


def _rival_accelerations(streams: list[Stream], is_logger: bool) -> list[Stream]:
    """The accelerations of the best kind. Sensor Logger's devices log different kinds, so there all compete."""
    accelerations = [stream for stream in streams if stream.kind in ACCELERATIONS]
    if is_logger:
        return accelerations
    best_kind = min((stream.kind for stream in accelerations), key=ACCELERATIONS.index)
    return [stream for stream in accelerations if stream.kind == best_kind]


def _device_named(wanted: str, devices: list[str], rivals: list[Stream]) -> str:
    """The one device that has this name, or else has it as a part of its own name or of its file's."""
    name = wanted.lower()
    fitting = [device for device in devices if device.lower() == name]
    if not fitting:
        partly = {stream.device for stream in rivals if name in f"{stream.device} {stream.origin}".lower()}
        fitting = list(partly)
    if len(fitting) != 1:
        raise DataError(
            f"The device '{wanted}' fits {len(fitting)} of those in this export: "
            f"{listed(map(repr, devices))}. Name one of them."
        )
    return fitting[0]


def _of_one_device(streams: list[Stream], wanted: str | None, is_logger: bool, log: Log) -> list[Stream]:
    """Two devices must never become one recording."""
    rivals = _rival_accelerations(streams, is_logger)
    devices = list(dict.fromkeys(stream.device for stream in rivals))
    if wanted is not None:
        chosen = _device_named(wanted, devices, rivals)
    elif is_logger and "phone" in devices:
        chosen = "phone"
    elif len(devices) == 1:
        chosen = devices[0]
    else:
        raise DataError(
            f"{listed(stream.origin for stream in rivals)}: there are several devices or recordings, "
            f"{listed(map(repr, devices))}. Pass one export at a time, or choose with {_CHOOSE}."
        )

    others = [device for device in devices if device != chosen]
    if is_logger:
        if others:
            messages = log.notes if wanted else log.warnings
            messages.append(f"Left out the motion of the {' and the '.join(others)}. Choose with {_CHOOSE}.")
        return [stream for stream in streams if stream.device == chosen]
    if others:  # their names may be addresses, which a recording never keeps
        log.notes.append(f"Left out {len(others)} other device(s).")
    return [stream for stream in streams if stream.device not in others]


def _settings(table: Table) -> dict[str, str]:
    """What Sensor Logger's metadata says about the sign and the unit."""
    settings = {}
    for heading, column in table.columns.items():
        if heading.key in ("platform", "standardisation") and column.notna().any():
            settings[heading.key] = str(column.dropna().iloc[0]).strip().lower()
    return settings


def _has_acceleration(streams: list[Stream]) -> bool:
    return any(stream.kind in ACCELERATIONS for stream in streams)


def _no_acceleration(name: str, columns: Sequence[str], seen: list[str], streams: list[Stream]) -> DataError:
    """A refusal that says what was there instead."""
    where = f"{name} under the columns {listed(columns)}" if columns else name
    instead = listed(seen, most=8, joint="; ") or "it holds no tables"
    sentences = [f"Found no acceleration in {where}: {instead}."]

    doubted = listed(described(stream) for stream in streams if stream.hinted)
    if doubted:
        sentences.append(
            f"No gravity shows in {doubted}; if it is an acceleration all the same, name its unit with --unit."
        )
    saw_a_table = any(" has " in phrase for phrase in seen)
    if saw_a_table:
        sentences.append(f"Record with the accelerometer on, or name its columns: {NAME_THE_COLUMNS}.")
    else:
        sentences.append("Export CSV with the accelerometer on.")
    return DataError(" ".join(sentences))


def survey(path: Path, columns: Sequence[str], device: str | None, unit_is_given: bool, log: Log) -> Survey:
    """Look through an export. It is refused unless it holds the acceleration of one device."""
    app = PLAIN
    streams: list[Stream] = []
    settings: dict[str, str] = {}
    seen: list[str] = []
    other_parts: list[str] = []
    for table in _tables(path, columns, seen, other_parts):
        own_app = recognise(table)
        own_streams = [stream for stream in find_streams(table, own_app) if np.isfinite(stream.values).any()]
        streams += own_streams
        settings |= _settings(table)
        if own_streams and app is PLAIN:
            app = own_app
        if own_streams and table.doubt:
            log.warnings.append(f"{table.name}: {table.doubt}. If that is wrong, pass {NAME_THE_COLUMNS}.")
        if pauses := _pauses(table):
            log.warnings.append(
                f"The recording was paused for {listed(pauses)}. "
                "Its clock leaves that time out, and it holds no steps."
            )

    if not _has_acceleration(streams):
        streams = _as_acceleration(streams, unit_is_given, log)
    if not _has_acceleration(streams):
        raise _no_acceleration(path.name, columns, seen, streams)

    devices = {stream.device for stream in streams}
    is_logger = app.name.startswith("Sensor Logger") and devices <= _LOGGER_DEVICES
    return Survey(app, _of_one_device(streams, device, is_logger, log), settings, other_parts)
