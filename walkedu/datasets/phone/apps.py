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


def _is_sensorlog(keys: list[str], headings: list[Heading]) -> bool:
    return any(key in keys for key in ("accelerometeraccelerationx", "motionuseraccelerationx", "recordtime"))


def _is_androsensor(keys: list[str], headings: list[Heading]) -> bool:
    return "timesincestart" in keys or Heading("accelerometerx", "m/s2") in headings


def _is_physics_toolbox(keys: list[str], headings: list[Heading]) -> bool:
    has_its_names = any(key in keys for key in ("gfx", "wx", "at")) or Heading("ax", "m/s2") in headings
    return "time" in keys and has_its_names


def _is_worn_sensor_logger(keys: list[str], headings: list[Heading]) -> bool:
    """A watch or headphones put all their sensors into one table."""
    has_all_sensors = {"time", "accelerationx", "gravityx", "rotationratex"} <= set(keys)
    return has_all_sensors and ("secondselapsed" in keys or "quaternionx" in keys)


def _is_sensor_logger(keys: list[str], headings: list[Heading]) -> bool:
    return "secondselapsed" in keys or keys == ["time", "z", "y", "x"]


def _is_witmotion(keys: list[str], headings: list[Heading]) -> bool:
    return "asx" in keys or any("device名称" in heading.key for heading in headings)


def _is_makecode(keys: list[str], headings: list[Heading]) -> bool:
    return headings[0].key == "time" and headings[0].unit.startswith("source")  # as in "time (source1)"


def _is_phyphox(keys: list[str], headings: list[Heading]) -> bool:
    return headings[0].unit == "s" and all(heading.quantity for heading in headings)


PLAIN = App("plain table", lambda keys, headings: True)
# The first that recognises a table is taken.
APPS = (
    App(
        "SensorLog",
        _is_sensorlog,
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
        # recordtime counts ticks, and runs slow when rows are late.
        clocks=("loggingtime", "time", "recordtime"),
        apple_sign=True,
    ),
    App(
        "AndroSensor",
        _is_androsensor,
        {
            "accelerometer": Sensor("total", "m/s2"),
            "linearacceleration": Sensor("linear", "m/s2"),
            "gravity": Sensor("gravity", "m/s2"),
            "gyroscope": Sensor("gyr"),
            "magneticfield": Sensor("mag", "μt"),
            "atmosphericpressure": Sensor("pressure"),
        },
        clocks=("timesincestart",),
    ),
    App(
        "Physics Toolbox",
        _is_physics_toolbox,
        {
            "gf": Sensor("total", "g"),
            "a": Sensor("acc", "m/s2"),
            "w": Sensor("gyr", "rad/s"),
            "b": Sensor("mag"),
            "p": Sensor("pressure"),
        },
    ),
    App(
        "Sensor Logger, worn",
        _is_worn_sensor_logger,
        {
            "acceleration": Sensor("linear"),
            "gravity": Sensor("gravity"),
            "rotationrate": Sensor("gyr", "rad/s"),
        },
        clocks=("time",),
    ),
    App("Sensor Logger", _is_sensor_logger, clocks=("time",)),
    App("Polar", lambda keys, headings: "phonetimestamp" in keys, clocks=("sensortimestamp",)),
    App("WitMotion", _is_witmotion),
    App("MakeCode", _is_makecode),
    App("ActiGraph", lambda keys, headings: False),
    App("HyperIMU", lambda keys, headings: False),
    App("MATLAB Mobile", lambda keys, headings: keys == ["timestamp", "x", "y", "z"]),
    App("phyphox", _is_phyphox),
)
_NAMED_ABOVE_THEIR_TABLE = ("ActiGraph", "HyperIMU")  # their headings do not give them away

