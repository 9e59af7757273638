"""The two commands for instructors. They need the ``teach`` extra, so they import it only when run."""

import importlib.util
import math
from collections import Counter
from pathlib import Path

from walkedu.errors import DataError, InputError
from walkedu.teaching.class_folder import ClassFolder, subfolders


def _require_nbgrader() -> None:
    if importlib.util.find_spec("nbgrader") is None:
        raise DataError(
            'This command needs nbgrader. In the clone, run `pip install -c constraints.txt ".[teach]"`, '
            "or use `python start.py` in place of `walkedu`."
        )


def assign_command(root: Path, lessons: str | None) -> None:
    _require_nbgrader()
    from walkedu.teaching.assigning import assign, parse_lessons

    folder = ClassFolder(root)
    try:
        names = assign(folder, [] if lessons is None else parse_lessons(lessons))
        print(f"Hand-outs for {', '.join(names)} are in {folder.release}.")
        print(f"To change one, edit it in {folder.source} and run this command again.")
    finally:
        for notice in folder.notices:
            print(notice)


def grade_command(
    root: Path, archive: Path | None, jobs: int | None, cell_s: float, memory_gb: float, force: bool
) -> None:
    for flag, value in {
        "--jobs": 1 if jobs is None else jobs,
        "--timeout": cell_s,
        "--memory": memory_gb,
    }.items():
        if not 0 < value < math.inf:
            raise InputError(f"{flag} is {value}. Give a number above 0.")
    _require_nbgrader()
    from walkedu.teaching import collecting, grading, reports, results, running

    folder = ClassFolder(root)
    folder.require_assignments()
    try:
        with folder.in_use():
            if archive is not None:
                print(f"Collected {collecting.collect(folder, archive)} new submission(s).")
            print(
                "Students' code runs with your rights. docs/teaching.md says how to isolate it.", flush=True
            )
            outcomes, ran = grading.grade(folder, running.Limits(cell_s, memory_gb), jobs, force)
            if not outcomes:
                raise DataError(
                    f"There is nothing to grade. Put notebooks in {folder.submitted / 'STUDENT' / folder.assignments()[0]}, "
                    "or give --collect ZIP."
                )
            rows = results.gather(folder, outcomes, [path.name for path in subfolders(folder.submitted)])
            reports.write_reports(folder, rows)
        counts = ", ".join(
            f"{count} {status}" for status, count in Counter(row.status for row in rows).most_common()
        )
        print(f"Ran {ran} submission(s); {len(outcomes) - ran} were unchanged. In all: {counts}.")
        for row in rows:
            if row.status not in ("graded", "missing"):
                print(f"  {row.student}, {row.assignment}: {row.status}. {' '.join(row.notes)}")
        print(f"{sum(row.awaiting for row in rows):g} point(s) await a mark by hand.")
        print(f"See grades.csv, tasks.csv and feedback/ in {folder.root}.")
    finally:
        for notice in folder.notices:
            print(notice)
