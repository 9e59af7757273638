"""What the tables ask for, and who is tested. Nothing is trained here."""

import numpy as np
import pandas as pd
import pytest

from walkedu.apps.papers import casado
from walkedu.apps.papers.command import PLANS
from walkedu.apps.papers.engine import people, tables
from walkedu.apps.papers.engine.jobs import Job
from walkedu.apps.papers.engine.scores import ACCURACY


def keys(paper, size):
    plan = PLANS[paper](size)
    return [
        (table.data, paper, table.title, row.method, row.measure)
        for table in plan.tables
        for row in table.rows
    ]


@pytest.mark.parametrize("paper", PLANS)
def test_every_reported_figure_has_its_row_at_either_size(paper):
    rows = keys(paper, "default")
    assert rows == keys(paper, "full") and len(set(rows)) == len(rows)
    quoted = {key for key in tables.reported() if key[0] == paper}
    assert quoted and quoted <= {row[1:] for row in rows}


@pytest.mark.parametrize("paper", PLANS)
def test_the_tiny_setting_tries_every_kind_of_job_on_every_data_set(paper):
    def kinds(plan):
        jobs = [job for table in plan.tables for row in table.rows for job in row.jobs]
        return {job.work for job in jobs}, {table.data for table in plan.tables}

    assert kinds(PLANS[paper]("tiny").sampled()) == kinds(PLANS[paper]("full"))


def test_reduced_sizes_are_stated_beside_the_papers():
    assert "training windows 1600 (2422)" in PLANS["casado"]("default").reductions
    assert {plan("full").reductions for plan in PLANS.values()} == {"as in the paper"}


def test_unseen_people_are_neither_trained_on_nor_in_the_papers_test():
    walkers, labels, unseen = np.repeat(np.arange(1, 13), 20), np.tile(["a", "b"], 120), []
    for split in people.people_folds(3):
        rows = split.shuffled(labels, walkers, 5)
        assert sorted(np.concatenate(list(rows.values()))) == list(range(240))
        assert set(walkers[rows["paper"]]) == set(walkers[rows["training"]])
        assert not set(walkers[rows["unseen"]]) & set(walkers[rows["training"]])
        unseen += set(walkers[rows["unseen"]])
    assert sorted(unseen) == list(range(1, 13))


@pytest.mark.parametrize(("protocol", "leaks"), [(casado._balanced, False), (casado._oversampled, True)])
def test_casados_protocols_keep_the_unseen_apart_and_only_one_tests_on_copies(protocol, leaks):
    windows = casado._windows("hapt", 25)
    train, answers = protocol(windows, people.Split(), casado.Sizes())
    table = answers.table()
    assert not set(table["walker"][table["test"] == "unseen"].astype(int)) & set(train.walkers)
    trained_on = {window.tobytes() for window in train.data}
    assert any(window.tobytes() in trained_on for window in windows.data[answers.rows]) == leaks
    assert np.mean(train.labels == "walking") == pytest.approx(0.5, abs=0.02)


def test_each_column_pools_its_own_answers_over_the_folds():
    def answers(text):
        return pd.DataFrame(
            [line.split() for line in text.split(",")], columns=["test", "walker", "truth", "m"]
        )

    first, second = Job(print, (1,)), Job(print, (2,))
    finished = {
        first: answers("training 1 a b, paper 1 a a, unseen 2 a a, measured - - 3"),
        second: answers("paper 2 a a, unseen 1 a b, unseen 1 a b, unseen 1 a b, measured - - 5"),
    }

    def values(score=ACCURACY, **options):
        row = tables.Row("", "m", score, [first, second], **options)
        return [estimate.value for estimate in row.estimates(finished)]

    assert values() == [100, 25] and values(test="unseen") == [25, 25]
    assert values(test="training") == pytest.approx([0, np.nan], nan_ok=True)
    assert values("ms") == pytest.approx([4, np.nan], nan_ok=True)
