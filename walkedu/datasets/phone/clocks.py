"""From a column of time stamps to trustworthy seconds."""

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from walkedu.datasets.phone.headings import UNITS
from walkedu.datasets.phone.tables import as_floats
from walkedu.errors import DataError
from walkedu.validation import Array, Indices

MAX_SPAN_S = 72 * 3600
GAP_S = 1.0
ASK_FOR_RATE = "Give the sampling rate: --rate HZ on the command line, or rate_hz= in Python."
SAY_THE_UNIT = "If that is wrong, name the unit: --unit on the command line, or unit= in Python."
_TIME_UNITS = ("s", "ms", "μs", "ns", "min", "days", "h")  # the likelier first
_ZONE_NAME = r"\s*(?:\[[^\]]*\]|\([^)]*\))$|\s+(?![AP]M)[A-Z]{3,5}$|\s*(?:UTC|GMT)(?=[+-])"
_DATE = r"^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T_,]+"
_TIME_OF_DAY = r"(?:([0-9]{1,3})[:-])?([0-9]{1,4})[:-]([0-9]{1,2})(?![0-9])(?:([.,:_])([0-9]{1,9}))?"


class UnusableClock(DataError):
    """The stamps say too little, so a rate from the user can stand in for them."""


def _clock_readings(column: pd.Series) -> Array:
    text = column.astype(str).str.slice(0, 80).str.strip()
    if text.head(50).str.contains(_ZONE_NAME).any():
        text = text.str.replace(_ZONE_NAME, "", regex=True)
    if (
        pd.to_datetime(text.head(500), format="ISO8601", errors="coerce", utc=True).notna().sum()
        > column.head(500).notna().sum() / 2
    ):
        moments = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True).dt.as_unit("us")
        return (moments - moments.dropna().iloc[0]).dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
    # Any other date is ambiguous (01/02/2024) and not needed: the time of day will do.
    parts = text.str.replace(_DATE, "", regex=True).str.extract(_TIME_OF_DAY)
    hours, minutes, whole = parts[[0, 1, 2]].astype(float).to_numpy().T
    digits = parts[4].fillna("0")
    is_ms = (parts[3].isin([":", "_"]) & (digits.str.len() < 3)).to_numpy()  # 10:00:00:40 is 40 ms
    fraction = np.where(is_ms, digits.astype(float) / 1000, ("0." + digits).astype(float))
    seconds = 3600 * np.nan_to_num(hours) + 60 * minutes + whole + fraction
    known = np.isfinite(seconds)
    steps = np.diff(seconds[known], prepend=seconds[known][:1])
    turn = 3600 if np.isnan(hours).all() else 43_200  # past the hour, noon or midnight
    wraps = (steps < -turn / 2) & (steps % turn < turn / 12)
    seconds[known] += np.cumsum(np.where(wraps, steps % turn - steps, 0))
    return seconds


def _unit_by_rate(stamps: Array, named: str, name: str, warnings: list[str]) -> str:
    steps = np.diff(stamps[:100_000])
    if not (rises := steps[steps > 1e-12]).size:
        raise UnusableClock(
            f"The times in {name} do not rise, so they were rounded or are no times. {ASK_FOR_RATE}"
        )
    usual = np.median(rises)
    rates = {unit: np.mean(steps != 0) ** -1 / usual / UNITS[unit][1] for unit in _TIME_UNITS}
    if named:
        likely = [unit for unit in _TIME_UNITS[:4] if 15 < rates[unit] < 500]
        if likely and not 0.2 < rates[named] < 5000:
            warnings.append(
                f"The times in {name} are headed {named}, but only {likely[0]} give a believable rate, and were taken. {SAY_THE_UNIT}"
            )
            return likely[0]
        return named
    if since_1970 := [
        unit
        for unit in _TIME_UNITS[:4]
        if 1e9 < stamps[0] * UNITS[unit][1] < 2.5e9 and 0.2 < rates[unit] < 5000
    ]:
        return since_1970[0]
    if usual == 1 and (steps != 0).mean() > 0.2:
        raise UnusableClock(
            f"The times in {name} rise by 1, so they are row numbers or were rounded. {ASK_FOR_RATE} If they are milliseconds, pass --unit ms."
        )
    believable = [unit for unit in _TIME_UNITS if 9.5 < rates[unit] < 1050]
    if len(believable) > 1:
        first, second = believable[:2]
        warnings.append(
            f"The times in {name} were taken as {first} ({rates[first]:.0f} Hz), but could be {second} ({rates[second]:.0f} Hz). {SAY_THE_UNIT}"
        )
    return (
        believable[0]
        if believable
        else "s"
        if usual <= 1
        else "ms"
        if usual < 1e3
        else "μs"
        if usual < 1e6
        else "ns"
    )


