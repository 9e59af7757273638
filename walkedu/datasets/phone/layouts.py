"""Finding a table's header among its first rows, and the columns that are worth reading."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from walkedu.datasets.phone.headings import UNITS, Heading, names_a_sensor, parse_heading, parse_unit, triples
from walkedu.errors import DataError, InputError

MAX_PREAMBLE, MAX_COLUMNS, SAMPLE_ROWS = 200, 1000, 60
NAME_THE_COLUMNS = "--columns TIME,X,Y,Z, by heading or by number (columns= in Python)"
SETTINGS = ("platform", "standardisation", "event")
LABEL = re.compile(
    r"sensor|device|type$|^(name|kind|stream|source|id|node|imu(id)?|mac|address|subject(id)?|participant(id)?|user(id)?)$"
)
_PRIVATE = re.compile(r"^(location|gps|lat|lon|lng)")
_VALUE = re.compile(r"[-+\N{MINUS SIGN}]?[\d.,]+([eE][-+\N{MINUS SIGN}]?\d+)?|nan", re.IGNORECASE)
_CLOCK = re.compile(r"[^:]{0,30}\d:\d\d?.{0,50}")
_MOST_CELLS = 5000  # that are tried as headings in one reading of one file
_ROLES = [f"{sensor}{axis}" for sensor in ("acc", "gyr", "mag") for axis in "xyz"]

Rows = Sequence[Sequence[str]]


@dataclass(frozen=True)
class Layout:
    """``start`` is the first row of data. ``doubt`` tells the user what had to be assumed."""

    start: int
    width: int
    wanted: dict[int, Heading]
    doubt: str = ""


def _is_value(cell: str) -> bool:
    return bool(_VALUE.fullmatch(cell.strip()) or _CLOCK.fullmatch(cell))


def _is_data(row: Sequence[str]) -> bool:
    return sum(map(_is_value, row[:50])) >= 2


def _filled(rows: Rows) -> Rows:
    return [row for row in rows if "".join(row).strip()]


def _headers(rows: Rows) -> Iterator[tuple[int, list[Heading]]]:
    """Each row of words that is followed by data, with where that data starts. A row of units is merged in."""
    cells = 0
    for number, row in enumerate(rows[: MAX_PREAMBLE + 1]):
        filled = sum(bool(cell.strip()) for cell in row)
        if not 1 < filled <= len(row) <= MAX_COLUMNS or 2 * sum(map(_is_value, row)) >= filled:
            continue
        if (cells := cells + len(row)) > _MOST_CELLS:
            return
        headings, start = [parse_heading(cell) for cell in row], number + 1
        units = [
            parse_unit(cell[:20].strip("()[] "))
            for below in rows[start : start + 1]
            for cell in below[: len(row)]
        ]
        is_filler = (
            len(units) == len(row)
            and any(units)
            and not any(map(_is_value, units))
            and max(map(len, units)) < 5
        )
        if sum(unit in UNITS for unit in units) >= 3 or (
            is_filler and not set("xyz") <= set(units) and triples(headings)
        ):
            headings[: len(units)] = [
                h._replace(unit=h.unit or u * (u in UNITS)) for h, u in zip(headings, units, strict=False)
            ]
            start += 1
        below = [_is_data(row) for row in _filled(rows[start : start + SAMPLE_ROWS])[:5]]
        if (sum(below) >= 0.6 * len(below) and all(below[:1])) or {"platform", "version"} <= {
            h.key for h in headings
        }:
            yield start, headings


def _with_axes(headings: list[Heading]) -> tuple[list[Heading], str]:
    """Three columns that end in numbers, or a gyroscope's in yaw, pitch and roll, become x, y and z in their order."""
    groups: dict[str, list[int]] = {}
    for place, h in enumerate(headings):
        numbered = re.fullmatch(r"(values?|val|v|data|acc[a-z]*|gyr[a-z]*|mag[a-z]*)[0-3]", h.key)
        stem, angles = re.subn("yaw|pitch|roll", "", h.key)
        if numbered or (angles and (h.quantity == "gyr" or re.search("gyr|rate", stem))):
            groups.setdefault(numbered[1] if numbered else stem, []).append(place)
    headings, doubts = list(headings), []
    for stem, places in groups.items():
        if len(places) == 3:
            doubts.append(", ".join(headings[place].key for place in places))
            for place, axis in zip(places, "xyz", strict=True):
                headings[place] = headings[place]._replace(
                    key=re.sub("^(values?|val|v|data)$", "", stem) + axis
                )
    return headings, f"its columns {' and '.join(doubts)} were taken as x, y and z" * bool(doubts)


def _column(rows: Rows, place: int) -> list[str]:
    return [row[place].strip() for row in rows if place < len(row) and row[place].strip()]


