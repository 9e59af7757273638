"""grades.csv, tasks.csv, the class summary and the feedback. Whatever a student wrote stays text in all of them."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from nbformat.v4 import new_markdown_cell, new_notebook, new_raw_cell, writes

from walkedu.apps.teaching.class_folder import ClassFolder
from walkedu.apps.teaching.results import NOT_RUN, Result, Task

_STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:48rem;margin:2rem auto;padding:0 1rem}"
    "pre{white-space:pre-wrap;background:#f4f4f4;padding:.6rem}h2{border-top:1px solid #ccc;padding-top:1rem}"
    "td,th{text-align:left;vertical-align:top;padding:.2rem 1rem .2rem 0}td:nth-child(2){white-space:nowrap}"
)
_MORE_INPUTS = "Each task is checked on more inputs than the hand-out shows."


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return f"{round(value, 2):g}"
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _csv(header: str, rows: Iterable[Sequence[str | float]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header.split(), *(map(_cell, row) for row in rows)])
    return text.getvalue().encode("utf-8-sig", errors="replace")  # without the mark, Excel garbles accents


def _attempts(results: Sequence[Result]) -> dict[tuple[str, str], list[Task]]:
    attempts = defaultdict(list)
    for result in sorted(results, key=lambda result: result.assignment):
        for task in result.tasks if result.status not in NOT_RUN else ():
            attempts[result.assignment, task.name].append(task)
    return attempts


def _commonest_error(tasks: Sequence[Task]) -> tuple[str, int]:
    return next(iter(Counter(task.error for task in tasks if task.error).most_common(1)), ("", 0))


def _task_rows(results: Sequence[Result]) -> Iterator[Sequence[str | float]]:
    for (assignment, name), tasks in _attempts(results).items():
        scores, most = [task.score for task in tasks if not task.awaiting], tasks[0].max_score
        mean = sum(scores) / len(scores) if scores else ""
        full = sum(score >= most for score in scores)
        yield (
            assignment,
            name,
            most,
            len(scores),
            mean,
            full,
            len(tasks) - len(scores),
            _commonest_error(tasks)[0],
        )


def _page(title: str, lines: Iterable[str]) -> str:
    head = f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
    return "\n".join(
        [head, f"<style>{_STYLE}</style></head><body><h1>{escape(title)}</h1>", *lines, "</body></html>\n"]
    )


def summary_page(results: Sequence[Result]) -> str:
    """For each assignment its tasks, the least passed first."""
    lines, attempts = [], _attempts(results)
    for assignment in sorted({result.assignment for result in results}):
        own = [result for result in results if result.assignment == assignment]
        counts = ", ".join(
            f"{n} {status.replace('_', ' ')}" for status, n in Counter(r.status for r in own).most_common()
        )
        rows = []
        for name, tasks in ((name, tasks) for (home, name), tasks in attempts.items() if home == assignment):
            marked, (error, times) = [task for task in tasks if not task.awaiting], _commonest_error(tasks)
            passed = sum(task.score >= task.max_score for task in marked)
            bar = f'<meter value="{passed}" max="{len(marked) or 1}"></meter> {passed} of {len(marked)}'
            cells = [
                escape(name.removesuffix("_test")),
                bar,
                str(len(tasks) - len(marked) or ""),
                f"{times} × {escape(error)}" * bool(times),
            ]
            rows.append(
                (passed / len(marked) if marked else 2, f"<tr><td>{'</td><td>'.join(cells)}</td></tr>")
            )
        lines += [
            f"<h2>{escape(assignment)}</h2><p>{counts}; {sum(bool(r.late) for r in own)} late.</p>",
            "<table><tr><th>Task</th><th>Full marks</th><th>To mark</th><th>Commonest failed check</th></tr>",
            *(row for _, row in sorted(rows, key=lambda row: row[0])),
            "</table>",
        ]
    return _page("What to reteach", lines)


def _feedback(result: Result) -> Iterator[tuple[str, str]]:
    """Pairs of an HTML tag and plain text."""
    waiting = f", and {result.awaiting:g} still to be marked" if result.awaiting else ""
    yield "h2", f"{result.assignment}: {result.score:g} of {result.max_score:g}{waiting}"
    yield (
        "p",
        " ".join([f"Status: {result.status.replace('_', ' ')}.", *result.notes, result.lateness]).strip(),
    )
    for task in result.tasks if result.status not in NOT_RUN else ():
        points = (
            f"not marked yet (worth {task.max_score:g})"
            if task.awaiting
            else f"{task.score:g} of {task.max_score:g}"
        )
        yield "h3", f"{task.name.removesuffix('_test')}: {points}"
        said = [
            ("pre", "", task.answer),
            ("p", "The check: ", task.error),
            ("p", "Your instructor: ", task.comment),
        ]
        yield from ((tag, speaker + words) for tag, speaker, words in said if words)


def feedback_page(student: str, results: Iterable[Result]) -> str:
    parts = (f"<{tag}>{escape(text)}</{tag}>" for result in results for tag, text in _feedback(result))
    return _page(f"Feedback for {student}", [f"<p>{_MORE_INPUTS}</p>", *parts])


def feedback_notebook(result: Result) -> str:
    """Raw cells show their text as it is, and never run."""
    cells = [
        new_markdown_cell(
            f"# Feedback\n\n{_MORE_INPUTS} This is not your own notebook, even if it has its name."
        )
    ]
    for tag, text in _feedback(result):
        if tag.startswith("h"):
            cells.append(new_raw_cell(text))
        else:
            cells[-1].source += f"\n\n{text}"
    for place, cell in enumerate(cells):
        cell.id = f"cell-{place}"
    return writes(new_notebook(cells=cells))


def write_reports(folder: ClassFolder, results: Sequence[Result]) -> None:
    grades = [
        (
            r.student,
            r.assignment,
            r.score,
            r.max_score,
            r.status,
            r.awaiting,
            " ".join(r.notes),
            r.late,
            r.penalty_percent,
            "" if r.awaiting else r.final_score,
        )
        for r in results
    ]
    header = "student assignment score max_score status awaiting notes late penalty_percent final_score"
    folder.publish(folder.root / "grades.csv", _csv(header, grades))
    header = "assignment task max_score marked mean_score full_marks awaiting commonest_error"
    folder.publish(folder.root / "tasks.csv", _csv(header, _task_rows(results)))
    folder.publish(folder.root / "summary.html", summary_page(results).encode(errors="replace"))
    by_student = defaultdict(list)
    for result in results:
        by_student[result.student].append(result)
    for student, own in by_student.items():
        folder.publish(
            folder.root / "feedback" / student / "index.html",
            feedback_page(student, own).encode(errors="replace"),
        )