# Each kind, and the words that suggest it. The first that fits is taken.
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
    r"acc(el\w*|l)?|gyr(o\w*)?|mag(n|net\w*|field)?|lin(ear)?\w*|total\w*|user|grav(ity)?"
    r"|ang(vel|ular\w*|les?)|rotation\w*|vector|orient(ation)?|quaternion|euler|position|compass|attitude"
    r"|other|with(out)?g?|uncal\w*|raw|rate|field|sensor|[agmw]"
)
_LETTERS = {"a": "acc", "g": "gyr", "w": "gyr", "m": "mag"}  # as in ax, ay, az
# The part of a stem that names the sensor. What is left, as of "wristacc", names the device.
_SENSOR_PART = re.compile(
    r"(total|linear|user)?acc(el(erometer|eration)?)?|gyr(o(scope)?)?|mag(netometer)?|^[agmw](?=\d*$)"
)
# How the file names of Sensor Logger's other devices begin.
_WORN = {"watch": "watch", "wrist": "watch", "headphone": "headphone"}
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


def _is_label(heading: Heading) -> bool:
    return bool(LABEL.search(heading.key)) and not heading.stem_and_axis and not heading.is_time


def recognise(table: Table) -> App:
    """The app that wrote ``table``, or ``PLAIN``."""
    for app in APPS:
        if app.name in _NAMED_ABOVE_THEIR_TABLE and app.name.lower() in table.preamble.lower():
            return app
    headings = list(table.columns)
    keys = [heading.key for heading in headings if not _is_label(heading)]
    for app in APPS:
        if keys and app.recognises(keys, headings):
            return app
    return PLAIN


def _kind(text: str) -> str | None:
    for kind, pattern in _KINDS.items():
        if re.search(pattern, text):
            is_raw = kind in ("acc", "gyr", "mag") and "uncal" in text
            return f"raw {kind}" if is_raw else kind
    return None


def _name_words(name: str) -> list[str]:
    """The words of a file's name, without its folders and its suffix."""
    last_part = name.split("/")[-1]
    return words_in(re.sub(r"\.[a-zA-Z]{2,6}$", "", last_part))


def kind_by_name(name: str) -> str | None:
    """What the name of a file, a sheet or a row suggests. "" is a sensor that we do not read."""
    words = [word for word in _name_words(name) if _SENSOR_WORDS.fullmatch(word)]
    # A lone letter says nothing, except in "with g" and "without g".
    telling = [word for word in words if word != "raw" and (len(word) > 1 or word == "g")]
    return _kind("".join(telling))


def _kind_by_unit(kind: str, stem: str, first: Heading) -> str:
    """``kind``, unless the unit in the ``first`` heading contradicts it."""
    if first.quantity in ("gyr", "mag") and not kind.endswith(first.quantity):
        return first.quantity
    in_gauss = kind.endswith("mag") and first.unit in ("g", "mg")
    if first.quantity == "acc" and not in_gauss and kind.removeprefix("raw ") in ("", "gyr", "mag"):
        return "acc"
    if first.unit in ("°", "deg", "rad", "degrees") and stem.startswith("rot"):  # an angle, not a rate
        return ""
    return kind


def _guess(stem: str, first: Heading, table_name: str) -> tuple[str, bool]:
    """The kind, by the columns' name or, if they are bare, by the file's. And whether that is only a hint."""
    named = _kind(stem)
    if named is not None:
        return _kind_by_unit(named, stem, first), False
    hint = _LETTERS.get(stem, "") if stem else kind_by_name(table_name)
    kind = "acc" if hint is None else hint
    return _kind_by_unit(kind, stem, first), first.quantity in ("", "acc")


def _clocks(table: Table, axis: Heading, named: Sequence[str]) -> list[Heading]:
    """The time columns for ``axis``, likeliest first: those that its app has ``named``, if they are there."""
    order = list(table.columns)
    apps_own: list[Heading] = []
    for key in named:
        apps_own += [heading for heading in order if heading.key == key]
    if apps_own:
        return apps_own

    times = [heading for heading in order if heading.is_time]
    to_the_left = [heading for heading in times if order.index(heading) < order.index(axis)]
    # Prefer those to the left, and then those with a unit of time.
    ranked = sorted(times, key=lambda heading: (heading not in to_the_left, heading.quantity != "time"))
    if to_the_left:
        nearest = to_the_left[-1]
        before_it = order[: order.index(nearest)]
        # If it comes after another sensor's columns, each sensor has a clock of its own.
        if any(heading.stem_and_axis and not heading.is_time for heading in before_it):
            return [nearest, *ranked]
    return ranked


