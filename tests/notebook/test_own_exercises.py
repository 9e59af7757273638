"""Exercises as a lone student meets them, in their own copy."""

import json
import re
import shutil

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell
from project import EXERCISES, LESSONS, ROOT

from walkedu.apps.cli import main
from walkedu.apps.teaching import student_copy, updating
from walkedu.notebook._exercises import standing, tasks

LESSON = "03_peak_valley_pitfalls"
RIGHT = "def false_and_missed(counted, true, precision):\n    return counted * (1 - precision), true - counted * precision"


@pytest.fixture(scope="module")
def laid_out(tmp_path_factory):
    student_copy.lay_out(folder := tmp_path_factory.mktemp("copy"))
    return folder


@pytest.fixture
def run(copy, laid_out, screen):
    """Runs code below the first cells of lesson 03's exercises, and gives what it displayed last."""
    shutil.copytree(laid_out, copy, dirs_exist_ok=True)
    shell = InteractiveShell(user_ns={"__name__": "__main__"})

    def run(*cells):
        screen.clear()
        for cell in cells:
            shell.run_cell(cell).raise_error()
        return screen[-1] if screen else None

    cells = nbformat.read(copy / "exercises" / f"{LESSON}.ipynb", 4).cells
    run(*[cell.source for cell in cells if cell.cell_type == "code"][:3])
    run.names = shell.user_ns
    return run


CHECK = 'exercise.check("false_and_missed")'


@pytest.mark.parametrize("path", EXERCISES, ids=lambda path: path.stem[:6])
def test_with_the_model_answers_every_notebook_runs_to_a_full_tally(path, laid_out, screen, monkeypatch):
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
    answers, names = tasks.todays_tasks(path.stem), {}
    for cell in nbformat.read(laid_out / "exercises" / path.name, 4).cells:
        task = answers.get(cell.metadata.get("nbgrader", {}).get("grade_id"))
        if cell.cell_type == "code":
            exec(task.answer if task else cell.source, names)
    assert re.search(r"passed (\d) of \1 tasks", screen[-1]["text/plain"])
    assert sum("Model answer" in shown["text/html"] for shown in screen) == len(answers)


def test_a_blank_is_no_attempt_and_opens_no_answer(run, copy, capsys):
    shown = run(CHECK)
    assert "Not started" in shown["text/plain"] and "Model answer" not in shown["text/html"]
    assert (
        run('exercise.model_answer("false_and_missed")') is None and "Try it first" in capsys.readouterr().out
    )
    assert "no keep_runs yet" in run('exercise.check("keep_runs")')["text/plain"]
    assert not (copy / ".progress").exists()


def test_an_answer_that_fits_only_the_first_case_fails_and_is_shown_its_case(run):
    shown = run("def false_and_missed(*_):\n    return 20, 30", CHECK)
    assert "passed 1 check, but not the next" in shown["text/plain"]
    assert "tried with: false_and_missed(40, 40, 0.5)" in shown["text/plain"]
    assert "(200, 50" not in shown["text/html"] and "Return false first" not in shown["text/html"]
    assert re.search(r"<details.*hits = precision \* counted", shown["text/html"], re.DOTALL)


def test_a_known_slip_gets_its_hint_with_the_values_and_no_variable_is_changed(run):
    told = run(
        "found = 'mine'\ndef drop_too_soon(found, *_):\n    return found", 'exercise.check("drop_too_soon")'
    )
    assert "in samples and the gap is in seconds" in told["text/plain"]
    assert "found = array([10, 22, 34, 70, 75, 90])" in told["text/plain"] and run.names["found"] == "mine"


def test_an_error_names_the_students_own_line_as_text(run):
    shown = run("def false_and_missed(*_):\n    return np.mean('<b>')", CHECK)
    assert "in false_and_missed, line 2: return np.mean('<b>')" in shown["text/plain"]
    assert "<b>" not in shown["text/html"]


def test_the_tally_the_page_and_the_command_agree(run, copy, capsys, monkeypatch):
    run(RIGHT, CHECK, "def keep_runs(*_):\n    return []", 'exercise.check("keep_runs")')
    assert run("exercise.tally()")["text/plain"] == (
        "●○◐○ You have passed 1 of 4 tasks. Still open: drop_too_soon, keep_runs, tune. Next: 04 · Wavelet segmentation."
    )
    path = copy / "exercises" / f"{LESSON}.ipynb"
    path.write_text(
        path.read_text(encoding="utf-8").replace("YOUR ANSWER HERE", "Clapping."), encoding="utf-8"
    )
    monkeypatch.delenv("WALKEDU_COPY")
    monkeypatch.chdir(copy / "exercises")
    assert main(["progress"]) == 0
    told = capsys.readouterr().out
    assert re.search(r"03 · Peak-valley pitfalls +1 of 4 +1 +1 of 1", told) and "Next: 03" in told
    page = standing.Overview(copy).html()
    assert "●○◐" in page and all((copy / link).is_file() for link in re.findall(r'href="(.*?)"', page))


def test_the_command_says_when_there_is_no_copy(tmp_path, capsys):
    assert main(["progress", str(tmp_path)]) == 1 and "walkedu lab" in capsys.readouterr().err


def test_the_order_of_the_course_has_every_lesson():
    assert sorted(standing.course_order()) == sorted(path.stem for path in LESSONS)


def test_progress_of_format_1_is_read_and_no_other_file_is_written_over(run, copy, capsys):
    (path := copy / ".progress" / f"{LESSON}.json").parent.mkdir()
    path.write_text(json.dumps({"format": 1, "version": "gone", "states": {"keep_runs": "passed"}}))
    assert "2 of 4" in run(RIGHT, CHECK, "exercise.tally()")["text/plain"]
    path.write_text('{"format": 2}')
    assert "Correct" in run(CHECK)["text/plain"] and "newer walkedu" in capsys.readouterr().out
    assert path.read_text() == '{"format": 2}'
    path.write_text('{"form')
    assert "1 of 4" in run(CHECK, "exercise.tally()")["text/plain"]
    assert path.with_suffix(".damaged-1").read_text() == '{"form'


def test_an_edited_notebook_keeps_its_own_checks_when_the_course_changes(run, copy, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "course", course := tmp_path / "course")
    master = course / "exercises" / f"{LESSON}.ipynb"
    master.write_text(master.read_text("utf-8").replace("(150, 0)", "(151, 0)"), encoding="utf-8")
    for module in (student_copy, updating, tasks):
        monkeypatch.setattr(module, "bundled_folder", lambda _: course)
    main(["lab", str(copy), "--no-launch", "--update"])
    assert "Correct" in run(RIGHT, CHECK)["text/plain"]
    shutil.rmtree(copy / ".tasks")
    assert "Not yet" in run(CHECK)["text/plain"]
