"""Each sensor's stream in the course's unit and sign. A heading's unit is checked against the values."""

from dataclasses import replace

import numpy as np

from walkedu.datasets.phone import physics
from walkedu.datasets.phone.apps import Stream
from walkedu.datasets.phone.cleaning import Log, Samples
from walkedu.datasets.phone.clocks import SAY_THE_UNIT
from walkedu.datasets.phone.headings import UNITS
from walkedu.datasets.phone.survey import Survey, described
from walkedu.errors import DataError
from walkedu.validation import GRAVITY, Array, gravity_in

_NAME_IT = "Name its unit: --unit on the command line, or unit= in Python"


def only(streams: list[Stream], *kinds: str) -> Stream | None:
    """The stream of the first of ``kinds`` that is there."""
    found = next((own for kind in kinds if (own := [s for s in streams if s.kind == kind])), [])
    if len(found) > 1:
        raise DataError(
            f"{described(found[0])} and {described(found[1])} hold the same sensor, so this may be several recordings. "
            "Pass one export at a time, or choose with --columns."
        )
    return found[0] if found else None


def scaled(samples: Samples, factor: float) -> Samples:
    return samples if factor == 1 else replace(samples, values=samples.values * factor)


def gravity_factor(stream: Stream, samples: Samples) -> float | None:
    """None if its size is that of gravity in no unit."""
    found = physics.acceleration_unit(float(np.median(np.linalg.norm(samples.values[::10], axis=1))) or None)
    return found and (stream.factor if stream.factor and 0.8 < stream.factor / found[1] < 1.25 else found[1])


def acceleration_factor(stream: Stream, samples: Samples, usual: float | None, log: Log) -> float:
    """``usual`` is the factor that its app, or the gravity beside it, suggests for values without gravity."""
    rate_hz = max(1.0, samples.row_rate_hz)
    found = physics.acceleration_unit(physics.gravity_size(samples.values, rate_hz))
    if stream.factor:
        if (
            found
            and not 0.4 < stream.factor / found[1] < 2.5
            and stream.kind != "linear"
            and (found[0] != "g" or stream.unit != "m/s2" or gravity_in(samples.values, rate_hz) == "g")
        ):
            log.warnings.append(
                f"By its size the acceleration is in {found[0]}, and not in {stream.unit}. {SAY_THE_UNIT}"
            )
            return found[1]
        return stream.factor
    if found and (found[0] == "m/s²" or stream.kind != "linear" or (stream.hinted and not usual)):
        if found[0].startswith("counts"):
            log.warnings.append(f"By its size the acceleration is in {found[0]}. {SAY_THE_UNIT}")
        elif found[1] != 1:
            log.notes.append(f"By its size the acceleration is in {found[0]}.")
        return found[1]
    if gravity_in(samples.values, rate_hz) == "m/s²" and np.abs(samples.values).max() < 400:
        return 1.0
    if usual:
        return usual
    if stream.unit:
        raise DataError(
            f"{stream.origin} gives its acceleration in '{stream.unit[:40]}', an unknown unit. {_NAME_IT}."
        )
    if stream.stem.startswith("useracc"):  # Core Motion's name, and its unit
        return GRAVITY
    log.warnings.append(
        f"The file names no unit of acceleration, and no gravity shows it, so m/s² was assumed. It could be g. {SAY_THE_UNIT}"
    )
    return 1.0


def has_apples_sign(found: Survey, stream: Stream, gravity_in_g: bool, log: Log) -> bool:
    if not found.app.name.startswith("Sensor Logger"):
        return found.app.apple_sign or (gravity_in_g and not stream.unit)  # Core Motion
    if "platform" not in found.settings and stream.kind != "total" and not gravity_in_g:
        log.warnings.append(
            "Metadata.csv is missing, so Android's sign was assumed. From an iPhone, up and down are swapped."
        )
    return gravity_in_g or (
        found.settings.get("platform") == "ios" and found.settings.get("standardisation") != "true"
    )


def gyroscope_factor(stream: Stream, gyr: Array, acc: Array | None, rate_hz: float, log: Log) -> float:
    """``acc`` is given if it holds gravity. On real recordings in rad/s, the turning ratio stays below about 2."""
    peak = float(np.quantile(np.abs(gyr[:: 1 + len(gyr) // 20_000]), 0.99))
    factor = stream.factor or 1.0
    ratio = (
        physics.turning_ratio(acc, gyr, rate_hz) * factor
        if acc is not None and len(acc) > 3 * rate_hz
        else None
    )
    too_fast = peak * factor > 35 or (
        (peak * factor > 15 and not stream.factor) if ratio is None else ratio > 4 and peak * factor > 0.5
    )
    if peak * factor > 2500 or (too_fast and (factor != 1 or (ratio or 0) > 300)):
        raise DataError(
            f"{described(stream)} turns far faster than gravity does, so it may be in a chip's counts. {_NAME_IT}."
        )
    if too_fast:
        said = "is headed rad/s" if stream.factor else "names no unit that we know"
        log.warnings.append(
            f"The gyroscope {said}. By its size and the turning of gravity it is in degrees per second, and was converted. {SAY_THE_UNIT}"
        )
        return UNITS["°/s"][1]
    if (
        stream.factor
        and factor != 1
        and ratio is not None
        and ratio < 0.02 < ratio / factor / 10
        and peak < 15
    ):
        log.warnings.append(
            f"The gyroscope is headed {stream.unit}, but turns far slower than gravity does. It may be in rad/s. {SAY_THE_UNIT}"
        )
    if not stream.factor and (ratio is None or ratio > 2):
        log.warnings.append(
            f"The gyroscope names no unit, so rad/s was assumed. It could be degrees per second. {SAY_THE_UNIT}"
        )
    return factor


def factor_by_size(kind: str, values: Array) -> float:
    """Air is near 1,000 hPa, and the Earth's field near 50 µT: in tesla, gauss or nanotesla it is far from that."""
    size = max(
        float(np.median(np.abs(values) if kind == "pressure" else np.linalg.norm(values, axis=1))), 1e-9
    )
    if kind == "pressure":
        return 10.0 ** round(np.log10(1000 / size))
    return 1e6 if size < 1e-3 else 100.0 if size < 3 else 1e-3 if size > 2e4 else 1.0
