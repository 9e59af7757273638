"""Field sets whose truth is how the sensor was turned, or where it was."""

import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from walkedu.datasets.downloads import cached_files
from walkedu.recording import Recording
from walkedu.signals.resampling import even_clock, resample
from walkedu.validation import Array

# The kinds of line that we read from a walk's file.
_MALL_SENSORS = {"acc": "TYPE_ACCELEROMETER", "gyr": "TYPE_GYROSCOPE", "mag": "TYPE_MAGNETIC_FIELD"}
_MALL_WAYPOINT = "TYPE_WAYPOINT"


def load_broad(*, download: bool = False) -> list[Recording]:
    """4 trials of a sensor that is moved by hand, while cameras track its true orientation.

    Parameters
    ----------
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 285.7 Hz for each trial. Each has ``acc`` (m/s²), ``gyr`` (rad/s) and
    ``mag`` (µT), all (time, 3). ``true_orientation`` (time, 4) holds quaternions, and NaN where the
    cameras lost the sensor. The ``labels`` are "movement", which is the part to score, and "rest".

    Notes
    -----
    Recorded by Laidig, Caruso, Cereatti and Seel (2021); see data/broad.md. Used in lesson 01.
    """
    return [_broad_trial(path) for path in cached_files("broad", download=download)]


def _broad_trial(path: Path) -> Recording:
    from scipy.io import loadmat

    trial = loadmat(path, squeeze_me=True)
    return Recording(
        acc=trial["imu_acc"],
        gyr=trial["imu_gyr"],
        mag=trial["imu_mag"],
        rate_hz=float(trial["sampling_rate"]),
        labels=np.where(trial["movement"], "movement", "rest"),
        source="broad",
        name=path.stem,
        true_orientation=trial["opt_quat"],
    )


def load_mall_walks(*, download: bool = False) -> list[Recording]:
    """12 walks through a shopping mall, past surveyed places, with a phone held in front.

    Parameters
    ----------
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    A list with a ``Recording`` at 50 Hz for each walk. Each has ``acc`` (m/s²), ``gyr`` (rad/s) and ``mag``
    (µT), all (time, 3). ``waypoints`` (place, 3) holds the seconds at which each place was passed, and its
    metres east and north on the plan of ``load_mall_plan``. The first place is marked just before the
    sensors start, so its time can be slightly negative.

    Notes
    -----
    Recorded by XYZ10 and Microsoft Research (2020); see data/mall_walks.md. The set does not say who
    walked. Used in lesson 15.
    """
    return [_mall_walk(path) for path in cached_files("mall_walks", ".txt", download=download)]


def _read_mall_log(path: Path) -> dict[str, Array]:
    """For each kind of line that we need, rows of milliseconds and up to three values."""
    rows: dict[str, list[list[str]]] = {kind: [] for kind in (*_MALL_SENSORS.values(), _MALL_WAYPOINT)}
    for line in path.read_text(encoding="utf-8").splitlines():
        cells = line.split("\t")
        if len(cells) > 3 and cells[1] in rows:
            time_ms, kind, *values = cells
            rows[kind].append([time_ms, *values[:3]])
    return {kind: np.array(table, dtype=float) for kind, table in rows.items()}


def _mall_walk(path: Path) -> Recording:
    rate_hz = 50.0
    tables = _read_mall_log(path)
    logs = {sensor: tables[kind] for sensor, kind in _MALL_SENSORS.items()}

    # Count in seconds, from the moment when all the sensors run.
    start_ms = max(log[0, 0] for log in logs.values())
    for table in tables.values():
        table[:, 0] = (table[:, 0] - start_ms) / 1000
    end_s = min(log[-1, 0] for log in logs.values())

    clock_s = even_clock(0, end_s, rate_hz)
    even = {sensor: resample(log[:, 0], log[:, 1:], rate_hz, clock_s) for sensor, log in logs.items()}
    return Recording(
        acc=even["acc"],
        gyr=even["gyr"],
        mag=even["mag"],
        rate_hz=rate_hz,
        source="mall_walks",
        name=path.stem,
        waypoints=tables[_MALL_WAYPOINT],
        position="hand",
    )


def load_mall_plan(
    *, download: bool = False
) -> tuple[NDArray[np.float32], tuple[float, float, float, float]]:
    """The floor plan of ``load_mall_walks``, ready for ``ax.imshow(plan, extent=extent)``.

    Parameters
    ----------
    download : whether to fetch the files that are not in the cache yet. If False, their absence is a
        ``DataError``.

    Returns
    -------
    plan : (row, column, colour) the picture, with values from 0 to 1
    extent : its left, right, bottom and top edge, in metres east and north

    Notes
    -----
    Used in lesson 15.
    """
    from matplotlib.image import imread

    files = {path.name: path for path in cached_files("mall_walks", download=download)}
    floor = json.loads(files["floor_info.json"].read_text(encoding="utf-8"))
    size_m = floor["map_info"]
    extent = (0.0, size_m["width"], 0.0, size_m["height"])
    return imread(files["floor_image.png"]), extent
