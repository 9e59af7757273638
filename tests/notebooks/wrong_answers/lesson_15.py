import numpy as np


def mean_heading(headings_deg):
    """359° and 1° are neighbours"""
    return np.mean(headings_deg)


def mean_heading__negative(headings_deg):
    return np.degrees(np.angle(np.exp(1j * np.radians(headings_deg)).mean()))


def mean_heading__unwrapped(headings_deg):
    return np.unwrap(headings_deg, period=360).mean() % 360


def hard_iron(field):
    """not the mean"""
    return field.mean(axis=0)


def hard_iron__middle_of_the_range(field):
    return (field.max(axis=0) + field.min(axis=0)) / 2


def _end(lengths_m, headings):
    return np.array([lengths_m @ np.sin(headings), lengths_m @ np.cos(headings)])


def find_bias(steps_s, lengths_m, headings, candidates):
    """Subtract the bias"""
    return min(candidates, key=lambda bias: np.linalg.norm(_end(lengths_m, headings + bias * steps_s)))


def find_bias__per_step(steps_s, lengths_m, headings, candidates):
    count = np.arange(len(steps_s))
    return min(candidates, key=lambda bias: np.linalg.norm(_end(lengths_m, headings - bias * count)))


def find_bias__equal_steps(steps_s, lengths_m, headings, candidates):
    return min(candidates, key=lambda bias: np.linalg.norm(_end(lengths_m**0, headings - bias * steps_s)))


def turn_deg(acc, gyr, rate_hz):
    """is not the vertical"""
    return -np.degrees(gyr[:, 2].sum() / rate_hz)


def turn_deg__the_largest_axis(acc, gyr, rate_hz):
    return -np.degrees(gyr[:, abs(acc.mean(axis=0)).argmax()].sum() / rate_hz)
