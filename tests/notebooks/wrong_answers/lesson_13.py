import numpy as np


def true_rate_hz(stamps_ms, longest_ms):
    """not the median"""
    return 1000 / np.median(np.diff(stamps_ms)[np.diff(stamps_ms) <= longest_ms])


def to_course(movement, gravity):
    """come as z, y, x"""
    return -(movement + gravity)


def name_bout(pressure, n_steps):
    """Divide by the steps"""
    rise = (pressure[0] - pressure[-1]) / 0.12
    return "upstairs" if rise > 0.08 else "downstairs" if rise < -0.08 else "level"


def true_rate_hz__mean_of_rates(stamps_ms, longest_ms):
    intervals = np.diff(stamps_ms)
    return np.mean(1000 / intervals[intervals <= longest_ms])


def steady(chances, reach):
    """probabilities, not the winners"""
    votes = np.eye(chances.shape[1])[chances.argmax(axis=1)]
    return [votes[max(0, row - reach) : row + reach + 1].sum(axis=0).argmax() for row in range(len(votes))]


def steady__only_the_past(chances, reach):
    return [chances[max(0, row - reach) : row + 1].mean(axis=0).argmax() for row in range(len(chances))]


def steady__wraps_round(chances, reach):
    return sum(np.roll(chances, shift, axis=0) for shift in range(-reach, reach + 1)).argmax(axis=1)
