import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import normalized_mutual_info_score

from walkedu import InputError
from walkedu.features import CFS, forest_rfe, symmetric_uncertainty


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    a, b, *noise = rng.normal(size=(6, 1000))
    table = pd.DataFrame(
        {"a": a, "copy": 2 * a, "b": b, "flat": 0.0} | {f"noise{i}": x for i, x in enumerate(noise)}
    )
    return table, a + b > 0


def test_symmetric_uncertainty_matches_scikit_learn(data):
    table, y = data
    relevance, redundancy = symmetric_uncertainty(table, y)
    a = pd.qcut(table["a"], 10, labels=False)
    b = pd.qcut(table["b"], 10, labels=False)
    assert relevance[0] == pytest.approx(normalized_mutual_info_score(a, y))
    assert redundancy[0, 1:4] == pytest.approx([1, normalized_mutual_info_score(a, b), 0])


def test_cfs_keeps_what_is_relevant_once(data):
    assert CFS().fit(*data).get_feature_names_out().tolist() == ["a", "b"]


def test_rfe_drops_the_noise(data):
    assert forest_rfe(3, step=1).fit(*data).get_feature_names_out().tolist() == ["a", "copy", "b"]


def test_bad_input_is_explained(data):
    table, y = data
    with pytest.raises(InputError, match="one class"):
        CFS().fit(table, np.ones(1000))
    with pytest.raises(InputError, match="NaN"):
        CFS().fit(table * np.nan, y)
