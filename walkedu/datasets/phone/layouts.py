"""Finding a table's header among its first rows, and the columns that are worth reading."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from walkedu.datasets.phone.headings import UNITS, Heading, names_a_sensor, parse_heading, parse_unit, triples
from walkedu.errors import DataError, InputError

MAX_PREAMBLE = 200  # rows above the header
MAX_COLUMNS = 1000
SAMPLE_ROWS = 60  # rows of data that are looked at to choose the layout
NAME_THE_COLUMNS = "--columns TIME,X,Y,Z, by heading or by number (columns= in Python)"
SETTINGS = ("platform", "standardisation", "event")
# Headings of columns that may name the sensor or the device of each row.
LABEL = re.compile(
    r"sensor|device|type$|^(name|kind|stream|source|id|node|imu(id)?|mac|address"
    r"|subject(id)?|participant(id)?|user(id)?)$"
)
_PRIVATE = re.compile(r"^(location|gps|lat|lon|lng)")
_VALUE = re.compile(r"[-+\N{MINUS SIGN}]?[\d.,]+([eE][-+\N{MINUS SIGN}]?\d+)?|nan", re.IGNORECASE)
_CLOCK = re.compile(r"[^:]{0,30}\d:\d\d?.{0,50}")
_MOST_CELLS = 5000  # that are tried as headings in one reading of one file
_ROLES = ["accx", "accy", "accz", "gyrx", "gyry", "gyrz", "magx", "magy", "magz"]
_NUMBERED = re.compile(r"(values?|val|v|data|acc[a-z]*|gyr[a-z]*|mag[a-z]*)[0-3]")
_SAYS_NOTHING = re.compile(r"^(values?|val|v|data)$")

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


def _keys(headings: list[Heading]) -> set[str]:
    return {heading.key for heading in headings}


def _is_metadata(headings: list[Heading]) -> bool:
    """Whether they are those of Sensor Logger's settings."""
    return _keys(headings) >= {"platform", "version"}


def _is_mostly_words(row: Sequence[str]) -> bool:
    filled = sum(bool(cell.strip()) for cell in row)
    if filled < 2 or len(row) > MAX_COLUMNS:
        return False
    return 2 * sum(map(_is_value, row)) < filled


def _is_row_of_units(units: list[str], headings: list[Heading]) -> bool:
    """Whether the row below ``headings``, read as ``units``, belongs to the header."""
    if sum(unit in UNITS for unit in units) >= 3:
        return True
    # Short words under three axes are units too, although we do not know them.
    is_full_of_short_words = (
        len(units) == len(headings)
        and any(units)
        and not any(map(_is_value, units))
        and max(map(len, units)) < 5
    )
    names_the_axes = set("xyz") <= set(units)
    return is_full_of_short_words and not names_the_axes and bool(triples(headings))


def _with_units(headings: list[Heading], units: list[str]) -> list[Heading]:
    """Each heading that names no unit gets the known one below it."""
    merged = list(headings)
    for place, unit in enumerate(units):
        if unit in UNITS and not headings[place].unit:
            merged[place] = headings[place]._replace(unit=unit)
    return merged


def _data_starts_at(rows: Rows, start: int) -> bool:
    """Whether the first of the next five rows is data, and most of them are. A table may also be empty."""
    are_data = [_is_data(row) for row in _filled(rows[start : start + SAMPLE_ROWS])[:5]]
    if not are_data:
        return True
    return are_data[0] and sum(are_data) >= 0.6 * len(are_data)


def _headers(rows: Rows) -> Iterator[tuple[int, list[Heading]]]:
    """Each row of words that is followed by data, with where that data starts. A row of units is merged in."""
    cells_tried = 0
    for number, row in enumerate(rows[: MAX_PREAMBLE + 1]):
        if not _is_mostly_words(row):
            continue
        cells_tried += len(row)
        if cells_tried > _MOST_CELLS:
            return

        headings = [parse_heading(cell) for cell in row]
        start = number + 1
        below = rows[start] if start < len(rows) else []
        units = [parse_unit(cell[:20].strip("()[] ")) for cell in below[: len(row)]]
        if _is_row_of_units(units, headings):
            headings = _with_units(headings, units)
            start += 1
        if _data_starts_at(rows, start) or _is_metadata(headings):
            yield start, headings


def _stem_without_axis(heading: Heading) -> str | None:
    """The stem of a heading whose axis is a number, or a gyroscope's yaw, pitch or roll. Else None."""
    if numbered := _NUMBERED.fullmatch(heading.key):
        return numbered[1]
    stem, angles = re.subn("yaw|pitch|roll", "", heading.key)
    if angles and (heading.quantity == "gyr" or re.search("gyr|rate", stem)):
        return stem
    return None


def _with_axes(headings: list[Heading]) -> tuple[list[Heading], str]:
    """Call three columns with one stem but no axes x, y and z, in their order. Also returns the doubt."""
    places_by_stem: dict[str, list[int]] = {}
    for place, heading in enumerate(headings):
        stem = _stem_without_axis(heading)
        if stem is not None:
            places_by_stem.setdefault(stem, []).append(place)

    renamed = list(headings)
    old_names = []
    for stem, places in places_by_stem.items():
        if len(places) != 3:
            continue
        old_names.append(", ".join(headings[place].key for place in places))
        for place, axis in zip(places, "xyz", strict=True):
            renamed[place] = headings[place]._replace(key=_SAYS_NOTHING.sub("", stem) + axis)
    doubt = f"its columns {' and '.join(old_names)} were taken as x, y and z" if old_names else ""
    return renamed, doubt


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
    """Whether a few values take turns, as the names of sensors or devices would."""
    switches = sum(cell != following for cell, following in pairwise(cells))
    return 1 < len(set(cells)) <= 8 and switches >= 3


