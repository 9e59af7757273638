"""Field sets whose truth is what the person was doing."""

from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from walkedu.datasets.downloads import Walkers, cached_files
from walkedu.recording import UNLABELLED, Recording
from walkedu.signals.resampling import even_clock, nearest_sample, resample
from walkedu.validation import GRAVITY, Array, one_of

#: The labels of WISDM's 12 activities that are done in place. Used in lesson 06.
WISDM_IN_PLACE = (
    "sitting", "standing", "typing", "teeth", "soup", "chips",
    "pasta", "drinking", "sandwich", "writing", "clapping", "folding",
)  # fmt: skip

# From each set's own codes to our labels.
_WISDM_LABELS = {
    "A": "walking", "B": "jogging", "C": "stairs", "D": "sitting", "E": "standing", "F": "typing",
    "G": "teeth", "H": "soup", "I": "chips", "J": "pasta", "K": "drinking", "L": "sandwich",
    "M": "kicking", "O": "catch", "P": "dribbling", "Q": "writing", "R": "clapping", "S": "folding",
}  # fmt: skip
_MOTIONSENSE_LABELS = {
    "wlk": "walk", "jog": "run", "ups": "upstairs", "dws": "downstairs", "sit": "sit", "std": "stand",
}  # fmt: skip
_DSADS_LABELS = {
    "a05": "upstairs", "a06": "downstairs", "a10": "walk", "a11": "upslope",
    "a15": "cycling_reclined", "a16": "cycling_upright",
}  # fmt: skip
_DAPHNET_LABELS = (UNLABELLED, "no_freeze", "freeze")
_SIEGEN_LABELS = {
    "lu": "lift_up",
    "ld": "lift_down",
    "su": "upstairs",
    "sd": "downstairs",
    "Null": UNLABELLED,
}

_DAPHNET_COLUMNS = {"ankle": slice(1, 4), "thigh": slice(4, 7), "trunk": slice(7, 10)}
_WISDM_RATE_HZ = 20.0
_DSADS_POSITIONS = ("torso", "right arm", "left arm", "right leg", "left leg")  # nine columns each
_DSADS_ROWS_A_FILE = 125
_DSADS_SPLICED_ROW = {2: 100, 3: 75}  # in each of these people's files of stairs