def to_seconds(
    column: pd.Series, unit: str, name: str, warnings: list[str] | None = None, *, sure: bool = False
) -> tuple[Array, str]:
    """Seconds, NaN where a cell holds no time, and the unit that was found. Unless ``sure``, the rate checks ``unit``."""
    is_clock = pd.api.types.is_datetime64_any_dtype(column) or (
        not pd.api.types.is_numeric_dtype(column)
        and column.dropna().head(50).astype(str).str.contains(r"\d[:-]\d\d?[:.-]|\d:\d").mean() > 0.5
    )
    if is_clock:
        return _clock_readings(column), "clock time"
    stamps, unit = as_floats(column), unit * (unit in _TIME_UNITS)
    if not (sure and unit):
        unit = _unit_by_rate(stamps[np.isfinite(stamps)], unit, name, [] if warnings is None else warnings)
    return stamps * UNITS[unit][1], unit


def check_rounding(time_s: Array, values: Array, name: str) -> None:
    changed = np.r_[True, np.diff(values, axis=0).any(axis=1)]
    stamps = time_s[changed]
    repeats = np.diff(np.r_[0, np.flatnonzero(np.diff(stamps)) + 1, len(stamps)])
    if repeats[repeats >= 5].sum() > 0.05 * len(stamps):
        raise UnusableClock(
            f"The times in {name} were rounded, probably by a spreadsheet: up to {repeats.max()} different samples "
            f"share one time. Use the app's own file. {ASK_FOR_RATE.replace('Give', 'Or give')}"
        )


def spread_shared(time_s: Array, values: Array) -> Array | None:
    """Times of their own for different samples that share a stamp, as after rounding or over Bluetooth.

    None if few do, or if the stamps are too coarse or too few to tell the rate.
    """
    steps = np.diff(time_s)
    if (
        np.mean(steps == 0) < 0.05
        or np.mean(steps[np.diff(values, axis=0).any(axis=1)] == 0) < 0.05
        or np.sum(steps > 0) < 5
    ):
        return None
    tick_s = np.quantile(steps[steps > 0], 0.75)
    if not 0.008 < tick_s < 1.001 or (steps < -0.1).any():
        return None
    runs = np.split(time_s, np.flatnonzero(steps > max(3.5 * tick_s * (tick_s < 0.5), 1.5 * tick_s)) + 1)
    longest = max(runs, key=len)
    if len(ticks := np.flatnonzero(np.diff(longest))) < 4:
        return None
    interval_s = (longest[ticks[-1]] - longest[ticks[0]]) / (ticks[-1] - ticks[0])
    if interval_s <= 0:
        return None
    width = max(1, round(max(2, 4 * tick_s) / interval_s))
    evens = [np.arange(len(run)) * interval_s for run in runs]
    return np.concatenate(
        [
            even + uniform_filter1d(run - run[0] - even, min(width, len(run))) + run[0]
            for run, even in zip(runs, evens, strict=True)
        ]
    )


def trusted_rows(time_s: Array, name: str, warnings: list[str]) -> Indices:
    """The rows in time order, without lone wild stamps. A restart or an absurd span is refused."""
    rows = np.arange(len(time_s))
    if len(time_s) > 5:
        steps = np.diff(time_s)
        wild = np.zeros(len(time_s), dtype=bool)
        wild[1:-1] = (np.minimum(np.abs(steps[:-1]), np.abs(steps[1:])) > GAP_S) & (
            steps[:-1] * steps[1:] < 0
        )
        wild[[0, -1]] = np.abs(steps[[0, -1]]) > 600
        if wild.any():
            warnings.append(f"Dropped {wild.sum()} sample(s) of {name} with a wild time stamp.")
        rows = rows[~wild]
    kept = time_s[rows]
    steps = np.diff(kept)
    # Samples that arrive a hair out of order are normal. A jump back, or a return to the start, is not.
    restarts = np.flatnonzero(
        (steps < -0.1) | ((steps < 0) & (kept[1:] <= kept[0]) & (np.arange(len(steps)) > 0))
    )
    if len(restarts):
        at = restarts[0]
        raise DataError(
            f"The clock of {name} restarts after sample {at + 1}, going back by {-steps[at]:g} s. "
            "It seems to hold two recordings: split it there, and read each part."
        )
    span_s, empty_s = np.ptp(kept), steps[steps > 60].sum()
    if span_s > MAX_SPAN_S:
        raise DataError(
            f"{name} spans {span_s / 3600:.3g} hours, over the limit of {MAX_SPAN_S // 3600}. Look for wrong time stamps, or split it."
        )
    if empty_s > max(3600, span_s - empty_s):
        raise DataError(
            f"{name} has {empty_s / 3600:.1f} hours of gaps, more than it has data. Split it at the long gaps."
        )
    return rows[np.argsort(kept, kind="stable")]


def mean_rate_hz(time_s: Array) -> float:
    """Samples per second outside gaps. The median interval would turn 80 Hz in whole milliseconds into 83."""
    steps = np.diff(np.sort(time_s, kind="stable"))  # quick, as it is sorted already
    steps = steps[steps > 0]
    steps = steps[steps <= 5 * np.quantile(steps, 0.9, method="lower")] if len(steps) else steps
    return float(1 / steps.mean()) if len(steps) else 0.0
