"""A class folder over time: edits, marks by hand, interruptions and nbgrader's own tools."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from classroom import cell, hand_in, handout, small_class, solved, table, task, walkedu

from walkedu.apps.teaching import grading
from walkedu.apps.teaching.class_folder import ClassFolder
from walkedu.apps.teaching.gradebook import open_gradebook


@pytest.fixture(scope="module")
def marked_class(tmp_path_factory):
    root = small_class(tmp_path_factory.mktemp("class"))
    hand_in(root, "a", "quiz", solved(root, "quiz"))
    assert walkedu("grade", root) == 0
    with open_gradebook(root / "gradebook.db") as book:
        mark = book.find_grade("why", "quiz", "quiz", "a")
        mark.manual_score, mark.needs_manual_grade = 2.5, False
        book.find_comment("why", "quiz", "quiz", "a").manual_comment = "Say <more>."
        book.db.commit()
    return root


@pytest.fixture
def root(marked_class, tmp_path):
    return shutil.copytree(marked_class, tmp_path / "class")


def graded(root, *flags):
    assert walkedu("grade", root, *flags) == 0
    return table(root / "grades.csv")[0]


def edit_source(root, change):
    path = root / "source" / "quiz" / "quiz.ipynb"
    notebook = nbformat.read(path, 4)
    change(notebook)
    nbformat.write(notebook, path)


def test_marks_by_hand_survive_and_a_changed_answer_is_pointed_out(root):
    row = graded(root, "--force")
    assert (row["score"], row["awaiting"], row["notes"]) == ("5.5", "0", "")
    assert "Say &lt;more&gt;." in (root / "feedback" / "a" / "index.html").read_text("utf-8")
    again = solved(root, "quiz")
    cell(again, "why").source, cell(again, "double").source = "Another reason.", "double = abs"
    hand_in(root, "a", "quiz", again)
    row = graded(root)
    assert row["score"] == "4.5" and "why has changed" in row["notes"]


def test_a_task_and_a_private_test_can_be_added_after_grading(root):
    def change(notebook):
        notebook.cells += task("tenfold", 10, 5)
        cell(
            notebook, "double_test"
        ).source += "\n### BEGIN HIDDEN TESTS\nassert double(0) == 99\n### END HIDDEN TESTS"

    edit_source(root, change)
    assert walkedu("assign", root) == 0
    released = "".join(each.source for each in handout(root, "quiz").cells)
    assert "def tenfold" in released and "99" not in released and "10 * x" not in released
    row = graded(root)
    assert (row["score"], row["max_score"]) == ("4.5", "12")


@pytest.mark.parametrize(
    ("change", "advice"),
    [
        (lambda notebook: notebook.cells.pop(), "marked by hand for a"),
        (lambda notebook: cell(notebook, "double").update(source="### BEGIN SOLUTION"), "no end solution"),
    ],
)
def test_a_harmful_edit_of_the_source_changes_nothing(root, change, advice, capsys):
    files = [root / "gradebook.db", root / "release" / "quiz" / "quiz.ipynb"]
    before = [path.read_bytes() for path in files]
    edit_source(root, change)
    assert walkedu("assign", root) == 1
    assert advice in capsys.readouterr().err and [path.read_bytes() for path in files] == before


def test_an_edited_table_is_kept(root):
    graded(root)
    assert not (root / "kept").exists()
    (root / "grades.csv").write_text("my own marks")
    assert graded(root)["score"] == "5.5"
    assert (root / "kept" / "1" / "grades.csv").read_text() == "my own marks"


def test_an_interrupted_run_resumes(root, monkeypatch, capsys):
    for student in "bc":
        hand_in(root, student, "quiz", solved(root, "quiz"))
    record = grading._record

    def record_then_interrupt(*arguments):
        record(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(grading, "_record", record_then_interrupt)
        assert walkedu("grade", root, "--jobs", 1) == 130
    graded(root)
    assert "Ran 1 submission(s); 2 were unchanged" in capsys.readouterr().out
    assert [row["score"] for row in table(root / "grades.csv")] == ["5.5", "3", "3"]


def test_nbgraders_own_tools_work_on_the_folder(root):
    for words in (
        ["generate_feedback", "quiz"],
        ["autograde", "quiz", "--force"],
        ["export", "--to", "theirs.csv"],
    ):
        done = subprocess.run([sys.executable, "-m", "nbgrader", *words], cwd=root, capture_output=True)
        assert done.returncode == 0, done.stderr
    assert (root / "feedback" / "a" / "quiz" / "quiz.html").exists()
    assert table(root / "theirs.csv")[0]["score"] == graded(root)["score"] == "5.5"


def test_refusals_name_the_cure(root, tmp_path, capsys):
    cases = {
        "walkedu assign": ["grade", tmp_path / "nowhere"],
        "--lessons 1-3": ["assign", tmp_path / "nowhere"],
        "from 0 to 15": ["assign", root, "--lessons", "12-16"],
        "1-3,7": ["assign", root, "--lessons", "3-1"],
        "above 0": ["grade", root, "--jobs", 0],
        "as a zip": ["grade", root, "--collect", root / "grades.csv"],
    }
    for advice, words in cases.items():
        assert walkedu(*words) == 1 and advice in capsys.readouterr().err
    assert not (tmp_path / "nowhere").exists()
    with ClassFolder(root).in_use():
        assert walkedu("grade", root) == 1 and "Another walkedu command" in capsys.readouterr().err
