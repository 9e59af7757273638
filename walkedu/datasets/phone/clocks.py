"""From a column of time stamps to trustworthy seconds."""

import numpy as np
import pandas as pd

from walkedu.datasets.phone.headings import UNITS
from walkedu.datasets.phone.tables import as_floats
from walkedu.errors import DataError
from walkedu.validation import Array, Indices

MAX_SPAN_S = 72 * 3600
GAP_S = 1.0
ASK_FOR_RATE = "Give the sampling rate: --rate HZ on the command line, or rate_hz= in Python."


class UnusableClock(DataError):
    """The stamps say too little, so a rate from the user can stand in for them."""


def _clock_readings(column: pd.Series) -> Array:
    text = column.astype(str).str.strip()
    moments = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
    if moments.notna().mean() > 0.5:
        return (
            (moments - moments.dropna().iloc[0])
            .dt.total_seconds()
            .to_numpy(dtype=np.float64, na_value=np.nan)
        )
    # Any other date is ambiguous (01/02/2024) and not needed: the time of day will do.
    parts = text.str.extract(r"(?:(\d+):)?(\d+):(\d\d)(?:[.,:](\d+))?\s*(?:[AaPp][Mm])?$")
    whole = parts[[0, 1, 2]].astype(float).fillna({0: 0}).to_numpy() @ [3600, 60, 1]
    seconds = whole + ("0." + parts[3].fillna("0")).astype(float).to_numpy()
    known = np.isfinite(seconds)
    seconds[known] = np.unwrap(seconds[known], period=86_400)  # past midnight
    return seconds


def to_seconds(column: pd.Series, unit: str, name: str) -> tuple[Array, str]:
    """Seconds, NaN where a cell holds no time, and the unit that was found."""
    is_clock = (
        pd.api.types.is_datetime64_any_dtype(column)
        or column.dropna().head(50).astype(str).str.contains(":").mean() > 0.5
    )
    if is_clock:
        return _clock_readings(column), "clock time"
    stamps = as_floats(column)
    if UNITS.get(unit, ("",))[0] != "time":
        steps = np.diff(stamps[np.isfinite(stamps)])
        usual = np.median(steps[steps > 0]) if (steps > 0).any() else 1
        if usual == 1:
            raise UnusableClock(
                f"The times in {name} rise by 1 or not at all, so they are row numbers or were rounded. {ASK_FOR_RATE}"
            )
        unit = (
            "s" if usual < 1 else "ms" if usual < 1e3 else "μs" if usual < 1e6 else "ns"
        )  # one choice gives 1-1000 Hz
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
    steps = np.diff(np.unique(time_s))
    steps = steps[steps <= 5 * np.quantile(steps, 0.9, method="lower")] if len(steps) else steps
    return float(1 / steps.mean()) if len(steps) else 0.0
