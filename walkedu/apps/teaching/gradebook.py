"""nbgrader's gradebook: opening it, and keeping its marks while an assignment gains or loses cells."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook, MissingEntry
from sqlalchemy.exc import DatabaseError

from walkedu.apps.teaching.class_folder import database_url
from walkedu.apps.teaching.launching import prefer_this_environment
from walkedu.errors import DataError

_BY_HAND = ("manual_score", "extra_credit", "manual_comment")
_FIELDS = {
    "submission": ("timestamp", "extension"),
    "notebook": ("flagged", "late_submission_penalty"),
    "grade": ("auto_score", "manual_score", "extra_credit", "needs_manual_grade"),
    "comment": ("auto_comment", "manual_comment"),
}


def quiet_log() -> logging.Logger:
    """For nbgrader, which would report every cell that it restores."""
    log = logging.Logger("walkedu.apps.teaching")
    log.addHandler(logging.NullHandler())
    return log


@contextmanager
def open_gradebook(path: Path) -> Iterator[Gradebook]:
    prefer_this_environment()  # a new gradebook runs `alembic`
    try:
        with Gradebook(database_url(path)) as book:
            # nbgrader sets this off for every new submission, although it adds the object a moment later.
            warnings.filterwarnings("ignore", "Object of type .* not in session", module="nbgrader")
            yield book
    except DatabaseError as error:
        raise DataError(
            f"Cannot use gradebook.db ({error.orig}). Close other programs that use it, or restore a backup."
        ) from None


def _entries(submission: Any) -> Iterator[tuple[tuple[str, ...], Any]]:
    yield ("submission",), submission
    for notebook in submission.notebooks:
        yield ("notebook", notebook.name), notebook
        yield from ((("grade", notebook.name, grade.name), grade) for grade in notebook.grades)
        yield from ((("comment", notebook.name, comment.name), comment) for comment in notebook.comments)


@contextmanager
def submissions_set_aside(database: Path, assignment: str, cells: set[tuple[str, str]]) -> Iterator[None]:
    """nbgrader refuses to add or remove cells once an assignment has submissions, so they step out meanwhile.

    ``cells`` are the (notebook, grade id) that it is about to have. Use this on a copy of the database.
    """
    saved: dict[str, dict[tuple[str, ...], dict[str, Any]]] = {}
    with open_gradebook(database) as book:
        try:
            known = book.find_assignment(assignment)
        except MissingEntry:
            known = None
        if known and cells != {(nb.name, cell.name) for nb in known.notebooks for cell in nb.source_cells}:
            for submission in list(known.submissions):
                student = submission.student.id
                saved[student] = {
                    key: {field: getattr(entry, field) for field in _FIELDS[key[0]]}
                    for key, entry in _entries(submission)
                }
                book.remove_submission(assignment, student)
    yield
    with open_gradebook(database) as book:
        for student, before in saved.items():
            for key, entry in _entries(book.add_submission(assignment, student)):
                for field, value in before.pop(key, {}).items():
                    setattr(entry, field, value)
            book.db.commit()
            for key, lost in before.items():
                if any(lost.get(field) not in (None, "") for field in _BY_HAND):
                    raise DataError(
                        f"source/{assignment} no longer has the cell '{key[-1]}', which you marked by hand for "
                        f"{student}. Put it back (it may be worth 0 points), or clear those marks first."
                    )