def _values(table: Table, axes: list[Heading], clocks: list[Heading]) -> Array:
    """Axes that have clocks of their own, as MakeCode's do, are read off the first one's."""
    columns = [as_floats(table.columns[heading]) for heading in axes]
    for place, clock in enumerate(clocks):
        if clock == clocks[0]:
            continue
        first_s = as_floats(table.columns[clocks[0]])
        own_s = as_floats(table.columns[clock])
        known = np.isfinite(own_s + columns[place])
        if known.any() and (np.diff(own_s[known]) >= 0).all():
            columns[place] = np.interp(first_s, own_s[known], columns[place][known])
    return np.column_stack(columns)


def _device(table: Table, stem: str, app: App) -> str:
    """What tells this device from others: a column, the stem, or the file's name. It may be ""."""
    words = _name_words(table.name)
    if app.name.startswith("Sensor Logger"):
        for start, device in _WORN.items():
            if "".join(words).startswith(start):
                return device
        return "phone"
    by_stem = _SENSOR_PART.sub("", stem)
    by_file = " ".join(word for word in words if not _SENSOR_WORDS.fullmatch(word))
    return table.device or by_stem or by_file


def _stated_rate_hz(preamble: str) -> float | None:
    """The rate that the lines above a table give, in Hz or as an interval in milliseconds."""
    stated = _STATED_RATE.search(preamble)
    if stated is None:
        return None
    rate_hz = float(stated[1] or 0)
    interval_ms = max(1, int(stated[2] or 1))
    return rate_hz or 1000 / interval_ms


def _sensor(app: App, stem: str, guess: str, table_name: str) -> Sensor:
    """What ``app`` keeps under this stem. Where its description does not say, the ``guess`` counts."""
    if stem in app.sensors:
        return app.sensors[stem]
    if app.name == "SensorLog":  # its description has all that we read
        return Sensor("")
    if app.name == "Sensor Logger":
        if guess == "acc" and kind_by_name(table_name):  # its Accelerometer.csv has no gravity
            return Sensor("linear")
        if guess.endswith("gyr"):
            return Sensor(guess, "rad/s")
    return Sensor(guess)


def _stream(table: Table, app: App, stem: str, headings: list[Heading]) -> Stream:
    """``headings`` are a sensor's x, y and z, or a barometer's one column."""
    if len(headings) == 1:
        guess = "pressure"
        hinted = False
    else:
        guess, hinted = _guess(stem, headings[0], table.name)
    sensor = _sensor(app, stem, guess, table.name)

    if sensor.kind and len({heading.unit for heading in headings}) > 1:
        raise DataError(f"The x, y and z columns of {table.name} name different units. Convert them to one.")
    unit = headings[0].unit or sensor.unit
    if sensor.kind.endswith("mag"):
        unit = {"g": "gauss", "mg": "mgauss"}.get(unit, unit)

    clocks_by_axis = [_clocks(table, heading, (sensor.clock, *app.clocks)) for heading in headings]
    best_clocks = [clocks[0] for clocks in clocks_by_axis if clocks]
    time_columns = [(table.columns[clock], clock.unit) for clock in clocks_by_axis[0]]
    time, time_unit = time_columns[0] if time_columns else (None, "")
    return Stream(
        kind=sensor.kind,
        origin=table.name,
        values=_values(table, headings, best_clocks),
        factor=UNITS[unit][1] if unit in UNITS else None,
        time=time,
        time_unit=time_unit,
        stem=stem,
        unit=unit,
        device=_device(table, stem, app),
        hinted=hinted and stem not in app.sensors,
        stated_hz=_stated_rate_hz(table.preamble),
        other_clocks=tuple(time_columns[1:3]),
    )


def find_streams(table: Table, app: App) -> Iterator[Stream]:
    """A stream for each three columns x, y and z, and for each column of pressure."""
    for (stem, _), three in triples(table.columns).items():
        yield _stream(table, app, stem, three)
    for heading in table.columns:
        if heading.is_pressure:
            yield _stream(table, app, heading.key, [heading])
