import itertools

import numpy as np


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
