"""The line between the helper and the programs, and what an import costs."""

import ast
import subprocess
import sys

import nbformat
import pytest
from IPython.core.completer import IPCompleter, provisionalcompleter
from project import EXERCISES, LESSONS, ROOT

import walkedu
from walkedu._moved import MOVED

PACKAGE = ROOT / "walkedu"
PROGRAMS = ("walkedu.apps", *(old.replace(":", ".") for old, new in MOVED.items() if ".apps" in new))
SUBPACKAGES = {
    "datasets",
    "evaluation",
    "features",
    "nets",
    "notebook",
    "pedometer",
    "shapes",
    "signals",
    "steps",
}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "Imports are absolute, so that they can be searched for"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def programs_in(source):
    return [name for name in imported(source) if name.startswith(PROGRAMS)]


def loaded_by(code):
    command = [sys.executable, "-c", f"{code}\nimport sys; print(*sys.modules)"]
    return set(subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())


def test_the_helper_imports_no_program():
    helper = [path for path in PACKAGE.rglob("*.py") if PACKAGE / "apps" not in path.parents]
    guilty = [path.name for path in helper if programs_in(path.read_text(encoding="utf-8"))]
    assert guilty == ["__main__.py"]  # the door of `python -m walkedu`, which is no part of the helper
    assert programs_in("def f():\n from walkedu import apps") and programs_in("import walkedu.papers.jobs")


def test_checking_an_exercise_loads_little():
    loaded = loaded_by("from walkedu.notebook import check")
    assert len([name for name in loaded if name.startswith("walkedu")]) <= 12
    assert not loaded & {"pandas", "matplotlib", "scipy"}


def test_the_helper_loads_neither_c50_nor_tsfresh_until_they_are_used():
    everything = "; ".join(f"import walkedu.{name}" for name in sorted(SUBPACKAGES))
    loaded = loaded_by(f"{everything}; from walkedu.notebook import *; walkedu.evaluation.gu_classifiers()")
    assert not loaded & {"c50py", "tsfresh"}


@pytest.mark.parametrize("path", LESSONS + EXERCISES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_only_a_lesson_about_c50_builds_it(path):
    text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
    assert "casado_classifiers(" not in text or "C5.0" in text


def test_the_subpackages_are_listed_before_they_are_loaded():
    check = f"import walkedu; assert {SUBPACKAGES | {'navigation', 'Recording'}} <= set(dir(walkedu))"
    assert "numpy" not in loaded_by(check)


@pytest.mark.parametrize("use_jedi", [True, False])
@pytest.mark.parametrize(
    ("typed", "wanted"), [("walkedu.", SUBPACKAGES), ("notebook.", {"check", "explore"})]
)
def test_tab_completes_them(use_jedi, typed, wanted):
    from IPython.core.interactiveshell import InteractiveShell

    names = {"walkedu": walkedu, "notebook": walkedu.notebook}
    completer = IPCompleter(InteractiveShell(), namespace=names, use_jedi=use_jedi)
    with provisionalcompleter():
        offered = {found.text.split(".")[-1] for found in completer.completions(typed, len(typed))}
    assert wanted <= offered
