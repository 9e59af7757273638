"""Who a contest trains, tunes and scores on, and how it reaches a verdict."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from walkedu import Windows
from walkedu.apps.cli import main
from walkedu.apps.papers import measured
from walkedu.apps.papers.command import PLANS
from walkedu.apps.papers.engine import contests as rules
from walkedu.apps.papers.engine.contests import Contest, Entry, contests_of, judge
from walkedu.apps.papers.engine.jobs import JobStore
from walkedu.apps.papers.engine.people import people
from walkedu.apps.papers.engine.scores import ACCURACY, compare, f1_of

EVERY_CONTEST = [
    pytest.param(contest, id=f"{paper}-{name}")
    for paper in PLANS
    for name, contest in contests_of(paper).items()
]


@pytest.mark.parametrize("contest", EVERY_CONTEST)
def test_rivals_have_nearly_one_budget_and_nobody_scored_is_tuned_on(contest):
    scored = sum(contest.scored, ())
    assert len(set(scored)) == len(scored) and not set(scored) & set(sum(contest.judges, ()))
    tuned = {entry.name: len(entry.settings) for entry in contest.entries if len(entry.settings) > 1}
    assert bool(tuned) == bool(contest.judges)
    assert max(tuned.values(), default=0) - min(tuned.values(), default=0) <= 1  # an edge may need one more
    names = [entry.name for entry in contest.entries]
    assert len(set(names)) == len(names) and all(entry.like in ("", *names) for entry in contest.entries)


def toy_examples():
    """Nine people of 40 rows. A row's first value is its person, and its second tells its label."""
    person, is_a = np.repeat(np.arange(9), 40), np.tile(np.arange(40) < 30, 9)
    data = np.column_stack([person, is_a, np.arange(360)])[:, None].astype(float)
    walkers = np.array([f"toy {p}, {'left' if row % 2 else 'right'}" for row, p in enumerate(person)])
    return Windows(data, 1, ("person", "hint", "row"), np.where(is_a, "a", "b"), walkers, np.arange(360))


def test_settings_are_chosen_on_the_judges_and_scored_on_strangers(monkeypatch, tmp_path):
    met = []

    def method(trial):
        """The setting "judges" is right for the judges only, and "scored" for the scored only."""
        known, asked = (set(data[:, 0, 0]) for data in (trial.train.data, trial.test))
        met.append((known, asked, trial.seed))
        suits = (trial.setting == "judges") == (asked == {0, 1})
        return np.where(trial.test[:, 0, 1] == suits, "a", "b")

    entries = [
        Entry("tuned", toy_examples, method, "for", ("scored", "judges")),
        Entry("borrower", toy_examples, method, like="tuned"),
        Entry("lucky", toy_examples, method, "for", ("scored",)),
    ]
    contests = {
        "toy": Contest(("toy",), [ACCURACY], people("toy", (0, 1)), people("toy", (5, 6), (7, 8)), entries)
    }
    monkeypatch.setattr(rules, "contests_of", lambda paper: contests)
    lines = judge("toy", contests, JobStore(tmp_path))

    assert [known for known, asked, _ in met if asked == {0, 1}] == [{2, 3, 4}] * 2
    assert not any(known & asked for known, asked, _ in met) and {seed for *_, seed in met} == {0, 1, 2}
    assert lines["group"].unique().tolist() == ["all", "right", "left"]
    overall = lines[lines["group"] == "all"]
    assert measured.scores(overall)["value"].to_dict() == {"tuned": 0, "borrower": 0, "lucky": 100}
    assert measured.scores(overall).loc["tuned", "tried"] == "scored: 0.0; judges: 100.0"
    assert measured.difference(overall, "lucky", "tuned") == {
        "value": 100,
        "low": 100,
        "high": 100,
        "verdict": "ahead",
    }


@pytest.mark.parametrize(
    ("deal", "shares_people", "shares_rows"),
    [("people", False, False), ("person", False, False), ("windows", True, False), ("copies", True, True)],
)
def test_only_the_deals_that_are_named_as_leaks_leak(deal, shares_people, shares_rows):
    train, test = rules.divided(toy_examples(), ("toy 7", "toy 8"), (), deal, seed=0)
    shared = [bool(set(train.data[:, 0, column]) & set(test.data[:, 0, column])) for column in (0, 2)]
    assert shared == [shares_people, shares_rows] and set(test.data[:, 0, 0]) == {7, 8}


