"""What a release stored opens whole. The release's own code, taken from git, does the storing."""

import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
import pytest
from classroom import as_bytes, mark_by_hand, small_class, solved, table, walkedu, zipped
from releases import RELEASES, run_python

FIRST, SECOND = RELEASES[:2]
SAVE_NETWORKS = """
import sys
import numpy as np
from walkedu import nets

models = {
    "conv1d": nets.conv1d(32, 3, 2, widths=(4, 4)),
    "attention": nets.recurrent(8, 3, 2, "GRU + attention", 4),
    "autoencoder": nets.denoising_autoencoder(12, 4),
}
if hasattr(nets, "Detail"):
    models["detail"] = nets.conv1d(32, 3, 2, widths=(4, 4), detail=True)
for name, model in models.items():
    X = np.random.default_rng(0).normal(size=(2, *model.input_shape[1:])).astype("float32")
    model.save(f"{sys.argv[1]}/{name}.keras")
    np.savez(f"{sys.argv[1]}/{name}.npz", X=X, answers=model.predict(X, verbose=0))
"""


@pytest.fixture(params=RELEASES)
def commit(request):
    return request.param


@pytest.fixture
def released(trees, commit):
    """Its ``walkedu`` command."""
    return partial(run_python, trees[commit], "-m", "walkedu")


def contents(*folders):
    return {path: path.read_bytes() for folder in folders for path in folder.rglob("*.ipynb")}


def test_a_class_keeps_its_assignments_work_and_marks(released, commit, tmp_path):
    root, download, export = tmp_path / "class", tmp_path / "in.zip", tmp_path / "export.csv"
    small_class(root, command=released)
    download.write_bytes(zipped({"doejane_101_9001_quiz.ipynb": as_bytes(solved(root, "quiz"))}))
    released("grade", root, "--collect", download)
    mark_by_hand(root, "doejane", 2)
    released("grade", root)
    (row,) = table(root / "grades.csv")
    assert ("final_score" in row) == (commit != FIRST)  # so the release wrote it, and today's code did not
    folders = [root / name for name in ("source", "release", "submitted")]
    before = contents(*folders)

    export.write_text("Student,ID,Section,quiz (55)\nPoints Possible,,,14.00\nJane,101,A,\n")
    assert walkedu("assign", root) == 0
    assert walkedu("grade", root, "--collect", download, "--gradebook", export, "--force") == 0
    assert contents(*folders) == before
    assert row.items() <= table(root / "grades.csv")[0].items()
    assert float(table(root / "upload" / "export-filled.csv")[-1]["quiz (55)"]) == 10


def test_a_class_keeps_its_late_rules_and_its_nbgrader_config(trees, tmp_path):
    released = partial(run_python, trees[SECOND], "-m", "walkedu")
    root, download = tmp_path / "class", tmp_path / "in.zip"
    small_class(root, command=released)
    download.write_bytes(zipped({"doejane_LATE_101_9001_quiz.ipynb": as_bytes(solved(root, "quiz"))}))
    released("grade", root, "--collect", download, "--late-penalty", "10")
    assert "walkedu.teaching.guarding" in (root / "nbgrader_config.py").read_text()

    subprocess.run([sys.executable, "-m", "nbgrader", "export"], cwd=root, check=True, capture_output=True)
    assert (root / "nbgrader-grades.csv").exists()  # the name that the guard sets
    assert walkedu("grade", root, "--force") == 0
    assert float(table(root / "grades.csv")[0]["penalty_percent"]) == 10


def test_saved_networks_give_the_same_answers(trees, commit, tmp_path):
    from walkedu.nets import keras

    run_python(trees[commit], "-c", SAVE_NETWORKS, tmp_path)
    saved = sorted(tmp_path.glob("*.keras"))
    assert len(saved) == (3 if commit == FIRST else 4)
    for path in saved:
        with np.load(path.with_suffix(".npz")) as then:
            now = keras.saving.load_model(path).predict(then["X"], verbose=0)
            assert np.allclose(now, then["answers"], atol=1e-6), path.name


def test_saved_verdicts_and_pedometer_models_open(trees):
    from walkedu import datasets, pedometer
    from walkedu.apps.papers import measured

    package = trees[SECOND] / "walkedu"
    lines = pd.read_csv(package / "papers/measured/martinelli-verdicts.csv", keep_default_na=False)
    assert list(lines) == list(measured.verdicts("martinelli"))
    assert measured.spoken(measured.difference(lines, "cubic SVM", "kNN")) == "+8.0 (+4.7 to +10.9), ahead"
    walk = datasets.simulate([("still", 3), ("walk", 20), ("still", 3)], 50)
    count = pedometer.count_steps(walk, model=pedometer.load_model(package / "pedometer/model/everyone.npz"))
    assert count.steps == pytest.approx(len(walk.true_steps), abs=2)


def test_a_students_copy_is_updated_around_their_edits(released, tmp_path):
    released("lab", tmp_path, "--no-launch")
    edited, untouched = tmp_path / "01_quaternions.ipynb", tmp_path / "12_attention.ipynb"
    edited.write_bytes(edited.read_bytes().replace(b"import numpy", b"import math, numpy", 1))
    before = contents(tmp_path)
    assert walkedu("lab", tmp_path, "--no-launch", "--update") == 0
    assert edited.read_bytes() == before[edited] and untouched.read_bytes() != before[untouched]
    assert [path.name for path in tmp_path.rglob("*-new*")] == ["01_quaternions-new.ipynb"]