def _wanted(headings: list[Heading], sample: Rows, name: str) -> dict[int, Heading]:
    """Sensors, clocks, and what may tell sensors or devices apart. Places are never read."""
    axes = set(chain.from_iterable(triples(headings).values()))
    wanted = {}
    for place, heading in enumerate(headings):
        earlier_copies = headings[:place].count(heading)
        if earlier_copies and heading in axes:
            raise DataError(
                f"{name} has two columns headed '{heading.key}'. Rename one, or choose with {NAME_THE_COLUMNS}."
            )
        if _PRIVATE.search(heading.key):
            continue
        is_measured = heading in axes or heading.is_time or heading.is_pressure
        is_descriptive = heading.key in SETTINGS or LABEL.search(heading.key)
        if is_measured or is_descriptive or _alternates(_column(sample, place)):
            wanted[place] = heading._replace(copy=earlier_copies)

    if not any(heading.is_time for heading in wanted.values()):
        for place in (0, 1, len(headings) - 1):  # under any name, a column that only rises may be the clock
            is_free = place not in wanted and not _PRIVATE.search(headings[place].key)
            if is_free and _is_clock(_column(sample, place)):
                wanted[place] = Heading("time", "", copy=place)
    return wanted


def _roles(count: int) -> list[str]:
    """What so many columns hold: three for each sensor, after the time if one is left over."""
    if count % 3:
        return ["time", *_ROLES[: count - 1]]
    return _ROLES[:count]


def parse_columns(columns: str | Sequence[str | int]) -> tuple[str, ...]:
    """The caller's ``columns`` as a tuple of headings or numbers, checked."""
    parts = columns.split(",") if isinstance(columns, str) else columns
    names = tuple(str(part).strip() for part in parts)
    usable = {name for name in names if name.strip("0")}  # neither empty nor zero
    if len(names) not in (3, 4, 6, 7, 9, 10) or len(usable) < len(names):
        raise InputError(
            f"Cannot use the columns {', '.join(names)}. Name the time if there is one, "
            "the acceleration's x, y and z, and then perhaps the gyroscope's and the magnetometer's: "
            "each once, by heading or by number from 1."
        )
    return names


def _place_of(name: str, headings: list[Heading]) -> int | None:
    """The column that the caller means by a heading, or by a number from 1."""
    if name.isdecimal():
        return int(name) - 1 if int(name) <= len(headings) else None
    given = parse_heading(name)
    for place, heading in enumerate(headings):
        if heading.key == given.key and given.unit in ("", heading.unit):
            return place
    return None


def _as_named(start: int, headings: list[Heading], columns: Sequence[str]) -> Layout | None:
    """The layout with the caller's ``columns``, or None if one of them is not there."""
    wanted = {}
    for place, heading in enumerate(headings):  # rows may still have to be split by these
        if LABEL.search(heading.key) and not (heading.is_time or heading.stem_and_axis):
            wanted[place] = heading
    for name, role in zip(columns, _roles(len(columns)), strict=True):
        named = _place_of(name, headings)
        if named is None:
            return None
        unit = headings[named].unit
        wanted[named] = Heading(role, unit if unit in UNITS else "")
    return Layout(start, len(headings), wanted)


def _is_worth_reading(headings: list[Heading]) -> bool:
    """A sensor's table is, and so are Sensor Logger's settings and phyphox's list of pauses."""
    has_values = bool(triples(headings)) or any(heading.is_pressure for heading in headings)
    lists_pauses = _keys(headings) >= {"event", "systemtime"}
    return (has_values and names_a_sensor(headings)) or _is_metadata(headings) or lists_pauses


def with_header(rows: Rows, name: str, columns: Sequence[str] = ()) -> Layout | None:
    """The layout under the first row of headings that is of any use."""
    for start, headings in _headers(rows):
        if columns:
            if layout := _as_named(start, headings, columns):
                return layout
            continue
        headings, doubt = _with_axes(headings)
        if _is_worth_reading(headings):
            wanted = _wanted(headings, rows[start : start + SAMPLE_ROWS], name)
            return Layout(start, len(headings), wanted, doubt)
    return None


def _guess_bare_columns(start: int, sample: Rows) -> Layout | None:
    row = sample[0]
    width = len(row) if row[-1].strip() else len(row) - 1  # a row may end in its separator
    if width not in (3, 4, 6, 7) or not all(map(_is_value, row[:width])):
        return None
    roles = _roles(width)
    if roles[0] == "time" and not _is_clock(_column(sample, 0)):
        return None
    wanted = {place: Heading(role, "") for place, role in enumerate(roles)}
    doubt = f"it has no header, so its columns were taken as {', '.join(roles)}"
    return Layout(start, len(row), wanted, doubt)


def without_header(rows: Rows, columns: Sequence[str] = ()) -> Layout | None:
    """Bare numbers are taken as perhaps a clock, the acceleration and perhaps the gyroscope."""
    for start, row in enumerate(rows[: MAX_PREAMBLE + 1]):
        if len(row) < 3 or not _is_data(row):
            continue
        # The table starts where five rows have the same width.
        sample = _filled(rows[start : start + SAMPLE_ROWS])
        if len(sample) < 5 or any(len(other) != len(row) for other in sample[:5]):
            continue
        if columns:
            return _as_named(start, [Heading("", "")] * len(row), columns)
        return _guess_bare_columns(start, sample)
    return None


def headings_seen(rows: Rows) -> list[str]:
    """The row that is likeliest to be meant as the header, for a refusal to quote."""
    starts = [start for start, _ in _headers(rows)]
    return [cell.strip() for cell in rows[starts[0] - 1] if cell.strip()] if starts else []
