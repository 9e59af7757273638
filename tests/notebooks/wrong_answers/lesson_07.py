import numpy as np
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import scale

from walkedu import evaluation


def standardise(train, test):
    """not with their own"""
    return [(part - part.mean(axis=0)) / part.std(axis=0) for part in (train, test)]


def standardise__by_the_range(train, test):
    middle, half = (train.max(axis=0) + train.min(axis=0)) / 2, np.ptp(train, axis=0) / 2
    return (train - middle) / half, (test - middle) / half


def share_leaked(train_starts, test_starts, width):
    """merely touch"""
    return np.mean((abs(test_starts[:, None] - train_starts) <= width).any(axis=1))


def honest_test(X, y, who):
    """a say in the scaling"""
    return evaluation.cross_predict(KNeighborsClassifier(1), scale(X), y, who, len(set(who))) == y


def honest_test__each_side_scaled_by_itself(X, y, who):
    is_right = np.full(len(y), False)
    for held in who == np.unique(who)[:, None]:
        model = KNeighborsClassifier(1).fit(scale(X[~held]), y[~held])
        is_right[held] = model.predict(scale(X[held])) == y[held]
    return is_right


def honest_test__in_the_order_of_the_people(X, y, who):
    called = evaluation.cross_predict(evaluation.scaled(KNeighborsClassifier(1)), X, y, who, len(set(who)))
    return (called == y)[np.argsort(who, kind="stable")]


def _draws(groups, rng):
    names = np.unique(groups)
    return [rng.choice(names, size=len(names)) for _ in range(500)]


def redrawn_accuracies(is_right, groups, rng):
    """must count twice"""
    return np.array([is_right[np.isin(groups, drawn)].mean() for drawn in _draws(groups, rng)])


def redrawn_accuracies__mean_of_the_groups(is_right, groups, rng):
    of_group = {name: is_right[groups == name].mean() for name in np.unique(groups)}
    return np.array([np.mean([of_group[name] for name in drawn]) for drawn in _draws(groups, rng)])


def redrawn_accuracies__rows(is_right, groups, rng):
    return rng.choice(is_right, (500, len(is_right))).mean(axis=1)
