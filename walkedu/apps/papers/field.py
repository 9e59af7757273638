"""``walkedu reproduce field``: the scores on the field sets that the lessons quote, with default settings.

Each job's docstring is the title of its table.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from walkedu.apps.papers.engine.jobs import Job
from walkedu.datasets import (
    HAPT_TEST_WALKERS,
    HAPT_WALKING,
    WISDM_IN_PLACE,
    load_broad,
    load_hapt,
    load_ipol_gait,
    load_oxford_steps,
    load_wisdm_watch,
    simulate_people,
)
from walkedu.evaluation import balance, binary_scores, casado_classifiers, hold_out
from walkedu.features import CasadoFeatures
from walkedu.league import held_out_count
from walkedu.recording import Recording, Windows
from walkedu.signals import (
    casado_windows,
    inclination_error_deg,
    integrate_gyroscope,
    madgwick,
    tilt_from_gravity,
)
from walkedu.steps import EventScore, heel_strikes, peak_valley_steps, score_annotated
from walkedu.validation import Indices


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
        true = len(walk.true_steps)
        counted = count(walk)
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


@dataclass(frozen=True, eq=False)
class WalkingTask:
    """Windows with two flags each, and the rows of the training and the test people."""

    windows: Windows
    walking: NDArray[np.bool_]
    simulated: NDArray[np.bool_]
    train: Indices
    test: Indices

    @property
    def real_test(self) -> Indices:
        return self.test[~self.simulated[self.test]]

    @property
    def simulated_test(self) -> Indices:
        return self.test[self.simulated[self.test]]

    def balanced(self, per_group: int, seed: int = 0) -> Indices:
        """Training rows, equally many of each kind: real or simulated, walking or not."""
        return self.train[balance((2 * self.walking + self.simulated)[self.train], per_group, seed=seed)]


def walking_task(overlap: float = 0.5, rate_hz: float | None = None) -> WalkingTask:
    """Walking or not, on HAPT, and 30 simulated people who walk and gesture with the phone in hand."""
    hapt = casado_windows(load_hapt(), overlap=overlap, rate_hz=rate_hz)
    people = simulate_people(30, [("still", 2), ("walk", 30), ("gesture", 90)], 50, placement="hand")
    hands = casado_windows(people, overlap=overlap, rate_hz=rate_hz)
    both = Windows.concatenate([hapt, hands[hands.labels != "still"]])
    train, test = hold_out(both.walkers, [*HAPT_TEST_WALKERS, *(person.walker for person in people[20:])])
    return WalkingTask(
        both, np.isin(both.labels, HAPT_WALKING), np.arange(len(both)) >= len(hapt), train, test
    )


def walking_scores() -> pd.DataFrame:
    """Walking against activities done in place, in %, by forests on Casado's features that never saw a wrist."""
    wrists = casado_windows(load_wisdm_watch(), rate_hz=50).only(["walking", *WISDM_IN_PLACE])
    task = walking_task()
    extract = CasadoFeatures(50)
    rows = {}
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
        activity = r.spans()[0][0]
        people = "1600-1605 (seen)" if int(r.walker) < 1606 else "1606-1611 (unseen)"
        if activity in WISDM_IN_PLACE:
            rows.append((people, "false steps a minute", 60 * held_out_count(r).steps / r.duration_s))
        elif activity == "walking":
            rows.append((people, "walking kept %", 100 * held_out_count(r).walking_s / r.duration_s))
    return _with_mean(pd.DataFrame(rows, columns=["people", "", "value"]).pivot_table("value", "people", ""))


def _with_mean(table: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([table, table.mean().to_frame("mean").T]).rename_axis("row")


SCORES = {
    Job(attitude_scores): "broad",
    Job(heel_strike_scores): "ipol_gait",
    Job(step_count_scores): "oxford_steps",
    Job(false_step_scores): "wisdm_watch",
    Job(walking_scores): "wisdm_watch",
    Job(pedometer_count_scores): "oxford_steps",
    Job(pedometer_wrist_scores): "wisdm_watch",
}
TINY = list(SCORES)[:3]


def filled(finished: Mapping[Job, pd.DataFrame]) -> pd.DataFrame:
    """One line for each figure. This is what the CSV file holds."""
    tables = [
        answers.melt("row", var_name="measure").assign(table=job.work.__doc__, data=SCORES[job])
        for job, answers in finished.items()
    ]
    lines = pd.concat(tables, ignore_index=True)[["table", "data", "row", "measure", "value"]]
    return lines.astype({"value": float}).round(2)
