"""Made-up students' notebooks, for the tests of grading."""

import csv
import io
import zipfile

import nbformat

from walkedu.apps.cli import main
from walkedu.apps.teaching.gradebook import open_gradebook
from walkedu.apps.teaching.submissions import grade_id, is_answer


def cell(notebook, name):
    return next(each for each in notebook.cells if grade_id(each) == name)


def handout(root, assignment):
    return nbformat.read(root / "release" / assignment / f"{assignment}.ipynb", 4)


def solved(root, assignment):
    notebook, source = (
        handout(root, assignment),
        nbformat.read(root / "source" / assignment / f"{assignment}.ipynb", 4),
    )
    for answer in filter(is_answer, notebook.cells):
        answer.source = cell(source, grade_id(answer)).source
    return notebook


def hand_in(root, student, assignment, notebook, name=None):
    path = root / "submitted" / student / assignment / (name or f"{assignment}.ipynb")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(notebook if isinstance(notebook, bytes) else as_bytes(notebook))
    return path


def as_bytes(notebook):
    return nbformat.v4.writes(notebook).encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, inside in files.items():
            archive.writestr(name, inside)
    return content.getvalue()


def mark_by_hand(root, student, points):
    """As Formgrader marks the written answer of ``small_class``."""
    with open_gradebook(root / "gradebook.db") as book:
        grade = book.find_grade("why", "quiz", "quiz", student)
        grade.manual_score, grade.needs_manual_grade = points, False
        book.db.commit()


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def walkedu(*words):
    return main([str(word) for word in words])


def _cell(name, source, *, points=None, answer=False, kind="code"):
    role = {
        "grade_id": name,
        "grade": points is not None,
        "solution": answer,
        "locked": not answer,
        "schema_version": 3,
        "task": False,
    }
    make = nbformat.v4.new_code_cell if kind == "code" else nbformat.v4.new_markdown_cell
    return make(source, metadata={"nbgrader": role | ({} if points is None else {"points": points})})


def task(name, factor, points):
    return [
        _cell(
            name,
            f"def {name}(x):\n    ### BEGIN SOLUTION\n    return {factor} * x\n    ### END SOLUTION",
            answer=True,
        ),
        _cell(
            f"{name}_test",
            f"assert {name}(1) == {factor}\n### BEGIN HIDDEN TESTS\nassert {name}(777) == {777 * factor}\n### END HIDDEN TESTS",
            points=points,
        ),
    ]


def small_class(root, name="quiz", command=walkedu):
    """An instructor's own assignment, which runs quickly: 1 and 2 automatic points, and 4 by hand."""
    cells = [
        _cell("setup", "import math"),
        *task("double", 2, 1),
        *task("triple", 3, 2),
        _cell(
            "why", "### BEGIN SOLUTION\nBecause.\n### END SOLUTION", points=4, answer=True, kind="markdown"
        ),
    ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    (root / "source" / name).mkdir(parents=True)
    nbformat.write(
        nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}),
        root / "source" / name / f"{name}.ipynb",
    )
    command("assign", root)
    assert (root / "release" / name).is_dir()
    return root
