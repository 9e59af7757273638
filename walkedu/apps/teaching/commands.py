"""The two commands for instructors. They need the ``teach`` extra, so they import it only when run."""

import importlib.util
import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from walkedu.apps.teaching.class_folder import ClassFolder, subfolders
from walkedu.errors import DataError, InputError
from walkedu.validation import one_of


def _require_nbgrader() -> None:
    if importlib.util.find_spec("nbgrader") is None:
        raise DataError(
            'This command needs nbgrader. In the clone, run `pip install -c constraints.txt ".[teach]"`, '
            "or use `python start.py` in place of `walkedu`."
        )


def assign_command(root: Path, lessons: str | None) -> None:
    _require_nbgrader()
    from walkedu.apps.teaching.assigning import _PRIMERS, assign, parse_lessons

    folder = ClassFolder(root)
    if lessons and lessons.strip().lower() == "all":
        lessons = ",".join(["all", *_PRIMERS])
    try:
        names = assign(folder, [] if lessons is None else parse_lessons(lessons))
        print(f"Hand-outs for {', '.join(names)} are in {folder.release}.")
        print(f"To change one, edit it in {folder.source} and run this command again.")
    finally:
        for notice in folder.notices:
            print(notice)


def _check_limits(jobs: int | None, cell_s: float, memory_gb: float, late_percent: float | None) -> None:
    for flag, value in {
        "--jobs": 1 if jobs is None else jobs,
        "--timeout": cell_s,
        "--memory": memory_gb,
    }.items():
        if not 0 < value < math.inf:
            raise InputError(f"{flag} is {value}. Give a number above 0.")
    if not 0 <= (late_percent or 0) <= 100:
        raise InputError(f"--late-penalty is {late_percent}. Give a percentage from 0 to 100.")


def _tell(folder: ClassFolder, rows: Sequence[Any], ran: int, unchanged: int) -> None:
    counts = ", ".join(
        f"{count} {status}" for status, count in Counter(row.status for row in rows).most_common()
    )
    print(f"Ran {ran} submission(s); {unchanged} were unchanged. In all: {counts}.")
    for row in rows:
        if row.status not in ("graded", "missing"):
            print(f"  {row.student}, {row.assignment}: {row.status}. {' '.join(row.notes)}")
    print(f"{sum(row.awaiting for row in rows):g} point(s) await a mark by hand.")
    print(f"See summary.html, grades.csv, tasks.csv and feedback/ in {folder.root}.")


def grade_command(
    root: Path,
    archive: Path | None,
    jobs: int | None,
    cell_s: float,
    memory_gb: float,
    force: bool,
    *,
    gradebook: Path | None = None,
    assignment: str | None = None,
    column: str | None = None,
    late_percent: float | None = None,
    excused: Sequence[str] = (),
) -> None:
    """``assignment`` narrows the ``gradebook``, the penalty and the excuses to one assignment."""
    _check_limits(jobs, cell_s, memory_gb, late_percent)
    _require_nbgrader()
    from walkedu.apps.teaching import (
        collecting,
        grading,
        guarding,
        lateness,
        reports,
        results,
        roster,
        running,
        sheets,
        uploading,
    )

    folder = ClassFolder(root)
    folder.require_assignments()
    if assignment is not None:
        one_of(assignment, "--assignment", folder.assignments())
    sheet = None if gradebook is None else sheets.Sheet(gradebook)
    try:
        with folder.in_use():
            guarding.add_config(folder)
            lateness.add_rules(folder, assignment or "", late_percent, excused)
            policy = lateness.read_policy(folder)
            if archive is not None:
                print(f"Collected {collecting.collect(folder, archive)} new submission(s).")
            students, people = [path.name for path in subfolders(folder.submitted)], roster.Roster(folder)
            handed_in = {
                name: own
                for name in ([assignment] if assignment else folder.assignments())
                if (own := [student for student in students if (folder.submitted / student / name).is_dir()])
            }
            columns = uploading.match(sheet, people, handed_in, column) if sheet and handed_in else []
            print(
                "Students' code runs with your rights. docs/teaching.md says how to isolate it.", flush=True
            )
            outcomes, ran = grading.grade(folder, running.Limits(cell_s, memory_gb), jobs, force)
            if not outcomes or (sheet and not columns):
                raise DataError(
                    f"There is nothing to grade. Put notebooks in {folder.submitted / 'STUDENT' / (assignment or folder.assignments()[0])}, "
                    "or give --collect ZIP."
                )
            rows = [
                results.with_lateness(row, people.hand_ins.get(row.assignment, {}).get(row.student), policy)
                for row in results.gather(folder, outcomes, students)
            ]
            reports.write_reports(folder, rows)
            _tell(folder, rows, ran, len(outcomes) - ran)
            folder.notices += policy.unknown_students(
                students, people, [row.id for each in columns for row in each.rows]
            )
            if sheet:
                print(*uploading.write_uploads(folder, sheet, columns, rows, people, policy), sep="\n")
    finally:
        for notice in folder.notices:
            print(notice)
