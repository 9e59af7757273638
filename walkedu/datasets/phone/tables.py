"""One reader for every table: text in any common dialect, spreadsheets, JSON and SQLite."""

import codecs
import csv
import io
import json
import re
import sqlite3
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from walkedu.datasets.phone import layouts
from walkedu.datasets.phone.files import (
    MAX_IN_MEMORY_BYTES,
    File,
    check_archive,
    check_size,
    foreign_format,
    holds_places,
)
from walkedu.datasets.phone.headings import MAX_HEADING, Heading
from walkedu.errors import DataError
from walkedu.validation import Array

MAX_NESTING, MAX_TABLES = 20, 100
_SEPARATORS = ("\t", ";", "|", ",", " ")
_HEAD_BYTES, _HEAD_ROWS, _LONGEST_LINE = 200_000, layouts.MAX_PREAMBLE + layouts.SAMPLE_ROWS, 20_000

Frames = Iterator[tuple[str, pd.DataFrame]]  # named, with any header still among the rows


@dataclass(frozen=True)
class Table:
    """The columns that may matter. Places are never among them. ``device`` is set once its rows are split."""

    name: str
    columns: dict[Heading, pd.Series]
    preamble: str = ""
    doubt: str = ""
    device: str = ""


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
    except (
        UnicodeDecodeError
    ):  # numbers are alike in all code pages; only WitMotion's Chinese headings matter
        return "gb18030" if "加速度".encode("gb18030") in head else "cp1252"
    return "utf-8-sig"


def _cells(line: str, separator: str) -> list[str]:
    line = line[:_LONGEST_LINE].strip() if separator == " " else line[:_LONGEST_LINE]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _describe(name: str, readings: Sequence[layouts.Rows]) -> str:
    headings = max(map(layouts.headings_seen, readings), key=lambda found: min(len(found), 3))
    if not headings:
        return (
            f"{name} has no row of headings above its numbers"
            if any(map(any, readings[0]))
            else f"{name} is empty"
        )
    shown = [
        repr(h[:40]) + f" (over {MAX_HEADING} characters)" * (len(h) > MAX_HEADING) for h in headings[:20]
    ]
    return f"{name} has the headings {', '.join(shown)}{' and more' * (len(headings) > 20)}"


def _layout(
    name: str, readings: Sequence[layouts.Rows], columns: Sequence[str], seen: list[str]
) -> tuple[int, layouts.Layout] | None:
    """Which of several ``readings`` of the first rows makes a table, and how."""
    for number, rows in enumerate(readings):
        if layout := layouts.with_header(rows, name, columns):
            seen.append(_describe(name, [rows]))
            return number, layout
    seen.append(_describe(name, readings))
    for number, rows in enumerate(readings):
        if len(layouts.headings_seen(rows)) < 3 and (layout := layouts.without_header(rows, columns)):
            return number, layout
    return None


def _read_text(file: File, head: bytes, columns: Sequence[str], seen: list[str]) -> Iterator[Table]:
    encoding = _encoding(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, "replace").replace("\0", ""), maxsplit=_HEAD_ROWS)[
        :_HEAD_ROWS
    ]
    separators = [mark for mark in _SEPARATORS if any(mark in line for line in lines)] or [","]
    readings = [[_cells(line, mark) for line in lines] for mark in separators]
    if not (found := _layout(file.name, readings, columns, seen)):
        return
    separator, layout = separators[found[0]], found[1]
    sample = readings[found[0]][layout.start :][: layouts.SAMPLE_ROWS]
    if any("".join(row[layout.width :]).strip() for row in sample):
        raise DataError(
            f"{file.name} has rows with more cells than its header. If commas mark both the decimals and the "
            "columns, export it again with semicolons."
        )
    if not any("".join(row).strip() for row in sample):
        seen[-1] += ", and no rows"
        return
    width = min(max(map(len, sample)), layouts.MAX_COLUMNS)
    wanted = {place: heading for place, heading in layout.wanted.items() if place < width}
    has_comma = any(
        re.fullmatch(r"-?\d+,\d+([eE].*)?", row[place])
        for row in sample
        for place in wanted
        if place < len(row)
    )
    with file.open() as raw, io.TextIOWrapper(raw, encoding, "replace") as text:
        for _ in range(layout.start):
            text.readline()
        parts = pd.read_csv(
            text, sep=r"\s+" if separator == " " else separator, decimal="," if has_comma else ".", header=None,
            names=range(width), usecols=list(wanted), index_col=False, skipinitialspace=True, low_memory=False, chunksize=200_000,
        )  # fmt: skip
        frame = pd.concat(parts, ignore_index=True)
    preamble = "\n".join(line[:300] for line in lines[: layout.start])
    yield Table(
        file.name,
        {heading: frame[place] for place, heading in sorted(wanted.items())},
        preamble,
        layout.doubt,
    )


