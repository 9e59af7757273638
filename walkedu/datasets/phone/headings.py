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
    "m/s2": ("acc", 1.0), "g": ("acc", 9.80665), "mg": ("acc", 0.00980665), "ft/s2": ("acc", 0.3048), "cm/s2": ("acc", 0.01),
    "rad/s": ("gyr", 1.0), "°/s": ("gyr", math.pi / 180), "mdps": ("gyr", math.pi / 180_000), "rpm": ("gyr", math.pi / 30),
    "μt": ("mag", 1.0), "gauss": ("mag", 100.0), "mgauss": ("mag", 0.1), "nt": ("mag", 1e-3), "mt": ("mag", 1e3),
    "hpa": ("pressure", 1.0), "kpa": ("pressure", 10.0), "pa": ("pressure", 0.01),
    "s": ("time", 1.0), "ms": ("time", 1e-3), "μs": ("time", 1e-6), "ns": ("time", 1e-9),
    "min": ("time", 60.0), "h": ("time", 3600.0), "days": ("time", 86_400.0),
}  # fmt: skip
_SPELLINGS = {
    "m/s2": r"m(/s(ec)?(2|/s(ec)?|s)|s-?2|ps2|ss)", "g": "g(force|s|'s)", "mg": "milli-?g",
    "rad/s": r"rad(ian)?s?(/s(ec(ond)?)?|s-1|ps)|rads|r/s", "°/s": r"(°|o|d|deg(ree)?s?)(/s(ec(ond)?)?|s-1|ps)|degs",
    "μt": "(u|micro)t(esla)?", "mgauss": "milligauss", "hpa": "mbar|millibars?", "s": "sec(ond)?s?",
    "ms": "msec|milli(second)?s?", "μs": "us(ec)?|micro(second)?s?", "ns": "nsec|nano(second)?s?",
    "min": "mins|minutes?", "h": "hrs?|hours?", "days": "d|day",
}  # fmt: skip
_TRANSLATIONS = {
    "time": "时间|時間|時刻|시간|время|zeit|^(temps|tempo|tiempo|tijd|czas|tid|aika|heure|hora|zaman)$",
    "acc": "加速度|가속도|ускорение|beschleunigung|accélération|aceleraci[oó]n|acelera[cç][aã]o",
    "gyr": "角速度|陀螺仪|гироскоп|drehrate|girosc[oó]pio",
    "mag": "磁场|磁場", "angle": "角度", "pressure": "气压|気圧", "device": "设备",
}  # fmt: skip
_TIME_WORDS = re.compile(r"time|stamp|elapsed|^(t|ts|clock|epoch|date)$|^(seconds|millis|micros|nanos)")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LAST_WORD = re.compile(r"(?:[_ ]in[_ ]|\s*/\s*|[_ ])(\S+)$")
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\da-zA-Z_]+")


class Heading(NamedTuple):
    """``key`` is the lower-case name without its unit, spaces or punctuation. ``copy`` counts repeats in a table."""

    key: str
    unit: str
    copy: int = 0

    @property
    def stem_and_axis(self) -> tuple[str, str] | None:
        if self.key[-1:] in ("x", "y", "z") and not self.key.endswith(("gravity", "velocity")):
            return self.key[:-1], self.key[-1]
        if found := re.fullmatch(r"(.*)([xyz])axis|([xyz])(.+)", self.key):
            return found[1] or found[4] or "", found[2] or found[3]
        return None

    @property
    def quantity(self) -> str:
        return UNITS.get(self.unit, ("", 1))[0]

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
    unit = re.sub(r"[\s^*·_]", "", unicodedata.normalize("NFKC", text).lower().replace("\N{MINUS SIGN}", "-"))
    return next((name for name, pattern in _SPELLINGS.items() if re.fullmatch(pattern, unit)), unit)


def _split_off_unit(name: str) -> tuple[str, str]:
    if brackets := [found for found in _BRACKETS.finditer(name) if not re.fullmatch(r"[xyzXYZ\d]", found[1])]:
        known = next((found for found in brackets if parse_unit(found[1]) in UNITS), brackets[0])
        return name.replace(known[0], " "), parse_unit(known[1])
    for start in range(1, len(name)):  # the longest ending that is a unit, as in acc_x_m/s2
        if (
            name[start] in " _/"
            and (found := _LAST_WORD.match(name, start))
            and parse_unit(found[1]) in UNITS
        ):
            return name[:start], parse_unit(found[1])
    return name, ""


@lru_cache(4096)
def _parsed(text: str) -> Heading:
    # "â" is what is left of a "²", "°" or "µ" that a spreadsheet decoded wrongly.
    name, unit = _split_off_unit(re.sub("[âÂ]", "", unicodedata.normalize("NFKC", text)).strip())
    words = [word for word in words_in(name) if word != "axis"]
    if sum(word in ("x", "y", "z") for word in words) == 1:  # acc_x_raw is read as acc_raw_x
        words.sort(key=lambda word: word in ("x", "y", "z"))
    key = "".join(words)
    for english, pattern in _TRANSLATIONS.items():
        key = re.sub(pattern, english, key)
    if (
        not unit
        and UNITS.get(parse_unit(key), ("",))[0] == "time"
        and len(key) > 1
        and key not in ("day", "min", "hr")
    ):
        return Heading(key, parse_unit(key))
    return Heading(key, unit)


def parse_heading(text: object) -> Heading:
    return _parsed(str(text)) if len(str(text)) <= MAX_HEADING else Heading("", "")


def triples(headings: Iterable[Heading]) -> dict[tuple[str, str], list[Heading]]:
    """The x, y and z columns of each stem. Those without a stem are told apart by their quantity."""
    axes: dict[tuple[str, str], dict[str, Heading]] = {}
    for heading in headings:
        if found := heading.stem_and_axis:
            axes.setdefault((found[0], "" if found[0] else heading.quantity), {})[found[1]] = heading
    return {label: [by[axis] for axis in "xyz"] for label, by in axes.items() if len(by) == 3}


def names_a_sensor(headings: list[Heading]) -> bool:
    axes = {found[1] for heading in headings if (found := heading.stem_and_axis)}
    return len(axes) == 3 or (any(h.is_pressure for h in headings) and any(h.is_time for h in headings))
