"""Cells that need a download are marked in one way, and a lesson runs to its end without them."""

import ast
import os
import socket
import subprocess
import sys

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook, new_output
from project import EXERCISES, LESSONS, PAPERS, ROOT

from walkedu.apps.teaching.handouts import lesson_handout
from walkedu.notebook.field import NOT_RUN


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def is_field(cell):
    return "field" in cell.metadata.get("tags", [])


def names(node, context):
    return {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, context)}


def own_names(node):
    """The names that a statement binds for later cells."""
    if isinstance(
        node, ast.FunctionDef | ast.Lambda | ast.ListComp | ast.DictComp | ast.SetComp | ast.GeneratorExp
    ):
        return {getattr(node, "name", "")}
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Store) else set()
    return set().union(*map(own_names, ast.iter_child_nodes(node)))


@pytest.mark.parametrize(
    "path", LESSONS + PAPERS + EXERCISES, ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_field_cells_are_guarded_and_no_other_cell_needs_them(path):
    from_the_field = set()
    for cell in code_cells(nbformat.read(path, 4)):
        assert is_field(cell) == ("if field_data(" in cell.source) and "download=" not in cell.source
        tree = ast.parse(cell.source)
        if is_field(cell):
            assert path not in EXERCISES and ast.unparse(tree.body[-1]).startswith("if field_data(")
            assert cell.outputs[0].text.startswith("Field data, fetched once")
            from_the_field |= own_names(tree.body.pop())
        bound = names(tree, ast.Store) | {n.arg for n in ast.walk(tree) if isinstance(n, ast.arg)}
        assert not (names(tree, ast.Load) - bound - own_names(tree)) & from_the_field, cell.source
        from_the_field -= own_names(tree)


def pictures(cell):
    return [
        output.data["image/png"].strip() for output in cell.outputs if "image/png" in output.get("data", {})
    ]


def test_a_students_lesson_runs_with_no_network_and_keeps_its_stored_figures(tmp_path):
    stored = nbformat.read(ROOT / "course" / "14_a_pedometer_that_learns.ipynb", 4)
    copy = lesson_handout(stored)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        offline = {
            "WALKEDU_MIRROR": f"http://127.0.0.1:{unanswered.getsockname()[1]}",
            "no_proxy": "127.0.0.1",
        }
        offline |= {"WALKEDU_DATA": str(tmp_path), "WALKEDU_OFFLINE": "", "WALKEDU_SWEEP": ""}
        NotebookClient(copy, kernel_name="python3", timeout=600).execute(
            cwd=tmp_path, env=os.environ | offline
        )
    pairs = [pair for pair in zip(code_cells(stored), code_cells(copy), strict=True) if is_field(pair[0])]
    assert sum(len(pictures(before)) for before, _ in pairs) >= 3
    for before, after in pairs:
        (line,) = "".join(output.get("text", "") for output in after.outputs).splitlines()
        assert line.startswith(NOT_RUN) and "offline" in line and "Below is our stored result" in line
        assert pictures(after) == pictures(before)


@pytest.mark.parametrize(
    ("has_folder", "verdict"), [(False, "1 passed, 1 skipped"), (True, "1 failed, 1 passed")]
)
def test_nbval_skips_a_field_cell_unless_its_data_was_promised(tmp_path, has_folder, verdict):
    real = [new_output("stream", text="a real result")]
    cells = [
        new_code_cell(f"print('{NOT_RUN} no data')", outputs=real, execution_count=1),
        new_code_cell("x = 1"),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "lesson.ipynb")
    (tmp_path / "conftest.py").write_bytes((ROOT / "conftest.py").read_bytes())
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "lesson.ipynb"]
    variables = os.environ | {"WALKEDU_DATA": str(tmp_path) if has_folder else ""}
    run = subprocess.run(
        command, cwd=tmp_path, env=variables, capture_output=True, encoding="utf-8", errors="replace"
    )
    assert verdict in run.stdout
