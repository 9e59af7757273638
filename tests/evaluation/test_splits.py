import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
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


def one_class_each_from_some(classes_of_people):
    """Rows whose single feature is their class's place in the alphabet."""
    labels = np.repeat(list("".join(classes_of_people)), 4)
    walkers = np.repeat(range(len(classes_of_people)), [4 * len(own) for own in classes_of_people])
    return np.array([[ord(label)] for label in labels], dtype=float), labels, walkers


@pytest.mark.parametrize("classes_of_people", [["abc", "bc", "bc"], ["ab", "bc", "bd"], ["ab", "b", "b"]])
def test_probabilities_keep_their_columns_when_a_fold_lacks_a_class(classes_of_people):
    X, labels, walkers = one_class_each_from_some(classes_of_people)
    model, classes = KNeighborsClassifier(1), np.unique(labels)
    probabilities = cross_predict(model, X, labels, walkers, 3, method="predict_proba")
    called = cross_predict(model, X, labels, walkers, 3)
    assert np.array_equal(probabilities, called[:, None] == classes)
    assert not probabilities[walkers == 0, 0].any()  # nobody else has shown the model an "a"


def test_what_a_fold_without_a_class_cannot_give_is_explained():
    X, labels, walkers = one_class_each_from_some(["abc", "bc", "bc"])
    logs = cross_predict(LogisticRegression(), X - 98, labels, walkers, 3, method="predict_log_proba")
    assert np.allclose(np.exp(logs).sum(axis=1), 1)
    with pytest.raises(InputError, match=r"no \['a'\] to train on"):
        cross_predict(LogisticRegression(), X - 98, labels, walkers, 3, method="decision_function")
    with pytest.raises(InputError, match="only the class 'b'"):
        cross_predict(LogisticRegression(), *one_class_each_from_some(["ab", "b", "b"]), 3)
