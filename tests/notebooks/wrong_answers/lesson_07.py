import itertools

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from walkedu import evaluation


def standardise(train, test):
    """not with their own"""
    return [(part - part.mean(axis=0)) / part.std(axis=0) for part in (train, test)]


def share_leaked(train_starts, test_starts, width):
    """merely touch"""
    return np.mean((abs(test_starts[:, None] - train_starts) <= width).any(axis=1))


def sign_flip_p(a, b):
    """absolute means"""
    signs = np.array(list(itertools.product([1, -1], repeat=len(a))))
    return np.mean((signs * (a - b)).mean(axis=1) >= np.mean(a - b))


def standardise__by_the_range(train, test):
    middle, half = (train.max(axis=0) + train.min(axis=0)) / 2, np.ptp(train, axis=0) / 2
    return (train - middle) / half, (test - middle) / half


def honest_accuracy(X, y, walkers):
    """a say in the scaling"""
    scaled = (X - X.mean(axis=0)) / X.std(axis=0)
    return np.mean(
        evaluation.cross_predict(KNeighborsClassifier(1), scaled, y, walkers, len(set(walkers))) == y
    )


def honest_accuracy__mean_over_people(X, y, walkers):
    called = evaluation.cross_predict(
        evaluation.scaled(KNeighborsClassifier(1)), X, y, walkers, len(set(walkers))
    )
    return evaluation.per_walker(y, called, walkers).mean()
