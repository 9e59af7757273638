"""Canvas's gradebook export and Moodle's grading worksheet: where the marks go, and whose row is whose."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from walkedu.apps.teaching.roster import CANVAS, MOODLE, HandIn
from walkedu.apps.teaching.sheets import Sheet, number
from walkedu.errors import DataError, InputError

HandIns = Mapping[str, Mapping[str, HandIn]]  # by assignment and student

# Moodle's headings in a few languages. In others, the columns are found by what they hold.
_HEADINGS = {
    "name": "full name|vollständiger name|nom complet|nombre completo",
    "group": "group|gruppe|groupe|grupo|gruppo|groep",
    "grade": "grade|bewertung|note|calificación",
    "maximum": "maximum grade|bestwertung|note maximale|calificación máxima",
    "open": "grade can be changed|bewertung kann geändert werden|la note peut être modifiée|la calificación puede .*",
    "comment": "feedback comments|feedback als kommentar|(feedback par )?commentaires?( de feedback)?|comentarios de retroalimentación",
}
_LATE = re.compile(r"\blate$|später|verspätet|retard|retraso|tarde|ritardo|te laat|atras[oa]")
_NO = ("no", "nein", "non", "não", "nee")


@dataclass(frozen=True)
class Row:
    """``aliases`` are its other ids and addresses, by which a folder that was made by hand may be named."""

    place: int
    id: str
    name: str
    aliases: tuple[str, ...]
    late: str = ""
    is_open: bool = True


@dataclass
class Column:
    """One assignment in a platform's file. ``rows_of`` gives each matched student's rows; a group has several."""

    platform: str
    assignment: str
    place: int
    maximum: str
    rows: list[Row]
    comments: int | None = None
    rows_of: dict[str, list[Row]] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)


def _squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def _canvas_column(name: str, titles: Mapping[int, str], wanted: str | None, is_only_one: bool) -> int | None:
    if wanted is not None:
        places = [
            p
            for p, title in titles.items()
            if wanted in (title, title.rpartition(" (")[0]) or title.endswith(f"({wanted})")
        ]
    else:
        lesson, words = re.fullmatch(r"(\d*)_?(.*)", name).groups()  # type: ignore[union-attr]
        numbered = rf"\b(lesson|exercises?|walkedu)\W*0*{int(lesson)}(?![\d.])" if lesson else "$^"
        bare = {place: title.rpartition(" (")[0] for place, title in titles.items()}
        places = [p for p, title in bare.items() if _squashed(title) in (_squashed(name), _squashed(words))]
        places = places or [
            p
            for p, title in bare.items()
            if re.search(numbered, title, re.IGNORECASE) or (lesson and _squashed(words) in _squashed(title))
        ]
        places = places or list(titles) * is_only_one
    return places[0] if len(places) == 1 else None


def _canvas(sheet: Sheet, hand_ins: HandIns, wanted: str | None) -> list[Column]:
    header = [cell.strip() for cell in sheet.rows[0]]
    at_id, at_section = header.index("ID"), header.index("Section")
    points = next((row for row in sheet.rows[1:4] if "Points Possible" in map(str.strip, row[:at_id])), None)
    if points is None:
        raise DataError(
            f"{sheet.name} has no row Points Possible, so the marks cannot be scaled. Export the gradebook again."
        )
    titles = {
        p: title
        for p, title in enumerate(header)
        if re.search(r" \(\d+\)$", title) and "read only" not in points[p]
    }
    rows = [
        Row(place, row[at_id].strip(), ", ".join(row[:at_id]), tuple(row[at_id + 1 : at_section]))
        for place, row in enumerate(sheet.rows)
        if row[at_id].strip().isdecimal()
    ]
    by_id, columns = {row.id: row for row in rows}, []
    places = {name: _canvas_column(name, titles, wanted, len(hand_ins) == 1) for name in hand_ins}
    found = [place for place in places.values() if place is not None]
    if not found or len(set(found)) < len(found):
        raise InputError(
            f"Cannot tell which column of {sheet.name} belongs to {' or '.join(hand_ins)}. Give --assignment NAME and "
            f"--column with one of: {', '.join(map(repr, titles.values())) or 'none; publish the assignment in Canvas first'}."
        )
    for name, place in places.items():
        if place is None:
            continue
        column = Column(
            CANVAS, name, place, points[place], rows, remarks=[f"Its column is {titles[place]!r}."]
        )
        for student, hand_in in hand_ins[name].items():
            if hand_in.platform == CANVAS and not hand_in.anonymous and (row := by_id.get(hand_in.id)):
                column.rows_of[student] = _canvas_group(sheet, rows, row, hand_in, column.remarks)
        if any(hand_in.anonymous for hand_in in hand_ins[name].values()):
            column.remarks.append(
                "Canvas imports nothing into an anonymous assignment until it is posted, and its export has no anonymous ids. "
                "Enter grades.csv in SpeedGrader; or post the assignment, turn anonymous grading off, download the submissions "
                "and the gradebook again, and pass both. Your marks by hand are kept."
            )
        columns.append(column)
    return columns


def _canvas_group(sheet: Sheet, rows: list[Row], row: Row, hand_in: HandIn, remarks: list[str]) -> list[Row]:
    """A group's work carries one member's id. The export tells the others only if a column of yours names the groups."""
    name = _squashed(hand_in.name)
    if name == _squashed(row.name):
        return [row]
    after = sheet.rows[0].index("Section") + 1
    for place, cell in enumerate(sheet.rows[row.place][after:], after):
        if _squashed(cell) == name and number(cell) is None:
            return [other for other in rows if sheet.rows[other.place][place] == cell]
    remarks.append(
        f"{hand_in.name} has the id of {row.name}. If it is a group, the file does not tell its other members: give them the same mark."
    )
    return [row]


def _moodle_places(sheet: Sheet, body: list[list[str]]) -> dict[str, int]:
    header = [cell.strip().casefold() for cell in sheet.rows[0]]
    places = {
        key: p
        for key, pattern in _HEADINGS.items()
        for p, cell in enumerate(header)
        if re.fullmatch(pattern, cell)
    }
    columns = [{row[p].strip() for row in body} for p in range(len(header))]
    for p, cells in enumerate(columns):
        if (
            "id" not in places
            and len({re.sub(r"\d+$", "", cell) for cell in cells}) == 1
            and all(re.fullmatch(r"[^\d@]+\d+", cell) for cell in cells)
        ):
            places["id"] = p
    constant = [p for p, cells in enumerate(columns) if len(cells) == 1 and number(min(cells))]
    if "id" not in places:
        raise DataError(
            f"{sheet.name} is neither Canvas's gradebook export nor Moodle's grading worksheet. Its headings are {', '.join(map(repr, sheet.rows[0][:12]))}. "
            "In Canvas use Grades > Export; in Moodle, turn on the assignment's offline grading worksheet and download it."
        )
    if "maximum" not in places and not constant:
        raise DataError(
            f"{sheet.name} gives no maximum grade. Set the assignment's grade type to points, and download the worksheet again."
        )
    most = places.setdefault("maximum", constant[-1] if constant else 0)
    return {"grade": most - 1} | ({"open": most + 1} if most + 1 < len(header) else {}) | places


def _moodle_rows(sheet: Sheet, places: Mapping[str, int]) -> list[Row]:
    rows = []
    for place, cells in enumerate(sheet.rows):
        if place and (found := re.search(r"\d+$", cells[places["id"]].strip())):
            others = [
                cell
                for p, cell in enumerate(cells[: places["grade"]])
                if p not in (places["id"], places.get("name"), places.get("group"))
            ]
            parts = (part.strip() for cell in others for part in cell.split(" - ")[1:])
            late = next(
                (part for part in parts if _LATE.search(part) and re.search(r"\d", part) and ":" not in part),
                "",
            )
            is_open = "open" not in places or cells[places["open"]].strip().casefold() not in _NO
            rows.append(
                Row(place, found[0], cells[places.get("name", places["id"])], tuple(others), late, is_open)
            )
    return rows


def _bears_name(cells: list[str], row: Row, at_id: int, at_group: int | None, name: str) -> bool:
    """Whether the ``name`` in the zip is this row's: a participant's, blind or not, perhaps after their group's."""
    blind = cells[at_id].removesuffix(row.id)
    known = [_squashed(row.name), *cells[:2]]
    return name in (blind, (cells[at_group] if at_group else "") + blind) or any(
        each and name.endswith(each) for each in known
    )


