"""A stored result must not outlive the code that made it."""

import json
import shutil

import pytest
import renew_results

from walkedu.apps.papers.engine import _provenance


def test_the_stored_results_are_those_of_todays_code():
    assert renew_results.outdated() == [], "Run python tools/renew_results.py"


@pytest.fixture
def changed_by(tmp_path, monkeypatch):
    """Edits a copy of the package, and says which fingerprints notice."""
    shutil.copytree(_provenance.PACKAGE, tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(_provenance, "PACKAGE", tmp_path / "copy")

    def prints():
        return {
            (paper, *item)
            for paper in ("ngo", "kim", "field")
            for item in _provenance.of_results(paper).items()
        }

    def edit(name, old, new):
        before, path = prints(), tmp_path / "copy" / name
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), encoding="utf-8")
        return {f"{paper} {part}" for paper, part, _ in prints() - before}

    return edit


@pytest.mark.parametrize(
    ("name", "old", "new", "noticed"),
    [
        (
            "signals/filters.py",
            "order: int = 10",
            "order: int = 8",
            {"ngo helper", "kim helper", "field helper"},
        ),
        ("apps/papers/kim.py", "epochs: int = 25", "epochs: int = 26", {"kim recipes"}),
        (
            "apps/papers/engine/scores.py",
            "_FEWEST_SEEDS = 3",
            "_FEWEST_SEEDS = 2",
            {"ngo recipes", "kim recipes"},
        ),
        ("pedometer/counts.py", "MIN_STEPS = 6", "MIN_STEPS = 5", {"field helper"}),
        ("signals/filters.py", '"""', '"""Reworded. ', set()),
        ("signals/filters.py", "order: int = 10", "order: float   =  10", set()),
        ("signals/filters.py", "\ndef ", "\n# A comment.\ndef ", set()),
    ],
)
def test_a_change_of_meaning_is_noticed_and_one_of_words_is_not(changed_by, name, old, new, noticed):
    assert changed_by(name, old, new) == noticed


@pytest.mark.parametrize(
    ("changed", "then", "is_run_again"),
    [("helper", "same", False), ("helper", "other", True), ("recipes", "same", True)],
)
def test_results_are_kept_only_if_the_tiny_runs_can_vouch_for_them(
    tmp_path, monkeypatch, changed, then, is_run_again
):
    ran = []
    (tmp_path / "stamps.json").write_text(
        json.dumps({"ngo": _provenance.of_results("ngo") | {changed: "old"}})
    )
    monkeypatch.setattr(renew_results, "STAMPS", tmp_path / "stamps.json")
    monkeypatch.setattr(renew_results, "_stamped_tree", lambda *_: tmp_path)
    monkeypatch.setattr(
        renew_results, "_tiny_figures", lambda _, tree, out: then if tree == tmp_path else "same"
    )
    monkeypatch.setattr(renew_results, "_run_again", ran.append)
    assert "ngo" in renew_results.outdated()
    renew_results.renew("ngo")
    assert bool(ran) == is_run_again and "ngo" not in renew_results.outdated()