@pytest.mark.parametrize("seed", range(3))
def test_dealt_blocks_know_the_person_but_no_neighbour_of_a_tested_row(seed):
    rows = np.arange(120)  # one person: 60 windows of one activity, then 60 of another
    examples = Windows(
        np.zeros((120, 1, 1)), 1, ("x",), np.repeat(["a", "b"], 60), np.full(120, "toy 1"), rows
    )
    train, test = rules.divided(examples, ("toy 1",), (), "blocks", seed)
    assert len(train) == 96 and test.labels.tolist() == ["a"] * 6 + ["b"] * 6
    assert np.abs(train.starts[:, None] - test.starts).min() == 4


def test_people_can_be_held_out_one_at_a_time():
    contest = Contest(("toy",), [ACCURACY], (), people("toy", (5, 6), (7,)), [])
    assert contest.folds(Entry("", list, list, deal="person")) == [("toy 5",), ("toy 6",), ("toy 7",)]


def answers(right_of_100):
    rows = [
        (person, "a", "ab"[bool(row >= right)])
        for person, right in enumerate(right_of_100)
        for row in range(100)
    ]
    return pd.DataFrame(rows, columns=["walker", "truth", "called"])


def test_a_paired_interval_sees_a_small_steady_lead_and_not_a_large_erratic_one():
    base = np.array([40, 90, 60, 75, 50, 85])
    methods = {"base": base, "steady": base + 2, "erratic": np.add(base, [40, -20, 30, -25, 20, -15])}
    tables = {name: [answers(right + luck) for luck in (-1, 0, 1)] for name, right in methods.items()}
    lines = pd.DataFrame(compare([ACCURACY], tables | {"once": [answers(base + 9)]}))
    steady, erratic = (measured.difference(lines, name, "base") for name in ("steady", "erratic"))
    assert steady["verdict"] == "ahead" and [steady["low"], steady["high"]] == pytest.approx([2, 2])
    assert erratic["verdict"] == "no difference shown" and erratic["value"] == pytest.approx(5)
    assert measured.difference(lines, "once", "base") == {}
    assert measured.scores(lines).loc["base", "seeds"] == "65.67 66.67 67.67"


def test_methods_scored_on_different_people_are_not_paired():
    tables = {"a": [answers([50, 60, 70])] * 3, "b": [answers([50, 60])] * 3}
    assert [line["against"] for line in compare([ACCURACY], tables)] == ["", ""]


def test_the_f1_of_one_class():
    table = pd.DataFrame({"walker": 1, "truth": list("aaabbb"), "called": list("aabaab")})
    assert f1_of("a").estimate(table, "called").value == pytest.approx(100 * 4 / 7)


def test_the_command_saves_what_is_stored_and_skips_absent_data(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("WALKEDU_DATA", str(tmp_path))
    words = ["--verdicts", "--tiny", "--jobs", "1", "--out", str(tmp_path)]
    assert main(["reproduce", "martinelli", *words]) == 0 and "cubic SVM" in capsys.readouterr().out
    saved, stored = pd.read_csv(tmp_path / "martinelli-verdicts-tiny.csv"), measured.verdicts("martinelli")
    assert list(saved) == list(stored) and list(saved["method"]) == list(measured.scores(stored).index)
    assert (
        main(["reproduce", "casado", *words]) == 0 and "walkedu fetch wisdm_watch" in capsys.readouterr().out
    )
    assert main(["reproduce", "field", *words]) == 1 and "name a paper" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("paper", "contest", "names"),
    [
        ("casado", "wrists", ["features, forest", "2 searched for", "CNN a"]),
        ("ngo", "pocket", ["DTW, SVM", "no warping", "bag of features"]),
        ("gu", "motionsense, few labels", ["FFT, pretrained", "features, SVM"]),
        ("kim", "freezing", ["GRU + attention", "always the commonest"]),
    ],
)
def test_the_papers_methods_run(field_data, tmp_path, paper, contest, names):
    rules = contests_of(paper)[contest].playable([], tiny=True)
    some = replace(rules, entries=[entry for entry in rules.entries if entry.name in names])
    scores = measured.scores(judge(paper, {contest: some}, JobStore(tmp_path), tiny=True))
    assert scores.index.unique().tolist() == names and scores["value"].max() > 50
