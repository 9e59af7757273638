import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from project import EXERCISES, LESSONS, ROOT

from walkedu import DataError
from walkedu.apps.cli import main
from walkedu.apps.teaching import student_copy
from walkedu.apps.teaching.handouts import exercise_handout


def test_the_copy_has_every_notebook_and_no_secrets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["lab", "--no-launch"]) == 0
    for lesson in LESSONS:
        text = (tmp_path / "my-course" / lesson.name).read_text(encoding="utf-8")
        assert "image/png" in text and "widget-view" not in text
    for exercise in EXERCISES:
        handout = nbformat.read(tmp_path / "my-course" / "exercises" / exercise.name, 4)
        nbformat.validate(handout)
        shown = "\n".join(cell.source for cell in handout.cells)
        assert "BEGIN" not in shown and not any(cell.get("outputs") for cell in handout.cells)
        for master in nbformat.read(exercise, 4).cells:
            if "BEGIN" in master.source:
                assert (
                    master.source.split("BEGIN")[1].split("\n", 1)[1].split("### END")[0].strip() not in shown
                )
        assert shown.count("# YOUR CODE HERE") == shown.count("exercise.check(") >= 3
        assert all(line.startswith("exercise.check(") for line in shown.splitlines() if "check(" in line)


def test_a_second_run_restores_what_is_missing_and_touches_nothing_else(tmp_path):
    first, second, *_ = student_copy.lay_out(tmp_path / "mein Kurs ä")
    first.write_text("my work")
    second.unlink()
    assert student_copy.lay_out(tmp_path / "mein Kurs ä") == [second]
    assert first.read_text() == "my work"


def test_unusable_folders_are_explained(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", str(tmp_path / "file"), "--no-launch"]) == 1
    assert main(["lab", str(ROOT / "course"), "--no-launch"]) == 1
    printed = capsys.readouterr().err
    assert "Cannot write" in printed and "master copy" in printed


@pytest.mark.parametrize(
    ("words", "folder", "flags"),
    [
        ("--port 9000", "my-course", ["--port", "9000"]),
        ("mine --port=9000 --no-browser", "mine", ["--port=9000", "--no-browser"]),
        ("--no-browser mine", "mine", ["--no-browser"]),
        ("--port 9000 mine", "mine", ["--port", "9000"]),
    ],
)
def test_further_flags_go_to_jupyterlab(words, folder, flags, tmp_path, monkeypatch):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(student_copy, "open_jupyterlab", lambda *arguments: calls.append(arguments))
    main(["lab", *words.split()])
    assert [(str(path), passed) for path, passed in calls] == [(folder, flags)]


def test_a_users_setting_replaces_ours(tmp_path):
    arguments = student_copy.jupyter_arguments(tmp_path, ["--LabApp.default_url=/lab"])
    assert [word for word in arguments if "default_url" in word] == ["--LabApp.default_url=/lab"]


def test_stubs_keep_the_indentation_and_the_code_around_them():
    code = "def f():\n    ### BEGIN SOLUTION\n    x = 1\n    ### END SOLUTION\n    return x"
    unmarked = new_markdown_cell("the answer", metadata={"nbgrader": {"solution": True}})
    cells = exercise_handout(new_notebook(cells=[new_code_cell(code), unmarked])).cells
    assert cells[0].source == "def f():\n    # YOUR CODE HERE\n    raise NotImplementedError()\n    return x"
    assert cells[1].source == "YOUR ANSWER HERE"


def test_an_unclosed_solution_is_never_handed_out():
    with pytest.raises(DataError, match="unpaired"):
        exercise_handout(new_notebook(cells=[new_code_cell("### BEGIN SOLUTION\nsecret = 1")]))
