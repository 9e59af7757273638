"""A student's cells, put into the shape that nbgrader needs: each of the master's cells once, and its tests intact."""

import copy
import re
from collections.abc import Sequence

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from walkedu.apps.teaching.submissions import grade_id, is_answer, is_test

_DELETED = "This answer cell was deleted. The answer may be in a cell nearby."
_CHECK_IMPORT = re.compile(r"^from walkedu\.notebook import .*\bcheck\b", re.MULTILINE)


def _ordinary(cell: NotebookNode, cell_type: str) -> NotebookNode:
    if cell_type == "code":
        return new_code_cell(cell.source)
    try:
        return new_markdown_cell(
            cell.source, **({"attachments": cell.attachments} if cell.attachments else {})
        )
    except nbformat.ValidationError:
        return new_markdown_cell(cell.source)


def _answer(blank: NotebookNode, copies: Sequence[NotebookNode]) -> NotebookNode:
    """The last copy of code wins, as it does when a notebook runs. Of a written answer, all copies count."""
    answer = copy.deepcopy(blank)
    if not copies:
        answer.source = f"# {_DELETED}" if blank.cell_type == "code" else f"*{_DELETED}*"
    elif blank.cell_type == "code":
        answer.source = copies[-1].source
    else:
        texts = dict.fromkeys(cell.source for cell in copies if cell.source.strip())
        answer.source = "\n\n---\n\n".join(texts) or blank.source
        for cell in copies:
            if pictures := _ordinary(cell, "markdown").get("attachments"):
                answer.setdefault("attachments", {}).update(pictures)
    return answer


def _copies(wanted: NotebookNode, cells: Sequence[NotebookNode]) -> list[int]:
    found = [row for row, cell in enumerate(cells) if grade_id(cell) == grade_id(wanted)]
    if found or any(map(grade_id, cells)):
        return found
    # Some editors drop all metadata, but keep the cells' ids.
    return [row for row, cell in enumerate(cells) if cell.id and cell.id == wanted.get("id")]


def mend(master: NotebookNode, cells: Sequence[NotebookNode]) -> tuple[NotebookNode, list[str]]:
    """The notebook to run, and notes on what was mended. The student's own cells stay, in their order."""
    wanted = [cell for cell in master.cells if grade_id(cell)]
    places = [_copies(cell, cells) for cell in wanted]
    own = {row: _ordinary(cell, cell.cell_type) for row, cell in enumerate(cells)}
    uses_check = any(_CHECK_IMPORT.search(cell.source) for cell in wanted)
    restored: list[tuple[float, NotebookNode]] = []
    notes, reached = [], -1.0
    for number, (cell, rows) in enumerate(zip(wanted, places, strict=True)):
        if len(rows) != 1:
            notes.append(f"The cell {grade_id(cell)} was {'duplicated' if rows else 'deleted'}.")
        for row in rows:
            del own[row]
        edited = [row for row in rows if cells[row].source.strip() != cell.source.strip()]
        cell = copy.deepcopy(cell)
        if is_answer(cell):
            rows = edited or rows[:1]
            if cell.cell_type == "code":
                own |= {row: _ordinary(cells[row], "code") for row in rows[:-1]}
            cell = _answer(cell, [cells[row] for row in rows])
            place: float = max(rows, default=reached)
        elif is_test(cell):
            # A deleted test goes in as late as it can, after any new cell that holds the answer.
            following = (row for later in places[number + 1 :] for row in later if row > reached)
            place = max(reached, max(rows, default=min(following, default=len(cells)) - 0.5))
            if uses_check and cell.cell_type == "code" and not cell.source.startswith("%%"):
                cell.source = (
                    f"from walkedu.notebook import check\n{cell.source}"  # the name may have been reused
                )
        else:
            own |= {
                row: _ordinary(cells[row], cell.cell_type) for row in edited
            }  # it may hold the answer's imports
            place = rows[0] - 0.5 if rows and rows[0] > reached else reached
        restored.append((place, cell))
        reached = max(reached, place)

    notebook = copy.deepcopy(master)
    notebook.nbformat_minor = max(notebook.nbformat_minor, 5)
    notebook.cells = [cell for _, cell in sorted([*own.items(), *restored], key=lambda entry: entry[0])]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook, notes
