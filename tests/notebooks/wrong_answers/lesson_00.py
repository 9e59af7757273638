"""A typical slip for each task. Its docstring is part of the advice that the check must give."""

import numpy as np


def axis_pointing_up(acc):
    """largest absolute mean"""
    return "+" + "xyz"[acc.mean(axis=0).argmax()]


def degrees_turned(rate, rate_hz):
    """look like radians"""
    return np.sum(rate) / rate_hz


def walking_bouts(called, min_s):
    """lasts to the end"""
    change = np.diff(np.r_[False, called].astype(int))
    runs = zip(np.flatnonzero(change == 1), np.flatnonzero(change == -1), strict=False)
    return [(start, stop) for start, stop in runs if stop - start >= min_s]


def _right(shake, is_walking, thresholds):
    return (shake > thresholds[:, None]) == is_walking


def fair_test(shake, is_walking, is_test, thresholds):
    """had a say"""
    scores = _right(shake, is_walking, thresholds)[:, is_test].mean(axis=1)
    return thresholds[scores.argmax()], scores.max()


def fair_test__chosen_on_everybody(shake, is_walking, is_test, thresholds):
    right = _right(shake, is_walking, thresholds)
    best = right.mean(axis=1).argmax()
    return thresholds[best], right[best, is_test].mean()


def degrees_turned__trapezoids(rate, rate_hz):
    return np.degrees(np.trapezoid(rate) / rate_hz)


def axis_pointing_up__first_sample(acc):
    axis = abs(acc[0]).argmax()
    return "+-"[int(acc[0, axis] < 0)] + "xyz"[axis]
