import numpy as np


def cadence_at(time_s, strikes_s, kernel_s):
    """its area is one"""
    return 60 * np.exp(-0.5 * ((time_s - strikes_s) / kernel_s) ** 2).sum()


def asymmetry(strikes):
    """not of all intervals"""
    intervals = np.diff(strikes)
    return abs(intervals[::2].mean() - intervals[1::2].mean()) / intervals.mean()


def fill_gaps(strikes):
    """is a pause"""
    parts = np.round(np.diff(strikes) / np.median(np.diff(strikes)))
    return np.interp(np.arange(parts.sum() + 1), np.r_[0, parts.cumsum()], strikes)
