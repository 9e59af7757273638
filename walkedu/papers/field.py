"""The scores on the field sets that the lessons quote. Every method runs with its default settings."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from walkedu.datasets import WISDM_IN_PLACE, load_broad, load_oxford_steps, load_wisdm_watch
from walkedu.signals import inclination_error_deg, integrate_gyroscope, madgwick, tilt_from_gravity
from walkedu.steps import peak_valley_steps


def attitude_scores() -> pd.DataFrame:
    """Inclination RMSE in degrees while moving, against the optical reference."""
    rows = {}
    for trial in load_broad():
        assert trial.gyr is not None and trial.true_orientation is not None
        scored = (trial.labels == "movement") & np.isfinite(trial.true_orientation).all(axis=1)
        estimates = {
            "gyroscope alone": integrate_gyroscope(trial.gyr, trial.rate_hz, tilt_from_gravity(trial.acc[0])),
            "accelerometer alone": tilt_from_gravity(trial.acc),
            "Madgwick": madgwick(trial.acc, trial.gyr, trial.rate_hz),
        }
        rows[trial.name] = {
            method: np.sqrt(np.mean(inclination_error_deg(q[scored], trial.true_orientation[scored]) ** 2))
            for method, q in estimates.items()
        }
    return pd.DataFrame(rows).T


def step_count_scores() -> pd.DataFrame:
    """Peak-valley totals against the reference device."""
    rows = {}
    for walk in load_oxford_steps():
        assert walk.true_steps is not None
        true, counted = len(walk.true_steps), len(peak_valley_steps(walk.acc, walk.rate_hz))
        rows[walk.name] = {"true": true, "counted": counted, "error %": 100 * abs(counted - true) / true}
    return _with_mean(pd.DataFrame(rows).T)


def false_step_scores() -> pd.DataFrame:
    """Peak-valley steps a minute in activities that are done in place, averaged over people."""
    rates: dict[str, list[float]] = {activity: [] for activity in WISDM_IN_PLACE}
    for recording in load_wisdm_watch():
        activity = recording.spans()[0][0]
        if activity in rates:
            rates[activity].append(
                60 * len(peak_valley_steps(recording.acc, recording.rate_hz)) / recording.duration_s
            )
    return _with_mean(pd.DataFrame(rates).mean().to_frame("false steps a minute"))


def _with_mean(table: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table, table.mean().to_frame("mean").T])


FIELD_SCORES: dict[str, Callable[[], pd.DataFrame]] = {
    "broad": attitude_scores,
    "oxford_steps": step_count_scores,
    "wisdm_watch": false_step_scores,
}
