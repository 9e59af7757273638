import json

import nbformat
import pytest
from classroom import walkedu
from nbformat.v4 import new_code_cell, new_notebook, new_output
from project import LESSONS

from walkedu.apps.teaching import _restoring, student_copy, updating


def publish(course, text):
    for name in ("a", "b"):
        nbformat.write(new_notebook(cells=[new_code_cell(f"{name} = {text}")]), course / f"{name}.ipynb")


def change(path, edit):
    notebook = nbformat.read(path, 4)
    edit(notebook)
    nbformat.write(notebook, path)


def code(path):
    return nbformat.read(path, 4).cells[0].source


def run(notebook):
    notebook.cells[0].outputs = [new_output("stream", text="my own walk")]
    notebook.cells.append(new_code_cell(""))


def edit(notebook):
    notebook.cells[0].source += "  # mine"


@pytest.fixture
def course(tmp_path, monkeypatch):
    (course := tmp_path / "course").mkdir()
    publish(course, 1)
    for module in (student_copy, updating, _restoring):
        monkeypatch.setattr(module, "bundled_folder", lambda _: course)
    return course


@pytest.fixture
def lab(course, tmp_path, capsys):
    def lab(*flags):
        assert walkedu("lab", tmp_path / "mine", "--no-launch", *flags) == 0
        return capsys.readouterr().out

    lab()
    return lab


def test_a_run_lesson_is_replaced_and_an_edited_one_gets_a_neighbour(course, lab, tmp_path):
    mine = tmp_path / "mine"
    change(mine / "a.ipynb", run)
    change(mine / "b.ipynb", edit)
    assert "older" not in lab() and "up to date" in lab("--update")
    publish(course, 2)
    assert "2 of your notebooks are older" in lab() and code(mine / "a.ipynb") == "a = 1"
    assert "b-new.ipynb" in lab("--update")
    assert {path.stem: code(path) for path in mine.glob("*.ipynb")} == {
        "a": "a = 2",
        "b": "b = 1  # mine",
        "b-new": "b = 2",
    }
    assert "my own walk" in (mine / ".replaced" / "a.ipynb.1").read_text()
    assert "older" not in lab() and "up to date" in lab("--update")

    publish(course, 3)
    lab("--update")
    change(mine / "b-new.ipynb", edit)
    assert "older" not in lab()
    publish(course, 4)
    lab("--update")
    assert [code(mine / f"b{end}.ipynb") for end in ("", "-new", "-new-2")] == [
        "b = 1  # mine",
        "b = 3  # mine",
        "b = 4",
    ]


@pytest.mark.parametrize("flags", [[], ["--update"]])
@pytest.mark.parametrize(
    "content", ["", "\0\0", '{"cells": [{"sou', "[]", '{"cells": 3}', '{"cells": [], "metadata": []}']
)
def test_a_damaged_file_is_set_aside_and_restored(course, lab, tmp_path, content, flags):
    mine = tmp_path / "mine"
    publish(course, 2)
    for number in (1, 2):
        (mine / "a.ipynb").write_text(content)
        told = lab(*flags)
        assert "a.ipynb was damaged" in told and "edited a" not in told
        assert (mine / "damaged" / f"a.ipynb.{number}.txt").read_text() == content
        assert code(mine / "a.ipynb") == "a = 2" and not (mine / "a-new.ipynb").exists()


def test_a_damaged_file_gets_its_work_back_from_jupyters_checkpoint(lab, tmp_path):
    mine = tmp_path / "mine"
    change(mine / "a.ipynb", edit)
    (mine / ".ipynb_checkpoints").mkdir()
    (mine / "a.ipynb").rename(mine / ".ipynb_checkpoints" / "a-checkpoint.ipynb")
    for name in ("a", "notes"):
        (mine / f"{name}.ipynb").touch()
    assert "checkpoint" in lab() and code(mine / "a.ipynb") == "a = 1  # mine"
    assert (mine / "notes.ipynb").read_text() == ""


def test_a_copy_without_stamps_is_known_by_the_list_of_fingerprints(course, lab, tmp_path, monkeypatch):
    mine = tmp_path / "mine"
    listed = {path.name: [student_copy.fingerprint(nbformat.read(path, 4))] for path in mine.glob("*.ipynb")}
    monkeypatch.setattr(updating, "_UNSTAMPED", tmp_path / "listed.json")
    updating._UNSTAMPED.write_text(json.dumps(listed))
    for name in listed:
        change(mine / name, lambda notebook: notebook.metadata.clear())
    change(mine / "b.ipynb", edit)
    assert "older" not in lab()
    publish(course, 2)
    lab("--update")
    assert [code(mine / f"{name}.ipynb") for name in ("a", "b", "b-new")] == [
        "a = 2",
        "b = 1  # mine",
        "b = 2",
    ]


def test_the_list_covers_the_released_lessons():
    listed = json.loads(updating._UNSTAMPED.read_bytes())
    assert all(listed[path.name] and listed[f"exercises/{path.name}"] for path in LESSONS[:14])
