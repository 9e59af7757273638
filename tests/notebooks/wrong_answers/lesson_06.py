import numpy as np
from sklearn.tree import DecisionTreeClassifier


def precision(sensitivity, specificity, share_walking):
    """by its share"""
    return sensitivity / (sensitivity + 1 - specificity)


def time_below(windows):
    """its own mean"""
    return np.mean(windows < windows.mean(), axis=1)


def time_below__middle_of_the_range(windows):
    middle = (windows.min(axis=1) + windows.max(axis=1)) / 2
    return np.mean(windows < middle[:, None], axis=1)


def best_threshold(values, truth):
    """best accuracy"""
    candidates = np.unique(values)[:-1] + np.diff(np.unique(values)) / 2
    return max(candidates, key=lambda t: np.mean((values > t) == truth))


def best_threshold__below_all_that_are_true(values, truth):
    lowest = values[truth].min()
    return (lowest + values[values < lowest].max()) / 2


def _tuned(X, y, who, is_test, depths, fault=""):
    def fitted(depth, rows):
        return DecisionTreeClassifier(max_depth=depth, random_state=0).fit(X[rows], y[rows])

    pool = np.full(len(y), True) if fault == "everybody" else ~is_test
    groups = np.cumsum(pool) if fault == "rows" else who
    folds = [pool & np.isin(groups, np.unique(groups[pool])[turn::3]) for turn in range(3)]
    scores = []
    for depth in depths:
        scored = [pool & ~fold if fault == "training" else fold for fold in folds]
        trees = [fitted(depth, pool & ~fold) for fold in folds]
        scores.append(
            np.mean([tree.score(X[rows], y[rows]) for tree, rows in zip(trees, scored, strict=True)])
        )
    depth = depths[-1] if fault == "last" else depths[np.argmax(scores)]
    rows = {"final": np.full(len(y), True), "stale": pool & ~folds[2]}.get(fault, ~is_test)
    return scores, fitted(depth, rows).score(X[is_test], y[is_test])


def tune_and_test(*arguments):
    """Set them aside first"""
    return _tuned(*arguments, "everybody")


def tune_and_test__scored_on_training_rows(*arguments):
    return _tuned(*arguments, "training")


def tune_and_test__rows_dealt(*arguments):
    return _tuned(*arguments, "rows")


def tune_and_test__final_tree_sees_the_test(*arguments):
    return _tuned(*arguments, "final")


def tune_and_test__last_depth(*arguments):
    return _tuned(*arguments, "last")


def tune_and_test__not_trained_afresh(*arguments):
    return _tuned(*arguments, "stale")
