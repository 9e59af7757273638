"""``walkedu assign``: editable sources, and the hand-outs that nbgrader makes of them."""

import io
import logging
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.converters import GenerateAssignment
from nbgrader.converters.base import NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import OverwriteCells

from walkedu.apps.teaching.class_folder import ClassFolder, database_url, files_in, write_whole
from walkedu.apps.teaching.gradebook import quiet_log, submissions_set_aside
from walkedu.apps.teaching.guarding import AUTOTESTS, add_config
from walkedu.apps.teaching.submissions import grade_id
from walkedu.bundled import bundled_folder
from walkedu.errors import DataError, InputError
from walkedu.progress import progress

PRIMER = "primer"
_PRIMERS = (PRIMER, "primer2")
_LINK_TO_LESSON = re.compile(r"\[([^\]]*)\]\(\.\./[^)]*\)")


@dataclass(frozen=True)
class Assignment:
    """``handouts`` are files by relative path. ``masters`` are blank notebooks with their hidden tests, by name."""

    name: str
    handouts: dict[Path, bytes]
    masters: dict[str, NotebookNode]


def stock_exercises() -> dict[int, Path]:
    """Those of the numbered lessons."""
    return {
        int(path.name[:2]): path for path in sorted(bundled_folder("course").glob("exercises/[0-9]*.ipynb"))
    }


def _stock(lesson: int | str) -> Path:
    if lesson in _PRIMERS:
        return next(bundled_folder("course").glob(f"exercises/{lesson}_*.ipynb"))
    return stock_exercises()[int(lesson)]


def parse_lessons(text: str) -> list[int | str]:
    """``"1-3,7,primer"`` gives [1, 2, 3, 7, "primer"], and ``"all"`` every numbered lesson."""
    known, parts = sorted(stock_exercises()), [part.strip().lower() for part in text.split(",")]
    chosen = set(known if "all" in parts else ())
    for part in (part for part in parts if part not in ("all", *_PRIMERS)):
        span = re.fullmatch(r"\s*(\d{1,3})\s*(?:-\s*(\d{1,3})\s*)?", part)
        numbers = set(range(int(span[1]), int(span[2] or span[1]) + 1)) if span else set()
        if not numbers or not numbers <= set(known):
            raise InputError(
                f"Cannot use the lessons '{part}'. They run from {known[0]} to {known[-1]}; write, say, 1-3,7 or primer,primer2,10 or all."
            )
        chosen |= numbers
    return [*sorted(chosen), *(primer for primer in _PRIMERS if primer in parts)]


def _editable_copy(stock: Path) -> bytes:
    notebook = nbformat.read(stock, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK_TO_LESSON.sub(r"\1", cell.source)  # no lesson lies beside a hand-out
    return (nbformat.writes(notebook) + "\n").encode()


def _source_cells(folder: Path) -> set[tuple[str, str]]:
    cells = set()
    for path in folder.glob("*.ipynb"):
        try:
            notebook = nbformat.read(path, as_version=4)
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise DataError(
                f"source/{folder.name}/{path.name} is not a readable notebook ({str(error)[:80]}). Mend it, "
                "or move it away and run `walkedu assign` for a fresh copy."
            ) from None
        for cell in notebook.cells:
            role = cell.metadata.get("nbgrader", {})
            if any(role.get(kind) for kind in ("grade", "solution", "locked", "task")):
                cells.add((path.stem, grade_id(cell)))
    return cells


def _copy_database(origin: Path, target: Path) -> None:
    with closing(sqlite3.connect(origin)) as reading, closing(sqlite3.connect(target)) as writing:
        reading.backup(writing)


def _generate(scratch: Path, name: str) -> None:
    log, heard = quiet_log(), io.StringIO()
    log.addHandler(logging.StreamHandler(heard))
    layout = CourseDirectory(
        root=str(scratch), assignment_id=name, db_url=database_url(scratch / "gradebook.db")
    )
    layout.ignore = [*layout.ignore, AUTOTESTS]
    try:
        GenerateAssignment(coursedir=layout, log=log).start()
    except NbGraderException as error:
        causes = re.findall(r"^[\w.]*(?:Error|Exception): (.*)", heard.getvalue(), re.MULTILINE) or [error]
        raise DataError(
            f"nbgrader cannot make a hand-out of source/{name}: {causes[0]}\nMend the notebook, then run the command again."
        ) from None


def build(folder: ClassFolder, name: str) -> Assignment:
    """Enter ``source/name`` in the gradebook, and return what nbgrader makes of it.

    This works on copies, because nbgrader deletes its earlier output when a source has a fault.
    """
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary).resolve()
        database, release = scratch / "gradebook.db", scratch / "release" / name
        shutil.copytree(folder.source / name, scratch / "source" / name)
        if (folder.root / AUTOTESTS).exists():
            shutil.copy(folder.root / AUTOTESTS, scratch)
        if folder.database.exists():
            _copy_database(folder.database, database)
        before = database.read_bytes() if database.exists() else b""
        with submissions_set_aside(database, name, _source_cells(folder.source / name)):
            _generate(scratch, name)
        masters = {}
        for path in sorted(release.glob("*.ipynb")):
            where = {"notebook": path.stem, "assignment": name, "db_url": database_url(database)}
            restore = OverwriteCells(log=quiet_log())
            masters[path.stem], _ = restore.preprocess(nbformat.read(path, as_version=4), {"nbgrader": where})
        if database.read_bytes() != before:  # someone may be marking in Formgrader meanwhile
            _copy_database(database, folder.database)
        return Assignment(
            name, {path.relative_to(release): path.read_bytes() for path in files_in(release)}, masters
        )


def assign(folder: ClassFolder, lessons: Iterable[int | str] = ()) -> list[str]:
    """Add the sources of ``lessons`` that are missing, and rebuild all hand-outs. Returns the assignments."""
    if folder.root.is_relative_to(bundled_folder("course")):
        raise DataError(f"{folder.root} is inside the course's master copy. Choose another folder.")
    wanted = [_stock(lesson) for lesson in lessons]
    if not wanted and not folder.assignments():
        raise InputError(f"{folder.root} has no assignments yet. Name some lessons, as in --lessons 1-3.")
    with folder.in_use():
        for stock in wanted:
            if stock.stem not in folder.assignments():
                write_whole(folder.source / stock.stem / stock.name, _editable_copy(stock))
        folder.submitted.mkdir(exist_ok=True)
        add_config(folder)
        for name in progress(folder.assignments(), "Making hand-outs"):
            handouts, release = build(folder, name).handouts, folder.release / name
            for relative, content in handouts.items():
                folder.publish(release / relative, content)
            folder.notices += [
                f"{path.relative_to(folder.root)} is not made from source/. Delete it unless students should get it."
                for path in files_in(release)
                if path.relative_to(release) not in handouts
            ]
    return folder.assignments()
