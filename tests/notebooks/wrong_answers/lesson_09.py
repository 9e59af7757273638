import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.svm import SVC

from walkedu import evaluation


def longest_run(curve, threshold):
    """not those in a row"""
    return np.sum(curve > threshold)


def longest_run__the_last_one(curve, threshold):
    current = 0
    for value in curve:
        current = current + 1 if value > threshold else 0
    return current


def _transform(windows, shapelets, centre="piece", add_up=np.mean, places=slice(None)):
    columns = []
    for shapelet in shapelets:
        pieces = sliding_window_view(windows, len(shapelet), axis=1)[:, places]
        levels = {
            "piece": pieces.mean(axis=2, keepdims=True),
            "window": windows.mean(axis=1)[:, None, None],
            "neither": shapelet.mean(),
        }
        differences = pieces - levels[centre] - shapelet + shapelet.mean()
        columns.append(np.sqrt(add_up(differences**2, axis=2)).min(axis=1))
    return np.column_stack(columns)


def shapelet_transform(windows, shapelets):
    """not that of the whole window"""
    return _transform(windows, shapelets, centre="window")


def shapelet_transform__not_centred(windows, shapelets):
    return _transform(windows, shapelets, centre="neither")


def shapelet_transform__summed(windows, shapelets):
    return _transform(windows, shapelets, add_up=np.sum)


def shapelet_transform__without_the_last_place(windows, shapelets):
    return _transform(windows, shapelets, places=slice(-1))


def two_answers(D, y, D_new, came_from):
    """not in y"""
    return y[D_new.argmin(axis=1)], evaluation.scaled(SVC(kernel="linear")).fit(D, y).predict(D_new)


def two_answers__not_scaled(D, y, D_new, came_from):
    return came_from[D_new.argmin(axis=1)], SVC(kernel="linear").fit(D, y).predict(D_new)


def with_gentle_copies(windows, labels, heights):
    """leave the mean as it is"""
    return np.concatenate([height * windows for height in heights]), np.tile(labels, len(heights))


def with_gentle_copies__labels_repeated(windows, labels, heights):
    means = windows.mean(axis=1, keepdims=True)
    copies = [means + height * (windows - means) for height in heights]
    return np.concatenate(copies), np.repeat(labels, len(heights))
