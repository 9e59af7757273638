from itertools import combinations

import kmedoids
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import chi2_contingency
from sklearn.base import clone
from sklearn.metrics import mutual_info_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from walkedu import InputError, progress, shapes
from walkedu.datasets import HAPT_TEST_WALKERS, HAPT_WALKING
from walkedu.evaluation import balance, hold_out, scaled
from walkedu.features import chi_squared, information_gain
from walkedu.signals import casado_windows

SELECTORS = [
    shapes.RandomPrototypes(8),
    shapes.MedoidPrototypes(8),
    shapes.SupportVectorPrototypes(),
    *(shapes.SupportVectorPrototypes(8, thin) for thin in ("information gain", "chi-squared", "rfe")),
    shapes.SupervisedPrototypes(2, "exhaustive"),
    shapes.SupervisedPrototypes(4, "breadth-first"),
    shapes.SupervisedPrototypes(4, "annealing"),
]


@pytest.fixture(scope="module")
def real(hapt):
    windows = casado_windows(hapt)
    X = windows.channel("vertical")
    y = np.isin(windows.labels, HAPT_WALKING)
    train, test = hold_out(windows.walkers, HAPT_TEST_WALKERS)
    train = train[balance(y[train], 200)]
    return X[train], y[train], X[test], y[test]


def cloud(seed, count=22):
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(count, 2))
    labels = points[:, 0] * points[:, 1] + 0.2 * rng.normal(size=count) > 0  # by quadrant, with noise
    return cdist(points, points), labels


@pytest.mark.parametrize("k", [1, 2, 5, 12])
def test_pams_cost_equals_that_of_kmedoids(real, k):
    one_way = shapes.subsequence_distances(real[0], real[0][:, :63])
    for table in (cloud(k, 150)[0], (one_way + one_way.T) / 2):
        medoids, cost = shapes.pam(table, k)
        assert cost == pytest.approx(kmedoids.pam(table, k, init="build").loss) and len(set(medoids)) == k


def test_pam_copes_with_identical_samples():
    assert sorted(shapes.pam(np.zeros((3, 3)), 3)[0]) == [0, 1, 2]


def test_silhouette_matches_kmedoids():
    table = cloud(0)[0]
    medoids = shapes.pam(table, 3)[0]
    expected = kmedoids.silhouette(table, table[:, medoids].argmin(axis=1).astype(np.uint64))[0]
    assert shapes.silhouette(table, medoids) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_searches_against_brute_force(seed):
    table, labels = cloud(seed)

    def best(k):
        return max(shapes.purity(table, labels, chosen) for chosen in combinations(range(22), k))

    def found(k, search, **options):
        chosen = shapes.summarise(table, labels, k, search, **options)
        assert len(set(chosen)) == k
        return shapes.purity(table, labels, chosen)

    assert found(2, "exhaustive") == best(2)
    assert found(4, "breadth-first", width=2000) == best(4)
    assert found(4, "breadth-first") >= best(4) - 2 and found(4, "annealing", moves=3000) >= best(4) - 1


def test_a_fractional_width_is_explained():
    with pytest.raises(InputError, match="width must be a whole number"):
        shapes.summarise(*cloud(0), 3, width=2.5)


def test_the_filter_scores_match_scipy_and_scikit_learn():
    rng = np.random.default_rng(0)
    labels = rng.integers(3, size=500)
    column = labels + rng.normal(size=500)
    bins = column.argsort().argsort() // 50
    counts = [np.bincount(labels[bins == b], minlength=3) for b in range(10)]
    assert information_gain(column, labels) == pytest.approx([mutual_info_score(bins, labels) / np.log(2)])
    assert chi_squared(column, labels) == pytest.approx([chi2_contingency(counts).statistic / 500])


@pytest.mark.parametrize("selector", SELECTORS, ids=repr)
def test_every_selector_recognises_walking_for_hapts_test_people(real, selector):
    X, y, X_test, y_test = real
    model = make_pipeline(clone(selector), scaled(SVC(C=10))).fit(X, y)
    assert model.score(X_test, y_test) >= 0.97
    assert np.array_equal(model[0].prototypes_, X[model[0].chosen_, :63])
    assert len(model[0].get_feature_names_out()) == (selector.k or len(model[0].chosen_))


def test_long_searches_show_progress_and_quick_ones_do_not(monkeypatch, capsys):
    shapes.summarise(*cloud(0), 3)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "DELAY_S", 0)
    shapes.summarise(*cloud(0), 3, "annealing", moves=10)
    assert "annealing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        (shapes.RandomPrototypes(11), "only 10 samples"),
        (shapes.MedoidPrototypes(11), "only 10 samples"),
        (shapes.SupervisedPrototypes(11), "only 10 samples"),
        (shapes.SupportVectorPrototypes(11), "support vectors"),
        (shapes.SupportVectorPrototypes(2, "luck"), "Choose from"),
        (shapes.SupervisedPrototypes(3, "exhaustive"), "k=2 only"),
    ],
)
def test_bad_input_is_explained(selector, message):
    with pytest.raises(InputError, match=message):
        selector.fit(np.random.default_rng(0).normal(size=(10, 8)), np.arange(10) % 2)
