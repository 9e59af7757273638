"""Field sets whose truth is what the person was doing."""

from pathlib import Path

import numpy as np
import pandas as pd

from walkedu.datasets.downloads import Walkers, cached_files
from walkedu.recording import UNLABELLED, Recording
from walkedu.signals.resampling import even_clock, nearest_sample, resample
from walkedu.validation import GRAVITY, Array, one_of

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
_WISDM_ACTIVITIES = dict(zip("ABCDEFGHIJKLMOPQRS", (
    "walking", "jogging", "stairs", *WISDM_IN_PLACE[:9], "kicking", "catch", "dribbling", *WISDM_IN_PLACE[9:]
), strict=True))  # fmt: skip
_MOTIONSENSE_LABELS = {
    "wlk": "walk", "jog": "run", "ups": "upstairs", "dws": "downstairs", "sit": "sit", "std": "stand",
}  # fmt: skip
_DAPHNET_COLUMNS = {"ankle": slice(1, 4), "thigh": slice(4, 7), "trunk": slice(7, 10)}


def load_wisdm_watch(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """12 people (1600-1611) with a watch, at 20 Hz: about three minutes for each person and activity."""
    return [
        recording
        for path in cached_files("wisdm_watch", "_accel_watch.txt", walkers, download)
        for recording in _wisdm_person(
            "wisdm_watch", path, path.parent.parent / "gyro" / path.name.replace("accel", "gyro")
        )
    ]


def load_wisdm_watch_extra(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """9 more people (1612-1620), as ``load_wisdm_watch`` gives them but without a gyroscope."""
    paths = cached_files("wisdm_watch_extra", "", walkers, download)
    return [recording for path in paths for recording in _wisdm_person("wisdm_watch_extra", path)]


def _wisdm_person(source: str, *paths: Path) -> list[Recording]:
    recordings, rate_hz, walker = [], 20.0, int(paths[0].name.split("_")[1])
    logs = [_read_wisdm(path) for path in paths]
    for code in logs[0]:
        sensors, activity = [log[code] for log in logs], _WISDM_ACTIVITIES[code]
        clock_s = even_clock(
            max(rows[0, 0] for rows in sensors), min(rows[-1, 0] for rows in sensors), rate_hz
        )
        acc, *gyr = (resample(rows[:, 0], rows[:, 1:], rate_hz, clock_s) for rows in sensors)
        recordings.append(
            Recording(
                acc,
                rate_hz,
                gyr[0] if gyr else None,
                labels=np.full(len(acc), activity),
                walker=walker,
                source=source,
                name=f"{walker}_{activity}",
                position="wrist",
            )
        )
    return recordings


def _read_wisdm(path: Path) -> dict[str, Array]:
    """Rows of (seconds, x, y, z) for each activity code."""
    table = pd.read_csv(path, names=["walker", "code", "time", "x", "y", "z"], comment=";")
    table["time"] /= 1e9
    return {str(code): rows[["time", "x", "y", "z"]].to_numpy() for code, rows in table.groupby("code")}


def load_motionsense(
    walkers: Walkers = None, *, gravity: bool = True, download: bool = False
) -> list[Recording]:
    """15 people with a phone in a front pocket, at 50 Hz: 8 trials each, named like "4_downstairs_11".

    Labels are "walk", "run", "upstairs", "downstairs", "sit" and "stand". With ``gravity=False``,
    ``acc`` is what the phone itself gave as the acceleration without gravity.
    """
    recordings = []
    for path in cached_files("motionsense", "", walkers, download):
        table, walker = pd.read_csv(path), int(path.stem.removeprefix("sub_"))
        code, trial = path.parent.name.split("_")
        moved, down, gyr = (
            table.filter(like=sensor).to_numpy() for sensor in ("userAcceleration", "gravity", "rotationRate")
        )
        recordings.append(
            Recording(
                -GRAVITY * (moved + down if gravity else moved),
                50.0,
                gyr,
                labels=np.full(len(table), _MOTIONSENSE_LABELS[code]),
                walker=walker,
                source="motionsense",
                name=f"{walker}_{_MOTIONSENSE_LABELS[code]}_{trial}",
                position="front pocket",
            )
        )
    return sorted(recordings, key=lambda recording: recording.walker)


def load_daphnet(
    walkers: Walkers = None, *, position: str = "ankle", download: bool = False
) -> list[Recording]:
    """7 runs of 5 people with Parkinson's disease at 64 Hz, from the "ankle", "thigh" or "trunk".

    Labels are "freeze", "no_freeze" (standing, walking or turning) and, outside the test, "".
    """
    one_of(position, "position", _DAPHNET_COLUMNS)
    tables = {
        path.stem: pd.read_csv(path).to_numpy() for path in cached_files("daphnet", "", walkers, download)
    }
    return [
        Recording(
            table[:, _DAPHNET_COLUMNS[position]] * GRAVITY / 1000,
            64.0,
            labels=np.array([UNLABELLED, "no_freeze", "freeze"])[table[:, -1]],
            walker=int(name[1:3]),
            source="daphnet",
            name=name,
            position=position,
        )
        for name, table in tables.items()
    ]


def load_siegen_lift(*, download: bool = False) -> list[Recording]:
    """One recording at 50 Hz of a watch with a barometer, on stairs and in a lift."""
    (path,), rate_hz = cached_files("siegen_lift", download=download), 50.0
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
            position="wrist",
        )
    ]
