"""Loaders for the five field sets: real recordings with ground truth, used for scoring.

Each needs ``walkedu fetch NAME`` once. The cards in data/ say what each loader changes.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

from walkedu.datasets.downloads import cached_files
from walkedu.recording import UNLABELLED, Recording
from walkedu.signals.resampling import even_clock, nearest_sample, resample
from walkedu.validation import GRAVITY, Array

WISDM_IN_PLACE = (
    "sitting", "standing", "typing", "teeth", "soup", "chips",
    "pasta", "drinking", "sandwich", "writing", "clapping", "folding",
)  # fmt: skip
_SIEGEN_LABELS = {
    "lu": "lift_up",
    "ld": "lift_down",
    "su": "upstairs",
    "sd": "downstairs",
    "Null": UNLABELLED,
}


def load_oxford_steps() -> list[Recording]:
    """12 phone walks at 100 Hz, named like "user1_hand", with ``true_steps`` from the reference device."""
    recordings, rate_hz = [], 100.0
    for path in cached_files("oxford_steps"):
        table = np.loadtxt(path, delimiter=",")
        table = table[table[:, 1:4].any(axis=1)]  # a row of zeros comes before the sensor's first reading
        time_s = (table[:, 0] - table[0, 0]) / 1e9
        acc = resample(time_s, table[:, 1:4], rate_hz)
        step_times_s = np.repeat(time_s, np.diff(table[:, 5], prepend=0).astype(int))
        steps = nearest_sample(np.arange(len(acc)) / rate_hz, step_times_s)
        user, position, _ = path.stem.split("_")
        recordings.append(
            Recording(
                acc,
                rate_hz,
                walker=int(user[-1]),
                source="oxford_steps",
                name=f"{user}_{position}",
                true_steps=steps,
            )
        )
    return recordings


def load_broad() -> list[Recording]:
    """4 trials with an optical ``true_orientation``. Labels are "movement" (the part to score) and "rest"."""
    trials = {path.stem: loadmat(path, squeeze_me=True) for path in cached_files("broad")}
    return [
        Recording(
            acc=trial["imu_acc"],
            gyr=trial["imu_gyr"],
            mag=trial["imu_mag"],
            rate_hz=float(trial["sampling_rate"]),
            labels=np.where(trial["movement"], "movement", "rest"),
            source="broad",
            name=name,
            true_orientation=trial["opt_quat"],
        )
        for name, trial in trials.items()
    ]


def load_ipol_gait() -> list[Recording]:
    """10 people with a sensor on the lower back at 100 Hz. ``true_steps`` are the impacts of both feet.

    Labels are "walk", "turn" and, outside the annotated trial, "".
    """
    recordings, rate_hz = [], 100.0
    for path in cached_files("ipol_gait", ".json"):
        notes = json.loads(path.read_text(encoding="utf-8"))
        table = pd.read_csv(path.with_name(f"{path.stem}_lb.txt"), sep="\t", skiprows=1)
        time_s = table["PacketCounter"].to_numpy() / rate_hz  # the radio lost a few packets
        acc, gyr = (resample(time_s, table.filter(like=sensor), rate_hz) for sensor in ("Acc_", "Gyr_"))
        labels = np.full(len(acc), UNLABELLED, dtype="U4")
        for label, key in (("walk", "TrialBoundaries"), ("turn", "UTurnBoundaries")):
            labels[notes[key][0] : notes[key][1] + 1] = label
        impacts = np.sort([impact for _, impact in notes["LeftFootEvents"] + notes["RightFootEvents"]])
        recordings.append(
            Recording(
                acc,
                rate_hz,
                gyr,
                labels=labels,
                walker=notes["Subject"],
                source="ipol_gait",
                name=path.stem,
                true_steps=impacts,
            )
        )
    return recordings


def load_wisdm_watch() -> list[Recording]:
    """12 people with a watch, at 20 Hz: one recording of about three minutes per person and activity."""
    (key,) = cached_files("wisdm_watch", "activity_key.txt")
    entries = [line.split(" = ") for line in key.read_text(encoding="utf-8").splitlines() if line.strip()]
    activities = {code.strip(): activity for activity, code in entries}
    recordings, rate_hz = [], 20.0
    for path in cached_files("wisdm_watch", "_accel_watch.txt"):
        walker = int(path.name.split("_")[1])
        gyr_by_code = _read_wisdm(path.parent.parent / "gyro" / path.name.replace("accel", "gyro"))
        for code, acc_rows in _read_wisdm(path).items():
            sensors = (acc_rows, gyr_by_code[code])
            clock_s = even_clock(
                max(rows[0, 0] for rows in sensors), min(rows[-1, 0] for rows in sensors), rate_hz
            )
            acc, gyr = (resample(rows[:, 0], rows[:, 1:], rate_hz, clock_s) for rows in sensors)
            labels, name = np.full(len(acc), activities[code]), f"{walker}_{activities[code]}"
            recordings.append(
                Recording(acc, rate_hz, gyr, labels=labels, walker=walker, source="wisdm_watch", name=name)
            )
    return recordings


def _read_wisdm(path: Path) -> dict[str, Array]:
    """Rows of (seconds, x, y, z) for each activity code."""
    table = pd.read_csv(path, names=["walker", "code", "time", "x", "y", "z"], comment=";")
    table["time"] /= 1e9
    return {str(code): rows[["time", "x", "y", "z"]].to_numpy() for code, rows in table.groupby("code")}


def load_siegen_lift() -> list[Recording]:
    """One recording at 50 Hz of a watch with a barometer, on stairs and in a lift."""
    (path,), rate_hz = cached_files("siegen_lift"), 50.0
    table = pd.read_csv(path, keep_default_na=False)
    time_s = table["Timestamp"].to_numpy()
    nearest = nearest_sample(time_s, even_clock(time_s[0], time_s[-1], rate_hz))
    return [
        Recording(
            acc=resample(time_s, table[["X", "Y", "Z"]] * GRAVITY, rate_hz),
            pressure=table["Pressure"].to_numpy()[nearest],  # it moves in jumps, on which a spline would ring
            rate_hz=rate_hz,
            labels=table["Label"].map(_SIEGEN_LABELS).to_numpy()[nearest],
            source="siegen_lift",
            name=path.stem,
        )
    ]
