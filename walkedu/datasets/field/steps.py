"""Field sets whose steps were counted or timed."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from walkedu.datasets.downloads import Walkers, cached_files
from walkedu.recording import UNLABELLED, Labels, Recording
from walkedu.signals.resampling import nearest_sample, resample
from walkedu.validation import GRAVITY, Array

# From the words in the sets' file names to ours.
_POSITIONS = {
    "backpocket": "back pocket", "frontpocket": "front pocket", "neckpouch": "neck pouch",
    "Hand_held": "hand", "Handheld_using": "hand, typing", "Handbag": "handbag", "Backpack": "backpack",
    "Trousers_back_pocket": "back pocket", "Trousers_front_pocket": "front pocket",
    "Shirt_pocket": "shirt pocket",
}  # fmt: skip
_AIDS = {"WC": "cane", "GD": "dog", "NA": "sighted"}

# Of weallwalk's many columns: the time, and then the acceleration, angular rate and magnetic field.
_WEALLWALK_COLUMNS = [0, *range(30, 39)]
_LABEL_TYPE = "U4"  # strings with room for "walk" and "turn"


def load_oxford_steps(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """2 people who each carry a phone in 6 ways, while a reference device counts their steps.

    Parameters
    ----------
    walkers : 1, 2 or both; by default, both
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 100 Hz for each walk, named like "user1_hand". Each has ``acc`` (time, 3)
    in m/s², and its ``position``. ``true_steps`` (step,) holds the samples at which the reference count
    rose: use it to score totals, not timing.

    Notes
    -----
    Recorded by the Oxford Step Counter project; see data/oxford_steps.md. Used in lessons 00, 02, 03 and 14.
    """
    return [_oxford_walk(path) for path in cached_files("oxford_steps", "", walkers, download)]


def _oxford_walk(path: Path) -> Recording:
    rate_hz = 100.0
    user, position, _ = path.stem.split("_")  # as in user1_hand_1506421989895
    table = np.loadtxt(path, delimiter=",")
    table = table[table[:, 1:4].any(axis=1)]  # a row of zeros comes before the sensor's first reading
    time_s = (table[:, 0] - table[0, 0]) / 1e9  # from nanoseconds
    acc = resample(time_s, table[:, 1:4], rate_hz)

    steps_so_far = table[:, 5]
    new_steps = np.diff(steps_so_far, prepend=0).astype(int)
    steps_s = np.repeat(time_s, new_steps)  # a row's time, once for each step that it adds
    clock_s = np.arange(len(acc)) / rate_hz
    return Recording(
        acc=acc,
        rate_hz=rate_hz,
        walker=int(user[-1]),
        source="oxford_steps",
        name=f"{user}_{position}",
        true_steps=nearest_sample(clock_s, steps_s),
        position=_POSITIONS.get(position, position),
    )


def load_ipol_gait(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """10 people with a sensor on the lower back, who walk, turn round and walk back. Each step is timed.

    Parameters
    ----------
    walkers : one person's number, from 1 to 10, or several; by default, everybody
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 100 Hz for each person. Each has ``acc`` (m/s²) and ``gyr`` (rad/s), both
    (time, 3). ``true_steps`` (step,) holds the samples at which either foot lands. The ``labels`` are
    "walk", "turn" and, outside the annotated trial, "".

    Notes
    -----
    From a reference data set in the journal IPOL (2023); see data/ipol_gait.md. People 1 to 5 helped to
    choose the settings of ``steps.heel_strikes``. Used in lesson 05.
    """
    return [_ipol_trial(path) for path in cached_files("ipol_gait", ".json", walkers, download)]


def _ipol_trial(path: Path) -> Recording:
    """``path`` holds the annotations, and a file beside it the sensor on the lower back."""
    rate_hz = 100.0
    notes = json.loads(path.read_text(encoding="utf-8"))
    table = pd.read_csv(path.with_name(f"{path.stem}_lb.txt"), sep="\t", skiprows=1)
    time_s = table["PacketCounter"].to_numpy() / rate_hz  # the radio lost a few packets
    acc = resample(time_s, table.filter(like="Acc_"), rate_hz)
    gyr = resample(time_s, table.filter(like="Gyr_"), rate_hz)

    labels = np.full(len(acc), UNLABELLED, dtype=_LABEL_TYPE)
    for label, key in (("walk", "TrialBoundaries"), ("turn", "UTurnBoundaries")):
        first, last = notes[key]
        labels[first : last + 1] = label

    foot_events = notes["LeftFootEvents"] + notes["RightFootEvents"]  # two samples each
    return Recording(
        acc=acc,
        gyr=gyr,
        rate_hz=rate_hz,
        labels=labels,
        walker=notes["Subject"],
        source="ipol_gait",
        name=path.stem,
        true_steps=np.sort([impact for _, impact in foot_events]),
        position="lower back",
    )


def load_cambridge_steps(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """77 walks by 16 people, with a phone in a hand, a pocket or a bag. Each walk's total of steps is known.

    This set is for scoring only: train and tune on others.

    Parameters
    ----------
    walkers : one person's number or several, from 1, 2, 4, 5, 7, 8, 10, 11, 13, 14, 16, 17, 20, 23, 25
        and 26; by default, everybody
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 100 Hz for each walk. Each has ``acc`` (time, 3) in m/s², its
    ``position``, and the total as ``true_count``. The ``labels`` are "walk", and "" before and after it.
    One recording has a total but no labelled stretch.

    Notes
    -----
    Recorded and counted by Brajdic and Harle (2013); see data/cambridge_steps.md. No lesson calls it.
    The league of lesson 14 scores step counters on it.
    """
    files = {path.stem: path for path in cached_files("cambridge_steps", "", walkers, download)}
    totals = _cambridge_totals(files.pop("groundtruth_SC"))
    stretches = _cambridge_stretches(files.pop("groundtruth_WD"))
    return [_cambridge_walk(path, totals, stretches) for path in files.values()]


def _cambridge_totals(path: Path) -> dict[str, int]:
    """The number of steps in each walk."""
    lines = re.findall(r"(p\S+)\s+(\d+)", path.read_text(encoding="utf-8"))
    return {walk: int(total) for walk, total in lines}


def _cambridge_stretches(path: Path) -> dict[str, tuple[int, int]]:
    """The first and the last row of walking, by the names of the walk and the position joined together."""
    lines = re.findall(r"(p\S+)\s+\((\d+) (\d+)\)", path.read_text(encoding="utf-8"))
    return {key: (int(first), int(last)) for key, first, last in lines}


def _cambridge_walk(path: Path, totals: dict[str, int], stretches: dict[str, tuple[int, int]]) -> Recording:
    rate_hz = 100.0
    walk, _, _, _, position = path.stem.split("_", 4)
    walk = walk.replace("-", ".", 1)  # a file's p17-2 is p17.2 in the truth: person 17, walk 2
    table = pd.read_csv(path, sep=";", header=None).to_numpy()
    time_s = table[:, 0] - table[0, 0]
    acc = resample(time_s, table[:, 1:4], rate_hz)

    # The stretch is given in the file's own rows, so find the row behind each of our samples.
    rows = nearest_sample(time_s, np.arange(len(acc)) / rate_hz)
    first, last = stretches.get(walk + position, (0, -1))  # the authors left one unmarked
    is_walking = (rows >= first) & (rows <= last)
    return Recording(
        acc=acc,
        rate_hz=rate_hz,
        labels=np.where(is_walking, "walk", UNLABELLED),
        walker=int(walk.removeprefix("p").split(".")[0]),
        source="cambridge_steps",
        name=f"{walk}_{position.lower()}",
        true_count=totals[walk],
        position=_POSITIONS[position],
    )


def load_weallwalk(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """5 blind and 3 sighted people who walk indoors with two phones in their pockets. Each step is timed.

    Parameters
    ----------
    walkers : one person's number or several, from 1, 2, 3, 5 and 8 (blind) and 11, 12 and 13 (sighted);
        by default, everybody
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 25 Hz for each walk and phone, 60 in all. A name such as "T1_ID2_1L_cane"
    gives the path, the person, the phone, and "cane", "dog" or "sighted". Each has ``acc`` (m/s²), ``gyr``
    (rad/s) and an uncalibrated ``mag`` (µT), all (time, 3). ``true_steps`` (step,) holds the samples at
    which either heel lands. The ``labels`` are "walk", "turn" and, outside the annotated stretch, "".

    Notes
    -----
    Recorded and annotated by Flores and Manduchi (2018); see data/weallwalk.md. The two phones of one walk
    share their truth, so they are not independent. Used in lessons 03, 05 and 14.
    """
    return [_weallwalk_walk(path) for path in cached_files("weallwalk", ".csv", walkers, download)]


def _weallwalk_walk(path: Path) -> Recording:
    rate_hz = 25.0
    _, route, person, phone, aid = path.stem.split("_")  # as in iPhoneSensors_T1_ID11_1L_NA
    table = pd.read_csv(path, header=None, usecols=_WEALLWALK_COLUMNS).to_numpy()
    time_s = table[:, 0]
    sensors = resample(time_s, table[:, 1:], rate_hz)  # (time, 9)
    clock_s = time_s[0] + np.arange(len(sensors)) / rate_hz

    notes = ElementTree.parse(path.parent.parent / "xml" / f"{route}_{person}_{aid}.xml").getroot()
    strikes_s = np.sort([float(step.findtext("Time", "")) for step in notes.iter("Step")])
    return Recording(
        acc=-GRAVITY * sensors[:, :3],  # from g, and an iPhone's sign is the opposite of ours
        gyr=sensors[:, 3:6],
        mag=sensors[:, 6:],
        rate_hz=rate_hz,
        labels=_weallwalk_labels(notes, clock_s),
        walker=int(person.removeprefix("ID")),
        source="weallwalk",
        name=f"{route}_{person}_{phone}_{_AIDS[aid]}",
        true_steps=nearest_sample(clock_s, strikes_s),
        position="pocket",
    )


def _weallwalk_labels(notes: ElementTree.Element, clock_s: Array) -> Labels:
    labels = np.full(len(clock_s), UNLABELLED, dtype=_LABEL_TYPE)
    for segment in notes.iter("PathSegment"):
        start_s = float(segment.findtext("StartTime", ""))
        end_s = float(segment.findtext("EndTime", ""))
        is_turn = segment.findtext("Direction", "").startswith("Turn")
        labels[(clock_s >= start_s) & (clock_s < end_s)] = "turn" if is_turn else "walk"
    return labels
