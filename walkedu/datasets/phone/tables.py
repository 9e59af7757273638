"""One reader for every table: text in any common dialect, spreadsheets, JSON and SQLite."""

import codecs
import csv
import io
import json
import re
import sqlite3
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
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

MAX_NESTING = 20  # brackets within brackets, in JSON
MAX_TABLES = 100  # in one file
_SEPARATORS = ("\t", ";", "|", ",", " ")
# The layout is chosen from the head of a file, which is at most this large.
_HEAD_BYTES = 200_000
_HEAD_ROWS = layouts.MAX_PREAMBLE + layouts.SAMPLE_ROWS
_LONGEST_LINE = 20_000
_LONGEST_PREAMBLE_LINE = 300
_MOST_HEADINGS_SHOWN = 20
_ALL_BUT_BRACKETS = re.compile(
    r'"(?:[^"\\]|\\.)*+"?|[^\[\]{}"]++'
)  # a JSON string, or other text without any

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
    if head.count(0) > len(head) / 3:  # in UTF-16, every second byte of a digit or a Latin letter is zero
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Numbers are alike in all code pages. Only WitMotion's Chinese headings matter.
        return "gb18030" if "加速度".encode("gb18030") in head else "cp1252"
    return "utf-8-sig"


def _cells(line: str, separator: str) -> list[str]:
    line = line[:_LONGEST_LINE]
    if separator == " ":
        line = line.strip()
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _quoted(heading: str) -> str:
    remark = f" (over {MAX_HEADING} characters)" if len(heading) > MAX_HEADING else ""
    return f"{heading[:40]!r}{remark}"


def _describe(name: str, readings: Sequence[layouts.Rows]) -> str:
    """What the head of a table holds, for a refusal to quote."""
    candidates = [layouts.headings_seen(rows) for rows in readings]
    headings = max(candidates, key=lambda found: min(len(found), 3))  # the first with three, if any has
    if not headings:
        has_content = any(any(row) for row in readings[0])
        return f"{name} has no row of headings above its numbers" if has_content else f"{name} is empty"
    shown = ", ".join(_quoted(heading) for heading in headings[:_MOST_HEADINGS_SHOWN])
    rest = " and more" if len(headings) > _MOST_HEADINGS_SHOWN else ""
    return f"{name} has the headings {shown}{rest}"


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


def _head_lines(head: bytes, encoding: str) -> list[str]:
    text = head.decode(encoding, "replace").replace("\0", "")
    return re.split(r"\r\n|\r|\n", text, maxsplit=_HEAD_ROWS)[:_HEAD_ROWS]


def _readings(lines: list[str]) -> dict[str, layouts.Rows]:
    """The lines cut into cells, once for each separator that occurs in them."""
    text = "".join(lines)
    separators = [separator for separator in _SEPARATORS if separator in text] or [","]
    readings: dict[str, layouts.Rows] = {}
    for separator in separators:
        readings[separator] = [_cells(line, separator) for line in lines]
    return readings


def _decimal_mark(sample: layouts.Rows, places: list[int]) -> str:
    for row in sample:
        cells = [row[place] for place in places if place < len(row)]
        if any(re.fullmatch(r"-?\d+,\d+([eE].*)?", cell) for cell in cells):
            return ","
    return "."


def _read_body(
    file: File, encoding: str, separator: str, layout: layouts.Layout, sample: layouts.Rows
) -> dict[Heading, pd.Series]:
    """The wanted columns of a whole text file, whose first rows of data are ``sample``."""
    width = min(max(len(row) for row in sample), layouts.MAX_COLUMNS)
    places = [place for place in layout.wanted if place < width]
    with file.open() as raw, io.TextIOWrapper(raw, encoding, "replace") as text:
        for _ in range(layout.start):
            text.readline()
        chunks = pd.read_csv(
            text,
            sep=r"\s+" if separator == " " else separator,
            decimal=_decimal_mark(sample, places),
            header=None,
            names=range(width),
            usecols=places,
            index_col=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=200_000,
        )
        frame = pd.concat(chunks, ignore_index=True)
    return {layout.wanted[place]: frame[place] for place in sorted(places)}


def _read_text(file: File, head: bytes, columns: Sequence[str], seen: list[str]) -> Iterator[Table]:
    encoding = _encoding(head)
    lines = _head_lines(head, encoding)
    readings = _readings(lines)
    found = _layout(file.name, list(readings.values()), columns, seen)
    if found is None:
        return
    chosen, layout = found
    separator = list(readings)[chosen]

    sample = readings[separator][layout.start :][: layouts.SAMPLE_ROWS]
    if any("".join(row[layout.width :]).strip() for row in sample):
        raise DataError(
            f"{file.name} has rows with more cells than its header. If commas mark both the decimals and the "
            "columns, export it again with semicolons."
        )
    if not any("".join(row).strip() for row in sample):
        seen[-1] += ", and no rows"
        return

    preamble = "\n".join(line[:_LONGEST_PREAMBLE_LINE] for line in lines[: layout.start])
    yield Table(file.name, _read_body(file, encoding, separator, layout, sample), preamble, layout.doubt)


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
        # Only what follows the last slash hints at the sensor. Beside a lone sheet, the file's name may too.
        name = f"{file.name}/{sheet}" if len(sheets) > 1 else f"{PurePosixPath(file.name).stem} {sheet}"
        yield name, frame


