import numpy as np

from walkedu import steps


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


def _curves(acc, true_steps, thresholds):
    scores = [
        steps.score_events(steps.peak_valley_steps(acc, 50, h), true_steps, 50, 0.15) for h in thresholds
    ]
    return np.array([[score.precision, score.recall] for score in scores]).T


def tune(acc, true_steps, thresholds):
    """Precision divides by the detections"""
    precisions, recalls = _curves(acc, true_steps, thresholds)
    return recalls, precisions, thresholds[0], thresholds[-1]


def tune__the_best_of_one_score(acc, true_steps, thresholds):
    precisions, recalls = _curves(acc, true_steps, thresholds)
    return precisions, recalls, thresholds[recalls.argmax()], thresholds[precisions.argmax()]


def tune__taking_them_as_sorted(acc, true_steps, thresholds):
    precisions, recalls = _curves(acc, true_steps, thresholds)
    return precisions, recalls, thresholds[recalls >= 0.97][-1], thresholds[precisions >= 0.85][0]
