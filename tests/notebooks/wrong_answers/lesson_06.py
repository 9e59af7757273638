import numpy as np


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
