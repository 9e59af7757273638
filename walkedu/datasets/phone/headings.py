"""Making sense of column headings, however they are spelled."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

MAX_HEADING = 200  # characters; a longer cell is not a heading

# A unit's quantity, and its factor to the course's unit.
UNITS = {
    "m/s2": ("acc", 1.0),
    "g": ("acc", 9.80665),
    "mg": ("acc", 0.00980665),
    "ft/s2": ("acc", 0.3048),
    "cm/s2": ("acc", 0.01),
    "rad/s": ("gyr", 1.0),
    "°/s": ("gyr", math.pi / 180),
    "mdps": ("gyr", math.pi / 180_000),
    "rpm": ("gyr", math.pi / 30),
    "μt": ("mag", 1.0),
    "gauss": ("mag", 100.0),
    "mgauss": ("mag", 0.1),
    "nt": ("mag", 1e-3),
    "mt": ("mag", 1e3),
    "hpa": ("pressure", 1.0),
    "kpa": ("pressure", 10.0),
    "pa": ("pressure", 0.01),
    "s": ("time", 1.0),
    "ms": ("time", 1e-3),
    "μs": ("time", 1e-6),
    "ns": ("time", 1e-9),
    "min": ("time", 60.0),
    "h": ("time", 3600.0),
    "days": ("time", 86_400.0),
}
# Other ways to write a unit, after parse_unit has taken out spaces, carets and capitals.
_SPELLINGS = {
    "m/s2": r"m(/s(ec)?(2|/s(ec)?|s)|s-?2|ps2|ss)",
    "g": "g(force|s|'s)",
    "mg": "milli-?g",
    "rad/s": r"rad(ian)?s?(/s(ec(ond)?)?|s-1|ps)|rads|r/s",
    "°/s": r"(°|o|d|deg(ree)?s?)(/s(ec(ond)?)?|s-1|ps)|degs",
    "μt": "(u|micro)t(esla)?",
    "mgauss": "milligauss",
    "hpa": "mbar|millibars?",
    "s": "sec(ond)?s?",
    "ms": "msec|milli(second)?s?",
    "μs": "us(ec)?|micro(second)?s?",
    "ns": "nsec|nano(second)?s?",
    "min": "mins|minutes?",
    "h": "hrs?|hours?",
    "days": "d|day",
}
# Words that apps in other languages put in their headings.
_TRANSLATIONS = {
    "time": "时间|時間|時刻|시간|время|zeit|^(temps|tempo|tiempo|tijd|czas|tid|aika|heure|hora|zaman)$",
    "acc": "加速度|가속도|ускорение|beschleunigung|accélération|aceleraci[oó]n|acelera[cç][aã]o",
    "gyr": "角速度|陀螺仪|гироскоп|drehrate|girosc[oó]pio",
    "mag": "磁场|磁場",
    "angle": "角度",
    "pressure": "气压|気圧",
    "device": "设备",
}
_AXES = ("x", "y", "z")
_TIME_WORDS = re.compile(r"time|stamp|elapsed|^(t|ts|clock|epoch|date)$|^(seconds|millis|micros|nanos)")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(?:[_ ]in[_ ]|\s*/\s*|[_ ])(\S+)$")
# Words end at punctuation, at a digit and at a capital: "gFx2" has g, Fx and 2.
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\da-zA-Z_]+")


def _quantity_of(unit: str) -> str:
    return UNITS[unit][0] if unit in UNITS else ""


class Heading(NamedTuple):
    """A column's heading: "Accel-X (g)" has the ``key`` "accelx" and the ``unit`` "g".

    ``copy`` counts its repeats in a table.
    """

    key: str
    unit: str
    copy: int = 0

    @property
    def stem_and_axis(self) -> tuple[str, str] | None:
        """("acc", "x") for accx, accxaxis or xacc. None if the key names no axis."""
        if self.key.endswith(_AXES) and not self.key.endswith(("gravity", "velocity")):
            return self.key[:-1], self.key[-1]
        if found := re.fullmatch(r"(.*)([xyz])axis", self.key):
            return found[1], found[2]
        if found := re.fullmatch(r"([xyz])(.+)", self.key):
            return found[2], found[1]
        return None

    @property
    def quantity(self) -> str:
        """What its unit measures, such as "acc" or "time"; "" if the unit is unknown."""
        return _quantity_of(self.unit)

    @property
    def is_time(self) -> bool:
        return self.quantity == "time" or bool(_TIME_WORDS.search(self.key))

    @property
    def is_pressure(self) -> bool:
        return self.quantity == "pressure" or "pressure" in self.key


def words_in(text: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(text)]


def parse_unit(text: str) -> str:
    """A key of ``UNITS`` if the spelling is known."""
    plain = unicodedata.normalize("NFKC", text).lower()  # this turns ² into 2
    plain = plain.replace("\N{MINUS SIGN}", "-")
    plain = re.sub(r"[\s^*·_]", "", plain)
    for unit, pattern in _SPELLINGS.items():
        if re.fullmatch(pattern, plain):
            return unit
    return plain


def _split_off_unit(name: str) -> tuple[str, str]:
    """The name without its unit, and that unit, or ""."""
    # What stands in brackets is a unit, unless it is an axis or an index, as in acc[x].
    brackets = [found for found in _BRACKETS.finditer(name) if not re.fullmatch(r"[xyzXYZ\d]", found[1])]
    if brackets:
        known = [found for found in brackets if parse_unit(found[1]) in UNITS]
        chosen = known[0] if known else brackets[0]
        return name.replace(chosen[0], " "), parse_unit(chosen[1])

    for start in range(1, len(name)):  # the longest ending that is a unit, as in acc_x_m/s2
        ending = _LAST_WORD.match(name, start) if name[start] in " _/" else None
        if ending and parse_unit(ending[1]) in UNITS:
            return name[:start], parse_unit(ending[1])
    return name, ""


def _key(name: str) -> str:
    """The name in English and in lower case, with its axis last and without spaces or punctuation."""
    words = [word for word in words_in(name) if word != "axis"]
    axes = [word for word in words if word in _AXES]
    if len(axes) == 1:  # acc_x_raw is read as acc_raw_x
        words = [word for word in words if word not in _AXES] + axes
    key = "".join(words)
    for english, pattern in _TRANSLATIONS.items():
        key = re.sub(pattern, english, key)
    return key


def _is_a_time_unit(key: str) -> bool:
    """Whether a heading is only the unit of a clock, such as "millis"."""
    # A lone letter may mean anything, and a day, a minute or an hour may be a part of a date.
    return _quantity_of(parse_unit(key)) == "time" and len(key) > 1 and key not in ("day", "min", "hr")


@lru_cache(4096)
def _parsed(text: str) -> Heading:
    text = unicodedata.normalize("NFKC", text)
    # "â" is what is left of a "²", "°" or "µ" that a spreadsheet decoded wrongly.
    text = re.sub("[âÂ]", "", text).strip()
    name, unit = _split_off_unit(text)
    key = _key(name)
    if not unit and _is_a_time_unit(key):
        unit = parse_unit(key)
    return Heading(key, unit)


def parse_heading(text: object) -> Heading:
    return _parsed(str(text)) if len(str(text)) <= MAX_HEADING else Heading("", "")


def triples(headings: Iterable[Heading]) -> dict[tuple[str, str], list[Heading]]:
    """The x, y and z columns of each stem. Those without a stem are told apart by their quantity."""
    axes: dict[tuple[str, str], dict[str, Heading]] = {}
    for heading in headings:
        if found := heading.stem_and_axis:
            stem, axis = found
            group = (stem, "") if stem else ("", heading.quantity)
            axes.setdefault(group, {})[axis] = heading
    return {group: [own["x"], own["y"], own["z"]] for group, own in axes.items() if len(own) == 3}


def names_a_sensor(headings: list[Heading]) -> bool:
    """Whether there are three axes among them, or a pressure and a time."""
    axes = {found[1] for heading in headings if (found := heading.stem_and_axis)}
    if len(axes) == 3:
        return True
    has_pressure = any(heading.is_pressure for heading in headings)
    return has_pressure and any(heading.is_time for heading in headings)
