"""A lesson in a student's old copy still runs on today's package.

By default this runs those that lean on something that has moved or changed. With WALKEDU_OLD_LESSONS=all
it runs every lesson of every release, and every exercise with its solutions.
"""

import os

import nbformat
import pytest
from nbclient import NotebookClient
from releases import RELEASES, run_python

AT_RISK = {
    "7806136": ["07_*", "09_*"],  # an interval that must equal its own; walkedu.papers.tasks
    "b95625f": ["09_*", "14_*"],  # measured, show_stored and show_live; pedometer.listen
}
WANTS_ALL = os.environ.get("WALKEDU_OLD_LESSONS") == "all"
EVERY_LESSON = [f"{number:02}_*" for number in range(16)] + ["primer_*"]


@pytest.fixture(scope="module")
def copies(trees, tmp_path_factory):
    folders = {commit: tmp_path_factory.mktemp("copy") for commit in RELEASES}
    for commit, folder in folders.items():
        run_python(trees[commit], "-m", "walkedu", "lab", folder, "--no-launch")
    return folders


def run(path, **settings):
    notebook = nbformat.read(path, 4)
    client = NotebookClient(notebook, kernel_name="python3", timeout=600)
    client.execute(cwd=path.parent, env=os.environ | {"WALKEDU_SWEEP": ""} | settings)
    return [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]


@pytest.mark.parametrize(
    ("commit", "lesson"),
    [(commit, lesson) for commit in RELEASES for lesson in (EVERY_LESSON if WANTS_ALL else AT_RISK[commit])],
)
def test_it_runs_to_its_end(trees, copies, commit, lesson):
    paths = list(copies[commit].glob(f"{lesson}.ipynb"))
    if WANTS_ALL:
        paths += (trees[commit] / "course" / "exercises").glob(f"{lesson}.ipynb")
    assert paths or lesson not in AT_RISK[commit]
    for path in paths:
        assert all(cell.execution_count for cell in run(path))


def test_with_no_network_a_cell_that_the_course_no_longer_has_keeps_its_saved_result(tmp_path):
    code = "from walkedu.notebook import field_data\nif field_data({'broad': None}):\n    print('new')"
    saved = nbformat.v4.new_output("stream", text="Field data, fetched once: broad\nan old result\n")
    path = tmp_path / "old.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code, outputs=[saved])]), path)
    (tmp_path / "damaged.ipynb").write_text("{")
    ((notice, result),) = [cell.outputs for cell in run(path, WALKEDU_DATA=str(tmp_path))]
    assert "saved in your notebook" in notice.text and result.data == {"text/plain": "an old result\n"}