def _sheets(file: File, content: bytes) -> Frames:
    if content.startswith(b"PK"):
        check_archive(zipfile.ZipFile(io.BytesIO(content)), file.name, MAX_IN_MEMORY_BYTES)
    try:
        sheets = pd.read_excel(io.BytesIO(content), sheet_name=None, header=None)
    except Exception as error:  # each spreadsheet library has errors of its own
        raise DataError(
            f"{file.name} cannot be opened as a spreadsheet ({error}). Export it again as CSV."
        ) from None
    for sheet, frame in sheets.items():
        yield f"{file.name}/{sheet}" if len(sheets) > 1 else f"{PurePosixPath(file.name).stem} {sheet}", frame


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    """{"values": {"x": 1}} gives {"x": 1}, and {"acc": [1, 2, 3]} gives {"acc 0": 1, ...}."""
    flat: dict[str, Any] = {}
    for key, value in entry.items():
        if isinstance(value, dict | list):
            inner = value.items() if isinstance(value, dict) else enumerate(value[:4])
            flat |= {
                f"{key if key != 'values' or isinstance(value, list) else ''} {name}": v
                for name, v in inner
                if not isinstance(v, dict | list)
            }
        else:
            flat[key] = value
    return flat


def _json(file: File, content: bytes) -> Frames:
    text = content.decode(_encoding(content[:_HEAD_BYTES]), "replace")
    brackets = np.frombuffer(
        re.sub(r'"(?:[^"\\]|\\.)*+"?|[^\[\]{}"]++', "", text[:_HEAD_BYTES]).encode(), np.uint8
    )
    try:
        if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > MAX_NESTING:
            raise RecursionError
        one_a_line = re.match(r"\s*\{.*\}\s*\n\s*\{", text[:_LONGEST_LINE])
        entries = (
            [json.loads(line) for line in text.split("\n") if line.strip()]
            if one_a_line
            else json.loads(text)
        )
    except RecursionError:
        raise DataError(
            f"{file.name} nests its brackets over {MAX_NESTING} deep, so it is no sensor export. Export CSV."
        ) from None
    except ValueError as error:
        raise DataError(f"{file.name} is not valid JSON ({error}). Export it again.") from None
    if isinstance(entries, dict):
        entries = max((value for value in entries.values() if isinstance(value, list)), key=len, default=[])
    by_sensor: dict[str, list[dict[str, Any]]] = {}
    for entry in (entry for entry in entries if isinstance(entry, dict)):
        by_sensor.setdefault(str(entry.pop("sensor", "") or entry.pop("name", ""))[:MAX_HEADING], []).append(
            _flat(entry)
        )
    for sensor, rows in by_sensor.items():
        keys = list(rows[0])[:MAX_TABLES]
        yield (
            f"{file.name}/{sensor}".rstrip("/"),
            pd.DataFrame([keys, *([row.get(key) for key in keys] for row in rows)], dtype=object),
        )


def _sqlite(file: File, content: bytes) -> Frames:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(
                content[:18] + b"\1\1" + content[20:]
            )  # as if it had no write-ahead log beside it
            listed = database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'").fetchall()
            for name, definition in listed:
                if not re.search(
                    r"\b(virtual|as)\b", definition, re.IGNORECASE
                ):  # stored values only, nothing computed
                    rows = database.execute('SELECT * FROM "{}"'.format(name.replace('"', '""')))
                    yield (
                        f"{file.name}/{name}",
                        pd.DataFrame(
                            [[column[0] for column in rows.description], *map(list, rows)], dtype=object
                        ),
                    )
    except (sqlite3.Error, UnicodeError, TypeError) as error:
        raise DataError(
            f"{file.name} is an SQLite database that cannot be read ({error}). Export CSV."
        ) from None


def read_tables(file: File, columns: Sequence[str] = (), seen: list[str] | None = None) -> Iterator[Table]:
    """The tables in ``file`` that hold sensor readings or an app's settings. The content decides the format.

    ``seen`` gets a phrase on each thing that was looked at, for a refusal to quote.
    """
    seen = [] if seen is None else seen
    with file.open() as raw:
        head = raw.read(_HEAD_BYTES)
    if foreign := foreign_format(head):
        seen.append(f"{file.name} is {foreign}")
        return
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        frames = _sheets
    elif head.startswith(b"SQLite format 3"):
        frames = _sqlite
    elif re.match(r"\s*(\[\s*[\[{]|\{)", head[:400].decode(_encoding(head), "replace")):
        frames = _json
    else:
        yield from _read_text(file, head, columns, seen)
        return
    check_size(file.name, file.size, MAX_IN_MEMORY_BYTES)
    with file.open() as raw:
        content = raw.read()
    for name, frame in islice(frames(file, content), MAX_TABLES):
        rows = [[str(cell) for cell in row] for row in frame.head(_HEAD_ROWS).fillna("").to_numpy()]
        if not holds_places(name) and (found := _layout(name, [rows], columns, seen)):
            wanted, body = (
                sorted(found[1].wanted.items()),
                frame.iloc[found[1].start :].reset_index(drop=True),
            )
            preamble = "\n".join(" ".join(row)[:300] for row in rows[: found[1].start])
            yield Table(
                name, {heading: body.iloc[:, place] for place, heading in wanted}, preamble, found[1].doubt
            )


def as_floats(column: pd.Series) -> Array:
    """NaN stands for every cell that is not a finite number."""
    if not pd.api.types.is_numeric_dtype(column):
        text = column.astype(str).str.slice(0, 64).str.normalize("NFKC").str.replace(" ", "")
        column = pd.to_numeric(text.str.replace("\N{MINUS SIGN}", "-").str.replace(",", "."), errors="coerce")
    values = column.to_numpy(dtype=np.float64, na_value=np.nan)
    return np.where(np.abs(values) < 1e30, values, np.nan)
