"""Who handed in what: the platforms' file names, and the class's record of their ids."""

import json
import re
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from walkedu.apps.teaching.class_folder import ClassFolder, write_whole
from walkedu.errors import DataError

CANVAS, MOODLE, DEFAULT_GROUP = "canvas", "moodle", "default"
_MOODLE = re.compile(
    r"(?P<name>[^/_]+)_(?:(?P<id>\d+)_)?assignsubmission_(?:file|onlinetext|[a-z]+)_?/?(?P<file>.+)"
)
_CANVAS_FILE = r"_(?:(?P<file_id>\d+)_(?P<file>[^/]+)|(?P<page>(?:text|link)\.html))"
_CANVAS = (
    re.compile(rf"(?P<late>LATE_)?(?P<name>anon)_(?P<id>[0-9A-Za-z]{{5}}){_CANVAS_FILE}"),
    # A name such as team_1 ends in a short number. Real ids are longer.
    re.compile(rf"(?P<name>[^/\d]+_\d\d?)_(?P<late>LATE_)?(?P<id>\d{{3,}})(?=_\d{{3,}}_){_CANVAS_FILE}"),
    re.compile(rf"(?P<name>[^/]*?)_(?P<late>LATE_|late_)?(?P<id>\d+){_CANVAS_FILE}"),
)
_GROUP_NAME = re.compile(r"team|group|grupp|grupo|equipo|équipe|groep", re.IGNORECASE)


@dataclass(frozen=True)
class HandIn:
    """``id`` is a person's, or in Moodle perhaps a group's. Canvas's ``file_id`` is what its feedback is tied to."""

    platform: str
    id: str
    name: str
    anonymous: bool = False
    late: str = ""
    file_id: str = ""


def parse_name(path: str) -> tuple[HandIn, str] | None:
    """Whose file this is, and its own name. The outermost match counts, since a student names all below it."""
    parts = path.split("/")
    for rest in ("/".join(parts[start:]) for start in range(len(parts))):
        if found := _MOODLE.fullmatch(rest):
            return HandIn(MOODLE, found["id"] or DEFAULT_GROUP, found["name"]), found["file"]
    for pattern in _CANVAS:
        if found := pattern.fullmatch(parts[-1]):
            anonymous = pattern is _CANVAS[0]
            name = f"anon_{found['id']}" if anonymous else found["name"] or found["id"]
            late = "yes" * bool(found["late"])
            return HandIn(CANVAS, found["id"], name, anonymous, late, found["file_id"] or ""), found[
                "file"
            ] or found["page"]
    return None


def _stored(path: Path) -> Any:
    return json.loads(path.read_bytes()) if path.exists() else {}


class Roster:
    """``hand_ins[assignment][student]``, where a student is a folder in ``submitted/``."""

    def __init__(self, folder: ClassFolder) -> None:
        self._names_file, self._file = folder.state / "students.json", folder.state / "handins.json"
        try:
            names, stored = _stored(self._names_file), _stored(self._file)
            self.hand_ins = {
                name: {who: HandIn(**fields) for who, fields in own.items()} for name, own in stored.items()
            }
        except (ValueError, TypeError, AttributeError) as error:
            raise DataError(
                f"The record of students in {folder.state} is damaged ({error}). Restore it from a backup."
            ) from None
        self._names: dict[str, str] = names
        for key, student in list(names.items()):  # a class folder of format 1 has these names alone
            platform, assignment, number = key.split("/", 2)
            known = HandIn(platform, number, student.removesuffix(f" ({number})"))
            if (
                anon := re.fullmatch(r"(LATE_)?(anon_(\w{5}))", known.name)
                if platform == CANVAS and not assignment
                else None
            ):
                known = HandIn(CANVAS, anon[3], anon[2], True, "yes" * bool(anon[1]), file_id=number)
                del names[key]  # that number is a file's, and may be some student's too
            for name in [assignment] if assignment else folder.assignments() * (not stored):
                if (folder.submitted / student / name).is_dir():
                    self.hand_ins.setdefault(name, {}).setdefault(student, known)

    def student(self, hand_in: HandIn, assignment: str, folder_name: str, has_namesake: bool) -> str:
        """Canvas numbers a person once, and Moodle anew for each assignment. A file's id links anonymous work to its owner."""
        own = {
            student: known
            for student, known in self.hand_ins.get(assignment, {}).items()
            if known.platform == hand_in.platform
        }
        for student, known in reversed(own.items()):
            same_file = known.file_id == hand_in.file_id != "" and known.anonymous != hand_in.anonymous
            if same_file or (known.id, known.anonymous) == (hand_in.id, hand_in.anonymous):
                return student
        is_group = hand_in.platform == CANVAS and not has_namesake and bool(_GROUP_NAME.match(hand_in.name))
        scope = f"{hand_in.platform}/{assignment * (hand_in.platform == MOODLE or hand_in.anonymous or is_group)}/"
        taken = {
            name.casefold()
            for name in [*own, *(name for key, name in self._names.items() if key.startswith(scope))]
        }
        is_shared = has_namesake or folder_name.casefold() in taken
        key = (
            hand_in.name if is_group or hand_in.anonymous else hand_in.id
        )  # any member may hand in for a group
        return self._names.setdefault(
            scope + key, f"{folder_name} ({hand_in.id})" if is_shared else folder_name
        )

    def note(self, assignment: str, student: str, hand_in: HandIn) -> None:
        known = self.hand_ins.setdefault(assignment, {}).get(student)
        if known and hand_in.anonymous and not known.anonymous:
            hand_in = replace(known, file_id=hand_in.file_id, late=hand_in.late)
        self.hand_ins[assignment][student] = hand_in

    def save(self) -> None:
        stored = {
            name: {who: asdict(each) for who, each in own.items()} for name, own in self.hand_ins.items()
        }
        write_whole(self._file, json.dumps(stored, indent=1).encode())
        write_whole(self._names_file, json.dumps(self._names, indent=1).encode())
