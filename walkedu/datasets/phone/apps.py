"""A short description of each app, and the sensor streams that it finds in a table.

A stream's kind is one of: "total" (acceleration with gravity), "linear" (without), "gravity",
"acc" (the values must tell which), "gyr", "mag" and "pressure". "raw ..." marks an uncalibrated one,
and "" one that we do not read.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from walkedu.datasets.phone.headings import UNITS, Heading, triples, words_in
from walkedu.datasets.phone.layouts import LABEL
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
        lambda keys, headings: "timesincestart" in keys or Heading("accelerometerx", "m/s2") in headings,
        {
            "accelerometer": Sensor("total", "m/s2"), "linearacceleration": Sensor("linear", "m/s2"),
            "gravity": Sensor("gravity", "m/s2"), "gyroscope": Sensor("gyr"),
            "magneticfield": Sensor("mag", "μt"), "atmosphericpressure": Sensor("pressure"),
        },
        clocks=("timesincestart",),
    ),
    App(
        "Physics Toolbox",
        lambda keys, _: "time" in keys and bool({"gfx", "wx", "at"} & set(keys) or Heading("ax", "m/s2") in _),
        {"gf": Sensor("total", "g"), "a": Sensor("acc", "m/s2"), "w": Sensor("gyr", "rad/s"), "b": Sensor("mag"), "p": Sensor("pressure")},
    ),
    App(
        "Sensor Logger, worn",
        lambda keys, _: {"time", "accelerationx", "gravityx", "rotationratex"} <= set(keys) and ("secondselapsed" in keys or "quaternionx" in keys),
        {"acceleration": Sensor("linear"), "gravity": Sensor("gravity"), "rotationrate": Sensor("gyr", "rad/s")},
        clocks=("time",),
    ),
    App("Sensor Logger", lambda keys, _: "secondselapsed" in keys or keys == ["time", "z", "y", "x"], clocks=("time",)),
    App("Polar", lambda keys, _: "phonetimestamp" in keys, clocks=("sensortimestamp",)),
    App("WitMotion", lambda keys, _: "asx" in keys or "device名称" in " ".join(h.key for h in _)),
    App("MakeCode", lambda _, headings: headings[0].key == "time" and headings[0].unit.startswith("source")),
    App("ActiGraph", lambda keys, _: False),  # these two are named above their tables
    App("HyperIMU", lambda keys, _: False),
    App("MATLAB Mobile", lambda keys, _: keys == ["timestamp", "x", "y", "z"]),
    App("phyphox", lambda _, headings: headings[0].unit == "s" and all(h.quantity for h in headings)),
)  # fmt: skip

_KINDS = {
    "": "orient|quat|euler|position|angle|compass|vector|attitude|other|bias|drift|^(pos|vel(ocity)?|rot)$",
    "gyr": "gyr|angvel|angular|rotation",
    "mag": "magn|magf|^mag",
    "total": "total|withg",
    "linear": "linear|linacc|useracc|withoutg",
    "gravity": "^grav|gravity(sensor)?$",
    "acc": "acc",
}
# A name may hold anything, so there only whole words count.
_SENSOR_WORDS = re.compile(
    r"acc(el\w*|l)?|gyr(o\w*)?|mag(n|net\w*|field)?|lin(ear)?\w*|total\w*|user|grav(ity)?|ang(vel|ular\w*|les?)|rotation\w*|vector"
    r"|orient(ation)?|quaternion|euler|position|compass|attitude|other|with(out)?g?|uncal\w*|raw|rate|field|sensor|[agmw]"
)
_WORN = {
    "watch": "watch",
    "wrist": "watch",
    "headphone": "headphone",
}  # how Sensor Logger's other devices begin
_STATED_RATE = re.compile(
    r"(\d{1,4}(?:\.\d{1,6})?) ?Hz|sampling ?(?:time|rate|period|interval)\W{1,3}(\d{1,4}) ?ms", re.IGNORECASE
)


@dataclass(frozen=True)
class Stream:
    """``values`` are in the file's own unit. ``factor`` converts them, and is None if nothing names the unit.

    ``hinted`` says that only a name or a letter suggested the kind, so that the values may overrule it.
    """

    kind: str
    origin: str
    values: Array
    factor: float | None
    time: pd.Series | None
    time_unit: str
    stem: str = ""
    unit: str = ""
    device: str = ""
    hinted: bool = False
    stated_hz: float | None = None
    other_clocks: tuple[tuple[pd.Series, str], ...] = ()


def recognise(table: Table) -> App:
    headings = list(table.columns)
    keys = [h.key for h in headings if not (LABEL.search(h.key) and not h.stem_and_axis and not h.is_time)]
    named = (
        app
        for app in APPS
        if app.name in ("ActiGraph", "HyperIMU") and app.name.lower() in table.preamble.lower()
    )
    return next(named, None) or next((app for app in APPS if keys and app.recognises(keys, headings)), PLAIN)


def _kind(text: str) -> str | None:
    kind = next((kind for kind, pattern in _KINDS.items() if re.search(pattern, text)), None)
    return f"raw {kind}" if kind in ("acc", "gyr", "mag") and "uncal" in text else kind


def _name_words(name: str) -> list[str]:
    return words_in(re.sub(r"\.[a-zA-Z]{2,6}$", "", name.split("/")[-1]))


def kind_by_name(name: str) -> str | None:
    """What the name of a file, a sheet or a row suggests. "" is a sensor that we do not read."""
    words = [word for word in _name_words(name) if _SENSOR_WORDS.fullmatch(word)]
    return _kind("".join(word for word in words if word != "raw" and (len(word) > 1 or word == "g")))


def _guess(stem: str, first: Heading, table_name: str) -> tuple[str, bool]:
    """By the columns' name; if they are bare, by the file's. The unit overrules a name that contradicts it."""
    named = _kind(stem)
    hint = (
        {"a": "acc", "g": "gyr", "w": "gyr", "m": "mag"}.get(stem, "") if stem else kind_by_name(table_name)
    )
    kind = named if named is not None else "acc" if hint is None else hint
    in_gauss = kind.endswith("mag") and first.unit in ("g", "mg")
    if first.quantity in ("gyr", "mag") and not kind.endswith(first.quantity):
        kind = first.quantity
    elif first.quantity == "acc" and not in_gauss and kind.removeprefix("raw ") in ("", "gyr", "mag"):
        kind = "acc"
    elif first.unit in ("°", "deg", "rad", "degrees") and stem.startswith("rot"):
        kind = ""
    return kind, named is None and first.quantity in ("", "acc")


def _clocks(table: Table, axis: Heading, named: Sequence[str]) -> list[Heading]:
    """The time columns, likeliest first. Where each sensor has its own, that is the one to its left."""
    order = list(table.columns)
    if found := [h for key in named for h in order if h.key == key]:
        return found
    times = [h for h in order if h.is_time]
    left = [h for h in times if order.index(h) < order.index(axis)]
    own = (
        left[-1:]
        if left and any(h.stem_and_axis and not h.is_time for h in order[: order.index(left[-1])])
        else []
    )
    return own + sorted(times, key=lambda h: (h not in left, h.quantity != "time"))


def _values(table: Table, axes: list[Heading], clocks: list[Heading]) -> Array:
    """Axes that have clocks of their own, as MakeCode's do, are read off the first one's."""
    columns = [as_floats(table.columns[heading]) for heading in axes]
    for place, clock in enumerate(clocks):
        if clock != clocks[0]:
            own_s, first_s = as_floats(table.columns[clock]), as_floats(table.columns[clocks[0]])
            if (known := np.isfinite(own_s + columns[place])).any() and (np.diff(own_s[known]) >= 0).all():
                columns[place] = np.interp(first_s, own_s[known], columns[place][known])
    return np.column_stack(columns)


def _device(table: Table, stem: str, app: App) -> str:
    words = _name_words(table.name)
    if app.name.startswith("Sensor Logger"):
        return next((device for start, device in _WORN.items() if "".join(words).startswith(start)), "phone")
    rest = re.sub(
        r"(total|linear|user)?acc(el(erometer|eration)?)?|gyr(o(scope)?)?|mag(netometer)?|^[agmw](?=\d*$)",
        "",
        stem,
    )
    return table.device or rest or " ".join(word for word in words if not _SENSOR_WORDS.fullmatch(word))


def find_streams(table: Table, app: App) -> Iterator[Stream]:
    groups = [(stem, three) for (stem, _), three in triples(table.columns).items()]
    groups += [(heading.key, [heading]) for heading in table.columns if heading.is_pressure]
    stated = _STATED_RATE.search(table.preamble)
    for stem, headings in groups:
        kind, hinted = ("pressure", False) if len(headings) == 1 else _guess(stem, headings[0], table.name)
        if app.name == "Sensor Logger" and kind == "acc" and kind_by_name(table.name):
            kind = "linear"
        sensor = app.sensors.get(stem, Sensor("" if app.name == "SensorLog" else kind))
        if app.name == "Sensor Logger" and kind.endswith("gyr"):
            sensor = sensor._replace(unit="rad/s")
        unit = headings[0].unit or sensor.unit
        unit = {"g": "gauss", "mg": "mgauss"}.get(unit, unit) if sensor.kind.endswith("mag") else unit
        if sensor.kind and len({heading.unit for heading in headings}) > 1:
            raise DataError(
                f"The x, y and z columns of {table.name} name different units. Convert them to one."
            )
        clocks = [_clocks(table, heading, (sensor.clock, *app.clocks)) for heading in headings]
        timed = [(table.columns[clock], clock.unit) for clock in clocks[0]]
        yield Stream(
            sensor.kind,
            table.name,
            _values(table, headings, [own[0] for own in clocks if own]),
            UNITS[unit][1] if unit in UNITS else None,
            time=timed[0][0] if timed else None,
            time_unit=timed[0][1] if timed else "",
            stem=stem,
            unit=unit,
            device=_device(table, stem, app),
            hinted=hinted and stem not in app.sensors,
            stated_hz=(float(stated[1] or 0) or 1000 / max(1, int(stated[2] or 1))) if stated else None,
            other_clocks=tuple(timed[1:3]),
        )
