"""The penalty for late work. It is kept in the instructor's own ``late.csv``, so that every later run applies it too."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from walkedu.apps.teaching.class_folder import ClassFolder, write_whole
from walkedu.apps.teaching.roster import Roster
from walkedu.apps.teaching.sheets import Sheet, number
from walkedu.errors import DataError

FILE, _HEADER = "late.csv", ["assignment", "student", "penalty_percent"]


@dataclass(frozen=True)
class LatePolicy:
    """Rules of (assignment, student, percent), in which "" stands for all."""

    rules: tuple[tuple[str, str, float], ...] = ()

    def percent(self, assignment: str, names: Iterable[str]) -> float:
        """For a student known by any of ``names``. Their own rule beats an assignment's, and a later one an earlier."""
        known = {"", *names}
        fitting = [rule for rule in self.rules if rule[0] in ("", assignment) and rule[1] in known]
        return max(reversed(fitting), key=lambda rule: (bool(rule[1]), bool(rule[0])), default=("", "", 0.0))[
            2
        ]

    def unknown_students(self, students: Iterable[str], roster: Roster, ids: Iterable[str]) -> list[str]:
        """A notice for each rule that excuses nobody, since a slip there would cost a student points."""
        known = {"", *students, *ids, *(each.id for own in roster.hand_ins.values() for each in own.values())}
        return [
            f"{FILE} names {name!r}, who is not known here. Use a name from grades.csv, or a platform id."
            for _, name, _ in self.rules
            if name not in known
        ]


def read_policy(folder: ClassFolder) -> LatePolicy:
    if not (folder.root / FILE).exists():
        return LatePolicy()
    header, *rows = Sheet(folder.root / FILE).rows
    if [cell.strip() for cell in header[:3]] != _HEADER:
        raise DataError(f"{FILE} must begin with the headings {', '.join(_HEADER)}.")
    rules = []
    for line, (assignment, student, text, *_) in enumerate(rows, 2):
        if not (assignment + student + text).strip():
            continue
        percent = number(text.strip().removesuffix("%"))
        if (
            percent is None
            or not 0 <= percent <= 100
            or assignment.strip() not in ("", *folder.assignments())
        ):
            raise DataError(
                f"Line {line} of {FILE} needs one of the class's assignments or none, and a penalty from 0 to 100."
            )
        rules.append((assignment.strip(), student.strip().removeprefix("'"), percent))
    return LatePolicy(tuple(rules))


def add_rules(folder: ClassFolder, assignment: str, percent: float | None, excused: Sequence[str]) -> None:
    """Appends, so that what the instructor wrote there stays."""
    policy, path = read_policy(folder), folder.root / FILE
    wanted = [(assignment, "", percent)] * (percent is not None) + [(assignment, name, 0) for name in excused]
    in_force = {rule[:2]: rule[2] for rule in policy.rules}
    if new := [rule for rule in wanted if in_force.get(rule[:2]) != rule[2]]:
        old, text = (
            path.read_bytes().rstrip(b"\r\n")
            if path.exists()
            else b"\xef\xbb\xbf" + ",".join(_HEADER).encode(),
            io.StringIO(),
        )
        rows = [
            (name, "'" * student.startswith(tuple("=+-@")) + student, f"{value:g}")
            for name, student, value in new
        ]
        csv.writer(text, delimiter=Sheet(path).separator if path.exists() else ",").writerows(rows)
        write_whole(path, old + b"\r\n" + text.getvalue().encode())
