"""``walkedu lab --update``: bringing a student's copy up to the course, and losing nothing."""

import itertools
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from walkedu.apps.teaching.student_copy import STAMP, fingerprint, handouts, write_new, writing_course
from walkedu.bundled import bundled_folder
from walkedu.files import write_whole

_UNSTAMPED = Path(__file__).with_name(
    "unstamped.json"
)  # the fingerprints of handouts from before they bore one


@dataclass(frozen=True)
class Change:
    """The new version of ``mine`` goes to ``target``: over an unedited file, or else under a free name beside it."""

    mine: Path
    target: Path
    content: bytes


def _read(path: Path, unstamped: list[str]) -> tuple[str | None, str | None]:
    """The fingerprint that a file has, and the one that it was handed out with. What we cannot read counts as edited."""
    try:
        notebook = json.loads(path.read_bytes())
        now = fingerprint(notebook)
        return now, notebook["metadata"].get(STAMP, now if now in unstamped else None)
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return "unreadable", None


def changes(folder: Path) -> Iterator[Change]:
    """One for each notebook of which ``folder`` has only older versions."""
    earlier = json.loads(_UNSTAMPED.read_bytes())
    for relative, content in handouts(bundled_folder("course")):
        mine, newest = folder / relative, json.loads(content)["metadata"][STAMP]
        unstamped = earlier.get(relative.as_posix(), [])
        beside = (mine.with_stem(f"{mine.stem}-new{f'-{n}' * (n > 1)}") for n in itertools.count(1))
        names = [mine]
        while os.path.lexists(names[-1]):
            names.append(next(beside))
        states = {path: _read(path, unstamped) for path in names[:-1]}
        never_changed = unstamped == [newest]
        if states and not never_changed and not any(newest in state for state in states.values()):
            unedited = [path for path, (now, then) in states.items() if now == then and not path.is_symlink()]
            yield Change(mine, [*unedited, names[-1]][0], content)


def update(folder: Path) -> Iterator[str]:
    """Makes the changes, and tells each. A replaced file goes to ``.replaced/``, since its outputs are the student's."""
    with writing_course(folder):
        for change in changes(folder):
            mine, target = (path.relative_to(folder).as_posix() for path in (change.mine, change.target))
            if change.target.exists():
                spares = (folder / ".replaced" / f"{target}.{n}" for n in itertools.count(1))
                write_new(next(path for path in spares if not path.exists()), change.target.read_bytes())
                write_whole(change.target, change.content)
            else:
                write_new(change.target, change.content)
            yield (
                f"Updated {mine}."
                if mine == target
                else f"You have edited {mine}, so it stays. The new version is {target}."
            )
