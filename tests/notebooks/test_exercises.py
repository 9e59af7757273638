"""Every task's check passes the solution, and fails a blank, a typical slip and a memorised answer."""

import itertools
import runpy
from functools import cache

import nbformat
import pytest
from project import EXERCISES, LESSONS, ROOT, number

from walkedu.apps.teaching.handouts import exercise_handout
from walkedu.notebook import CheckFailed, check
from walkedu.notebook._exercises.checking import judge
from walkedu.notebook._exercises.tasks import todays_tasks


def cells_by_id(notebook):
    return {cell.metadata.nbgrader.grade_id: cell for cell in notebook.cells if "nbgrader" in cell.metadata}


@cache
def master(path):
    return cells_by_id(nbformat.read(path, 4))


@cache
def handout(path):
    return cells_by_id(exercise_handout(nbformat.read(path, 4)))


def task_names(path):
    return [
        name
        for name, cell in master(path).items()
        if cell.cell_type == "code" and cell.metadata.nbgrader.solution
    ]


every_task = pytest.mark.parametrize(
    ("path", "task"),
    [
        pytest.param(path, task, id=f"{number(path)}-{task}")
        for path in EXERCISES
        for task in task_names(path)
    ],
)


def solved(path):
    """A namespace with the set-up and all the solutions, but none of the checks."""
    namespace = {}
    for cell in master(path).values():
        if cell.cell_type == "code" and not cell.metadata.nbgrader.grade:
            exec(cell.source, namespace)
    return namespace


@cache
def wrong_answers(path):
    return runpy.run_path(str(ROOT / "tests" / "notebooks" / "wrong_answers" / f"lesson_{number(path)}.py"))


def test_every_lesson_has_its_exercises():
    assert [path.name for path in EXERCISES] == [path.name for path in LESSONS]
    for path in EXERCISES:
        text = "".join(cell.source for cell in nbformat.read(path, 4).cells)
        assert text.count("<summary>Hint</summary>") >= len(task_names(path)) >= 3
        assert any(
            cell.cell_type == "markdown" and cell.metadata.nbgrader.grade for cell in master(path).values()
        )
        assert "explore" not in text


@every_task
def test_the_solution_passes(path, task, capsys):
    def check_apart(answer, expected, mistakes=None, **options):
        check(answer, expected, mistakes, **options)
        for wrong in (mistakes or {}).values():  # a slip that gives the right answer here would go unnoticed
            with pytest.raises(CheckFailed):
                check(wrong, expected, **options)

    exec(master(path)[f"{task}_test"].source, solved(path) | {"check": check_apart})
    assert capsys.readouterr().out.count("✓") >= 2


@every_task
def test_the_blank_fails(path, task):
    namespace = solved(path)
    exec(handout(path)[task].source, namespace)
    with pytest.raises(NotImplementedError):
        exec(handout(path)[f"{task}_test"].source, namespace)


@every_task
def test_a_typical_slip_gets_its_own_advice(path, task):
    wrong = wrong_answers(path)[task]
    with pytest.raises(CheckFailed) as failure:
        exec(handout(path)[f"{task}_test"].source, solved(path) | {task: wrong})
    assert wrong.__doc__ in str(failure.value)


@pytest.mark.parametrize(
    ("path", "name"),
    [
        pytest.param(path, name, id=f"{number(path)}-{name}")
        for path in EXERCISES
        for name in wrong_answers(path)
        if "__" in name.strip("_")
    ],
)
def test_a_plausible_wrong_method_fails_the_checks_of_a_lone_student(path, name):
    task = name.split("__")[0]
    verdict = judge(
        task, todays_tasks(path.stem)[task].checks, solved(path) | {task: wrong_answers(path)[name]}
    )
    assert verdict.is_attempt and not verdict.has_passed
    assert "expected:" in verdict.message and "It was tried with" in verdict.message


@every_task
def test_returning_the_visible_answer_fails_the_hidden_tests(path, task):
    namespace, answers = solved(path), []
    solution, visible = namespace[task], handout(path)[f"{task}_test"].source
    namespace[task] = lambda *arguments, **options: (
        answers.append(solution(*arguments, **options)) or answers[-1]
    )
    exec(visible, namespace)
    memorised = itertools.cycle(answers)
    namespace[task] = lambda *_, **__: next(memorised)
    exec(visible, namespace)
    with pytest.raises(CheckFailed):
        exec(master(path)[f"{task}_test"].source, namespace)
