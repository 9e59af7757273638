"""What the checks last said, in ``.progress/`` of the student's copy: one file for each exercise notebook."""

import itertools
import json
from dataclasses import dataclass, field
from pathlib import Path

from walkedu.errors import DataError
from walkedu.files import write_whole

PASSED = "passed"
TRIED = "tried"
_FORMAT = 1


@dataclass
class Record:
    """``states`` has PASSED or TRIED for each task that was attempted. ``version`` is that of the last one."""

    version: str = ""
    states: dict[str, str] = field(default_factory=dict)
    is_damaged: bool = False


def _path(copy: Path, lesson: str) -> Path:
    return copy / ".progress" / f"{lesson}.json"


def read(copy: Path, lesson: str) -> Record:
    path = _path(copy, lesson)
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > _FORMAT:
            raise DataError(f"Your progress in {lesson} was kept by a newer walkedu. Update the course.")
        return Record(str(stored["version"]), dict(stored["states"]))
    except (OSError, ValueError, LookupError, TypeError):
        return Record(is_damaged=path.exists())


def note(copy: Path, lesson: str, version: str, task: str, state: str) -> None:
    record = read(copy, lesson)
    path = _path(copy, lesson)
    stored = {"format": _FORMAT, "version": version, "states": record.states | {task: state}}
    try:
        if record.is_damaged:
            spares = (path.with_suffix(f".damaged-{number}") for number in itertools.count(1))
            path.replace(next(spare for spare in spares if not spare.exists()))
        write_whole(path, json.dumps(stored, indent=1).encode())
    except OSError as error:
        raise DataError(f"Your progress could not be saved in {path.parent} ({error.strerror}).") from None
