"""Making sense of column headings, however they are spelled."""

import re
import unicodedata
from typing import NamedTuple

# A unit's quantity, and its factor to the course's unit.
UNITS = {
    "m/s2": ("acc", 1.0), "g": ("acc", 9.80665), "mg": ("acc", 0.00980665), "ft/s2": ("acc", 0.3048),
    "rad/s": ("gyr", 1.0), "°/s": ("gyr", 0.017453292519943295),
    "μt": ("mag", 1.0), "gauss": ("mag", 100.0),
    "hpa": ("pressure", 1.0), "kpa": ("pressure", 10.0), "pa": ("pressure", 0.01),
    "s": ("time", 1.0), "ms": ("time", 1e-3), "μs": ("time", 1e-6), "ns": ("time", 1e-9),
}  # fmt: skip
_SPELLINGS = {
    "m/s/s": "m/s2", "ms-2": "m/s2", "deg/s": "°/s", "dps": "°/s", "o/s": "°/s", "ut": "μt", "microt": "μt",
    "mbar": "hpa", "sec": "s", "seconds": "s", "us": "μs",
}  # fmt: skip
_TIME_WORDS = re.compile(r"time|^t$|^seconds|^millis|^zeit|^temps$|^tempo$|^tiempo$|^tijd$")


class Heading(NamedTuple):
    """``key`` is the lower-case name without its unit, spaces or punctuation."""

    key: str
    unit: str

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


def parse_heading(text: object) -> Heading:
    # "â" is what is left of a "²", "°" or "µ" that a spreadsheet decoded wrongly.
    name = unicodedata.normalize("NFKC", str(text)).lower().replace("â", "").strip()
    found = re.search(r"[(\[]([^)\]]*)[)\]]|[_ ](ms|ns|us|s|g|dps|hpa|kpa)$", name)
    unit = re.sub(r"[\s^]", "", (found[1] or found[2] or "")) if found else ""
    key = re.sub(r"[\W_]", "", name.replace(found[0], "") if found else name)
    return Heading(key, _SPELLINGS.get(unit, unit))


def names_a_sensor(headings: list[Heading]) -> bool:
    axes = {found[1] for heading in headings if (found := heading.stem_and_axis)}
    return len(axes) == 3 or (any(h.is_pressure for h in headings) and any(h.is_time for h in headings))
