import numpy as np
import pytest
from sklearn import metrics

from walkedu import InputError
from walkedu.evaluation import binary_scores, confusion, interval, mean_recall, per_walker


def test_casados_forest_row_follows_from_its_counts():
    truth, called = (np.repeat(kinds, [4708, 19, 500, 237]) for kinds in ([1, 0, 0, 1], [1, 1, 0, 0]))
    assert list(binary_scores(truth, called).values()) == pytest.approx([0.9521, 0.9634, 0.9531], abs=1e-4)


def test_recall_and_confusion_match_scikit_learn():
    truth, called = np.random.default_rng(0).choice(list("abc"), (2, 200), p=[0.7, 0.2, 0.1])
    assert mean_recall(truth, called) == pytest.approx(metrics.balanced_accuracy_score(truth, called))
    expected = metrics.confusion_matrix(truth, called, labels=list("cab"), normalize="true")
    assert np.allclose(confusion(truth, called, order="ca"), expected)


def test_the_interval_counts_people_and_not_rows():
    walkers = np.repeat(np.arange(100), 20)
    truth, called = np.ones(2000), (walkers % 2).astype(float)
    assert per_walker(truth, called, walkers)[[0, 1]].tolist() == [0, 1]
    assert interval(truth, called, walkers) == pytest.approx((0.5 - 0.098, 0.5 + 0.098), abs=0.012)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mean_recall([], []), "one label per row"),
        (lambda: mean_recall(["a"], [True]), "names and the other numbers"),
        (lambda: binary_scores([True, True], [True, False]), "both True and False"),
        (lambda: interval([1, 1], [1, 0], [5, 5]), "at least two"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