def _is_clock(cells: list[str]) -> bool:
    if len(cells) > 4 and all(map(_CLOCK.fullmatch, cells)):
        return True
    try:
        stamps = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return len(set(stamps)) > 4 and stamps == sorted(stamps)


def _alternates(cells: list[str]) -> bool:
    return 1 < len(set(cells)) <= 8 and sum(map(str.__ne__, cells, cells[1:])) >= 3


def _wanted(headings: list[Heading], sample: Rows, name: str) -> dict[int, Heading]:
    """Sensors, clocks, and what may tell sensors or devices apart. Places are never read."""
    axes, wanted = {h for three in triples(headings).values() for h in three}, {}
    for place, h in enumerate(headings):
        if (copy := headings[:place].count(h)) and h in axes:
            raise DataError(
                f"{name} has two columns headed '{h.key}'. Rename one, or choose with {NAME_THE_COLUMNS}."
            )
        known = h in axes or h.is_time or h.is_pressure or h.key in SETTINGS or LABEL.search(h.key)
        if not _PRIVATE.search(h.key) and (known or _alternates(_column(sample, place))):
            wanted[place] = h._replace(copy=copy)
    if not any(h.is_time for h in wanted.values()):
        for place in (0, 1, len(headings) - 1):  # under any name, a column that only rises may be the clock
            if (
                place not in wanted
                and not _PRIVATE.search(headings[place].key)
                and _is_clock(_column(sample, place))
            ):
                wanted[place] = Heading("time", "", place)
    return wanted


def _roles(count: int) -> list[str]:
    return ["time"] * (count % 3) + _ROLES[: count - count % 3]


def parse_columns(columns: str | Sequence[str | int]) -> tuple[str, ...]:
    names = tuple(str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns))
    if len(names) not in (3, 4, 6, 7, 9, 10) or len(set(names) - {"", "0"}) < len(names):
        raise InputError(
            f"Cannot use the columns {', '.join(names)}. Name the time if there is one, the acceleration's x, y and z, "
            "and then perhaps the gyroscope's and the magnetometer's: each once, by heading or by number from 1."
        )
    return names


def _as_named(start: int, headings: list[Heading], columns: Sequence[str]) -> Layout | None:
    wanted = {
        place: h
        for place, h in enumerate(headings)
        if LABEL.search(h.key) and not (h.is_time or h.stem_and_axis)
    }
    for name, role in zip(columns, _roles(len(columns)), strict=True):
        given = parse_heading(name)
        places = [p for p, h in enumerate(headings) if h.key == given.key and given.unit in ("", h.unit)]
        place = int(name) - 1 if name.isdecimal() else next(iter(places), len(headings))
        if place >= len(headings):
            return None
        wanted[place] = Heading(role, headings[place].unit * (headings[place].unit in UNITS))
    return Layout(start, len(headings), wanted)


def with_header(rows: Rows, name: str, columns: Sequence[str] = ()) -> Layout | None:
    for start, headings in _headers(rows):
        keys = {heading.key for heading in headings}
        if columns:
            if layout := _as_named(start, headings, columns):
                return layout
            continue
        headings, doubt = _with_axes(headings)
        if (
            (names_a_sensor(headings) and (triples(headings) or any(h.is_pressure for h in headings)))
            or keys >= {"platform", "version"}
            or keys >= {"event", "systemtime"}
        ):
            return Layout(
                start, len(headings), _wanted(headings, rows[start : start + SAMPLE_ROWS], name), doubt
            )
    return None


def without_header(rows: Rows, columns: Sequence[str] = ()) -> Layout | None:
    """Bare numbers are taken as perhaps a clock, the acceleration and perhaps the gyroscope."""
    for start, row in enumerate(rows[: MAX_PREAMBLE + 1]):
        sample = _filled(rows[start : start + SAMPLE_ROWS]) if len(row) > 2 and _is_data(row) else []
        if len(sample) < 5 or any(len(other) != len(row) for other in sample[:5]):
            continue
        if columns:
            return _as_named(start, [Heading("", "")] * len(row), columns)
        width = len(row) - (not row[-1].strip())
        if (
            width in (3, 4, 6, 7)
            and all(map(_is_value, row[:width]))
            and _is_clock(_column(sample, 0)) >= width % 3
        ):
            roles = _roles(width)
            wanted = {place: Heading(role, "") for place, role in enumerate(roles)}
            return Layout(
                start, len(row), wanted, f"it has no header, so its columns were taken as {', '.join(roles)}"
            )
        return None
    return None


def headings_seen(rows: Rows) -> list[str]:
    """The row that is likeliest to be meant as the header, for a refusal to quote."""
    starts = [start for start, _ in _headers(rows)]
    return [cell.strip() for cell in rows[starts[0] - 1] if cell.strip()] if starts else []
