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
