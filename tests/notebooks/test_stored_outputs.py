import re
import runpy
import subprocess
import sys
from itertools import pairwise

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from project import EXERCISES, LESSONS, PAPERS, ROOT

from walkedu.notebook._teaching import CAPTION

tool = runpy.run_path(str(ROOT / "tools" / "refresh_notebooks.py"))


@pytest.mark.parametrize(
    "path", LESSONS + PAPERS + EXERCISES, ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_stored_notebooks_are_run_clean_and_small(path):
    notebook = nbformat.read(path, 4)
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1)), "nbval does not compare a cell that was never run"
    assert tool["faults"](notebook) == []
    assert notebook.metadata == tool["METADATA"]
    assert path.stat().st_size < 2_000_000


@pytest.mark.parametrize("path", LESSONS + PAPERS, ids=lambda path: path.stem)
def test_drawings_have_their_pictures_and_alternative_texts_and_their_code_is_folded(path):
    for cell in nbformat.read(path, 4).cells:
        assert bool({"drawing", "quiz"} & set(cell.metadata.get("tags", []))) == ("jupyter" in cell.metadata)
        assert ("quiz" in cell.metadata.get("tags", [])) == ("quiz(" in cell.source)
        for text, file in re.findall(r"!\[(.*?)\]\(attachment:(.*?)\)", cell.source):
            assert len(text) > 30 and file in cell.attachments


@pytest.mark.parametrize("path", LESSONS[:12] + LESSONS[16:] + PAPERS, ids=lambda path: path.stem)
def test_every_figure_has_its_caption(path):
    for cell in nbformat.read(path, 4).cells:
        shown = [output.get("data", {}) for output in cell.get("outputs", [])]
        for figure, following in pairwise([*shown, {}]):
            assert "image/png" not in figure or following.get("text/plain", "").startswith(CAPTION), (
                cell.source
            )


def test_a_changed_stored_number_fails_under_the_projects_settings(tmp_path):
    notebook = nbformat.read(EXERCISES[0], 4)
    output = [cell for cell in notebook.cells if cell.cell_type == "code"][-1].outputs[0]
    output.text = re.sub(r"\d+", lambda number: str(int(number[0]) + 1), output.text, count=1)
    nbformat.write(notebook, tmp_path / "changed.ipynb")
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-c",
        ROOT / "pyproject.toml",
        "-p",
        "no:cacheprovider",
        "changed.ipynb",
    ]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace")
    assert run.returncode == 1
    assert "Cell outputs differ" in run.stdout and re.search(r"\b1 failed, \d+ passed", run.stdout)


def test_refresh_stores_outputs_but_never_a_warning(tmp_path):
    good, noisy = tmp_path / "good.ipynb", tmp_path / "noisy.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell("print(6 * 7)")]), good)
    nbformat.write(new_notebook(cells=[new_code_cell("import warnings; warnings.warn('careful')")]), noisy)
    before = noisy.read_bytes()
    assert tool["main"]([str(good), str(noisy)]) == 1
    assert nbformat.read(good, 4).cells[0].outputs[0].text == "42\n"
    assert noisy.read_bytes() == before
