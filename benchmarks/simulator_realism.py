"""Set simulated waist recordings beside HAPT's test people, whom the simulator was not tuned on.

Run: python benchmarks/simulator_realism.py [--training-people]
"""

import sys

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import GroupKFold, cross_val_score

from walkedu import Recording
from walkedu.datasets import HAPT_TEST_WALKERS, HAPT_TRAIN_WALKERS, HAPT_WALKING, load_hapt, simulate_people
from walkedu.signals import dominant_frequency, magnitude, sliding_windows, spectrum, vertical_acceleration

BANDS_HZ = {"power <3 Hz": (0, 3), "3-6 Hz": (3, 6), ">6 Hz": (6, 26)}


def describe(recordings: list[Recording]) -> pd.DataFrame:
    """One row per person and walking activity."""
    rows = []
    for recording in recordings:
        assert recording.gyr is not None
        vertical = vertical_acceleration(recording.acc, recording.gyr, recording.rate_hz)
        for label, start, stop in recording.spans():
            if label not in HAPT_WALKING or stop - start < 4 * recording.rate_hz:
                continue
            frequency_hz, amplitude = spectrum(vertical[start:stop], recording.rate_hz)
            power = amplitude**2 / np.sum(amplitude**2)
            rows.append(
                {
                    "activity": label,
                    "walker": recording.walker,
                    "cadence Hz": dominant_frequency(vertical[start:stop], recording.rate_hz),
                    "vertical SD": vertical[start:stop].std(),
                    "gyr RMS": np.sqrt(np.mean(magnitude(recording.gyr[start:stop]) ** 2)),
                }
                | {
                    band: power[(frequency_hz >= low) & (frequency_hz < high)].sum()
                    for band, (low, high) in BANDS_HZ.items()
                }
            )
    return pd.DataFrame(rows).groupby(["activity", "walker"]).median()


def compare(walkers: tuple[int, ...]) -> pd.DataFrame:
    plan = [(activity, 15.0) for activity in ("still", *HAPT_WALKING * 2)]
    sets = {"HAPT": load_hapt(walkers), "simulated": simulate_people(30, plan, 50)}
    return pd.concat({name: describe(recordings) for name, recordings in sets.items()}, names=["data"])


def _window_summaries(recording: Recording) -> pd.DataFrame:
    assert recording.gyr is not None
    vertical = vertical_acceleration(recording.acc, recording.gyr, recording.rate_hz)
    signal = np.column_stack([vertical, magnitude(recording.acc), magnitude(recording.gyr)])
    windows = sliding_windows(signal, recording.rate_hz, labels=recording.labels)
    data = windows.data
    summaries = np.hstack(
        [
            data.std(axis=1),
            np.diff(data, axis=1).std(axis=1),
            *np.percentile(data, [5, 25, 50, 75, 95], axis=1),
        ]
    )
    return pd.DataFrame(summaries, index=windows.labels).assign(walker=recording.walker)


def overlap() -> dict[str, float]:
    """A forest's accuracy on level, up and down for unseen people, from a few plain statistics."""
    plan = [(activity, 30.0) for activity in HAPT_WALKING]
    accuracy = {}
    for name, recordings in {"HAPT": load_hapt(), "simulated": simulate_people(30, plan, 50)}.items():
        table = pd.concat(map(_window_summaries, recordings)).loc[list(HAPT_WALKING)]
        walkers, forest = table.pop("walker"), RandomForestClassifier(50, random_state=0)
        accuracy[name] = cross_val_score(forest, table, table.index, groups=walkers, cv=GroupKFold(5)).mean()
    return accuracy


if __name__ == "__main__":
    people = compare(HAPT_TRAIN_WALKERS if "--training-people" in sys.argv else HAPT_TEST_WALKERS)
    summary = people.groupby(["activity", "data"]).agg(
        lambda column: f"{column.mean():.2f} ± {column.std():.2f}"
    )
    print(summary.to_string())
    print("Accuracy on three classes:", ", ".join(f"{name} {score:.1%}" for name, score in overlap().items()))