def _flat(entry: dict[str, Any]) -> dict[str, Any]:
    """{"values": {"x": 1}} gives {" x": 1}, and {"acc": [1, 2, 3]} gives {"acc 0": 1, ...}."""
    flat: dict[str, Any] = {}
    for key, value in entry.items():
        if isinstance(value, dict):
            prefix = "" if key == "values" else key
            inner: Iterable[tuple[Any, Any]] = value.items()
        elif isinstance(value, list):
            prefix = key
            inner = enumerate(value[:4])
        else:
            flat[key] = value
            continue
        for name, item in inner:
            if not isinstance(item, dict | list):  # anything deeper is left out
                flat[f"{prefix} {name}"] = item
    return flat


def _nesting(text: str) -> int:
    """How deep the brackets of a piece of JSON go."""
    brackets = np.frombuffer(_ALL_BUT_BRACKETS.sub("", text).encode(), np.uint8)
    opens = np.isin(brackets, list(b"[{"))
    depths = np.cumsum(np.where(opens, 1, -1))
    return depths.max(initial=0)


def _parse_json(name: str, text: str) -> Any:
    """One JSON value, or a list if each line holds an object."""
    too_deep = f"{name} nests its brackets over {MAX_NESTING} deep, so it is no sensor export. Export CSV."
    if _nesting(text[:_HEAD_BYTES]) > MAX_NESTING:
        raise DataError(too_deep)
    has_one_object_a_line = re.match(r"\s*\{.*\}\s*\n\s*\{", text[:_LONGEST_LINE])
    try:
        if has_one_object_a_line:
            return [json.loads(line) for line in text.split("\n") if line.strip()]
        return json.loads(text)
    except RecursionError:  # the deep part lay beyond the head
        raise DataError(too_deep) from None
    except ValueError as error:
        raise DataError(f"{name} is not valid JSON ({error}). Export it again.") from None


def _json(file: File, content: bytes) -> Frames:
    text = content.decode(_encoding(content[:_HEAD_BYTES]), "replace")
    entries = _parse_json(file.name, text)
    if isinstance(entries, dict):  # the samples are then the longest list in it
        lists = [value for value in entries.values() if isinstance(value, list)]
        entries = max(lists, key=len, default=[])

    by_sensor: dict[str, list[dict[str, Any]]] = {}
    for entry in entries:
        if isinstance(entry, dict):
            sensor = str(entry.pop("sensor", "") or entry.pop("name", ""))[:MAX_HEADING]
            by_sensor.setdefault(sensor, []).append(_flat(entry))

    for sensor, samples in by_sensor.items():
        header = list(samples[0])[:MAX_TABLES]
        rows: list[list[Any]] = [header]
        for sample in samples:
            rows.append([sample.get(key) for key in header])
        yield f"{file.name}/{sensor}".rstrip("/"), pd.DataFrame(rows, dtype=object)


def _sqlite_table(database: sqlite3.Connection, name: str) -> pd.DataFrame:
    quoted_name = name.replace('"', '""')
    rows = database.execute(f'SELECT * FROM "{quoted_name}"')
    header = [column[0] for column in rows.description]
    return pd.DataFrame([header, *map(list, rows)], dtype=object)


def _sqlite(file: File, content: bytes) -> Frames:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 are set to say that no write-ahead log lies beside the file.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            listed = database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'").fetchall()
            for name, definition in listed:
                is_computed = re.search(r"\b(virtual|as)\b", definition, re.IGNORECASE)
                if not is_computed:  # only stored values are read
                    yield f"{file.name}/{name}", _sqlite_table(database, name)
    except (sqlite3.Error, UnicodeError, TypeError) as error:
        raise DataError(
            f"{file.name} is an SQLite database that cannot be read ({error}). Export CSV."
        ) from None


def _reader_of_frames(head: bytes) -> Callable[[File, bytes], Frames] | None:
    """The function that reads a file that begins so; None if it is plain text."""
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):  # .xlsx and .xls
        return _sheets
    if head.startswith(b"SQLite format 3"):
        return _sqlite
    beginning = head[:400].decode(_encoding(head), "replace")
    if re.match(r"\s*(\[\s*[\[{]|\{)", beginning):
        return _json
    return None


def _table_in_frame(name: str, frame: pd.DataFrame, columns: Sequence[str], seen: list[str]) -> Table | None:
    if holds_places(name):
        return None
    rows = [list(map(str, row)) for row in frame.head(_HEAD_ROWS).fillna("").to_numpy()]
    found = _layout(name, [rows], columns, seen)
    if found is None:
        return None
    _, layout = found
    body = frame.iloc[layout.start :].reset_index(drop=True)
    wanted = {layout.wanted[place]: body.iloc[:, place] for place in sorted(layout.wanted)}
    preamble = "\n".join(" ".join(row)[:_LONGEST_PREAMBLE_LINE] for row in rows[: layout.start])
    return Table(name, wanted, preamble, layout.doubt)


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
    read_frames = _reader_of_frames(head)
    if read_frames is None:
        yield from _read_text(file, head, columns, seen)
        return

    check_size(file.name, file.size, MAX_IN_MEMORY_BYTES)
    with file.open() as raw:
        content = raw.read()
    for name, frame in islice(read_frames(file, content), MAX_TABLES):
        if table := _table_in_frame(name, frame, columns, seen):
            yield table


def as_floats(column: pd.Series) -> Array:
    """The numbers in a column. NaN stands for every cell that is not a finite number."""
    if not pd.api.types.is_numeric_dtype(column):
        text = column.astype(str).str.slice(0, 64).str.normalize("NFKC")
        text = text.str.replace(" ", "").str.replace("\N{MINUS SIGN}", "-").str.replace(",", ".")
        column = pd.to_numeric(text, errors="coerce")
    values = column.to_numpy(dtype=np.float64, na_value=np.nan)
    return np.where(np.abs(values) < 1e30, values, np.nan)  # anything larger would overflow later
