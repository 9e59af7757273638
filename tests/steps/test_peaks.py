import numpy as np
import pytest

from walkedu import InputError
from walkedu.apps.papers.field import false_step_scores, step_count_scores
from walkedu.datasets import simulate
from walkedu.steps import peak_valley, peak_valley_steps, score_events


@pytest.mark.parametrize(
    ("signal", "peaks"),
    [
        ([0, 1, 0, -1, 0, 2, -1], [1, 5]),
        ([1, 0, 3, 0, 2, -1], [2]),  # several peaks, one valley
        ([-1, 0, -1, 1, 0], []),  # a peak whose valley never comes
        ([0.5, -0.5, 0.5, -0.5], []),  # touching the threshold is not passing it
    ],
)
def test_the_rule_on_hand_made_signals(signal, peaks):
    assert peak_valley(signal).tolist() == peaks


@pytest.mark.parametrize("rate_hz", [20, 50, 200])
@pytest.mark.parametrize("placement", ["waist", "pocket", "hand"])
def test_a_simulated_walk_is_counted_step_for_step(rate_hz, placement):
    r = simulate([("still", 5), ("walk", 40), ("still", 5)], rate_hz, placement=placement)
    assert score_events(peak_valley_steps(r.acc, rate_hz), r.true_steps, rate_hz).f1 > 0.97


def test_a_real_person_standing_takes_no_steps(hapt):
    assert len(peak_valley_steps(hapt[0].between(6, 24).acc, 50)) == 0


def test_the_oxford_totals_are_met(field_data):
    error = step_count_scores().loc["mean", "error %"]
    assert error <= 2
    assert round(error, 1) == 1.1  # as lesson 03 quotes it


def test_lesson_03_quotes_the_false_steps_on_wisdm(field_data):
    assert false_step_scores().iloc[:, 0][["mean", "clapping"]].round().tolist() == [28, 106]


def test_bad_input_is_explained(simulated_walk):
    acc = simulated_walk.acc
    for spoiled, message in [
        (acc / 9.81, "in g"),
        (acc - acc.mean(axis=0), "lack gravity"),
        (acc[:50], "too short"),
    ]:
        with pytest.raises(InputError, match=message):
            peak_valley_steps(spoiled, 100)
    with pytest.raises(InputError, match="Pick one column"):
        peak_valley(np.ones((10, 3)))
