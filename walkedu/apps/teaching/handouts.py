"""The student's version of a notebook.

nbgrader does the same for a class, but it is an extra that students do not install.
"""

import copy
import re

from nbformat import NotebookNode

from walkedu.errors import DataError
from walkedu.progress import WIDGET_VIEW

_CODE_STUB = ("# YOUR CODE HERE", "raise NotImplementedError()")
_TEXT_STUB = "YOUR ANSWER HERE"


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


def lesson_handout(source: NotebookNode) -> NotebookNode:
    """A lesson with its figures, but without links to controls that no kernel holds any more."""
    notebook = copy.deepcopy(source)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET_VIEW, None)
    return notebook
