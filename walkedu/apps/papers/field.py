"""The ``field`` target: which scores it gives, and on which set."""

from collections.abc import Mapping

import pandas as pd

from walkedu.apps.papers.experiments import field
from walkedu.apps.papers.jobs import Job

SCORES = {
    Job(field.attitude_scores): "broad",
    Job(field.heel_strike_scores): "ipol_gait",
    Job(field.step_count_scores): "oxford_steps",
    Job(field.false_step_scores): "wisdm_watch",
    Job(field.walking_scores): "wisdm_watch",
    Job(field.pedometer_count_scores): "oxford_steps",
    Job(field.pedometer_wrist_scores): "wisdm_watch",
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
