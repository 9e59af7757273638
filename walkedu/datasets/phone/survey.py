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

ACCELERATIONS = ("total", "acc", "raw acc", "linear")
_CHOOSE = "--device NAME on the command line, or device= in Python"


@dataclass(frozen=True)
class Survey:
    """``settings`` are Sensor Logger's, from its metadata."""

    app: App
    streams: list[Stream]
    settings: dict[str, str]
    other_parts: list[str]


def listed(names: Iterable[str], most: int = 12, joint: str = ", ") -> str:
    names = list(dict.fromkeys(names))
    return joint.join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _tables(path: Path, columns: Sequence[str], seen: list[str], parts: list[str]) -> list[Table]:
    try:
        with export_files(path, parts) as files:
            seen += [f"{name} was not opened" + ". Unpack it" * name.endswith(".zip") for name in parts]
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
    parts += [name.split("/")[-1] for name, tables in by_file.items() if not tables and "meta/" not in name]
    tables = [table for own in by_file.values() for table in own]
    headed = [table for table in tables if "no header" not in table.doubt]
    return [part for table in headed or tables for part in split_rows(table)]


def _pauses(table: Table) -> list[str]:
    """phyphox stops its clock during a pause, and lists the wall clock's times apart."""
    by_key = {heading.key: column for heading, column in table.columns.items()}
    if not {"event", "experimenttime", "systemtime"} <= set(by_key):
        return []
    events = by_key["event"].astype(str).str.upper().to_numpy()
    own_s, wall_s = as_floats(by_key["experimenttime"]), as_floats(by_key["systemtime"])
    rows = np.flatnonzero((events[:-1] == "PAUSE") & (events[1:] == "START"))
    return [f"{round(wall_s[row + 1] - wall_s[row], 1):g} s at {round(own_s[row], 1):g} s" for row in rows]


def _as_acceleration(streams: list[Stream], unit_is_given: bool, log: Log) -> list[Stream]:
    """A name is only a hint. If none promises acceleration, it is the stream in which gravity shows."""
    for stream in streams:
        values = stream.values[np.isfinite(stream.values).all(axis=1)]
        if not stream.hinted or len(values) < 4:
            continue
        size = np.linalg.norm(values, axis=1)
        shows = (
            physics.acceleration_unit(physics.gravity_size(values, 50)) and size.std() > 1e-3 * size.mean()
        )
        if shows or (unit_is_given and len(streams) == 1):
            log.notes.append(f"Whatever its name, {described(stream)} was taken as the acceleration.")
            unit = {"gauss": "g", "mgauss": "mg"}.get(stream.unit, stream.unit)
            found = replace(stream, kind="acc", unit=unit, factor=UNITS[unit][1] if unit in UNITS else None)
            return [found, *(other for other in streams if other is not stream)]
    return streams


def described(stream: Stream) -> str:
    return f"'{stream.stem}' in {stream.origin}" if stream.stem else stream.origin


def _of_one_device(streams: list[Stream], wanted: str | None, is_logger: bool, log: Log) -> list[Stream]:
    moving = [stream for stream in streams if stream.kind in ACCELERATIONS]
    best = [
        s for s in moving if is_logger or s.kind == min((s.kind for s in moving), key=ACCELERATIONS.index)
    ]
    devices = list(dict.fromkeys(stream.device for stream in best))
    if wanted is not None:
        chosen = [d for d in devices if d.lower() == wanted.lower()] or [
            d
            for d in devices
            if any(wanted.lower() in f"{d} {s.origin}".lower() for s in best if s.device == d)
        ]
        if len(chosen) != 1:
            raise DataError(
                f"The device '{wanted}' fits {len(chosen)} of those in this export: {listed(map(repr, devices))}. Name one of them."
            )
    elif len(devices) > 1 and not (is_logger and "phone" in devices):
        raise DataError(
            f"{listed(s.origin for s in best)}: there are several devices or recordings, {listed(map(repr, devices))}. "
            f"Pass one export at a time, or choose with {_CHOOSE}."
        )
    else:
        chosen = ["phone"] if "phone" in devices else devices
    others = [device for device in devices if device != chosen[0]]
    if others and is_logger:
        (log.notes if wanted else log.warnings).append(
            f"Left out the motion of the {' and the '.join(others)}. Choose with {_CHOOSE}."
        )
    elif others:  # their names may be addresses, which a recording never keeps
        log.notes.append(f"Left out {len(others)} other device(s).")
    return [
        stream
        for stream in streams
        if stream.device not in others and (not is_logger or stream.device == chosen[0])
    ]


def survey(path: Path, columns: Sequence[str], device: str | None, unit_is_given: bool, log: Log) -> Survey:
    app, settings, streams, seen, parts = PLAIN, {}, [], [], []  # type: ignore[var-annotated]
    for table in _tables(path, columns, seen, parts):
        own_app = recognise(table)
        found = [stream for stream in find_streams(table, own_app) if np.isfinite(stream.values).any()]
        app, streams = own_app if found and app is PLAIN else app, streams + found
        if table.doubt and found:
            log.warnings.append(f"{table.name}: {table.doubt}. If that is wrong, pass {NAME_THE_COLUMNS}.")
        if pauses := _pauses(table):
            log.warnings.append(
                f"The recording was paused for {listed(pauses)}. Its clock leaves that time out, and it holds no steps."
            )
        for heading, column in table.columns.items():
            if heading.key in ("platform", "standardisation") and column.notna().any():
                settings[heading.key] = str(column.dropna().iloc[0]).strip().lower()
    if not any(stream.kind in ACCELERATIONS for stream in streams):
        streams = _as_acceleration(streams, unit_is_given, log)
    if not any(stream.kind in ACCELERATIONS for stream in streams):
        cure = "Export CSV with the accelerometer on."
        if any(" has " in phrase for phrase in seen):
            cure = f"Record with the accelerometer on, or name its columns: {NAME_THE_COLUMNS}."
        doubted = listed(described(stream) for stream in streams if stream.hinted)
        raise DataError(
            f"Found no acceleration in {path.name}{f' under the columns {listed(columns)}' * bool(columns)}: {listed(seen, 8, '; ') or 'it holds no tables'}. "
            + f"No gravity shows in {doubted}; if it is an acceleration all the same, name its unit with --unit. "
            * bool(doubted)
            + cure
        )
    is_logger = app.name.startswith("Sensor Logger") and {s.device for s in streams} <= {
        "phone",
        "watch",
        "headphone",
    }
    return Survey(app, _of_one_device(streams, device, is_logger, log), settings, parts)
