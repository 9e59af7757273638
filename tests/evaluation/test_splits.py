import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.neighbors import KNeighborsClassifier

from walkedu import InputError
from walkedu.evaluation import balance, cross_predict, folds, hold_out


@given(st.lists(st.integers(0, 8), min_size=3).filter(lambda w: len(set(w)) >= 3), st.integers(0, 5))
def test_folds_test_each_row_once_and_never_share_a_person(walkers, seed):
    walkers = np.array(walkers)
    parts = folds(walkers * 0, walkers, 3, seed=seed)
    assert sorted(np.concatenate([test for _, test in parts])) == list(range(len(walkers)))
    for train, test in parts:
        assert not set(walkers[train]) & set(walkers[test]) and len(train) + len(test) == len(walkers)


def test_only_the_leaky_split_rewards_recognising_people():
    walkers = np.random.default_rng(0).permutation(np.repeat(np.arange(20), 10))
    who, labels, model = walkers[:, None], walkers % 2, KNeighborsClassifier(1)
    assert np.mean(cross_predict(model, who, labels, walkers, split="leaky") == labels) == 1
    assert np.mean(cross_predict(model, who, labels, walkers) == labels) < 0.5


def test_balance_draws_equally_many_without_repeats():
    labels = np.array(list("aaaaaabbbc" * 3))
    assert np.unique(labels[balance(labels)], return_counts=True)[1].tolist() == [3, 3, 3]
    assert len(set(balance(labels, 2))) == 6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: folds([0, 1, 0], [1, 1, 2]), "there are 2"),
        (lambda: folds([0, 1], [1, 2], 2, split="random"), "people, leaky"),
        (lambda: folds([0, 1], [1, 2, 3], 2), "Lengths differ"),
        (lambda: hold_out([1, 2], [7]), "one side empty"),
        (lambda: balance(["a", "a"]), "two or more"),
        (lambda: balance(["a", "a", "b"], 2), "'b' has only 1"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()
