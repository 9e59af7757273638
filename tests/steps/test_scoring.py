import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from walkedu import InputError
from walkedu.steps import EventScore, match_events, score_events

events = st.lists(st.integers(0, 60), max_size=12)


def test_a_right_total_can_hide_wrong_steps():
    score = score_events([100, 105, 215, 900], [100, 200, 300, 400], 100)
    assert score == EventScore(hits=2, false=2, missed=2)
    assert (score.count_error, score.f1) == (0, 0.5)


def test_ratios_and_sums():
    score = EventScore(2, 1, 0) + EventScore(4, 1, 4)
    assert (score.precision, score.recall, score.f1) == pytest.approx((0.75, 0.6, 2 / 3))
    assert score_events([], [], 50).f1 == 1 and score_events([], [3], 50).f1 == 0


@given(events, events, st.integers(0, 10))
def test_matching_is_one_to_one_and_as_large_as_the_optimal_assignment(found, truth, reach):
    close = np.abs(np.subtract.outer(found, truth)) <= reach
    pairs = match_events(found, truth, 10, reach / 10)
    assert len(pairs) == close[linear_sum_assignment(close, maximize=True)].sum()
    assert close[pairs[:, 0], pairs[:, 1]].all()
    assert len(set(pairs[:, 0])) == len(set(pairs[:, 1])) == len(pairs)


@pytest.mark.parametrize(("found", "message"), [([0.52, 1.1], "multiply seconds"), ([[1, 2]], "flat list")])
def test_bad_input_is_explained(found, message):
    with pytest.raises(InputError, match=message):
        score_events(found, [1], 50)
