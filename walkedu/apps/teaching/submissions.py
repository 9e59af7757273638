"""Reading what a student handed in, and finding the notebook that they meant."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict

from walkedu.apps.teaching.class_folder import files_in, subfolders
from walkedu.errors import DataError

LARGEST_FILE_BYTES = 100 * 10**6
RESUBMITTED = "resubmitted-"


class Ungradable(DataError):
    """A submission that cannot be run. ``status`` is its entry in grades.csv."""

    def __init__(self, status: str, message: str) -> None:
        super().__init__(message)
        self.status = status


def grade_id(cell: NotebookNode) -> str:
    role = cell.metadata.get("nbgrader")
    return str(role.get("grade_id") or "") if isinstance(role, dict) else ""


def is_answer(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("solution"))


def is_test(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("grade")) and not is_answer(cell)


def _plain_cell(raw: dict[str, Any]) -> NotebookNode:
    source = "".join(raw["source"]).encode(errors="replace").decode().replace("\r\n", "\n")
    metadata = raw["metadata"] if isinstance(raw.get("metadata"), dict) else {}
    kept = {name: raw.get(name) for name in ("cell_type", "id", "attachments")}
    return from_dict(kept | {"source": source, "metadata": metadata})


def read_cells(content: bytes) -> list[NotebookNode]:
    """A notebook's cells. Only their text must be sound: editors write all sorts of metadata."""
    try:
        return [_plain_cell(raw) for raw in json.loads(content)["cells"]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise Ungradable("corrupt", "is not a readable notebook. Ask for it again.") from None


def _functions(source: str) -> set[str]:
    return set(re.findall(r"^def (\w+)", source, re.MULTILINE))


def answers_to(master: NotebookNode, cells: Sequence[NotebookNode]) -> tuple[int, int]:
    """How many of the master's answer cells ``cells`` has, and how many of those were filled in."""
    present = filled = 0
    for blank in filter(is_answer, master.cells):
        names = _functions(blank.source)
        copies = [
            cell for cell in cells if grade_id(cell) == grade_id(blank) or names & _functions(cell.source)
        ]
        present += bool(copies)
        filled += any(cell.source.strip() != blank.source.strip() for cell in copies)
    return present, filled


def versions(folder: Path) -> list[Path]:
    """The submission's folder, then those of its resubmissions, oldest first."""
    later = [path for path in subfolders(folder) if re.fullmatch(rf"{RESUBMITTED}\d+", path.name)]
    return [folder, *sorted(later, key=lambda path: int(path.name.removeprefix(RESUBMITTED)))]


def looks_like_notebook(name: str) -> bool:
    return ".ipynb" in name.lower()  # browsers add .txt or .json


def find_notebook(folder: Path, name: str, master: NotebookNode) -> tuple[list[NotebookNode], list[str]]:
    """The cells of the notebook with most answers to ``master``, and notes on the choice."""
    candidates = [path for path in files_in(folder) if looks_like_notebook(path.name)]
    if not candidates:
        raise Ungradable("missing", "No notebook was handed in.")
    ranked, damaged = [], []
    for path in candidates:
        try:
            if path.stat().st_size > LARGEST_FILE_BYTES:
                raise Ungradable("corrupt", "is over 100 MB. Ask for it again with its outputs cleared.")
            cells = read_cells(path.read_bytes())
        except Ungradable as error:
            damaged.append(f"{path.name} {error}")
            continue
        present, filled = answers_to(master, cells)
        if present or not any(map(is_answer, master.cells)):
            ranked.append(((filled, path.name == f"{name}.ipynb", path.stat().st_mtime), path, cells))
    if damaged and not any(rank[0] for rank, _, _ in ranked):
        raise Ungradable("corrupt", " ".join(damaged))
    if not ranked:
        raise Ungradable("wrong_notebook", f"{candidates[0].name} has none of the tasks of {name}.")
    _, path, cells = max(ranked, key=lambda entry: entry[0])
    if len(ranked) > 1:
        return cells, [f"Of {len(ranked)} notebooks, {path.name} was graded.", *damaged]
    return cells, [f"The notebook was named {path.name}."] * (path.name != f"{name}.ipynb") + damaged
