"""grades.csv, tasks.csv and the feedback pages. Whatever a student wrote stays text in all of them."""

import csv
import io
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from walkedu.teaching.class_folder import ClassFolder
from walkedu.teaching.results import NOT_RUN, Result, Task

_STYLE = (
    "body{font:16px/1.5 system-ui,sans-serif;max-width:48rem;margin:2rem auto;padding:0 1rem}"
    "pre{white-space:pre-wrap;background:#f4f4f4;padding:.6rem}h2{border-top:1px solid #ccc;padding-top:1rem}"
)


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return f"{round(value, 2):g}"
    return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value


def _csv(header: str, rows: Iterable[Sequence[str | float]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([header.split(), *(map(_cell, row) for row in rows)])
    return text.getvalue().encode("utf-8-sig", errors="replace")  # without the mark, Excel garbles accents


def _task_rows(results: Sequence[Result]) -> Iterator[Sequence[str | float]]:
    attempts: dict[tuple[str, str], list[Task]] = defaultdict(list)
    for result in sorted(results, key=lambda result: result.assignment):
        if result.status not in NOT_RUN:
            for task in result.tasks:
                attempts[result.assignment, task.name].append(task)
    for (assignment, name), tasks in attempts.items():
        scores, most = [task.score for task in tasks if not task.awaiting], tasks[0].max_score
        errors = Counter(task.error for task in tasks if task.error).most_common(1)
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
            errors[0][0] if errors else "",
        )


def _task_html(task: Task) -> Iterator[str]:
    points = (
        f"not marked yet (worth {task.max_score:g})"
        if task.awaiting
        else f"{task.score:g} of {task.max_score:g}"
    )
    yield f"<h3>{escape(task.name.removesuffix('_test'))}: {points}</h3>"
    if task.answer:
        yield f"<pre>{escape(task.answer)}</pre>"
    for speaker, words in (("The check", task.error), ("Your instructor", task.comment)):
        if words:
            yield f"<p><b>{speaker}:</b> {escape(words)}</p>"


def feedback_page(student: str, results: Iterable[Result]) -> str:
    title = f"Feedback for {escape(student)}"
    lines = [
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>',
        f"<style>{_STYLE}</style></head><body><h1>{title}</h1>",
        "<p>Each task is checked on more inputs than the hand-out shows.</p>",
    ]
    for result in results:
        waiting = f", and {result.awaiting:g} still to be marked" if result.awaiting else ""
        lines.append(
            f"<h2>{escape(result.assignment)}: {result.score:g} of {result.max_score:g}{waiting}</h2>"
        )
        lines.append(f"<p>Status: {result.status.replace('_', ' ')}. {escape(' '.join(result.notes))}</p>")
        if result.status not in NOT_RUN:
            lines += [line for task in result.tasks for line in _task_html(task)]
    return "\n".join([*lines, "</body></html>\n"])


def write_reports(folder: ClassFolder, results: Sequence[Result]) -> None:
    grades = [
        (r.student, r.assignment, r.score, r.max_score, r.status, r.awaiting, " ".join(r.notes))
        for r in results
    ]
    folder.publish(
        folder.root / "grades.csv", _csv("student assignment score max_score status awaiting notes", grades)
    )
    header = "assignment task max_score marked mean_score full_marks awaiting commonest_error"
    folder.publish(folder.root / "tasks.csv", _csv(header, _task_rows(results)))
    for student in dict.fromkeys(result.student for result in results):
        page = feedback_page(student, (result for result in results if result.student == student))
        folder.publish(folder.root / "feedback" / student / "index.html", page.encode(errors="replace"))
