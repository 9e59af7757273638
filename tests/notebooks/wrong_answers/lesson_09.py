import numpy as np


def best_shortcut(D):
    """other way round"""
    return np.max(D[:, :, None] + D[None, :, :] - D[:, None, :])


def farthest_first(D, k):
    """not from the last one"""
    chosen = [0]
    while len(chosen) < k:
        chosen.append(D[chosen[-1]].argmax())
    return chosen


def level_out(windows, floor):
    """do not add it"""
    return (windows - windows.mean(axis=1, keepdims=True)) / (windows.std(axis=1, keepdims=True) + floor)
