"""Field sets whose truth is how the sensor was turned, or where it was."""

import json

import numpy as np
from numpy.typing import NDArray

from walkedu.datasets.downloads import cached_files
from walkedu.recording import Recording
from walkedu.signals.resampling import even_clock, resample

_MALL_SENSORS = ("TYPE_ACCELEROMETER", "TYPE_GYROSCOPE", "TYPE_MAGNETIC_FIELD")


def load_broad(*, download: bool = False) -> list[Recording]:
    """4 trials with an optical ``true_orientation``. Labels are "movement" (the part to score) and "rest"."""
    from scipy.io import loadmat

    trials = {path.stem: loadmat(path, squeeze_me=True) for path in cached_files("broad", download=download)}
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


def load_mall_walks(*, download: bool = False) -> list[Recording]:
    """12 walks at 50 Hz with a phone held in front, each with its surveyed ``waypoints``.

    The first waypoint is marked just before the sensors start, so its time can be slightly negative.
    """
    recordings, rate_hz = [], 50.0
    for path in cached_files("mall_walks", ".txt", download=download):
        rows: dict[str, list[list[str]]] = {kind: [] for kind in (*_MALL_SENSORS, "TYPE_WAYPOINT")}
        for line in path.read_text(encoding="utf-8").splitlines():
            cells = line.split("\t")
            if len(cells) > 3 and cells[1] in rows:
                rows[cells[1]].append([cells[0], *cells[2:5]])
        *logs, waypoints = (np.array(table, dtype=float) for table in rows.values())
        start_ms = max(log[0, 0] for log in logs)
        for table in (*logs, waypoints):
            table[:, 0] = (table[:, 0] - start_ms) / 1000
        clock_s = even_clock(0, min(log[-1, 0] for log in logs), rate_hz)
        acc, gyr, mag = (resample(log[:, 0], log[:, 1:], rate_hz, clock_s) for log in logs)
        recordings.append(
            Recording(
                acc,
                rate_hz,
                gyr,
                mag,
                source="mall_walks",
                name=path.stem,
                waypoints=waypoints,
                position="hand",
            )
        )
    return recordings


def load_mall_plan(
    *, download: bool = False
) -> tuple[NDArray[np.float32], tuple[float, float, float, float]]:
    """The floor plan of ``load_mall_walks`` and its extent in metres, for ``ax.imshow(plan, extent=extent)``."""
    from matplotlib.image import imread

    files = {path.name: path for path in cached_files("mall_walks", download=download)}
    size = json.loads(files["floor_info.json"].read_text(encoding="utf-8"))["map_info"]
    return imread(files["floor_image.png"]), (0.0, size["width"], 0.0, size["height"])
