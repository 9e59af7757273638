"""One made-up class with every kind of trouble, graded once."""

import copy
import os

import pytest
from classroom import as_bytes, cell, hand_in, handout, small_class, solved, table, walkedu
from nbformat.v4 import new_code_cell

MARKUP = "<img src=x onerror=alert(1)>" if os.name != "nt" else "&lt;img"

# student: (status, score, points awaiting a person)
EXPECTED = {
    "Zoë Núñez [2]": ("graded", 3, 4),
    "=1+1": ("graded", 3, 4),
    MARKUP: ("graded", 2, 4),
    "blank": ("graded", 0, 0),
    "duplicated": ("graded", 3, 4),
    "second try": ("graded", 3, 4),
    "deleted tests": ("graded", 1, 4),
    "edited tests": ("graded", 1, 4),
    "own cells": ("graded", 3, 4),
    "no metadata": ("graded", 3, 4),
    "renamed": ("graded", 3, 4),
    "warning": ("graded", 3, 4),
    "vandal": ("graded", 3, 4),
    "loop": ("timeout", 2, 4),
    "crash": ("crashed", 2, 4),
    "exit": ("crashed", 3, 4),
    "hog": ("out_of_memory", 2, 4),
    "huge": ("out_of_memory", 2, 4),
    "corrupt": ("corrupt", 0, 0),
    "other notebook": ("wrong_notebook", 0, 0),
    "empty": ("missing", 0, 0),
    "misfiled": ("missing", 0, 0),
}


def snapshot(folder):
    return {
        path: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = small_class(tmp_path_factory.mktemp("class") / "Gait [é] 100%20")
    work = {student: solved(root, "quiz") for student in list(EXPECTED)[:18]}
    work["blank"] = blank = handout(root, "quiz")
    bodies = {
        MARKUP: "raise ValueError('<script>x</script>')",
        "second try": "return 0",
        "warning": "import sys, warnings; warnings.warn('hm'); print('hm', file=sys.stderr); return 2 * x",
        "vandal": "open('quiz.ipynb', 'w').close(); return 2 * x",
        "loop": "while True: print('on and on')",
        "crash": "import os; os._exit(1)",
        "hog": "import time; kept = [b'x' * 10**7 for _ in range(70)]; time.sleep(60)",
        "huge": "return bytearray(2**60)",
    }
    for student, body in bodies.items():
        cell(work[student], "double").source = f"def double(x):\n    {body}"
    cells = work["duplicated"].cells
    cells[:] = [copy.deepcopy(each) for each in cells for _ in range(2)]
    cells.insert(4, cell(blank, "double"))
    work["second try"].cells.insert(3, cell(solved(root, "quiz"), "double"))
    for student in ("deleted tests", "edited tests"):
        cell(work[student], "triple").source = "def triple(x):\n    return 3"
    del work["deleted tests"].cells[4], work["deleted tests"].cells[2]
    cell(work["edited tests"], "double_test").source = "assert False"
    cell(work["edited tests"], "triple_test").update(source="pass", cell_type="raw")
    cell(work["edited tests"], "triple_test").metadata.nbgrader.points = 100
    work["own cells"].cells[0].source += "\nimport operator"
    work["own cells"].cells[1:3] = [new_code_cell("def double(x):\n    return operator.mul(2, x)")]
    for each in work["no metadata"].cells:
        each.metadata = {}
    work["exit"].cells.insert(1, new_code_cell("exit()"))
    hand_in(root, "renamed", "quiz", work["renamed"], "Copy of quiz (1).IPYNB")
    work["renamed"] = blank
    work |= {"corrupt": as_bytes(blank)[:300], "other notebook": b'{"cells": [{"source": "1"}]}'}
    for student, notebook in work.items():
        hand_in(root, student, "quiz", notebook)
    hand_in(root, "empty", "quiz", b"text", "notes.txt")
    hand_in(root, "misfiled", "kwiz", blank)
    before = snapshot(root / "submitted")
    assert walkedu("grade", root, "--timeout", 8, "--memory", 0.4) == 0
    assert snapshot(root / "submitted") == before
    return root


@pytest.mark.parametrize("student", EXPECTED)
def test_every_mark(root, student):
    written = f"'{student}" if student.startswith("=") else student
    (row,) = (row for row in table(root / "grades.csv") if row["student"] == written)
    assert (row["status"], float(row["score"]), float(row["awaiting"])) == EXPECTED[student], row["notes"]
    assert (row["assignment"], row["max_score"]) == ("quiz", "7")


def test_the_task_table_counts_those_who_ran(root):
    rows = {row["task"]: row for row in table(root / "tasks.csv")}
    assert [rows["double_test"][key] for key in ("marked", "full_marks", "mean_score")] == [
        "18",
        "12",
        "0.67",
    ]
    assert [rows["triple_test"][key] for key in ("full_marks", "commonest_error")] == ["15", "AssertionError"]
    assert [rows["why"][key] for key in ("marked", "awaiting")] == ["1", "17"]


def test_pages_keep_markup_as_text_and_hidden_tests_hidden(root):
    pages = {path.parent.name: path.read_text("utf-8") for path in root.glob("feedback/*/index.html")}
    assert set(pages) == set(EXPECTED)
    assert (
        "<img" not in pages[MARKUP] and "<script" not in pages[MARKUP] and "&lt;script&gt;" in pages[MARKUP]
    )
    assert "Zoë Núñez" in pages["Zoë Núñez [2]"] and "more than 8 s" in pages["loop"]
    assert not any("777" in page for page in pages.values())


def test_unchanged_work_is_not_run_again(root, capsys):
    before = snapshot(root / "autograded"), (root / "grades.csv").read_bytes()
    assert walkedu("grade", root, "--timeout", 8, "--memory", 0.4) == 0
    assert (snapshot(root / "autograded"), (root / "grades.csv").read_bytes()) == before
    said = capsys.readouterr().out
    assert "Ran 0 submission(s); 21 were unchanged" in said and "Not graded" in said and "kwiz" in said
