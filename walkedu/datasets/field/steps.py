"""Field sets whose steps were counted or timed."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from walkedu.datasets.downloads import Walkers, cached_files
from walkedu.recording import UNLABELLED, Recording
from walkedu.signals.resampling import nearest_sample, resample
from walkedu.validation import GRAVITY

_POSITIONS = {
    "backpocket": "back pocket", "frontpocket": "front pocket", "neckpouch": "neck pouch",
    "Hand_held": "hand", "Handheld_using": "hand, typing", "Handbag": "handbag", "Backpack": "backpack",
    "Trousers_back_pocket": "back pocket", "Trousers_front_pocket": "front pocket", "Shirt_pocket": "shirt pocket",
}  # fmt: skip
_AIDS = {"WC": "cane", "GD": "dog", "NA": "sighted"}


def load_oxford_steps(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """12 phone walks at 100 Hz, named like "user1_hand", with ``true_steps`` from the reference device."""
    recordings, rate_hz = [], 100.0
    for path in cached_files("oxford_steps", "", walkers, download):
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
                position=_POSITIONS.get(position, position),
            )
        )
    return recordings


def load_ipol_gait(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """10 people with a sensor on the lower back at 100 Hz. ``true_steps`` are the impacts of both feet.

    Labels are "walk", "turn" and, outside the annotated trial, "".
    """
    recordings, rate_hz = [], 100.0
    for path in cached_files("ipol_gait", ".json", walkers, download):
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
                position="lower back",
            )
        )
    return recordings


def load_cambridge_steps(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """77 phone walks at 100 Hz, each with its ``position`` and ``true_count``. The walk is labelled "walk".

    This set is for scoring only: train and tune on others.
    """
    recordings, rate_hz = [], 100.0
    files = {path.stem: path for path in cached_files("cambridge_steps", "", walkers, download)}
    totals, stretches = (files.pop(f"groundtruth_{kind}").read_text("utf-8") for kind in ("SC", "WD"))
    counts = dict(re.findall(r"(p\S+)\s+(\d+)", totals))
    spans = {key: span for key, *span in re.findall(r"(p\S+)\s+\((\d+) (\d+)\)", stretches)}
    for stem, path in files.items():
        walk, _, _, _, position = stem.replace("-", ".", 1).split("_", 4)
        table = pd.read_csv(path, sep=";", header=None).to_numpy()
        time_s = table[:, 0] - table[0, 0]
        acc = resample(time_s, table[:, 1:4], rate_hz)
        rows = nearest_sample(time_s, np.arange(len(acc)) / rate_hz)
        first, last = map(int, spans.get(walk + position, (0, -1)))  # the authors left one unmarked
        recordings.append(
            Recording(
                acc,
                rate_hz,
                labels=np.where((rows >= first) & (rows <= last), "walk", UNLABELLED),
                walker=int(walk[1:].split(".")[0]),
                source="cambridge_steps",
                name=f"{walk}_{position.lower()}",
                true_count=int(counts[walk]),
                position=_POSITIONS[position],
            )
        )
    return recordings


def load_weallwalk(walkers: Walkers = None, *, download: bool = False) -> list[Recording]:
    """60 pocket recordings at 25 Hz, named like "T1_ID2_1L_cane": path, person, phone, and "cane", "dog" or "sighted".

    ``true_steps`` are the heel strikes of both feet. Labels are "walk", "turn" and, outside the annotated stretch, "".
    """
    recordings, rate_hz = [], 25.0
    for path in cached_files("weallwalk", ".csv", walkers, download):
        _, route, person, phone, aid = path.stem.split("_")
        table = pd.read_csv(path, header=None, usecols=[0, *range(30, 39)]).to_numpy()
        sensors = resample(table[:, 0], table[:, 1:], rate_hz)
        clock_s = table[0, 0] + np.arange(len(sensors)) / rate_hz
        notes = ElementTree.parse(path.parent.parent / "xml" / f"{route}_{person}_{aid}.xml")
        labels = np.full(len(sensors), UNLABELLED, dtype="U4")
        for part in notes.iter("PathSegment"):
            start_s, end_s = (float(part.findtext(key, "")) for key in ("StartTime", "EndTime"))
            is_turn = part.findtext("Direction", "").startswith("Turn")
            labels[(clock_s >= start_s) & (clock_s < end_s)] = "turn" if is_turn else "walk"
        strikes_s = np.sort([float(step.findtext("Time", "")) for step in notes.iter("Step")])
        recordings.append(
            Recording(
                -GRAVITY * sensors[:, :3],
                rate_hz,
                gyr=sensors[:, 3:6],
                mag=sensors[:, 6:],
                labels=labels,
                walker=int(person[2:]),
                source="weallwalk",
                name=f"{route}_{person}_{phone}_{_AIDS[aid]}",
                true_steps=nearest_sample(clock_s, strikes_s),
                position="pocket",
            )
        )
    return recordings
