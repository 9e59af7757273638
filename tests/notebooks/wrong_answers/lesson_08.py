import math

import numpy as np

from walkedu import shapes


def count_paths(rows, columns):
    """diagonal move"""
    return math.comb(rows + columns - 2, rows - 1)


def warp_onto(reference, signal):
    """not the last one"""
    path, warped = shapes.dtw(reference, signal)[1], np.empty(len(reference))
    warped[path[:, 0]] = signal[path[:, 1]]
    return warped


def find_matches(last_row, limit, apart):
    """in time order"""
    found = []
    for position in np.argsort(last_row, kind="stable"):
        if last_row[position] < limit and all(abs(position - other) >= apart for other in found):
            found.append(position)
    return found
