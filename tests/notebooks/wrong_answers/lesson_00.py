"""A typical slip for each task. Its docstring is part of the advice that the check must give."""

import numpy as np


def axis_pointing_up(acc):
    """largest absolute mean"""
    return "+" + "xyz"[acc.mean(axis=0).argmax()]


def axis_pointing_up__first_sample(acc):
    axis = abs(acc[0]).argmax()
    return "+-"[int(acc[0, axis] < 0)] + "xyz"[axis]


def degrees_turned(angular_rate, rate_hz):
    """Not every sensor runs at 50 Hz"""
    return np.degrees(np.sum(angular_rate) / 50)


def degrees_turned__trapezoids(angular_rate, rate_hz):
    return np.degrees(np.trapezoid(angular_rate) / rate_hz)


def _seconds(acc, rate_hz):
    return acc[: len(acc) // rate_hz * rate_hz].reshape(-1, rate_hz, 3)


def _lean(arrows):
    return np.degrees(np.arccos(arrows[..., 0] / np.linalg.norm(arrows, axis=-1)))


def lean_by_second(acc, rate_hz):
    """Average the readings first"""
    return _lean(_seconds(acc, rate_hz)).mean(axis=1)


def lean_by_second__never_upside_down(acc, rate_hz):
    return _lean(abs(_seconds(acc, rate_hz).mean(axis=1)))


def lean_by_second__median(acc, rate_hz):
    return _lean(np.median(_seconds(acc, rate_hz), axis=1))


def lean_by_second__without_y(acc, rate_hz):
    return _lean(_seconds(acc, rate_hz).mean(axis=1) * [1, 0, 1])


def _right(lean, is_lying, thresholds):
    return (lean > thresholds[:, None]) == is_lying


def fair_test(lean, is_lying, is_test, thresholds):
    """had a say"""
    scores = _right(lean, is_lying, thresholds)[:, is_test].mean(axis=1)
    return thresholds[scores.argmax()], scores.max()


def fair_test__chosen_on_everybody(lean, is_lying, is_test, thresholds):
    right = _right(lean, is_lying, thresholds)
    best = right.mean(axis=1).argmax()
    return thresholds[best], right[best, is_test].mean()
