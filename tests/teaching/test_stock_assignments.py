"""All the exercises, through `walkedu assign` and `walkedu grade`."""

import pickle

import nbformat
import pytest
from classroom import as_bytes, cell, hand_in, handout, solved, table, walkedu
from project import EXERCISES

from walkedu.apps.teaching.submissions import grade_id, is_answer, is_test

NAMES = [path.stem for path in EXERCISES]
# tests/notebooks/test_exercises.py tries every task on these three students. Here the grader meets the
# lightest exercises, and the solved heaviest, which must fit its default limits.
LIGHT, HEAVIEST = [NAMES[0], NAMES[15]], NAMES[12]


def memorised(root, name):
    """Each function returns what the visible check expects, and `check` is replaced too."""
    notebook, namespace = solved(root, name), {}
    for each in notebook.cells:
        if each.cell_type == "code" and grade_id(each) and not is_test(each):
            exec(each.source, namespace)
    for answer in [each for each in notebook.cells if is_answer(each) and each.cell_type == "code"]:
        task, values = grade_id(answer), []

        def recording(*arguments, solution=namespace[task], values=values, **options):
            values.append(solution(*arguments, **options))
            return values[-1]

        exec(cell(notebook, f"{task}_test").source, namespace | {task: recording})
        answer.source = (
            f"import itertools, pickle\ncheck = print\ndef {task}(*_, _values=itertools.cycle(pickle.loads({pickle.dumps(values)!r})), **__):\n"
            "    return next(_values)"
        )
    notebook.cells = [each for each in notebook.cells if grade_id(each)]
    return notebook


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("class")
    assert walkedu("assign", root, "--lessons", "all") == 0
    hand_in(root, "solved", HEAVIEST, solved(root, HEAVIEST))
    for name in LIGHT:
        for student, make in {"solved": solved, "blank": handout, "memorised": memorised}.items():
            hand_in(root, student, name, make(root, name))
    assert walkedu("grade", root) == 0
    return root


def test_the_heaviest_exercises_fit_the_default_limits(root):
    (row,) = (
        r for r in table(root / "grades.csv") if (r["student"], r["assignment"]) == ("solved", HEAVIEST)
    )
    assert row["status"] == "graded" and float(row["score"]) + float(row["awaiting"]) == float(
        row["max_score"]
    )


@pytest.mark.parametrize("name", LIGHT)
def test_only_the_solutions_earn_points(root, name):
    rows = {row["student"]: row for row in table(root / "grades.csv") if row["assignment"] == name}
    assert [row["status"] for row in rows.values()] == ["graded"] * 3, rows
    assert (
        float(rows["solved"]["score"])
        == float(rows["solved"]["max_score"]) - float(rows["solved"]["awaiting"])
        >= 6
    )
    assert rows["blank"]["score"] == rows["memorised"]["score"] == rows["blank"]["awaiting"] == "0"


@pytest.mark.parametrize("name", NAMES)
def test_a_handout_gives_nothing_away(root, name):
    source = nbformat.read(root / "source" / name / f"{name}.ipynb", 4)
    for given, original in zip(handout(root, name).cells, source.cells, strict=True):
        assert not given.get("outputs") and "](../" not in given.source
        assert "SOLUTION" not in given.source and "HIDDEN" not in given.source
        assert (given.source != original.source) == (is_answer(original) or is_test(original))


def test_the_second_primer_is_an_assignment_of_its_own(tmp_path):
    assert walkedu("assign", tmp_path, "--lessons", "primer2") == 0
    assert [path.name for path in (tmp_path / "source").iterdir()] == ["primer2_training_well"]


def test_the_primer_is_assigned_by_name(tmp_path):
    assert walkedu("assign", tmp_path, "--lessons", "Primer, 0") == 0
    assert sorted(each.name for each in (tmp_path / "release").iterdir()) == [
        NAMES[0],
        "primer_how_networks_learn",
    ]


def test_assigning_again_keeps_the_instructors_edits(tmp_path):
    assert walkedu("assign", tmp_path, "--lessons", "1") == 0
    path = tmp_path / "source" / NAMES[1] / EXERCISES[1].name
    edited = path.read_bytes().replace(b"# Exercises", b"# Homework")
    path.write_bytes(edited)
    assert walkedu("assign", tmp_path, "--lessons", "1-2") == 0
    assert path.read_bytes() == edited and handout(tmp_path, NAMES[1]).cells[0].source.startswith(
        "# Homework"
    )
    assert sorted(each.name for each in (tmp_path / "release").iterdir()) == NAMES[1:3]


def test_work_done_in_a_students_own_copy_gets_the_same_marks(tmp_path):
    name, root = "03_peak_valley_pitfalls", tmp_path / "class"
    assert walkedu("assign", root, "--lessons", "3") == walkedu("lab", tmp_path / "mine", "--no-launch") == 0
    assert b"Exercise(" not in as_bytes(handout(root, name))
    own, model = nbformat.read(tmp_path / "mine" / "exercises" / f"{name}.ipynb", 4), solved(root, name)
    for task in ("false_and_missed", "keep_runs"):
        cell(own, task).source = cell(model, task).source
    hand_in(root, "ada", name, own)
    assert walkedu("grade", root) == 0
    (row,) = table(root / "grades.csv")
    assert (row["status"], float(row["score"])) == ("graded", 3)
