"""``walkedu grade``: workers run the submissions, and this thread alone enters nbgrader's marks."""

import copy
import hashlib
import json
import tempfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

import joblib
import nbformat
import psutil
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.preprocessors import LimitOutput, SaveAutoGrades
from nbgrader.utils import parse_utc

from walkedu.apps.teaching.assigning import Assignment, build
from walkedu.apps.teaching.class_folder import ClassFolder, database_url, files_in, subfolders, write_whole
from walkedu.apps.teaching.gradebook import open_gradebook, quiet_log
from walkedu.apps.teaching.mending import mend
from walkedu.apps.teaching.running import Limits, mark_failed, run
from walkedu.apps.teaching.submissions import (
    LARGEST_FILE_BYTES,
    Ungradable,
    find_notebook,
    grade_id,
    is_test,
    looks_like_notebook,
    read_cells,
    versions,
)
from walkedu.progress import progress

_RECORD = ".walkedu.json"
_OVER_A_LIMIT = ("timeout", "out_of_memory")


@dataclass
class Outcome:
    """What the gradebook has no place for. ``changed`` names answers that changed after a mark by hand."""

    status: str = "graded"
    notes: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    fingerprint: str = ""
    limits: str = ""
    format: int = 1

    def add(self, status: str, note: str) -> None:
        self.status = status if self.status == "graded" else self.status
        self.notes.append(note)


@dataclass(frozen=True)
class Submission:
    student: str
    assignment: Assignment
    handed_in: Path
    results: Path

    @cached_property
    def fingerprint(self) -> str:
        masters = [
            [cell.source, cell.metadata] for nb in self.assignment.masters.values() for cell in nb.cells
        ]
        digest = hashlib.sha256(json.dumps(masters, sort_keys=True).encode())
        for relative, content in self._course_files().items():
            digest.update(ascii(relative.as_posix()).encode() + hashlib.sha256(content).digest())
        for path in files_in(self.handed_in):
            with path.open("rb") as file:
                digest.update(ascii(path.relative_to(self.handed_in).as_posix()).encode())
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()

    def _course_files(self) -> dict[Path, bytes]:
        return {
            path: content for path, content in self.assignment.handouts.items() if path.suffix != ".ipynb"
        }

    def copy_support_files(self, target: Path) -> None:
        """The student's data and modules, and over them the instructor's."""
        latest = versions(self.handed_in)[-1]
        for path in files_in(latest):
            if not looks_like_notebook(path.name) and path.stat().st_size <= LARGEST_FILE_BYTES:
                write_whole(target / path.relative_to(latest), path.read_bytes())
        for relative, content in self._course_files().items():
            write_whole(target / relative, content)


def _execute(submission: Submission, limits: Limits) -> tuple[Outcome, dict[str, NotebookNode]]:
    outcome, notebooks = Outcome(fingerprint=submission.fingerprint, limits=repr(limits)), {}
    latest = versions(submission.handed_in)[-1]
    if latest != submission.handed_in:
        outcome.notes.append(f"Graded from {latest.name}.")
    for name, master in submission.assignment.masters.items():
        try:
            cells, choice = find_notebook(latest, name, master)
        except Ungradable as error:
            outcome.add(error.status, str(error))
            notebooks[name] = copy.deepcopy(master)
            for cell in notebooks[name].cells:
                if is_test(cell) and cell.cell_type == "code":
                    mark_failed(cell, "There was no notebook to run.")
            continue
        notebooks[name], mended = mend(master, cells)
        outcome.notes += choice + mended
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            submission.copy_support_files(Path(scratch))
            for status, note in run(notebooks[name], Path(scratch), limits):
                outcome.add(status, note)
    return outcome, notebooks


def _enter_marks(
    book: Gradebook, where: dict[str, str], notebook: NotebookNode, stored: Path
) -> dict[str, bool]:
    """Save the automatic marks and keep those by hand. Returns the latter that need another look, and if they changed now."""
    before: dict[str, str] = {}
    with suppress(OSError, Ungradable):
        before = {grade_id(cell): cell.source for cell in read_cells(stored.read_bytes())}
    grades = book.find_submission_notebook(where["notebook"], where["assignment"], where["student"]).grades
    by_hand = {grade: grade.needs_manual_grade for grade in grades if grade.manual_score is not None}
    for step in (LimitOutput, SaveAutoGrades):
        step(log=quiet_log()).preprocess(notebook, {"nbgrader": where})
    book.db.expire_all()
    now, reopened = {grade_id(cell): cell.source for cell in notebook.cells}, {}
    for grade, was_open in by_hand.items():
        changed = before.get(grade.name, now[grade.name]) != now[grade.name]
        grade.needs_manual_grade = changed or was_open  # nbgrader would reopen every mark
        if grade.needs_manual_grade:
            reopened[grade.name] = changed
    book.db.commit()
    return reopened


