import numpy as np


def false_and_missed(counted, true, precision):
    """share of the counted steps"""
    return counted - precision * true, true - precision * true


def drop_too_soon(found, rate_hz, min_gap_s):
    """last step that you kept"""
    return found[np.diff(found, prepend=-np.inf) >= min_gap_s * rate_hz]


def keep_runs(found, rate_hz, max_gap_s, min_steps):
    """exactly min_steps"""
    runs = np.split(found, np.flatnonzero(np.diff(found) > max_gap_s * rate_hz) + 1)
    return np.concatenate([run for run in runs if len(run) > min_steps])


def drop_too_soon__strict(found, rate_hz, min_gap_s):
    kept = list(found[:1])
    for step in found[1:]:
        kept += [step] * int(step - kept[-1] > min_gap_s * rate_hz)
    return kept


def keep_runs__any_neighbour(found, rate_hz, max_gap_s, min_steps):
    near = np.diff(found) <= max_gap_s * rate_hz
    return found[np.r_[near, False] | np.r_[False, near]]
