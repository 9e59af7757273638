import numpy as np
import pytest
from sklearn.datasets import make_blobs

from walkedu.evaluation import CASADO_GRIDS, casado_classifiers, martinelli_classifiers, tune

X, Y = make_blobs(900, n_features=6, centers=3, random_state=0)
X = X * [1, 1000, 1, 0.001, 1, 1]
WALKERS = np.arange(900) % 9


@pytest.mark.parametrize("name", casado_classifiers())
def test_casados_seven_are_tuned_with_people_held_out(name):
    search = tune(name, X[:300], Y[:300], WALKERS[:300], n_folds=3, trees=20)
    assert search.score(X[300:], Y[300:]) > 0.95 and len(CASADO_GRIDS) == 7
    assert not any(set(WALKERS[train]) & set(WALKERS[test]) for train, test in search.cv)


def test_martinellis_twelve_learn_and_keep_their_sizes():
    models = martinelli_classifiers(learners=5)
    assert len(models) == 12
    assert min(model.fit(X[:600], Y[:600]).score(X[600:], Y[600:]) for model in models.values()) > 0.9
    noise = np.random.default_rng(0).integers(3, size=900)
    assert [models[f"tree, {n} splits"].fit(X, noise)[-1].get_n_leaves() for n in (5, 10, 100)] == [
        6,
        11,
        101,
    ]
    assert martinelli_classifiers()["subspace kNN"][-1].n_estimators == 200
