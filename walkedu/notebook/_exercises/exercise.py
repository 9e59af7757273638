"""What the cells of an exercise notebook call, in the student's own copy."""

import html
import sys

from IPython.display import display

from walkedu.errors import DataError, InputError
from walkedu.notebook._copy import copy_folder
from walkedu.notebook._exercises import record, standing, tasks
from walkedu.notebook._exercises.checking import judge
from walkedu.notebook._markup import banner, folded, inline


class Exercise:
    """Checks the tasks of one exercise notebook in full, keeps your score, and has the model answers.

    Parameters
    ----------
    lesson : the notebook's name, such as "03_peak_valley_pitfalls"
    version : which edition of its tasks your notebook has; by default, the newest

    Notes
    -----
    No lesson uses it, but every exercise notebook in your own copy does. A graded hand-out does not.
    """

    def __init__(self, lesson: str, version: str = "") -> None:
        self._lesson = lesson
        self._version = version
        self._copy = copy_folder()

    def _task(self, name: str) -> tasks.Task:
        known = tasks.load(self._copy, self._lesson, self._version)
        if name not in known:
            raise InputError(f"These exercises have no task {name!r}. Choose from: {', '.join(known)}.")
        return known[name]

    def check(self, task: str) -> None:
        """Try your function ``task`` on every case that a grader would, and show the first that it gets wrong."""
        wanted = self._task(task)
        if not wanted.checks:
            raise InputError(
                f"{task} is a written question. Compare yours with exercise.model_answer({task!r})."
            )
        verdict = judge(task, wanted.checks, sys._getframe(1).f_globals)
        if not verdict.is_attempt:
            _show(banner("plain", verdict.message), verdict.message)
            return
        tone, sign = ("good", "✓") if verdict.has_passed else ("bad", "✗")
        _show(
            banner(tone, verdict.message, is_code=True) + _folded_answer(wanted), f"{sign} {verdict.message}"
        )
        state = record.PASSED if verdict.has_passed else record.TRIED
        try:
            record.note(self._copy, self._lesson, self._version, task, state)
        except DataError as error:  # the verdict still stands
            print(error)

    def model_answer(self, task: str) -> None:
        """Offer our answer, folded. That of a coding task is offered once you have tried it."""
        wanted = self._task(task)
        if wanted.checks and task not in record.read(self._copy, self._lesson).states:
            print("Try it first, and run its check. Even a wrong attempt opens the model answer.")
        else:
            _show(_folded_answer(wanted), "Run this cell in JupyterLab to open the model answer.")

    def tally(self) -> None:
        """Show which of this notebook's tasks you have passed, and what comes next."""
        mine = standing.standing_in(self._copy, self._lesson, self._version)
        told = f"{mine.dots} You have passed {mine.passed} of {len(mine.states)} tasks."
        if mine.open_tasks:
            told += f" Still open: {', '.join(mine.open_tasks)}."
        titles = standing.course_order()
        lessons = list(titles)
        later = lessons[lessons.index(self._lesson) + 1 :] if self._lesson in titles else []
        onward = [(f"../{lesson}.ipynb", f"Next: {titles[lesson]}") for lesson in later[:1]]
        onward.append(("../progress.ipynb", "Your progress in the whole course"))
        links = "<br>".join(standing.link(target, text) for target, text in onward)
        tone = "plain" if mine.open_tasks else "good"
        _show(f"{banner(tone, told)}<p>{links}</p>", f"{told} {onward[0][1]}.")


def _folded_answer(task: tasks.Task) -> str:
    if task.checks:
        return folded("Model answer (one of many right ones)", f"<pre>{html.escape(task.answer)}</pre>")
    paragraphs = "".join(f"<p>{inline(part)}</p>" for part in task.answer.split("\n\n"))
    return folded("Model answer (write yours first)", paragraphs)


def _show(markup: str, text: str) -> None:
    display({"text/html": markup, "text/plain": text}, raw=True)
