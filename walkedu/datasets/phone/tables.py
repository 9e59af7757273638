"""One reader for every table: text in any common dialect, spreadsheets and Sensor Logger's JSON."""

import codecs
import csv
import io
import json
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from walkedu.datasets.phone.files import MAX_IN_MEMORY_BYTES, File, check_archive, check_size
from walkedu.datasets.phone.headings import Heading, names_a_sensor, parse_heading
from walkedu.errors import DataError
from walkedu.validation import Array

_SEPARATORS = (",", ";", "\t", "|", " ")
_HEAD_BYTES, _HEAD_ROWS = 200_000, 60
_SETTINGS = ("platform", "standardisation")


@dataclass(frozen=True)
class Table:
    """The columns that may matter. Places and identifiers are never among them."""

    name: str
    columns: dict[Heading, pd.Series]


def _is_header(headings: list[Heading]) -> bool:
    return names_a_sensor(headings) or {"platform", "version"} <= {heading.key for heading in headings}


def _wanted(headings: list[Heading], name: str) -> dict[int, Heading]:
    wanted = {
        place: h
        for place, h in enumerate(headings)
        if not h.key.startswith("loc")
        and (h.stem_and_axis or h.is_time or h.is_pressure or h.key in _SETTINGS)
    }
    if len(set(wanted.values())) < len(wanted):
        twice = next(h for h in wanted.values() if headings.count(h) > 1)
        raise DataError(f"{name} has two columns headed '{twice.key}'. Rename or delete one.")
    return wanted


def _encoding(head: bytes) -> str:
    for mark, encoding in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if head.startswith(mark):
            return encoding
    if head.count(0) > len(head) / 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # only the units' symbols can differ between code pages; numbers cannot
    return "utf-8-sig"


def _cells(line: str, separator: str) -> list[str]:
    return next(
        csv.reader([line.strip() if separator == " " else line], delimiter=separator, skipinitialspace=True),
        [],
    )


def _read_text(file: File, head: bytes) -> Iterator[Table]:
    encoding = _encoding(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, "replace").replace("\0", ""))[:_HEAD_ROWS]
    for number, line in enumerate(line[:20_000] for line in lines):
        for separator in sorted(_SEPARATORS, key=lambda mark: (mark == " ", -line.count(mark))):
            headings = [parse_heading(cell) for cell in _cells(line, separator)]
            sample = [_cells(row[:20_000], separator) for row in lines[number + 1 :]]
            if _is_header(headings) and any(len(row) > 1 for row in sample or [["", ""]]):
                yield _read_rows(file, encoding, separator, number + 1, headings, sample)
                return


def _read_rows(
    file: File, encoding: str, separator: str, skip: int, headings: list[Heading], sample: list[list[str]]
) -> Table:
    if any("".join(row[len(headings) :]).strip() for row in sample):
        raise DataError(
            f"{file.name} has rows with more cells than its header. If commas mark both the decimals and the "
            "columns, export it again with semicolons."
        )
    wanted = _wanted(headings, file.name)
    has_comma = any(
        re.fullmatch(r"-?\d+,\d+([eE].*)?", row[place])
        for row in sample
        for place in wanted
        if place < len(row)
    )
    with file.open() as raw, io.TextIOWrapper(raw, encoding, "replace") as text:
        for _ in range(skip):
            text.readline()
        parts = pd.read_csv(
            text, sep=r"\s+" if separator == " " else separator, decimal="," if has_comma else ".", header=None,
            names=range(max([len(headings), *map(len, sample)])), usecols=list(wanted), index_col=False,
            skipinitialspace=True, low_memory=False, chunksize=200_000,
        )  # fmt: skip
        frame = pd.concat(parts, ignore_index=True)
    return Table(file.name, {heading: frame[place] for place, heading in wanted.items()})


def _read_spreadsheet(file: File, content: bytes) -> Iterator[Table]:
    if content.startswith(b"PK"):
        check_archive(zipfile.ZipFile(io.BytesIO(content)), file.name, MAX_IN_MEMORY_BYTES)
    try:
        sheets = pd.read_excel(io.BytesIO(content), sheet_name=None, header=None)
    except Exception as error:  # each spreadsheet library has errors of its own
        raise DataError(
            f"{file.name} cannot be opened as a spreadsheet ({error}). Export it again as CSV."
        ) from None
    for sheet, frame in sheets.items():
        for number, row in enumerate(frame.head(_HEAD_ROWS).fillna("").to_numpy()):
            if (
                _is_header(headings := [parse_heading(cell) for cell in row])
                and "location" not in str(sheet).lower()
            ):
                name = (
                    f"{file.name}/{sheet}" if len(sheets) > 1 else f"{PurePosixPath(file.name).stem} {sheet}"
                )
                yield Table(
                    name, {h: frame.iloc[number + 1 :, place] for place, h in _wanted(headings, name).items()}
                )
                break


def _read_json(file: File, content: bytes) -> Iterator[Table]:
    try:
        entries = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise DataError(f"{file.name} is not valid JSON ({error}). Export it again.") from None
    by_sensor: dict[str, list[dict[str, Any]]] = {}
    for entry in entries if isinstance(entries, list) else []:
        if isinstance(entry, dict):
            by_sensor.setdefault(str(entry.get("sensor", "")), []).append(entry)
    for sensor, rows in by_sensor.items():
        frame = pd.DataFrame(rows)
        headings = [parse_heading(column) for column in frame]
        if _is_header(headings) and not sensor.lower().startswith(
            ("watch", "wrist", "headphone", "orientation")
        ):
            yield Table(
                f"{file.name}/{sensor}",
                {h: frame.iloc[:, place] for place, h in _wanted(headings, sensor).items()},
            )


def read_tables(file: File) -> Iterator[Table]:
    """The tables in ``file`` that hold sensor readings or Sensor Logger's settings. The content decides the format."""
    with file.open() as raw:
        head = raw.read(_HEAD_BYTES)
    if head.startswith(b"MATLAB"):
        raise DataError(
            f"{file.name} is a MAT file, whose timetables only MATLAB can read. In MATLAB, export CSV instead: "
            "writetimetable(Acceleration, 'acceleration.csv')."
        )
    is_json = re.match(r"\s*(\[\s*\{|\{)", head[:400].decode(_encoding(head), "replace"))
    if not is_json and not head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield from _read_text(file, head)
        return
    check_size(file.name, file.size, MAX_IN_MEMORY_BYTES)
    with file.open() as raw:
        yield from (_read_json if is_json else _read_spreadsheet)(file, raw.read())


def as_floats(column: pd.Series) -> Array:
    """NaN stands for every cell that is not a finite number."""
    if not pd.api.types.is_numeric_dtype(column):
        text = (
            column.astype(str)
            .str.normalize("NFKC")
            .str.strip()
            .str.replace("\N{MINUS SIGN}", "-")
            .str.replace(",", ".")
        )
        column = pd.to_numeric(text, errors="coerce")
    values = column.to_numpy(dtype=np.float64, na_value=np.nan)
    return np.where(np.isfinite(values), values, np.nan)
