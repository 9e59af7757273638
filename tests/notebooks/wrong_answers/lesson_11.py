import numpy as np


def climb_rate(pressure, rate_hz):
    """means going up"""
    return np.polyfit(np.arange(len(pressure)) / rate_hz, pressure, 1)[0] / 0.12


def fit_denoiser(clean, noise):
    """survive only once"""
    return np.linalg.solve((1 - noise) ** 2 * clean.T @ clean, (1 - noise) * clean.T @ clean)


def is_strange(errors, familiar_errors, false_alarms):
    """from the familiar errors"""
    return errors > np.quantile(errors, 1 - false_alarms)
