import subprocess
import sys

import nbformat
from classroom import cell, hand_in, handout, small_class, solved, table, walkedu

AUTOTESTS = """python3:
  setup: "pass"
  dispatch: "type({{snippet}})"
  normalize: "str({{snippet}})"
  check: 'assert {{snippet}} == "{{value}}", "{{message}}"'
  templates:
    default:
      - test: "{{snippet}}"
        fail: "wrong"
"""


def nbgrader(root, *words):
    return subprocess.run(
        [sys.executable, "-m", "nbgrader", *words], cwd=root, capture_output=True, text=True, check=True
    ).stderr


def test_they_grade_no_old_version_and_spare_our_tables(tmp_path):
    root = small_class(tmp_path / "class")
    hand_in(root, "again", "quiz", handout(root, "quiz"))
    hand_in(root, "again", "quiz/resubmitted-1", solved(root, "quiz"), "quiz.ipynb")
    hand_in(root, "renamed", "quiz", solved(root, "quiz"), "quiz-1.ipynb")
    hand_in(root, "plain", "quiz", solved(root, "quiz"))
    assert walkedu("grade", root) == 0
    ours = (root / "grades.csv").read_bytes()
    assert nbgrader(root, "autograde", "quiz", "--force").count("Skipping") == 2
    nbgrader(root, "export")
    assert (root / "grades.csv").read_bytes() == ours and (
        root / "autograded" / "renamed" / "quiz" / "quiz.ipynb"
    ).exists()
    assert [float(row["score"]) for row in table(root / "nbgrader-grades.csv")] == [3, 3, 3]


def test_an_instructors_own_config_is_kept_and_gets_advice(tmp_path, capsys):
    (tmp_path / "nbgrader_config.py").write_text("# mine")
    small_class(tmp_path)
    assert (
        tmp_path / "nbgrader_config.py"
    ).read_text() == "# mine" and "guard(get_config())" in capsys.readouterr().out


def test_autotests_work_from_the_root_or_the_source_and_reach_no_student(tmp_path):
    root = small_class(tmp_path / "class")
    path = root / "source" / "quiz" / "quiz.ipynb"
    source = nbformat.read(path, 4)
    cell(source, "double_test").source = "### AUTOTEST double(21)"
    nbformat.write(source, path)
    for place in (root, path.parent):
        (place / "autotests.yml").write_text(AUTOTESTS)
        assert walkedu("assign", root) == 0
        assert "42" in cell(handout(root, "quiz"), "double_test").source
        assert [file.name for file in (root / "release").rglob("*.*")] == ["quiz.ipynb"]
        (place / "autotests.yml").unlink()
