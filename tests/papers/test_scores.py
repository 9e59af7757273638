import numpy as np
import pandas as pd
import pytest

from walkedu import evaluation
from walkedu.apps.papers.engine import scores


@pytest.fixture(scope="module")
def answers():
    """Eight people of differing skill. Only the first does "rare", and nobody does "never"."""
    rng = np.random.default_rng(0)
    walker, truth = (
        np.repeat(list("abcdefgh"), 50),
        rng.choice(["up", "down", "walk"], 400, p=[0.2, 0.1, 0.7]),
    )
    truth[:5] = "rare"
    wrong = rng.random(400) < np.repeat(np.linspace(0.05, 0.6, 8), 50)
    called = np.where(wrong, rng.choice(["up", "down", "walk", "never"], 400), truth)
    return pd.DataFrame({"walker": walker, "truth": truth, "called": called})


@pytest.mark.parametrize(
    ("score", "metric"),
    [
        (scores.ACCURACY, evaluation.accuracy),
        (scores.MEAN_RECALL, evaluation.mean_recall),
        (scores.WEIGHTED_F1, evaluation.weighted_f1),
        (scores.share("", "up", "walk"), lambda truth, called: np.mean(called[truth == "up"] == "walk")),
    ],
)
def test_counts_give_what_rescoring_the_rows_gives(answers, score, metric):
    walker, truth, called = answers.to_numpy(str).T
    expected = [metric(truth, called), *evaluation.interval(truth, called, walker, metric)]
    assert score.estimate(answers, "called") == pytest.approx(100 * np.array(expected))


def test_the_worst_person_and_a_lone_person_get_no_interval(answers):
    each = 100 * evaluation.per_walker(answers["truth"], answers["called"], answers["walker"])
    worst = scores.Score("", scores.ACCURACY.metric, np.min).estimate(answers, "called")
    lone = scores.ACCURACY.estimate(answers[:50], "called")
    assert [worst.value, lone.value] == pytest.approx([each.min(), each["a"]])
    assert np.isnan([worst.low, lone.low]).all()


def test_a_paired_difference_is_that_of_the_one_interval(answers):
    rival = answers.assign(called=np.roll(answers["called"], 1))
    *_, line = scores.compare([scores.ACCURACY], {"ours": [answers] * 3, "rival": [rival] * 3})
    walker, truth, called = answers.to_numpy(str).T
    expected = evaluation.interval(truth, called, walker, against=np.roll(called, 1))
    assert [line["low"], line["high"]] == pytest.approx(100 * np.array(expected))
