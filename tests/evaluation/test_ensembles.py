import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import InputError
from walkedu.evaluation import Stack, WeightedAverage, cross_predict
from walkedu.features import pick_channel


def on(channel, model):
    return make_pipeline(pick_channel(channel, ("who", "left", "right")), model)


@pytest.fixture
def data():
    """Each person has one label. One channel gives the person away, and two are noisy clues."""
    rng, walkers = np.random.default_rng(0), np.repeat(np.arange(60), 15)
    y = rng.permutation(np.arange(60) % 2)[walkers]
    return np.column_stack([walkers, *(y + rng.normal(0, 0.6, (2, 900)))])[:, None, :], y, walkers


def test_a_member_that_only_memorises_people_gets_little_weight(data):
    model = WeightedAverage([on("who", KNeighborsClassifier(1)), on("left", LogisticRegression())], 5).fit(
        *data
    )
    assert model.weights_[0] < 0.2 and model.weights_.sum() == pytest.approx(1)
    assert np.allclose(model.predict_proba(data[0])[:, 1], model.opinions(data[0]) @ model.weights_)


@pytest.mark.parametrize("ensemble", [WeightedAverage, Stack])
def test_two_independent_clues_beat_either_alone(data, ensemble):
    members = [on(side, LogisticRegression()) for side in ("left", "right")]
    left, right, both = (
        np.mean(cross_predict(m, *data, 3) == data[1]) for m in [*members, ensemble(members, n_folds=3)]
    )
    assert both > max(left, right) + 0.04


def test_bad_input_is_explained(data):
    X, y, walkers = data
    with pytest.raises(InputError, match="walkers="):
        Stack([on("left", LogisticRegression())]).fit(X, y)
    with pytest.raises(InputError, match="predict_proba"):
        Stack([on("left", SVC())]).fit(X, y, walkers)
    with pytest.raises(InputError, match="3 classes"):
        Stack([on("left", LogisticRegression())]).fit(X, walkers % 3, walkers)
