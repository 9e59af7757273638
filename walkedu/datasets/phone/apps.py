"""A short description of each app, and the sensor streams that it finds in a table.

A stream's kind is one of: "total" (acceleration with gravity), "linear" (without), "gravity",
"acc" (the values must tell which), "gyr", "mag" and "pressure". "raw ..." marks an uncalibrated one.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from walkedu.datasets.phone.headings import UNITS, Heading
from walkedu.datasets.phone.tables import Table, as_floats
from walkedu.errors import DataError
from walkedu.validation import Array


class Sensor(NamedTuple):
    """What a group of columns holds, its unit where the heading has none, and its own time column."""

    kind: str
    unit: str = ""
    clock: str = ""


@dataclass(frozen=True)
class App:
    """``sensors`` maps the columns' stems; an app without them goes by words and units."""

    name: str
    recognises: Callable[[list[str], list[Heading]], bool]
    sensors: dict[str, Sensor] = field(default_factory=dict)
    clocks: tuple[str, ...] = ()
    apple_sign: bool = False


PLAIN = App("plain table", lambda keys, headings: True)
APPS = (
    App(
        "SensorLog",
        lambda keys, _: bool({"accelerometeraccelerationx", "motionuseraccelerationx", "recordtime"} & set(keys)),
        {
            "accelerometeracceleration": Sensor("total", "g", "accelerometertimestampsincereboot"),
            "motionuseracceleration": Sensor("linear", "g", "motiontimestampsincereboot"),
            "motiongravity": Sensor("gravity", "g", "motiontimestampsincereboot"),
            "gyrorotation": Sensor("gyr", "rad/s", "gyrotimestampsincereboot"),
            "motionrotationrate": Sensor("raw gyr", "rad/s", "motiontimestampsincereboot"),
            "magnetometer": Sensor("mag", "μt", "magnetometertimestampsincereboot"),
            "altimeterpressure": Sensor("pressure", "kpa", "altimetertimestampsincereboot"),
            "acceleration": Sensor("total", "g"),  # these three are the layout of 2013
            "rotation": Sensor("gyr", "rad/s"),
            "heading": Sensor("mag", "μt"),
        },
        clocks=("loggingtime", "time", "recordtime"),  # recordtime counts ticks, and runs slow when rows are late
        apple_sign=True,
    ),
    App(
        "AndroSensor",
        lambda keys, headings: "timesincestartin" in keys or Heading("accelerometerx", "m/s2") in headings,
        {
            "accelerometer": Sensor("total", "m/s2"), "linearacceleration": Sensor("linear", "m/s2"),
            "gravity": Sensor("gravity", "m/s2"), "gyroscope": Sensor("gyr"),
            "magneticfield": Sensor("mag", "μt"), "atmosphericpressure": Sensor("pressure"),
        },
        clocks=("timesincestartin",),
    ),
    App(
        "Physics Toolbox",
        lambda keys, _: "time" in keys and bool({"gfx", "wx", "at"} & set(keys) or Heading("ax", "m/s2") in _),
        {"gf": Sensor("total", "g"), "a": Sensor("acc", "m/s2"), "w": Sensor("gyr"), "b": Sensor("mag"), "p": Sensor("pressure")},
    ),
    App("Sensor Logger", lambda keys, _: "secondselapsed" in keys or keys == ["time", "z", "y", "x"], clocks=("time",)),
    App("MATLAB Mobile", lambda keys, _: keys == ["timestamp", "x", "y", "z"]),
    App("phyphox", lambda _, headings: headings[0].unit == "s" and all(h.quantity for h in headings)),
)  # fmt: skip

_WORDS = (
    ("orient|quat|euler|position|angle|compass", ""),
    ("gyr|angvel|angular|rotation", "gyr"),
    ("magn|magf|^mag$", "mag"),
    ("total|withg", "total"),
    ("linear|linacc|useracc|withoutg", "linear"),
    ("^gravity", "gravity"),
    ("acc|^a$", "acc"),
    ("^[gw]$", "gyr"),
)


@dataclass(frozen=True)
class Stream:
    """``values`` are in the file's own unit. ``factor`` converts them, and is None if nothing names the unit."""

    kind: str
    origin: str
    values: Array
    factor: float | None
    time: pd.Series | None
    time_unit: str


def recognise(table: Table) -> App:
    headings = list(table.columns)
    return next((app for app in APPS if app.recognises([h.key for h in headings], headings)), PLAIN)


def _guess_kind(stem: str, quantity: str, table_name: str) -> str:
    """By the columns' name; if they are bare, by the file's. The unit overrules a name that contradicts it."""
    words = stem or re.sub(r"[\W_]", "", table_name.lower().split("/")[-1])
    kind = next((kind for pattern, kind in _WORDS if re.search(pattern, words)), "" if stem else "acc")
    if quantity in ("gyr", "mag") or (quantity == "acc" and kind in ("", "gyr", "mag")):
        kind = quantity
    return f"raw {kind}" if kind and "uncalibrated" in words else kind


def _groups(table: Table) -> dict[str, list[Heading]]:
    axes: dict[tuple[str, str], dict[str, Heading]] = {}
    for heading in table.columns:
        if found := heading.stem_and_axis:
            axes.setdefault((found[0], "" if found[0] else heading.quantity), {})[found[1]] = heading
    groups = {
        f"{stem}/{quantity}": [by[axis] for axis in "xyz"]
        for (stem, quantity), by in axes.items()
        if len(by) == 3
    }
    return groups | {f"{heading.key}/pressure": [heading] for heading in table.columns if heading.is_pressure}


def find_streams(table: Table, app: App) -> Iterator[Stream]:
    for label, headings in _groups(table).items():
        stem, first = label.split("/")[0], headings[0]
        guessed = Sensor("pressure" if len(headings) == 1 else _guess_kind(stem, first.quantity, table.name))
        sensor = app.sensors.get(stem, Sensor("") if app.sensors and app.apple_sign else guessed)
        if not sensor.kind:
            continue
        unit = first.unit or sensor.unit
        if unit and unit not in UNITS and sensor.kind in ("total", "linear", "acc", "gyr"):
            raise DataError(
                f"{table.name} gives '{first.key}' in '{unit}', an unknown unit. Use m/s², g, rad/s or °/s."
            )
        if len({heading.unit for heading in headings}) > 1:
            raise DataError(
                f"The x, y and z columns of {table.name} name different units. Convert them to one."
            )
        clocks = [h for key in (sensor.clock, *app.clocks) for h in table.columns if h.key == key]
        clocks = clocks or sorted((h for h in table.columns if h.is_time), key=lambda h: h.quantity != "time")
        yield Stream(
            kind="linear" if (app.name, sensor.kind) == ("Sensor Logger", "acc") else sensor.kind,
            origin=table.name,
            values=np.column_stack([as_floats(table.columns[heading]) for heading in headings]),
            factor=UNITS[unit][1] if unit in UNITS else None,
            time=table.columns[clocks[0]] if clocks else None,
            time_unit=clocks[0].unit if clocks else "",
        )
