import math

import numpy as np

from walkedu import shapes


def count_paths(rows, columns):
    """diagonal move"""
    return math.comb(rows + columns - 2, rows - 1)


def _table(a, b, moves):
    D = np.full((len(a) + 1, len(b) + 1), np.inf)
    D[0, 0] = 0
    for i, j in np.ndindex(len(a), len(b)):
        D[i + 1, j + 1] = np.linalg.norm(a[i] - b[j]) + min(moves(D[i, j], D[i, j + 1], D[i + 1, j]))
    return D[-1, -1]


def stiff_dtw(a, b, toll):
    """The diagonal is free"""
    return _table(a, b, lambda *three: np.add(three, toll))


def stiff_dtw__toll_added_afterwards(a, b, toll):
    distance, path = shapes.dtw(a, b)
    return distance + toll * np.sum(np.diff(path, axis=0).min(axis=1) == 0)


def stiff_dtw__only_one_may_wait(a, b, toll):
    return _table(a, b, lambda diagonal, below, left: (diagonal, below, left + toll))


def warp_onto(reference, signal):
    """not the last one"""
    path, warped = shapes.dtw(reference, signal)[1], np.empty(len(reference))
    warped[path[:, 0]] = signal[path[:, 1]]
    return warped


def warp_onto__median(reference, signal):
    path = shapes.dtw(reference, signal)[1]
    return np.array([np.median(signal[path[path[:, 0] == i, 1]]) for i in range(len(reference))])


def _labelled(strides, templates, labels, toll, any_class=False):
    def moves(diagonal, below, left):
        return diagonal, below + toll, left + toll

    distances = np.array([[_table(stride, one, moves) for one in templates] for stride in strides])
    called = labels[distances.argmin(axis=1)]
    rivals = np.where(labels != called[:, None], distances, np.inf).min(axis=1)
    return called, (np.sort(distances)[:, 1] if any_class else rivals) - distances.min(axis=1)


def label_by_templates(strides, templates, labels, toll):
    """nearest of another class"""
    return _labelled(strides, templates, labels, toll, any_class=True)


def label_by_templates__without_the_toll(strides, templates, labels, toll):
    return _labelled(strides, templates, labels, 0)
