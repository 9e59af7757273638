"""The full checks and the model answers of an exercise notebook, which its cells do not show.

They are stored beside the student's copy, by version, so that an edited notebook keeps its own when the course changes.
"""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from walkedu.bundled import bundled_folder
from walkedu.errors import DataError

_FORMAT = 1
_MARKER = re.compile(r"^[^\n]*### (BEGIN|END) (SOLUTION|HIDDEN TESTS)[^\n]*\n?", re.MULTILINE)


@dataclass(frozen=True)
class Task:
    """A coding task, or a written question, which has no ``checks``."""

    answer: str
    checks: str = ""


def tasks_in(notebook: Any) -> dict[str, Task]:
    """Of an nbgrader source notebook, in order. The test cell of the task ``f`` is ``f_test``."""
    cells = {}
    answers = []
    for cell in notebook["cells"]:
        if role := cell["metadata"].get("nbgrader"):
            cells[role["grade_id"]] = _MARKER.sub("", "".join(cell["source"])).strip()
            if role["solution"]:
                answers.append(role["grade_id"])
    return {name: Task(cells[name], cells.get(f"{name}_test", "")) for name in answers}


def todays_tasks(lesson: str) -> dict[str, Task]:
    try:
        return tasks_in(json.loads((bundled_folder("course") / "exercises" / f"{lesson}.ipynb").read_bytes()))
    except FileNotFoundError:
        raise DataError(
            f"The course has no exercises called {lesson}. Run `python start.py --update`."
        ) from None


def packed(tasks: dict[str, Task]) -> bytes:
    described = {name: asdict(task) for name, task in tasks.items()}
    return json.dumps({"format": _FORMAT, "tasks": described}, indent=1).encode()


def version_of(tasks: dict[str, Task]) -> str:
    return hashlib.sha256(packed(tasks)).hexdigest()[:8]


def place_of(lesson: str, version: str) -> Path:
    """Within a copy of the course."""
    return Path(".tasks", f"{lesson}-{version}.json")


def load(copy: Path, lesson: str, version: str) -> dict[str, Task]:
    """Today's stand in where the file is gone, as when the notebook was taken to another folder."""
    try:
        stored = json.loads((copy / place_of(lesson, version)).read_bytes())
        return {name: Task(**task) for name, task in stored["tasks"].items()}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return todays_tasks(lesson)
