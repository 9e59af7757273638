"""Programs written against a release keep working: its names, arguments and flags are all still there."""

import pickle
import pkgutil
import re
import subprocess
import sys

import pytest
from project import ROOT
from released_names import LIST, arguments, flags, listed

from walkedu._moved import MOVED

LINES = LIST.read_text(encoding="utf-8").splitlines()


def still_takes(old, new):
    old_places, new_places = (re.findall(r"\w+", text.partition("*")[0]) for text in (old, new))
    old_words, new_words = (set(re.findall(r"\w+=?", text)) for text in (old, new))
    all_known = all(word in new_words or f"{word}=" in new_words for word in old_words)
    nothing_more_needed = all(word.endswith("=") or word in old_words for word in new_words)
    return new_places[: len(old_places)] == old_places and all_known and nothing_more_needed


def works(line):
    if line.startswith("walkedu "):
        return line in flags()
    name, bracket, taken = line.rstrip(")").partition("(")
    try:
        thing = pkgutil.resolve_name(name if ":" in name else f"{name}:")
    except (ImportError, AttributeError):
        return False
    return not bracket or still_takes(taken, arguments(thing))


def test_every_released_name_still_works():
    assert [line for line in LINES if not works(line)] == []


def test_the_list_is_what_the_releases_hold(trees):
    assert listed(trees.values()) == LINES, "Run python tools/released_names.py"


def test_a_break_is_noticed():
    assert still_takes("a, b, *, c=", "a, b=, c=, *, d=")
    assert not any(still_takes("a, b=", new) for new in ("b=, a", "a", "a, b", "a, *, b=", "a, b=, *, c"))
    gone = [
        "walkedu.signals:gone",
        "walkedu lab --gone",
        "walkedu.papers.gone",
        "walkedu.cli:gone",
        "walkedu.cli.gone",
    ]
    assert not any(map(works, gone))


def test_the_table_of_moves_lists_only_what_was_released_and_no_file_forwards():
    released = {line.partition("(")[0] for line in LINES}
    assert set(MOVED) <= released
    old_modules = [ROOT / old.replace(".", "/") for old in MOVED if ":" not in old]
    assert [old for old in old_modules if old.with_suffix(".py").exists() or any(old.glob("*.py"))] == []


@pytest.mark.parametrize(
    "program",
    [
        "import walkedu.teaching.guarding; walkedu.teaching.guarding.guard",
        "import walkedu; walkedu.report.summary_lines",
        "from walkedu import cli; cli.main",
        "from walkedu.papers import measured; assert (measured.FOLDER / 'ngo.csv').exists()",
        "from walkedu.papers.experiments import trials; trials.keras_turn, trials.HAPT",
        "from walkedu.papers.contests.rules import *; Entry, JUDGES",
        "from walkedu.notebook import *; show_stored, check",
        "from walkedu.pedometer import *; assert listen is predict",
    ],
)
def test_each_way_of_importing_an_old_name_works_in_a_fresh_program(program):
    subprocess.run([sys.executable, "-W", "error:::walkedu", "-c", program], check=True)


def test_an_old_name_is_the_new_thing_itself(monkeypatch):
    from walkedu.apps.papers.engine.people import Split
    from walkedu.apps.teaching import student_copy

    assert pickle.loads(b"cwalkedu.papers.experiments.trials\nSplit\n.") is Split
    monkeypatch.setattr("walkedu.teaching.student_copy.FIRST_LESSON", "mine.ipynb")
    assert student_copy.FIRST_LESSON == "mine.ipynb"
    monkeypatch.undo()
    assert student_copy.FIRST_LESSON == "00_start_here.ipynb"
