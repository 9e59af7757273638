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
_FASTEST_RAD_PER_S = 35  # a phone's gyroscope saturates here


def only(streams: list[Stream], *kinds: str) -> Stream | None:
    """The stream of the first of ``kinds`` that is there. Two of that kind are refused."""
    for kind in kinds:
        found = [stream for stream in streams if stream.kind == kind]
        if len(found) > 1:
            raise DataError(
                f"{described(found[0])} and {described(found[1])} hold the same sensor, "
                "so this may be several recordings. Pass one export at a time, or choose with --columns."
            )
        if found:
            return found[0]
    return None


def scaled(samples: Samples, factor: float) -> Samples:
    return samples if factor == 1 else replace(samples, values=samples.values * factor)


def gravity_factor(stream: Stream, samples: Samples) -> float | None:
    """The factor to m/s² of a stream of gravity alone. None if its size is that of gravity in no unit."""
    size = float(np.median(np.linalg.norm(samples.values[::10], axis=1)))
    found = physics.acceleration_unit(size or None)
    if found is None:
        return None
    _, factor = found
    if stream.factor and 0.8 < stream.factor / factor < 1.25:  # the heading agrees
        return stream.factor
    return factor


def _factor_despite_heading(stream: Stream, samples: Samples, headed: float, log: Log) -> float:
    """The heading's factor, ``headed``, unless the size of gravity clearly contradicts it."""
    rate_hz = max(1.0, samples.row_rate_hz)
    found = physics.acceleration_unit(physics.gravity_size(samples.values, rate_hz))
    if found is None or stream.kind == "linear":
        return headed
    unit, factor = found
    if 0.4 < headed / factor < 2.5:
        return headed
    # Movement without gravity can average about 1 m/s², so this case needs a second opinion.
    if unit == "g" and stream.unit == "m/s2" and gravity_in(samples.values, rate_hz) != "g":
        return headed
    log.warnings.append(
        f"By its size the acceleration is in {unit}, and not in {stream.unit}. {SAY_THE_UNIT}"
    )
    return factor


def _factor_by_gravity(stream: Stream, samples: Samples, usual: float | None, log: Log) -> float | None:
    """The factor that the size of gravity tells, or None if no gravity shows."""
    rate_hz = max(1.0, samples.row_rate_hz)
    found = physics.acceleration_unit(physics.gravity_size(samples.values, rate_hz))
    if found is not None:
        unit, factor = found
        may_hold_gravity = stream.kind != "linear" or (stream.hinted and not usual)
        if unit == "m/s²" or may_hold_gravity:
            if unit.startswith("counts"):
                log.warnings.append(f"By its size the acceleration is in {unit}. {SAY_THE_UNIT}")
            elif factor != 1:
                log.notes.append(f"By its size the acceleration is in {unit}.")
            return factor
    # This looser test also finds gravity in a sensor that spins.
    if gravity_in(samples.values, rate_hz) == "m/s²" and np.abs(samples.values).max() < 400:
        return 1.0
    return None


def acceleration_factor(stream: Stream, samples: Samples, usual: float | None, log: Log) -> float:
    """The factor to m/s².

    ``usual`` is the factor that its app, or the gravity beside it, suggests for values without gravity.
    """
    if stream.factor:
        return _factor_despite_heading(stream, samples, stream.factor, log)
    factor = _factor_by_gravity(stream, samples, usual, log) or usual
    if factor:
        return factor
    if stream.unit:
        raise DataError(
            f"{stream.origin} gives its acceleration in '{stream.unit[:40]}', an unknown unit. {_NAME_IT}."
        )
    if stream.stem.startswith("useracc"):  # Core Motion's name, and its unit
        return GRAVITY
    log.warnings.append(
        "The file names no unit of acceleration, and no gravity shows it, so m/s² was assumed. "
        f"It could be g. {SAY_THE_UNIT}"
    )
    return 1.0


def has_apples_sign(found: Survey, stream: Stream, gravity_in_g: bool, log: Log) -> bool:
    """Whether a phone that lies face up would read a negative z in this export."""
    if not found.app.name.startswith("Sensor Logger"):
        return found.app.apple_sign or (gravity_in_g and not stream.unit)  # Core Motion
    if "platform" not in found.settings and stream.kind != "total" and not gravity_in_g:
        log.warnings.append(
            "Metadata.csv is missing, so Android's sign was assumed. From an iPhone, up and down are swapped."
        )
    is_iphone = found.settings.get("platform") == "ios"
    is_standardised = found.settings.get("standardisation") == "true"
    return gravity_in_g or (is_iphone and not is_standardised)


def _is_too_fast(peak_rad_per_s: float, ratio: float | None, has_unit: bool) -> bool:
    """Whether a gyroscope reads too much to be in the unit that was taken."""
    if peak_rad_per_s > _FASTEST_RAD_PER_S:
        return True
    if ratio is None:  # without gravity, only the size can tell
        return peak_rad_per_s > 15 and not has_unit
    return ratio > 4 and peak_rad_per_s > 0.5  # the ratio of a sensor at rest is only noise


def gyroscope_factor(stream: Stream, gyr: Array, acc: Array | None, rate_hz: float, log: Log) -> float:
    """The factor to rad/s.

    ``acc`` is given if it holds gravity. On real recordings in rad/s, the turning ratio stays below about 2.
    """
    factor = stream.factor or 1.0
    some_rows = gyr[:: 1 + len(gyr) // 20_000]
    peak = float(np.quantile(np.abs(some_rows), 0.99))  # in the file's unit
    ratio = None
    if acc is not None and len(acc) > 3 * rate_hz:
        ratio = physics.turning_ratio(acc, gyr, rate_hz) * factor

    is_too_fast = _is_too_fast(peak * factor, ratio, has_unit=bool(stream.factor))
    degrees_would_not_help = factor != 1 or (ratio is not None and ratio > 300)
    if peak * factor > 2500 or (is_too_fast and degrees_would_not_help):
        raise DataError(
            f"{described(stream)} turns far faster than gravity does, so it may be in a chip's counts. "
            f"{_NAME_IT}."
        )
    if is_too_fast:
        said = "is headed rad/s" if stream.factor else "names no unit that we know"
        log.warnings.append(
            f"The gyroscope {said}. By its size and the turning of gravity it is in degrees per second, "
            f"and was converted. {SAY_THE_UNIT}"
        )
        return UNITS["°/s"][1]

    fits_only_unconverted = ratio is not None and ratio < 0.02 < ratio / factor / 10
    if factor != 1 and fits_only_unconverted and peak < 15:
        log.warnings.append(
            f"The gyroscope is headed {stream.unit}, but turns far slower than gravity does. "
            f"It may be in rad/s. {SAY_THE_UNIT}"
        )
    if not stream.factor and (ratio is None or ratio > 2):
        log.warnings.append(
            f"The gyroscope names no unit, so rad/s was assumed. It could be degrees per second. {SAY_THE_UNIT}"
        )
    return factor


def factor_by_size(kind: str, values: Array) -> float:
    """The factor to hPa or µT, since air is near 1,000 hPa and the Earth's field near 50 µT."""
    sizes = np.abs(values) if kind == "pressure" else np.linalg.norm(values, axis=1)
    size = max(float(np.median(sizes)), 1e-9)
    if kind == "pressure":
        return 10.0 ** round(np.log10(1000 / size))
    if size < 1e-3:  # tesla
        return 1e6
    if size < 3:  # gauss
        return 100.0
    if size > 2e4:  # nanotesla
        return 1e-3
    return 1.0
