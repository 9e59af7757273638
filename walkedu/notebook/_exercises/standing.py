"""Where a student stands in the whole course. Nothing of it leaves their copy."""

import glob
import html
import json
import re
from dataclasses import dataclass
from pathlib import Path

from walkedu.bundled import bundled_folder
from walkedu.notebook._copy import copy_folder
from walkedu.notebook._exercises import record, tasks

_UNANSWERED = ("", "YOUR ANSWER HERE")
_SIGNS = {record.PASSED: "●", record.TRIED: "◐"}
_KEY = "● passed, ◐ tried, ○ not started. A written question counts once its notebook is saved."


@dataclass(frozen=True)
class Standing:
    """In one lesson's exercises. ``states`` has a word for each coding task, or "" if it was never tried."""

    lesson: str
    title: str
    states: dict[str, str]
    answered: int
    questions: int

    @property
    def open_tasks(self) -> list[str]:
        return [name for name, state in self.states.items() if state != record.PASSED]

    @property
    def passed(self) -> int:
        return len(self.states) - len(self.open_tasks)

    @property
    def is_begun(self) -> bool:
        return bool(self.answered or any(self.states.values()))

    @property
    def dots(self) -> str:
        return "".join(_SIGNS.get(state, "○") for state in self.states.values())


def course_order() -> dict[str, str]:
    """Each lesson's title by its file's stem, as the syllabus has them."""
    cells = json.loads((bundled_folder("course") / "syllabus.ipynb").read_bytes())["cells"]
    text = "\n".join("".join(cell["source"]) for cell in cells)
    return {stem: title for title, stem in re.findall(r"^### \[(.+?)\]\((\w+)\.ipynb\)", text, re.MULTILINE)}


def _answered(copy: Path, lesson: str) -> set[str]:
    """The cells that hold an answer, in the saved notebook or in a newer version beside it."""
    names = set()
    for path in (copy / "exercises").glob(f"{glob.escape(lesson)}*.ipynb"):
        try:
            for cell in json.loads(path.read_bytes())["cells"]:
                if "".join(cell["source"]).strip() not in _UNANSWERED:
                    names.add(cell["metadata"].get("nbgrader", {}).get("grade_id"))
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            continue  # a damaged notebook has no answers to count
    return names


def standing_in(copy: Path, lesson: str, version: str = "") -> Standing:
    kept = record.read(copy, lesson)
    its_tasks = tasks.load(copy, lesson, version or kept.version)
    states = {name: kept.states.get(name, "") for name, task in its_tasks.items() if task.checks}
    questions = set(its_tasks) - set(states)
    title = course_order().get(lesson, lesson)
    return Standing(lesson, title, states, len(questions & _answered(copy, lesson)), len(questions))


class Overview:
    """The whole course, as text and as a table."""

    def __init__(self, copy: Path) -> None:
        self._lessons = [standing_in(copy, lesson) for lesson in course_order()]

    def _total(self) -> str:
        passed = sum(each.passed for each in self._lessons)
        return f"You have passed {passed} of {sum(len(each.states) for each in self._lessons)} tasks."

    def _next(self) -> Standing | None:
        """From the furthest lesson that was begun, since a student may have skipped some on purpose."""
        furthest = max((place for place, each in enumerate(self._lessons) if each.is_begun), default=0)
        in_turn = self._lessons[furthest:] + self._lessons[:furthest]
        return next((each for each in in_turn if each.open_tasks), None)

    def text(self) -> str:
        width = max(len(each.title) for each in self._lessons)
        lines = [f"{'Lesson':{width}}  Passed  Tried  Written"]
        for each in self._lessons:
            tried = list(each.states.values()).count(record.TRIED)
            passed = f"{each.passed} of {len(each.states)}"
            lines.append(
                f"{each.title:{width}}  {passed:6}  {tried or '':5}  {each.answered} of {each.questions}"
            )
        following = self._next()
        onward = f"Next: {following.title}." if following else "That is the whole course. Well done!"
        return "\n".join([*lines, "", f"{self._total()} {onward}"])

    def html(self) -> str:
        rows = []
        for each in self._lessons:
            cells = [
                link(f"{each.lesson}.ipynb", each.title),
                f'<span style="color: #009E73; font-size: 1.3em">{each.dots}</span>',
                link(f"exercises/{each.lesson}.ipynb", f"{each.passed} of {len(each.states)} passed"),
                f"{each.answered} of {each.questions}",
            ]
            rows.append(_table_row("td", cells))
        following = self._next()
        onward = "That is the whole course. Well done!"
        if following:
            onward = f"Next: {link(f'{following.lesson}.ipynb', following.title)}."
        head = _table_row("th", ["Lesson", "Tasks", "Exercises", "Written"])
        return f"<p><b>{self._total()}</b> {onward}</p><table>{head}{''.join(rows)}</table><p>{_KEY}</p>"


def link(target: str, text: str) -> str:
    return f'<a href="{html.escape(target)}">{html.escape(text)}</a>'


def _table_row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align: left">{cell}</{tag}>' for cell in cells) + "</tr>"


def show_progress() -> None:
    """Show how many tasks you have passed in each lesson, and which lesson comes next.

    Notes
    -----
    No lesson calls it, but ``progress.ipynb`` does. In a terminal, ``walkedu progress`` tells the same.
    """
    from IPython.display import display

    overview = Overview(copy_folder())
    display({"text/html": overview.html(), "text/plain": overview.text()}, raw=True)