def _moodle_matches(
    sheet: Sheet, rows: list[Row], places: Mapping[str, int], own: Mapping[str, HandIn]
) -> tuple[dict[str, list[Row]], list[str]]:
    """A group's id looks like a participant's, so a group is known by its name, and then never by its number.

    Also returns a remark on each number that bears another name here. If half do, they are another assignment's.
    """
    by_id, names = {row.id: row for row in rows}, {_squashed(hand_in.name) for hand_in in own.values()}
    cells = {row.place: [_squashed(cell) for cell in sheet.rows[row.place]] for row in rows}
    unnamed = [
        p
        for p in range(2, places["grade"])
        if p != places.get("name") and any(row[p] in names for row in cells.values())
    ]
    at_group = places.get("group", next(iter(unnamed), None))
    matches, renamed = {}, []
    for student, hand_in in own.items():
        name, row = _squashed(hand_in.name), by_id.get(hand_in.id)
        if members := [row for row in rows if at_group is not None and cells[row.place][at_group] == name]:
            matches[student] = members
        elif row and hand_in.platform == MOODLE:
            fits = _bears_name(cells[row.place], row, places["id"], at_group, name)
            if fits or at_group is None:
                matches[student] = [row]
            if not fits and at_group is None and "name" in places:
                renamed.append(f"Check: {hand_in.name} has the number of {row.name}, who gets that mark.")
    return (matches, renamed) if 2 * len(renamed) < len(matches) else ({}, [])


def _moodle(sheet: Sheet, hand_ins: HandIns) -> list[Column]:
    places = _moodle_places(sheet, [row for row in sheet.rows[1:] if any(row)])
    rows = _moodle_rows(sheet, places)
    matches = {name: _moodle_matches(sheet, rows, places, own) for name, own in hand_ins.items()}
    most = max(len(found) for found, _ in matches.values())
    best = [name for name, (found, _) in matches.items() if len(found) == most]
    if len(best) > 1:
        raise InputError(f"{sheet.name} fits {' and '.join(best)} equally well. Give --assignment NAME.")
    rows_of, remarks = matches[best[0]]
    remarks.append(
        "When you upload it, tick the box that allows updating records which were modified more recently, or Moodle may skip rows."
    )
    if "comment" not in places and "name" not in places:
        remarks.append(
            "Lateness is read only from English, German, French and Spanish worksheets. Check the status column."
        )
    maximum = sheet.rows[rows[0].place][places["maximum"]]
    return [Column(MOODLE, best[0], places["grade"], maximum, rows, places.get("comment"), rows_of, remarks)]


def columns_in(sheet: Sheet, hand_ins: HandIns, title: str | None = None) -> list[Column]:
    """Where the marks of these assignments go. ``title`` names Canvas's column, by its title or its number."""
    header = [cell.strip() for cell in sheet.rows[0]]
    if header[0] in ("Student", "LastName") and {"ID", "Section"} <= set(header):
        return _canvas(sheet, hand_ins, title)
    return _moodle(sheet, hand_ins)
