"""Writes a simulated walk as each app would. Every writer takes (walk, path, dialect) and returns what to open."""

import json
import zipfile
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xlwt

from walkedu.signals import GRAVITY, quaternions


@dataclass
class Dialect:
    separator: str = ","
    decimal: str = "."
    encoding: str = "utf-8"
    newline: str = "\n"
    case: object = str
    title: bool = False
    empty_rows: bool = False

    def encode(self, columns):
        frame = pd.DataFrame(columns).rename(columns=self.case)
        lines = frame.to_csv(
            index=False, sep=self.separator, decimal=self.decimal, lineterminator="\n"
        ).splitlines()
        if self.empty_rows:
            lines[5:5] = ["", self.separator * (len(columns) - 1)]
        return self.newline.join(["My walk, café; take 2", ""] * self.title + lines + [""]).encode(
            self.encoding
        )


def xyz(pattern, values, order="xyz"):
    return {pattern.format(a=axis, A=axis.upper()): values[:, "xyz".index(axis)].round(6) for axis in order}


def gravity(walk):
    return quaternions.rotate(quaternions.conjugate(walk.true_orientation), [0, 0, GRAVITY])


def as_file(path, content, name="walk.csv"):
    (path / name).write_bytes(content)
    return path / name


def as_zip(path, files):
    with zipfile.ZipFile(path / "export.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(f"My walk/{name}", content)
            archive.writestr(f"__MACOSX/My walk/._{name}", b"\0\5\26\7")
    return path / "export.zip"


def phyphox_tables(walk):
    time = {"Time (s)": walk.time_s + 3}
    return {
        "Accelerometer": time | xyz("Acceleration {a} (m/s^2)", walk.acc),
        "Linear Acceleration": time | xyz("Linear Acceleration {a} (m/s^2)", walk.acc - gravity(walk)),
        "Gyroscope": time | xyz("Gyroscope {a} (rad/s)", walk.gyr),
        "Magnetometer": time | xyz("Magnetic field {a} (uT)", walk.mag),
        "Pressure": time | {"Pressure (hPa)": walk.pressure},
    }


def phyphox_zip(walk, path, dialect):
    return as_zip(
        path, {f"{name}.csv": dialect.encode(table) for name, table in phyphox_tables(walk).items()}
    )


def phyphox_ios_folder(walk, path, dialect):
    sensors = {
        "Accelerometer": ("m/s^2", walk.acc),
        "Linear Accelerometer": ("m/s^2", walk.acc - gravity(walk)),
        "Gyroscope": ("rad/s", walk.gyr),
    }
    for name, (unit, values) in sensors.items():
        as_file(
            path, dialect.encode({"Time (s)": walk.time_s} | xyz(f"{{A}} ({unit})", values)), f"{name}.csv"
        )
    as_file(path, dialect.encode({"Time (s)": walk.time_s, "X (hPa)": walk.pressure}), "Barometer.csv")
    return path


def phyphox_xls(walk, path, dialect):
    book = xlwt.Workbook()
    for name, table in phyphox_tables(walk).items():
        sheet = book.add_sheet(name)
        for column, (heading, values) in enumerate(table.items()):
            for row, value in enumerate([heading, *values.tolist()]):
                sheet.write(row, column, value)
    book.save(path / "walk.xls")
    return path / "walk.xls"


def sensor_logger_tables(walk, standardised):
    time, sign = (
        {"time": 1_700_000_000 * 10**9 + np.round(walk.time_s * 1e9).astype(np.int64)},
        1 if standardised else -1,
    )
    return {
        "Accelerometer": time | xyz("{a}", sign * (walk.acc - gravity(walk)), "zyx"),
        "Gravity": time | xyz("{a}", sign * gravity(walk), "zyx"),
        "Gyroscope": time | xyz("{a}", walk.gyr, "zyx"),
        "Barometer": time
        | {"seconds_elapsed": walk.time_s, "relativeAltitude": 0 * walk.time_s, "pressure": walk.pressure},
        "Location": time | {"latitude": 0 * walk.time_s + 48.123},
        "Metadata": {
            "version": [3],
            "platform": ["ios"],
            "device id": ["SECRET"],
            "standardisation": [str(standardised).lower()],
        },
    }


def sensor_logger_zip(walk, path, dialect):
    return as_zip(
        path,
        {f"{name}.csv": dialect.encode(t) for name, t in sensor_logger_tables(walk, False).items()}
        | {"Annotation.csv": b""},
    )


def sensor_logger_json(walk, path, dialect):
    tables = sensor_logger_tables(walk, True)
    rows = [
        {"sensor": name} | row
        for name, t in tables.items()
        for row in pd.DataFrame(t).astype(str).to_dict("records")
    ]
    return as_file(path, json.dumps(rows).encode(dialect.encoding), "walk.json")


def physics_toolbox(walk, path, dialect):
    columns = (
        {"time": walk.time_s}
        | xyz("gF{a}", walk.acc / GRAVITY)
        | xyz("a{a}", walk.acc - gravity(walk))
        | xyz("w{a}", walk.gyr)
    )
    content = dialect.encode(columns)
    return as_file(
        path, content.replace(b"-", "\N{MINUS SIGN}".encode()) if dialect.encoding == "utf-8" else content
    )


def sensorlog(walk, path, dialect):
    clock = (pd.Timestamp("2025-03-11 23:59:57") + pd.to_timedelta(walk.time_s, "s").round("ms")).strftime(
        "%Y-%m-%dT%H:%M:%S.%f-04:00"
    )
    columns = {"loggingTime(txt)": clock, "locationLatitude(WGS84)": 48.123, "deviceID(txt)": "SECRET"}
    columns |= {"accelerometerTimestamp_sinceReboot(s)": 9000 + walk.time_s} | xyz(
        "accelerometerAcceleration{A}(G)", -walk.acc / GRAVITY
    )
    columns |= {"gyroTimestamp_sinceReboot(s)": 9000 + walk.time_s} | xyz("gyroRotation{A}(rad/s)", walk.gyr)
    return as_file(
        path,
        dialect.encode(
            columns
            | {
                "altimeterTimestamp_sinceReboot(s)": 9000 + walk.time_s,
                "altimeterPressure(kPa)": walk.pressure / 10,
            }
        ),
    )


def androsensor(walk, path, dialect):
    columns = (
        xyz("ACCELEROMETER {A} (m/s²)", walk.acc)
        | xyz("GYROSCOPE {A} (°/s)", np.degrees(walk.gyr))
        | xyz("ORIENTATION {A} (°)", walk.mag)
    )
    return as_file(
        path, dialect.encode(columns | {"Time since start in ms ": np.round(1000 * walk.time_s).astype(int)})
    )


def matlab_mobile(walk, path, dialect):
    time = {"timestamp": 1_764_346_518_410 + np.round(1000 * walk.time_s).astype(np.int64)}
    for name, values in {"accel": walk.acc, "angvel": walk.gyr, "orient": walk.mag}.items():
        as_file(path, dialect.encode(time | xyz("{A}", values)), f"sensorlog_{name}_1.csv")
    return path


def plain_in_g_past_midnight(walk, path, dialect):
    clock = (pd.Timestamp("2024-02-01 23:59:58") + pd.to_timedelta(walk.time_s, "s").round("ms")).strftime(
        "%d/%m/%Y %H:%M:%S.%f"
    )
    return as_file(path, dialect.encode({"Time": clock} | xyz("{a}", walk.acc / GRAVITY)))


def plain_xlsx(walk, path, dialect):
    pd.DataFrame({"time": walk.time_s} | xyz("acc_{a}", walk.acc) | xyz("gyro_{a}", walk.gyr)).to_excel(
        path / "walk.xlsx", index=False, startrow=2
    )
    return path / "walk.xlsx"


# Each writer's app, and the sensors that it must give besides acc.
WRITERS = {
    phyphox_zip: ("phyphox", "gyr mag pressure"),
    phyphox_ios_folder: ("phyphox", "gyr pressure"),
    phyphox_xls: ("phyphox", "gyr mag pressure"),
    sensor_logger_zip: ("Sensor Logger", "gyr pressure"),
    sensor_logger_json: ("Sensor Logger", "gyr pressure"),
    physics_toolbox: ("Physics Toolbox", "gyr"),
    sensorlog: ("SensorLog", "gyr pressure"),
    androsensor: ("AndroSensor", "gyr"),
    matlab_mobile: ("MATLAB Mobile", "gyr"),
    plain_in_g_past_midnight: ("plain table", ""),
    plain_xlsx: ("plain table", "gyr"),
}
