"""The scores on the field sets that the lessons quote. Every method runs with its default settings."""

from collections.abc import Callable
from dataclasses import asdict

import numpy as np
import pandas as pd

from walkedu.apps.papers.tasks import walking_task
from walkedu.datasets import (
    WISDM_IN_PLACE,
    load_broad,
    load_ipol_gait,
    load_oxford_steps,
    load_wisdm_watch,
)
from walkedu.evaluation import balance, binary_scores, casado_classifiers
from walkedu.features import CasadoFeatures
from walkedu.league import held_out_count
from walkedu.recording import Recording
from walkedu.signals import (
    casado_windows,
    inclination_error_deg,
    integrate_gyroscope,
    madgwick,
    tilt_from_gravity,
)
from walkedu.steps import EventScore, heel_strikes, peak_valley_steps, score_annotated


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
    return pd.DataFrame(rows).T.rename_axis("row")


def step_count_scores() -> pd.DataFrame:
    """Peak-valley totals against the reference device."""
    return _count_errors(lambda walk: len(peak_valley_steps(walk.acc, walk.rate_hz)))


def _count_errors(count: Callable[[Recording], int]) -> pd.DataFrame:
    rows = {}
    for walk in load_oxford_steps():
        assert walk.true_steps is not None
        true, counted = len(walk.true_steps), count(walk)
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


def heel_strike_scores() -> pd.DataFrame:
    """Scale-space heel strikes within 150 ms of the annotated impacts, from the first to the last."""
    scores = {}
    for trial in load_ipol_gait():
        assert trial.true_steps is not None
        scores[trial.name] = score_annotated(
            heel_strikes(trial.acc, trial.rate_hz), trial.true_steps, trial.rate_hz
        )
    people = list(scores.values())
    groups = {"1-5 (tuned on)": people[:5], "6-10 (unseen)": people[5:], "all": people}
    scores |= {name: sum(group, EventScore()) for name, group in groups.items()}
    return pd.DataFrame(
        [asdict(score) | {"F1 %": 100 * score.f1} for score in scores.values()],
        index=pd.Index(list(scores), name="row"),
    )


def walking_scores() -> pd.DataFrame:
    """Walking against activities done in place, in %, by forests on Casado's features that never saw a wrist."""
    wrists = casado_windows(load_wisdm_watch(), rate_hz=50).only(["walking", *WISDM_IN_PLACE])
    task, extract, rows = walking_task(), CasadoFeatures(50), {}
    wrist_features = extract.transform(wrists)
    real = task.train[~task.simulated[task.train]]
    for name, people in {"HAPT": real, "HAPT and simulated hands": task.train}.items():
        train = people[balance(task.walking[people])]
        forest = casado_classifiers(trees=100)["random forest"]
        forest.fit(extract.transform(task.windows[train]), task.walking[train])
        rows[f"trained on {name}"] = binary_scores(wrists.labels == "walking", forest.predict(wrist_features))
    return 100 * pd.DataFrame(rows).T.rename_axis("row")


def pedometer_count_scores() -> pd.DataFrame:
    """The finished pedometer's totals against the reference device."""
    return _count_errors(lambda walk: held_out_count(walk).steps)


def pedometer_wrist_scores() -> pd.DataFrame:
    """The finished pedometer: false steps a minute in activities done in place, and walking time kept."""
    rows = []
    for r in load_wisdm_watch():
        activity, people = (
            r.spans()[0][0],
            "1600-1605 (seen)" if int(r.walker) < 1606 else "1606-1611 (unseen)",
        )
        if activity in WISDM_IN_PLACE:
            rows.append((people, "false steps a minute", 60 * held_out_count(r).steps / r.duration_s))
        elif activity == "walking":
            rows.append((people, "walking kept %", 100 * held_out_count(r).walking_s / r.duration_s))
    return _with_mean(pd.DataFrame(rows, columns=["people", "", "value"]).pivot_table("value", "people", ""))


def _with_mean(table: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table, table.mean().to_frame("mean").T]).rename_axis("row")
