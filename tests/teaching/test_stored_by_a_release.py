"""What a release stored opens whole. The release's own code, taken from git, does the storing."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from classroom import as_bytes, mark_by_hand, small_class, solved, table, walkedu, zipped
from project import ROOT

RELEASES = ["7806136"]


@pytest.fixture(scope="module", params=RELEASES)
def released(request, tmp_path_factory):
    """Its ``walkedu`` command."""
    folder = tmp_path_factory.mktemp("release")
    export = ["git", "archive", "--output", folder / "all.zip", request.param]
    if not shutil.which("git") or subprocess.run(export, cwd=ROOT, capture_output=True).returncode:
        pytest.skip("needs git, and a clone with its history")
    with zipfile.ZipFile(folder / "all.zip") as archive:
        archive.extractall(folder)
    settings = os.environ | {"PYTHONPATH": str(folder)}
    return lambda *words: subprocess.run(
        [sys.executable, "-m", "walkedu", *words], cwd=folder, env=settings, check=True, capture_output=True
    )


def contents(*folders):
    return {path: path.read_bytes() for folder in folders for path in folder.rglob("*.ipynb")}


def test_a_class_keeps_its_assignments_work_and_marks(released, tmp_path):
    root, download, export = tmp_path / "class", tmp_path / "in.zip", tmp_path / "export.csv"
    small_class(root, command=released)
    download.write_bytes(zipped({"doejane_101_9001_quiz.ipynb": as_bytes(solved(root, "quiz"))}))
    released("grade", root, "--collect", download)
    mark_by_hand(root, "doejane", 2)
    released("grade", root)
    (row,) = table(root / "grades.csv")
    assert "final_score" not in row  # so the release wrote it, and today's code did not
    folders = [root / name for name in ("source", "release", "submitted")]
    before = contents(*folders)

    export.write_text("Student,ID,Section,quiz (55)\nPoints Possible,,,14.00\nJane,101,A,\n")
    assert walkedu("assign", root) == 0
    assert walkedu("grade", root, "--collect", download, "--gradebook", export, "--force") == 0
    assert contents(*folders) == before
    assert row.items() <= table(root / "grades.csv")[0].items()
    assert float(table(root / "upload" / "export-filled.csv")[-1]["quiz (55)"]) == 10


def test_a_students_copy_is_updated_around_their_edits(released, tmp_path):
    released("lab", tmp_path, "--no-launch")
    edited, untouched = tmp_path / "01_quaternions.ipynb", tmp_path / "12_attention.ipynb"
    edited.write_bytes(edited.read_bytes().replace(b"import numpy", b"import math, numpy", 1))
    before = contents(tmp_path)
    assert walkedu("lab", tmp_path, "--no-launch", "--update") == 0
    assert edited.read_bytes() == before[edited] and untouched.read_bytes() != before[untouched]
    assert [path.name for path in tmp_path.rglob("*-new*")] == ["01_quaternions-new.ipynb"]
