"""A 95% interval must hold the truth about 95 times in 100. These studies are simulated, so the truth is known."""

import numpy as np
import pytest
from scipy import stats

from walkedu import InputError
from walkedu.evaluation import accuracy, interval, interval_of_mean

ROWS, STUDIES = 60, 2000
PEOPLE = [5, 6, 7, 9, 12, 16, 29, 30, 50]


def studies(people):
    """Each person's accuracy by two methods (study, person). The rival loses a tenth of what the first gets right."""
    rng = np.random.default_rng(people)
    skill = rng.beta(17, 3, (STUDIES, people))
    rivals_skill = skill * rng.beta(18, 2, skill.shape)
    return rng.binomial(ROWS, skill) / ROWS, rng.binomial(ROWS, rivals_skill) / ROWS


def coverage(values, truth):
    low, high = np.array([interval_of_mean(study) for study in values]).T
    return 100 * np.mean((low <= truth) & (truth <= high))


@pytest.mark.parametrize("people", PEOPLE)
def test_scores_and_paired_differences_are_covered(people):
    own, rival = studies(people)
    covered = [coverage(own, 0.85), coverage(own - rival, 0.085)]
    print(f"{people} people: scores {covered[0]:.1f}, paired differences {covered[1]:.1f}")
    assert min(covered) >= 92 and max(covered) <= 98


def rows(accuracies):
    return np.concatenate([np.arange(ROWS) < round(ROWS * share) for share in accuracies])


@pytest.mark.parametrize("people", [5, 9, 30])
def test_rows_give_the_interval_that_was_shown_to_cover(people):
    own, rival = (values[0] for values in studies(people))
    truth, walkers = np.full(people * ROWS, True), np.repeat(np.arange(people), ROWS)
    assert interval(truth, rows(own), walkers) == pytest.approx(np.clip(interval_of_mean(own), 0, 1))
    paired = interval(truth, rows(own), walkers, against=rows(rival))
    assert paired == pytest.approx(interval_of_mean(own - rival))


@pytest.mark.parametrize("level", [0.8, 0.95])
def test_symmetric_values_give_students_interval(level):
    values = stats.norm.ppf(np.linspace(0.1, 0.9, 7))
    expected = stats.t.interval(level, 6, scale=stats.sem(values))
    assert interval_of_mean(values, level=level, draws=20_000) == pytest.approx(expected, rel=0.04)


def test_a_share_stays_a_share_and_a_lead_may_be_negative():
    truth, walkers = np.full(3 * ROWS, True), np.repeat([1, 2, 3], ROWS)
    called = rows([1, 1, 0.7])
    assert interval(truth, called, walkers)[1] == 1
    assert interval(truth, truth, walkers, against=called)[0] < 0
    assert interval(truth, called, walkers, lambda *pair: 100 * accuracy(*pair))[1] > 90


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: interval_of_mean([1]), "at least two"),
        (lambda: interval_of_mean([[1, 2], [3, 4]]), "one number for each person"),
        (lambda: interval_of_mean([1, np.nan]), "NaN"),
        (lambda: interval_of_mean([1, 2], level=95), "from 0 to 1"),
        (lambda: interval_of_mean([1, 2], level=1), "pass 0.95"),
        (lambda: interval([1, 1], [1, 0], [5, 6], against=[1]), "Lengths differ"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
