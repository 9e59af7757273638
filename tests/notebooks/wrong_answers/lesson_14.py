import numpy as np
from scipy.ndimage import binary_dilation
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler


def _gate():
    return make_pipeline(StandardScaler(), LogisticRegression(C=0.01, tol=1e-8))


def false_a_minute(steps_s, spans_s):
    """divide the totals"""
    return np.mean([60 * np.sum((steps_s >= a) & (steps_s < b)) / (b - a) for a, b in spans_s])


def false_a_minute__without_the_start(steps_s, spans_s):
    return 60 * sum(np.sum((steps_s > a) & (steps_s < b)) for a, b in spans_s) / np.diff(spans_s).sum()


def false_a_minute__over_the_whole_diary(steps_s, spans_s):
    return 60 * sum(np.sum((steps_s >= a) & (steps_s < b)) for a, b in spans_s) / np.ptp(spans_s)


def open_gate(chance, low, high):
    """before the sure window too"""
    states = [False]
    for value in chance:
        states.append(value >= (low if states[-1] else high))
    return states[1:]


def open_gate__neighbours_only(chance, low, high):
    return binary_dilation(chance >= high) & (chance >= low)


def open_gate__strict(chance, low, high):
    return binary_dilation(chance > high, iterations=0, mask=chance > low)


def strangers_chance(X, y, walkers):
    """has met the person"""
    return _gate().fit(X, y).predict_proba(X)[:, 1]


def strangers_chance__in_order_of_people(X, y, walkers):
    parts = [(walkers != w, walkers == w) for w in np.unique(walkers)]
    return np.concatenate([_gate().fit(X[rest], y[rest]).predict_proba(X[own])[:, 1] for rest, own in parts])


def strangers_chance__folds_of_rows(X, y, walkers):
    return cross_val_predict(_gate(), X, y, cv=len(set(walkers)), method="predict_proba")[:, 1]


def lowest_threshold(chance, is_step, budget):
    """right at the threshold"""
    return next(t for t in np.unique(chance) if np.sum(chance[~is_step] > t) <= budget)


def lowest_threshold__next_false_peak(chance, is_step, budget):
    return np.sort(chance[~is_step])[-min(budget, np.sum(~is_step))]


def lowest_threshold__no_fallback(chance, is_step, budget):
    return next((t for t in np.unique(chance) if np.sum(chance[~is_step] >= t) <= budget), chance.max())
