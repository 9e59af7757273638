"""The student's version of a notebook.

nbgrader does the same for a class, but it is an extra that students do not install.
"""

import copy
import re

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from walkedu.errors import DataError
from walkedu.notebook._exercises import tasks
from walkedu.progress import WIDGET_VIEW

_CODE_STUB = ("# YOUR CODE HERE", "raise NotImplementedError()")
_TEXT_STUB = "YOUR ANSWER HERE"
_HOW_CHECKS_WORK = (
    "Run the next cell too. Each check then tries your function on all the cases that a grader would, shows the first "
    "that goes wrong, and keeps your score on this computer. Once you have tried a task, its model answer is folded below the check."
)


def _replace_regions(source: str, marker: str, stub: tuple[str, ...]) -> str:
    region = re.compile(rf"^([ \t]*)[^\n]*BEGIN {marker}.*?END {marker}[^\n]*\n?", re.MULTILINE | re.DOTALL)
    cleared = region.sub(lambda found: "".join(f"{found[1]}{line}\n" for line in stub), source)
    if re.search(f"(BEGIN|END) {marker}", cleared):
        raise DataError(f"A cell has an unpaired BEGIN or END {marker}. Add the missing line to:\n{source}")
    return cleared.rstrip("\n")


def exercise_handout(source: NotebookNode) -> NotebookNode:
    """An nbgrader source notebook without its solutions, hidden tests and outputs."""
    notebook = copy.deepcopy(source)
    for cell in notebook.cells:
        stub = _CODE_STUB if cell.cell_type == "code" else (_TEXT_STUB,)
        if cell.metadata.get("nbgrader", {}).get("solution") and "BEGIN SOLUTION" not in cell.source:
            cell.source = "\n".join(stub)
        cell.source = _replace_regions(_replace_regions(cell.source, "SOLUTION", stub), "HIDDEN TESTS", ())
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return notebook


def _for_self_study(source: NotebookNode, lesson: str) -> NotebookNode:
    """The hand-out for a student's own copy, whose cells call the full checks and offer the model answers."""
    its_tasks = tasks.tasks_in(source)
    notebook = exercise_handout(source)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        name = cell.metadata.get("nbgrader", {}).get("grade_id", "")
        if name.endswith("_test") and name not in its_tasks:  # a task's own name may end so too
            cell.source = f'exercise.check("{name.removesuffix("_test")}")'
        elif name in its_tasks and not its_tasks[name].checks:
            cells.append(new_code_cell(f'exercise.model_answer("{name}")', id=f"{name}-model"))

    opening = f'from walkedu.notebook import Exercise\n\nexercise = Exercise("{lesson}", version="{tasks.version_of(its_tasks)}")'
    first_code = next(place for place, cell in enumerate(cells) if cell.cell_type == "code")
    cells[first_code + 1 : first_code + 1] = [
        new_markdown_cell(_HOW_CHECKS_WORK, id="how-checks-work"),
        new_code_cell(opening, id="opening"),
    ]
    closing = [
        new_markdown_cell("## Where you stand", id="standing"),
        new_code_cell("exercise.tally()", id="tally"),
    ]
    notebook.cells = cells + closing
    return notebook


def lesson_handout(source: NotebookNode) -> NotebookNode:
    """A lesson with its figures, but without links to controls that no kernel holds any more."""
    notebook = copy.deepcopy(source)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    return notebook
