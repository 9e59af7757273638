import re

import numpy as np
import pandas as pd
import pytest
from project import ROOT

from walkedu import InputError, Recording, league, pedometer
from walkedu.datasets import HAPT_TRAIN_WALKERS, downloads

ONE = {"hapt": [2]}


def metronome(acc, rate_hz):
    return np.arange(0, len(acc) / rate_hz, 0.5)


def test_kept_counts_only_short_gaps():
    assert league.kept([9, 1, 2.5, 3, 8], 10) == pytest.approx(0.3)
    assert league.kept([], 10) == league.kept([4], 10) == 0


def test_neither_a_metronome_nor_silence_wins_both_scores():
    busy = league.challenge(metronome, ONE)
    silent = league.challenge(lambda acc, rate_hz: [], ONE)
    assert busy["yours"].tolist() == pytest.approx([0.97, 120], rel=0.02)
    assert silent["yours"].tolist() == [0, 0]
    ours = busy["walkedu"]
    assert ours.equals(silent["walkedu"])
    assert ours["kept: waist"] > 0.9
    assert ours["false a minute: waist"] < 2


def test_the_challenge_makes_do_with_the_people_at_hand(tmp_path, monkeypatch):
    monkeypatch.setenv("WALKEDU_DATA", str(tmp_path))
    assert list(league.challenge(metronome).index) == ["kept: waist", "false a minute: waist"]


def test_a_counter_cannot_spoil_the_recording_for_ours():
    def vandal(acc, rate_hz):
        acc[:] = 0
        return []

    assert league.challenge(vandal, ONE).loc["kept: waist", "walkedu"] > 0.9


@pytest.mark.parametrize(
    ("counter", "people", "advice"),
    [
        (lambda acc, rate_hz: None, ONE, "return"),
        (lambda acc, rate_hz: 412, ONE, "flat list"),
        (lambda acc, rate_hz: np.arange(0, len(acc), 25), ONE, "divide sample indices"),
        (lambda acc, rate_hz: [np.nan], ONE, "NaN"),
        (lambda acc, rate_hz: acc[:, 0] > 12, ONE, "flatnonzero"),
        (lambda acc, rate_hz: pedometer.into_bouts(np.arange(9.0)), ONE, "its .steps_s"),
        ([1.0, 2.0], ONE, "without brackets"),
        (metronome, {"broad": [1]}, "Choose from"),
        (metronome, {}, "nobody"),
        (metronome, {"hapt": HAPT_TRAIN_WALKERS[:1]}, "learned from"),
    ],
)
def test_a_wrong_entry_is_told_why(counter, people, advice):
    with pytest.raises(InputError, match=advice):
        league.challenge(counter, people)


def test_everybody_is_in_one_fold_and_meets_the_model_without_it():
    assert "cambridge_steps" not in league.FOLDS
    for name, folds in league.FOLDS.items():
        assert sorted(sum(folds, ())) == downloads.field_set(name).walkers
        assert not set(folds[0]) & set(league.scored_people()[name])
    model = league.held_out_model(Recording(np.ones((9, 3)), 20, walker=1610, source="wisdm_watch"))
    assert model is pedometer.load_model(pedometer.network.MODELS / "without_fold_2.npz")


def test_the_stored_scores_are_those_of_the_shipped_models(field_data):
    stored = league.stored_scores()
    stored_people = {name: sorted(set(rows)) for name, rows in stored.groupby("data")["person"]}
    assert stored_people == league.scored_people()
    fresh = league.table(league.score({league.OURS: league.held_out_steps}, league.scored_people()))
    # Another processor may round a step at a bout's edge the other way.
    pd.testing.assert_series_equal(
        fresh[league.OURS], league.table(stored)[league.OURS], atol=0.005, rtol=0.02
    )


def test_the_model_card_shows_the_stored_scores():
    card = (ROOT / "docs" / "pedometer.md").read_text(encoding="utf-8")
    for score, values in league.table(league.stored_scores()).iterrows():
        (row,) = re.findall(rf"^\| {score} \|(.*)", card, re.MULTILINE)
        assert [cell.strip() for cell in row.split("|")[1:5]] == [f"{value:.2f}" for value in values]