def load_wisdm_watch(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """12 people with a watch, who each do 18 activities for about three minutes.

    The activities are "walking", "jogging" and "stairs"; the ball games "kicking", "catch" and
    "dribbling"; and the 12 of ``WISDM_IN_PLACE``, such as "typing" and "clapping".

    Parameters
    ----------
    walkers : one person's number, from 1600 to 1611, or several; by default, everybody
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 20 Hz for each person and activity, named like "1600_walking". Each has
    ``acc`` (m/s²) and ``gyr`` (rad/s), both (time, 3), and the same label at every sample.

    Notes
    -----
    Recorded and labelled by Weiss (2019); see data/wisdm_watch.md. Used in lesson 06 and Casado's notebook.
    """
    recordings = []
    for acc_path in cached_files("wisdm_watch", "_accel_watch.txt", walkers, download):
        gyr_path = acc_path.parent.parent / "gyro" / acc_path.name.replace("accel", "gyro")
        recordings += _wisdm_person("wisdm_watch", acc=acc_path, gyr=gyr_path)
    return recordings


def load_wisdm_watch_extra(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """9 more people of the study behind ``load_wisdm_watch``, without a gyroscope.

    Parameters
    ----------
    walkers : one person's number, from 1612 to 1620, or several; by default, everybody
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 20 Hz for each person and activity, named like "1613_clapping". Each has
    ``acc`` (time, 3) in m/s², and the same label at every sample. Two of the 162 are missing.

    Notes
    -----
    Recorded and labelled by Weiss (2019); see data/wisdm_watch_extra.md. Used in lessons 00, 02, 03 and 14.
    """
    recordings = []
    for acc_path in cached_files("wisdm_watch_extra", "", walkers, download):
        recordings += _wisdm_person("wisdm_watch_extra", acc=acc_path)
    return recordings


def _wisdm_person(source: str, **paths: Path) -> list[Recording]:
    """A recording of each activity, from one file for each sensor."""
    walker = int(paths["acc"].name.split("_")[1])  # as in data_1600_accel_watch.txt
    logs = {sensor: _read_wisdm(path) for sensor, path in paths.items()}
    recordings = []
    for code in logs["acc"]:
        activity = _WISDM_LABELS[code]
        sensors = _on_one_clock({sensor: log[code] for sensor, log in logs.items()})
        recording = Recording(
            acc=sensors["acc"],
            gyr=sensors.get("gyr"),
            rate_hz=_WISDM_RATE_HZ,
            labels=np.full(len(sensors["acc"]), activity),
            walker=walker,
            source=source,
            name=f"{walker}_{activity}",
            position="wrist",
        )
        recordings.append(recording)
    return recordings


def _read_wisdm(path: Path) -> dict[str, Array]:
    """Rows of (seconds, x, y, z) for each activity code."""
    # Each line ends in a semicolon, which drops out as a comment.
    table = pd.read_csv(path, names=["walker", "code", "time", "x", "y", "z"], comment=";")
    table["time"] /= 1e9  # from nanoseconds
    return {str(code): rows[["time", "x", "y", "z"]].to_numpy() for code, rows in table.groupby("code")}


def _on_one_clock(logs: dict[str, Array]) -> dict[str, Array]:
    """From each sensor's rows of (seconds, x, y, z) to a signal (time, 3), over the time that all cover."""
    start_s = max(rows[0, 0] for rows in logs.values())
    end_s = min(rows[-1, 0] for rows in logs.values())
    clock_s = even_clock(start_s, end_s, _WISDM_RATE_HZ)
    return {
        sensor: resample(rows[:, 0], rows[:, 1:], _WISDM_RATE_HZ, clock_s) for sensor, rows in logs.items()
    }


def load_motionsense(
    walkers: Walkers = None, *, gravity: bool = True, download: bool = False
) -> list[Recording]:
    """15 people with a phone in a front trouser pocket, who walk, jog, take the stairs, sit and stand.

    Parameters
    ----------
    walkers : one person's number or several, from 1, 2, 4, 5, 7, 8, 10, 13, 14, 16, 17, 19, 20, 22 and 23;
        by default, everybody
    gravity : if False, ``acc`` is what the phone itself gave as the acceleration without gravity
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with 8 of ``Recording`` at 50 Hz for each person, named like "4_downstairs_11": person, label
    and trial. Each has ``acc`` (m/s²) and ``gyr`` (rad/s), both (time, 3), and one label at every sample:
    "walk", "run", "upstairs", "downstairs", "sit" or "stand".

    Notes
    -----
    Recorded and labelled by Malekzadeh, Clegg, Cavallaro and Haddadi (2019); see data/motionsense.md.
    Used in lessons 07, 13 and 14.
    """
    paths = cached_files("motionsense", "", walkers, download)
    recordings = [_motionsense_trial(path, gravity) for path in paths]
    return sorted(recordings, key=lambda recording: recording.walker)


def _motionsense_trial(path: Path, with_gravity: bool) -> Recording:
    """``path`` ends like dws_11/sub_4.csv."""
    code, trial = path.parent.name.split("_")
    activity = _MOTIONSENSE_LABELS[code]
    walker = int(path.stem.removeprefix("sub_"))

    table = pd.read_csv(path)
    acc_in_g = table.filter(like="userAcceleration").to_numpy()
    if with_gravity:
        acc_in_g = acc_in_g + table.filter(like="gravity").to_numpy()
    return Recording(
        acc=-GRAVITY * acc_in_g,  # an iPhone's sign is the opposite of ours
        gyr=table.filter(like="rotationRate").to_numpy(),
        rate_hz=50.0,
        labels=np.full(len(table), activity),
        walker=walker,
        source="motionsense",
        name=f"{walker}_{activity}_{trial}",
        position="front pocket",
    )


def load_daphnet(
    walkers: Walkers = None, *, position: str = "ankle", download: bool = False
) -> list[Recording]:
    """5 people with Parkinson's disease, whose feet sometimes *freeze* while they try to walk.

    Parameters
    ----------
    walkers : one person's number or several, from 1, 2, 3, 6 and 7; by default, everybody.
        Person 6 never freezes.
    position : which sensor to read: "ankle", "thigh" or "trunk"
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 64 Hz for each of 7 runs, named like "S01R02" (person 1, run 2). Each has
    ``acc`` (time, 3) in m/s² and ``labels`` (time,): "freeze", "no_freeze" (standing, walking or turning)
    and, outside the test, "".

    Notes
    -----
    Recorded and labelled by Bächlin et al. (2010); see data/daphnet.md. Used in lesson 12.
    """
    one_of(position, "position", _DAPHNET_COLUMNS)
    return [_daphnet_run(path, position) for path in cached_files("daphnet", "", walkers, download)]


def _daphnet_run(path: Path, position: str) -> Recording:
    table = pd.read_csv(path).to_numpy()
    milli_g = table[:, _DAPHNET_COLUMNS[position]]
    codes = table[:, -1]
    return Recording(
        acc=milli_g * GRAVITY / 1000,
        rate_hz=64.0,
        labels=np.array(_DAPHNET_LABELS)[codes],
        walker=int(path.stem[1:3]),  # as in S01R02
        source="daphnet",
        name=path.stem,
        position=position,
    )


def load_siegen_lift(*, download: bool = False) -> list[Recording]:
    """444 seconds of a watch with a barometer, on stairs and in a lift.

    Parameters
    ----------
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list of one ``Recording`` at 50 Hz. It has ``acc`` (time, 3) in m/s², ``pressure`` (time,) in hPa, and
    ``labels`` (time,): "upstairs", "downstairs", "lift_up", "lift_down" or "".

    Notes
    -----
    Recorded and labelled by Karande et al. (2024); see data/siegen_lift.md. Used in Gu's notebook.
    """
    rate_hz = 50.0
    (path,) = cached_files("siegen_lift", download=download)
    table = pd.read_csv(path, keep_default_na=False)
    time_s = table["Timestamp"].to_numpy()
    nearest = nearest_sample(time_s, even_clock(time_s[0], time_s[-1], rate_hz))
    recording = Recording(
        acc=resample(time_s, table[["X", "Y", "Z"]] * GRAVITY, rate_hz),
        pressure=table["Pressure"].to_numpy()[nearest],  # it moves in jumps, on which a spline would ring
        rate_hz=rate_hz,
        labels=table["Label"].map(_SIEGEN_LABELS).to_numpy()[nearest],
        source="siegen_lift",
        name=path.stem,
        position="wrist",
    )
    return [recording]


def load_dsads(
    walkers: Walkers = None, *, position: str = "torso", download: bool = False
) -> list[Recording]:
    """3 people on stairs, on a treadmill that is level or climbs at 15°, and on two exercise bikes.

    The activities are "walk", "upslope", "upstairs", "downstairs", "cycling_reclined" and "cycling_upright".

    Parameters
    ----------
    walkers : one person's number, of 2, 3 and 5, or several; by default, everybody
    position : "torso", "right arm", "left arm", "right leg" or "left leg"
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` of five minutes at 25 Hz for each person and activity, named like "2_upslope".
    Each has ``acc`` (m/s²) and ``gyr`` (rad/s), both (time, 3). The stairs were pieced together from short
    flights. The sample after each known seam is unlabelled, so that ``bouts`` gives the pieces.

    Notes
    -----
    Recorded and labelled by Altun, Barshan and Tunçel (2010); see data/dsads.md. Used in Ngo's notebook.
    """
    one_of(position, "position", _DSADS_POSITIONS)
    first = 9 * _DSADS_POSITIONS.index(position)
    paths = cached_files("dsads", "", walkers, download)
    recordings = []
    for folder, files in groupby(sorted(paths), key=lambda path: path.parent):  # as in a05/p2/s01.txt
        walker = int(folder.name[1:])
        activity = _DSADS_LABELS[folder.parent.name]
        rows = np.concatenate(
            [np.loadtxt(file, delimiter=",", usecols=range(first, first + 6)) for file in files]
        )
        labels = np.full(len(rows), activity)
        if activity.endswith("stairs"):
            labels[::_DSADS_ROWS_A_FILE] = UNLABELLED
            labels[_DSADS_SPLICED_ROW.get(walker, 0) :: _DSADS_ROWS_A_FILE] = UNLABELLED
        recording = Recording(
            acc=rows[:, :3],
            gyr=rows[:, 3:],
            rate_hz=25.0,
            labels=labels,
            walker=walker,
            source="dsads",
            name=f"{walker}_{activity}",
            position=position,
        )
        recordings.append(recording)
    return recordings
