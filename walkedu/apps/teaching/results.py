"""What the gradebook says about each submission, in the form that the tables and pages need."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from walkedu.apps.teaching.class_folder import ClassFolder
from walkedu.apps.teaching.gradebook import open_gradebook
from walkedu.apps.teaching.grading import Outcome
from walkedu.apps.teaching.lateness import LatePolicy
from walkedu.apps.teaching.roster import HandIn
from walkedu.apps.teaching.submissions import grade_id, is_answer

NOT_RUN = ("missing", "corrupt", "wrong_notebook", "error")


@dataclass(frozen=True)
class Task:
    """``answer`` is the student's text or code, and ``error`` what its test said."""

    name: str
    score: float
    max_score: float
    awaiting: bool
    answer: str
    error: str
    comment: str


@dataclass(frozen=True)
class Result:
    student: str
    assignment: str
    status: str
    max_score: float
    notes: list[str]
    tasks: list[Task] = field(default_factory=list)
    late: str = ""
    penalty_percent: float = 0
    needs_another_look: bool = False

    @property
    def final_score(self) -> float:
        return self.score * (1 - self.penalty_percent / 100)

    @property
    def lateness(self) -> str:
        """A sentence that keeps the raw mark beside the final one."""
        cost = f": {round(self.score, 2):g} of {self.max_score:g}, less {self.penalty_percent:g}%, gives {round(self.final_score, 2):g}"
        return f"Handed in late{cost if self.penalty_percent else ', with no penalty'}." * bool(self.late)

    @property
    def score(self) -> float:
        return sum(task.score for task in self.tasks)

    @property
    def awaiting(self) -> float:
        return sum(task.max_score for task in self.tasks if task.awaiting)


def _error(cell: NotebookNode) -> str:
    """Only the first line, since the rest could give a hidden test away."""
    for output in cell.get("outputs", []):
        if output.output_type == "error":
            line = output.evalue.split("\n")[0][:200]
            if output.ename == "NotImplementedError":
                return "Not answered."
            return (
                line
                if output.ename in ("CheckFailed", "NotFinished")
                else f"{output.ename}: {line}".rstrip(": ")
            )
    return ""


def _tasks(marked: Any, path: Path) -> list[Task]:
    grades = {grade.name: grade for grade in marked.grades}
    comments = {comment.name: comment.manual_comment for comment in marked.comments}
    tasks, answers = [], []
    for cell in nbformat.read(path, as_version=4).cells:
        if is_answer(cell):
            answers.append(cell)
        if grade := grades.get(grade_id(cell)):
            awaiting = grade.auto_score is None and grade.manual_score is None
            said = "\n".join(filter(None, map(comments.get, dict.fromkeys(map(grade_id, [*answers, cell])))))
            answer = "\n\n".join(each.source for each in answers)
            tasks.append(Task(grade.name, grade.score, grade.max_score, awaiting, answer, _error(cell), said))
            answers = []
    return tasks


def gather(
    folder: ClassFolder, outcomes: dict[tuple[str, str], Outcome], students: list[str]
) -> list[Result]:
    """A result for every student and every assignment that anyone has handed in."""
    results = []
    with open_gradebook(folder.database) as book:
        totals = {name: book.find_assignment(name).max_score for name in {name for _, name in outcomes}}
        for student in students:
            for name in sorted(totals):
                outcome = outcomes.get((student, name)) or Outcome("missing", ["Nothing was handed in."])
                result = Result(student, name, outcome.status, totals[name], list(outcome.notes))
                changed: list[str] = []
                if outcome.fingerprint:
                    for marked in sorted(
                        book.find_submission(name, student).notebooks, key=lambda nb: nb.name
                    ):
                        result.tasks.extend(
                            _tasks(marked, folder.autograded / student / name / f"{marked.name}.ipynb")
                        )
                        changed += [
                            g.name
                            for g in marked.grades
                            if g.name in outcome.changed and g.needs_manual_grade
                        ]
                result.notes.extend(f"{task} has changed since it was marked by hand." for task in changed)
                results.append(replace(result, needs_another_look=bool(changed)))
    return results


def with_lateness(result: Result, hand_in: HandIn | None, policy: LatePolicy) -> Result:
    if not (hand_in and hand_in.late):
        return result
    percent = policy.percent(result.assignment, [result.student, hand_in.id])
    return replace(result, late=hand_in.late, penalty_percent=percent)
