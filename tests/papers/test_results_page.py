"""The stored tables, the page that shows them and the README's headline figures say the same."""

import pandas as pd
import pytest
import results_page
from PIL import Image
from project import ROOT

from walkedu.apps.papers import measured
from walkedu.apps.papers.command import PLANS
from walkedu.apps.papers.engine.contests import contests_of


def text(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_page_is_written_from_the_tables():
    assert text("docs/results.md") == results_page.page(), "Run python tools/results_page.py"


@pytest.mark.parametrize("paper", PLANS)
def test_each_figure_was_drawn_from_the_tables(paper):
    with Image.open(ROOT / "docs" / "results" / f"{paper}.png") as image:
        assert image.info["Description"] == results_page.figure(paper)[1]


@pytest.mark.parametrize("paper", PLANS)
def test_the_tables_hold_every_entry_with_its_seeds_and_tries(paper):
    assert set(measured.verdicts(paper)["contest"]) == set(contests_of(paper))
    for name, contest in contests_of(paper).items():
        scores = measured.scores(measured.verdicts(paper, name))
        assert list(scores.index) == [entry.name for entry in contest.entries]
        for entry, line in zip(contest.entries, scores.itertuples(), strict=True):
            assert len(line.seeds.split()) == entry.seeds
            tried = [part.split(":")[0] for part in line.tried.split("; ")]
            assert tried == (list(map(str, entry.settings)) if len(entry.settings) > 1 else [""])


@pytest.mark.parametrize("paper", PLANS)
def test_the_long_tables_are_those_of_the_default_plan(paper):
    lines, plan = pd.read_csv(measured.FOLDER / f"{paper}.csv"), PLANS[paper]("default")
    assert set(lines["sizes"]) == {plan.reductions}
    assert list(lines["method"]) == [row.method for table in plan.tables for row in table.rows]


def test_the_readmes_headline_figures_are_the_stored_ones():
    quoted = list(
        {
            (paper, contest): (paper, contest, method)
            for _, paper, contest, method in results_page.OUR_NETWORKS
        }.values()
    )
    quoted += [("ngo", "waist", "DTW, NO_CR"), ("martinelli", "steps", "cubic SVM")]
    assert [key for key in quoted if measured.spoken(results_page.score(*key)) not in text("README.md")] == []


def test_the_stairs_card_quotes_the_stored_scores():
    for key in [
        ("pocket", "Conv1D, three studies"),
        ("another study", "with its other people"),
        ("another study", "without that study"),
    ]:
        assert measured.spoken(results_page.score("ngo", *key)) in text("docs/stairs.md")
