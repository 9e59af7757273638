"""Write the simulated sample exports in data/samples: python tools/make_samples.py"""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from walkedu.datasets import Bout, Walker
from walkedu.datasets.simulator import Motion, read_sensors
from walkedu.signals import GRAVITY, quaternions

FOLDER = Path(__file__).resolve().parent.parent / "data" / "samples"
PROTOCOL: list[Bout | tuple[str, float]] = [
    ("still", 5),
    ("walk", 28.6),
    ("still", 5),
    ("upstairs", 10),
    ("still", 3),
    ("downstairs", 10),
    ("still", 3),
    Bout(
        "gesture", 15, vigour=4
    ),  # little of a gesture reaches a pocket, and lesson 13 has the phone taken out
]


def table(columns: list[str], *parts: np.ndarray) -> str:
    return pd.DataFrame(np.column_stack(parts), columns=columns).to_csv(
        index=False, float_format="%.3f", lineterminator="\n"
    )


def write_zip(name: str, files: dict[str, str]) -> None:
    with zipfile.ZipFile(FOLDER / name, "w") as archive:
        for member, text in files.items():
            archive.writestr(zipfile.ZipInfo(member), text, zipfile.ZIP_DEFLATED)


def gravity_of(motion: Motion, time_s: np.ndarray) -> np.ndarray:
    return quaternions.rotate(quaternions.conjugate(motion.orientation(time_s)), [0, 0, GRAVITY])


FOLDER.mkdir(exist_ok=True)
pocket, hand = (
    Motion(PROTOCOL, Walker.random(40), "pocket"),
    Motion([("still", 3), ("walk", 20), ("still", 3)], Walker.random(41), "hand"),
)
logs = read_sensors(pocket, 50)
write_zip(
    "phyphox_pocket.zip",
    {
        "Accelerometer.csv": table(
            ["Time (s)", *(f"Acceleration {a} (m/s^2)" for a in "xyz")],
            logs["acc"].time_s,
            logs["acc"].values,
        ),
        "Gyroscope.csv": table(
            ["Time (s)", *(f"Gyroscope {a} (rad/s)" for a in "xyz")], logs["gyr"].time_s, logs["gyr"].values
        ),
        "Pressure.csv": table(
            ["Time (s)", "Pressure (hPa)"], logs["pressure"].time_s[::10], logs["pressure"].values[::10]
        ),
    },
)
logs = read_sensors(hand, 50)
time_s, gravity = logs["acc"].time_s, gravity_of(hand, logs["acc"].time_s)
linear, zyx = logs["acc"].values - gravity, ["seconds_elapsed", "z", "y", "x"]
write_zip(
    "sensor_logger_hand.zip",
    {
        "Accelerometer.csv": table(zyx, time_s, -linear[:, ::-1]),
        "Gravity.csv": table(zyx, time_s, -gravity[:, ::-1]),
        "Metadata.csv": "version,device name,platform,standardisation\n3,simulated,ios,false\n",
    },
)
text = table(["time", *(f"a{a} (m/s^2)" for a in "xyz")], time_s, linear)
(FOLDER / "physics_toolbox_no_gravity.csv").write_text(text, encoding="utf-8", newline="\n")
print(
    "True steps: pocket",
    len(pocket.heel_strikes_s),
    "of which level",
    np.sum(pocket.heel_strikes_s < 35),
    "; hand",
    len(hand.heel_strikes_s),
)