def _enter_submission(book: Gradebook, submission: Submission) -> None:
    book.update_or_create_student(submission.student)
    entry = book.update_or_create_submission(submission.assignment.name, submission.student)
    with suppress(OSError, ValueError, OverflowError):
        entry.timestamp = parse_utc((submission.handed_in / "timestamp.txt").read_text("utf-8").strip())
    book.db.commit()


def _enter_notebooks(
    book: Gradebook, db_url: str, submission: Submission, notebooks: dict[str, NotebookNode]
) -> list[tuple[str, bool]]:
    """Enter each one's marks and keep it as it ran. Returns what ``_enter_marks`` found in them all."""
    where = {"assignment": submission.assignment.name, "student": submission.student, "db_url": db_url}
    reopened: list[tuple[str, bool]] = []
    for name, notebook in notebooks.items():
        path = submission.results / f"{name}.ipynb"
        reopened += _enter_marks(book, where | {"notebook": name}, notebook, path).items()
        write_whole(path, nbformat.writes(notebook).encode(errors="replace"))
    submission.copy_support_files(submission.results)
    return reopened


def _record(
    db_url: str, book: Gradebook, submission: Submission, outcome: Outcome, notebooks: dict[str, NotebookNode]
) -> None:
    earlier, record = _stored_outcome(submission) or Outcome(), submission.results / _RECORD
    record.unlink(missing_ok=True)  # it is written last, so half a result is never trusted
    _enter_submission(book, submission)
    reopened = _enter_notebooks(book, db_url, submission, notebooks)
    outcome.changed += [task for task, changed in reopened if changed or task in earlier.changed]
    write_whole(record, json.dumps(asdict(outcome), indent=1).encode())


def _stored_outcome(submission: Submission) -> Outcome | None:
    with suppress(OSError, ValueError, TypeError):
        return Outcome(**json.loads((submission.results / _RECORD).read_bytes()))
    return None


def _still_valid(book: Gradebook, submission: Submission, limits: Limits) -> Outcome | None:
    outcome = _stored_outcome(submission)
    if outcome is None or (outcome.status in _OVER_A_LIMIT and outcome.limits != repr(limits)):
        return None
    with suppress(MissingEntry, OSError):
        book.find_submission(submission.assignment.name, submission.student)
        kept = all((submission.results / f"{name}.ipynb").exists() for name in submission.assignment.masters)
        return outcome if kept and outcome.fingerprint == submission.fingerprint else None
    return None


def _submissions(folder: ClassFolder) -> list[Submission]:
    built: dict[str, Assignment] = {}
    found, names = [], folder.assignments()
    for student in subfolders(folder.submitted):
        for path in subfolders(student):
            if path.name in names:
                built[path.name] = built.get(path.name) or build(folder, path.name)
                found.append(
                    Submission(
                        student.name, built[path.name], path, folder.autograded / student.name / path.name
                    )
                )
    folder.notices += [
        f"Not graded: {path.relative_to(folder.root)}. Move it to submitted/STUDENT/ASSIGNMENT/, as in {names[0]}."
        for path in files_in(folder.submitted)
        if looks_like_notebook(path.name) and not any(path.is_relative_to(each.handed_in) for each in found)
    ]
    return found


def grade(
    folder: ClassFolder, limits: Limits, jobs: int | None = None, force: bool = False
) -> tuple[dict[tuple[str, str], Outcome], int]:
    """Grade what is new or changed. Returns each (student, assignment)'s outcome, and how many were run."""
    submissions, outcomes = _submissions(folder), {}
    jobs = jobs or max(
        1, min(joblib.cpu_count(), int(psutil.virtual_memory().available / 1e9 / limits.memory_gb))
    )
    with open_gradebook(folder.database) as book, ThreadPoolExecutor(jobs) as pool:
        try:
            waiting = {}
            for submission in submissions:
                if not force and (outcome := _still_valid(book, submission, limits)):
                    outcomes[submission.student, submission.assignment.name] = outcome
                else:
                    waiting[pool.submit(_execute, submission, limits)] = submission
            count = len(waiting)
            for job in progress(as_completed(waiting), "Grading", count):
                submission = waiting.pop(job)
                try:
                    outcome, notebooks = job.result()
                    _record(database_url(folder.database), book, submission, outcome, notebooks)
                except Exception as error:  # whatever one submission does, the others go on
                    book.db.rollback()
                    outcome = Outcome(
                        "error", [f"Grading failed, and the next run tries again: {error!r:.200}"]
                    )
                outcomes[submission.student, submission.assignment.name] = outcome
        except BaseException:
            limits.stop.set()
            pool.shutdown(cancel_futures=True)
            raise
    return outcomes, count
