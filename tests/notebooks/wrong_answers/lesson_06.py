import numpy as np
from sklearn.tree import DecisionTreeClassifier


def precision(sensitivity, specificity, share_walking):
    """by its share"""
    return sensitivity / (sensitivity + 1 - specificity)


def steadiness(windows):
    """whichever half"""
    first, second = windows.reshape(len(windows), 2, -1).std(axis=2).T
    return first / np.maximum(second, 1e-12)


def best_threshold(values, is_walking):
    """best accuracy"""
    candidates = np.unique(values)[:-1] + np.diff(np.unique(values)) / 2
    return max(candidates, key=lambda t: np.mean((values > t) == is_walking))


def steadiness__ranges(windows):
    halves = np.ptp(windows.reshape(len(windows), 2, -1), axis=2)
    return halves.min(axis=1) / np.maximum(halves.max(axis=1), 1e-12)


def best_threshold__below_all_walking(values, is_walking):
    lowest = values[is_walking].min()
    return (lowest + values[values < lowest].max()) / 2


def _tree(depth):
    return DecisionTreeClassifier(max_depth=depth, class_weight="balanced", random_state=0)


def try_a_tree(X, y, is_test, depth):
    """has seen the test rows"""
    called, truth = _tree(depth).fit(X, y).predict(X[is_test]), y[is_test]
    return called[truth].mean(), 1 - called[~truth].mean()


def try_a_tree__precision(X, y, is_test, depth):
    called, truth = _tree(depth).fit(X[~is_test], y[~is_test]).predict(X[is_test]), y[is_test]
    return truth[called].mean(), 1 - truth[~called].mean()
