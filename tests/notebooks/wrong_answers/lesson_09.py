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


def level_out__one_spread_for_all(windows, floor):
    return (windows - windows.mean(axis=1, keepdims=True)) / max(windows.std(), floor)


def level_out__by_the_peak(windows, floor):
    centred = windows - windows.mean(axis=1, keepdims=True)
    return centred / np.maximum(abs(centred).max(axis=1, keepdims=True), floor)


def farthest_first__by_the_sum(D, k):
    chosen = [0]
    while len(chosen) < k:
        sums = D[:, chosen].sum(axis=1)
        sums[chosen] = -1
        chosen.append(sums.argmax())
    return chosen


def best_shortcut__two_ends_only(D):
    return np.max(D[0, -1] - D[0] - D[:, -1])


def _nearest(D, y, chosen):
    return y[chosen][D[:, chosen].argmin(axis=1)]


def condense(D, y):
    """until a whole pass"""
    chosen = [0]
    for row in range(len(y)):
        if row not in chosen and _nearest(D, y, chosen)[row] != y[row]:
            chosen.append(row)
    return chosen


def condense__transposed(D, y):
    chosen, size = [0], 0
    while size < len(chosen):
        size = len(chosen)
        for row in range(len(y)):
            if row not in chosen and _nearest(D.T, y, chosen)[row] != y[row]:
                chosen.append(row)
    return chosen
