"""From a column of time stamps to trustworthy seconds."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.ndimage import uniform_filter1d

from walkedu.datasets.phone.headings import UNITS
from walkedu.datasets.phone.tables import as_floats
from walkedu.errors import DataError
from walkedu.validation import Array, Indices

MAX_SPAN_S = 72 * 3600
GAP_S = 1.0  # a longer time without a sample is a gap
ASK_FOR_RATE = "Give the sampling rate: --rate HZ on the command line, or rate_hz= in Python."
SAY_THE_UNIT = "If that is wrong, name the unit: --unit on the command line, or unit= in Python."
_TIME_UNITS = ("s", "ms", "μs", "ns", "min", "days", "h")  # the likelier first
_FINE_UNITS = _TIME_UNITS[:4]
_OUT_OF_ORDER_S = 0.1  # a sample may arrive this much out of order
_ZONE_NAME = r"\s*(?:\[[^\]]*\]|\([^)]*\))$|\s+(?![AP]M)[A-Z]{3,5}$|\s*(?:UTC|GMT)(?=[+-])"
_DATE = r"^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}[ T_,]+"
# Hours (if any), minutes, seconds, and then perhaps a mark and the digits of a fraction.
_TIME_OF_DAY = r"(?:([0-9]{1,3})[:-])?([0-9]{1,4})[:-]([0-9]{1,2})(?![0-9])(?:([.,:_])([0-9]{1,9}))?"


class UnusableClock(DataError):
    """The stamps say too little, so a rate from the user can stand in for them."""


def _iso_moments(text: pd.Series) -> pd.Series:
    return pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)


def _clock_readings(column: pd.Series) -> Array:
    """Seconds from cells that are written as a clock shows them, perhaps with a date."""
    text = column.astype(str).str.slice(0, 80).str.strip()
    if text.head(50).str.contains(_ZONE_NAME).any():
        text = text.str.replace(_ZONE_NAME, "", regex=True)

    filled_cells = column.head(500).notna().sum()
    iso_cells = _iso_moments(text.head(500)).notna().sum()
    if iso_cells > filled_cells / 2:
        moments = _iso_moments(text).dt.as_unit("us")
        elapsed = moments - moments.dropna().iloc[0]
        return elapsed.dt.total_seconds().to_numpy(np.float64, na_value=np.nan)
    # Any other date is ambiguous (01/02/2024) and not needed: the time of day will do.
    return _times_of_day(text.str.replace(_DATE, "", regex=True))


def _times_of_day(text: pd.Series) -> Array:
    """Seconds from cells such as 12:59:55.040 or 59:55.040."""
    parts = text.str.extract(_TIME_OF_DAY)
    hours, minutes, whole_seconds = parts[[0, 1, 2]].astype(float).to_numpy().T
    marks = parts[3]
    digits = parts[4].fillna("0")
    is_ms = (marks.isin([":", "_"]) & (digits.str.len() < 3)).to_numpy()  # 10:00:00:40 is 40 ms
    fraction = np.where(is_ms, digits.astype(float) / 1000, ("0." + digits).astype(float))
    seconds = 3600 * np.nan_to_num(hours) + 60 * minutes + whole_seconds + fraction

    # The clock starts again at noon or midnight; without hours, at each full hour.
    period_s = 3600 if np.isnan(hours).all() else 12 * 3600
    known = np.isfinite(seconds)
    intervals_s = np.diff(seconds[known], prepend=seconds[known][:1])
    forwards_s = intervals_s % period_s
    starts_again = (intervals_s < -period_s / 2) & (forwards_s < period_s / 12)
    seconds[known] += np.cumsum(np.where(starts_again, forwards_s - intervals_s, 0))
    return seconds


def _seconds_in(unit: str) -> float:
    return UNITS[unit][1]


def _is_possible(rate_hz: float) -> bool:
    """Whether any sensor has this rate, from a slow barometer to a fast logger."""
    return 0.2 < rate_hz < 5000


def _checked_unit(named: str, rates_hz: dict[str, float], name: str, warnings: list[str]) -> str:
    """The heading's unit, unless it gives an impossible rate and another gives a usual one."""
    likely = [unit for unit in _FINE_UNITS if 15 < rates_hz[unit] < 500]
    if not likely or _is_possible(rates_hz[named]):
        return named
    warnings.append(
        f"The times in {name} are headed {named}, but only {likely[0]} give a believable rate, "
        f"and were taken. {SAY_THE_UNIT}"
    )
    return likely[0]


def _unit_by_size(usual_rise: float) -> str:
    """The last resort: the largest unit in which samples are at most a second apart."""
    if usual_rise <= 1:
        return "s"
    if usual_rise < 1e3:
        return "ms"
    if usual_rise < 1e6:
        return "μs"
    return "ns"


def _unit_by_rate(stamps: Array, named: str, name: str, warnings: list[str]) -> str:
    """The unit in which ``stamps`` give a believable sampling rate. ``named`` is the heading's, or ""."""
    intervals = np.diff(stamps[:100_000])
    rises = intervals[intervals > 1e-12]
    if not rises.size:
        raise UnusableClock(
            f"The times in {name} do not rise, so they were rounded or are no times. {ASK_FOR_RATE}"
        )
    usual_rise = np.median(rises)
    changing_share = np.mean(intervals != 0)
    rows_per_stamp = changing_share**-1
    rates_hz = {unit: rows_per_stamp / usual_rise / _seconds_in(unit) for unit in _TIME_UNITS}
    if named:
        return _checked_unit(named, rates_hz, name, warnings)

    for unit in _FINE_UNITS:
        is_since_1970 = 1e9 < stamps[0] * _seconds_in(unit) < 2.5e9  # the years 2001 to 2049
        if is_since_1970 and _is_possible(rates_hz[unit]):
            return unit
    if usual_rise == 1 and changing_share > 0.2:
        raise UnusableClock(
            f"The times in {name} rise by 1, so they are row numbers or were rounded. {ASK_FOR_RATE} "
            "If they are milliseconds, pass --unit ms."
        )

    believable = [unit for unit in _TIME_UNITS if 9.5 < rates_hz[unit] < 1050]
    if len(believable) > 1:
        first, second = believable[:2]
        warnings.append(
            f"The times in {name} were taken as {first} ({rates_hz[first]:.0f} Hz), "
            f"but could be {second} ({rates_hz[second]:.0f} Hz). {SAY_THE_UNIT}"
        )
    return believable[0] if believable else _unit_by_size(float(usual_rise))


def _is_clock_time(column: pd.Series) -> bool:
    """Whether the cells are like 12:59:55, and not plain numbers."""
    if pd.api.types.is_datetime64_any_dtype(column):
        return True
    if pd.api.types.is_numeric_dtype(column):
        return False
    first_cells = column.dropna().head(50).astype(str)
    return first_cells.str.contains(r"\d[:-]\d\d?[:.-]|\d:\d").mean() > 0.5


def to_seconds(
    column: pd.Series, unit: str, name: str, warnings: list[str] | None = None, *, sure: bool = False
) -> tuple[Array, str]:
    """Seconds, NaN where a cell holds no time, and the unit that was found.

    Unless ``sure``, the sampling rate checks ``unit``.
    """
    if _is_clock_time(column):
        return _clock_readings(column), "clock time"
    stamps = as_floats(column)
    if unit not in _TIME_UNITS:
        unit = ""
    if not (sure and unit):
        unit = _unit_by_rate(stamps[np.isfinite(stamps)], unit, name, [] if warnings is None else warnings)
    return stamps * _seconds_in(unit), unit


def check_rounding(time_s: Array, values: Array, name: str) -> None:
    """Refuse a clock on which many different samples share each time."""
    changed = np.r_[True, np.diff(values, axis=0).any(axis=1)]
    stamps = time_s[changed]
    edges = np.r_[0, np.flatnonzero(np.diff(stamps)) + 1, len(stamps)]  # of the runs of equal stamps
    run_lengths = np.diff(edges)
    in_long_runs = run_lengths[run_lengths >= 5].sum()
    if in_long_runs > 0.05 * len(stamps):
        raise UnusableClock(
            f"The times in {name} were rounded, probably by a spreadsheet: "
            f"up to {run_lengths.max()} different samples share one time. "
            f"Use the app's own file. {ASK_FOR_RATE.replace('Give', 'Or give')}"
        )


def _often_share_a_stamp(intervals_s: Array, values: Array) -> bool:
    """Whether one sample in twenty or more has the stamp of the sample before it, although they differ."""
    if np.mean(intervals_s == 0) < 0.05:
        return False
    changed = np.diff(values, axis=0).any(axis=1)
    are_only_repeats = np.mean(intervals_s[changed] == 0) < 0.05
    return not are_only_repeats


def _spread_run(run_s: Array, interval_s: float, width: int) -> Array:
    """Even times, which follow the slow drift of the stamps over ``width`` samples."""
    even_s = np.arange(len(run_s)) * interval_s
    drift_s = uniform_filter1d(run_s - run_s[0] - even_s, min(width, len(run_s)))
    return even_s + drift_s + run_s[0]


def spread_shared(time_s: Array, values: Array) -> Array | None:
    """Times of their own for different samples that share a stamp, as after rounding or over Bluetooth.

    None if few do, or if the stamps are too coarse or too few to tell the rate.
    """
    intervals_s = np.diff(time_s)
    if not _often_share_a_stamp(intervals_s, values) or np.sum(intervals_s > 0) < 5:
        return None
    tick_s = np.quantile(intervals_s[intervals_s > 0], 0.75)  # from one stamp to the next different one
    if not 0.008 < tick_s < 1.001 or (intervals_s < -_OUT_OF_ORDER_S).any():
        return None

    # Samples are not spread into a gap. A quick clock may miss a few ticks without one.
    gap_s = 3.5 * tick_s if tick_s < 0.5 else 1.5 * tick_s
    runs_s = np.split(time_s, np.flatnonzero(intervals_s > gap_s) + 1)

    # The longest run tells the true interval: its time, over its number of samples.
    longest_s = max(runs_s, key=len)
    ticks = np.flatnonzero(np.diff(longest_s))
    if len(ticks) < 4:
        return None
    interval_s = (longest_s[ticks[-1]] - longest_s[ticks[0]]) / (ticks[-1] - ticks[0])
    if interval_s <= 0:
        return None

    smoothing_s = max(2, 4 * tick_s)
    width = max(1, round(smoothing_s / interval_s))
    return np.concatenate([_spread_run(run_s, interval_s, width) for run_s in runs_s])


def _wild_stamps(time_s: Array) -> NDArray[np.bool_]:
    """Whether the clock jumps away to each stamp, and straight back."""
    intervals_s = np.diff(time_s)
    before_s = intervals_s[:-1]
    after_s = intervals_s[1:]
    is_far_from_both = np.minimum(np.abs(before_s), np.abs(after_s)) > GAP_S
    turns_back = before_s * after_s < 0

    wild = np.zeros(len(time_s), dtype=bool)
    wild[1:-1] = is_far_from_both & turns_back
    wild[[0, -1]] = np.abs(intervals_s[[0, -1]]) > 600  # the ends have one neighbour, so ask for more
    return wild


def _check_for_restarts(time_s: Array, intervals_s: Array, name: str) -> None:
    """Samples that arrive a hair out of order are normal. A jump back, or a return to the start, is not."""
    jumps_back = intervals_s < -_OUT_OF_ORDER_S
    returns_to_start = (intervals_s < 0) & (time_s[1:] <= time_s[0])
    returns_to_start[:1] = False  # the first two samples may be swapped like any others
    restarts = np.flatnonzero(jumps_back | returns_to_start)
    if len(restarts):
        first = restarts[0]
        raise DataError(
            f"The clock of {name} restarts after sample {first + 1}, going back by {-intervals_s[first]:g} s. "
            "It seems to hold two recordings: split it there, and read each part."
        )


def _check_span(time_s: Array, intervals_s: Array, name: str) -> None:
    """An even clock fills every gap, so a wrong stamp could ask for a huge array."""
    span_s = np.ptp(time_s)
    if span_s > MAX_SPAN_S:
        raise DataError(
            f"{name} spans {span_s / 3600:.3g} hours, over the limit of {MAX_SPAN_S // 3600}. "
            "Look for wrong time stamps, or split it."
        )
    empty_s = intervals_s[intervals_s > 60].sum()
    if empty_s > max(3600, span_s - empty_s):
        raise DataError(
            f"{name} has {empty_s / 3600:.1f} hours of gaps, more than it has data. Split it at the long gaps."
        )


def trusted_rows(time_s: Array, name: str, warnings: list[str]) -> Indices:
    """The rows in time order, without lone wild stamps. A restart or an absurd span is refused."""
    rows = np.arange(len(time_s))
    if len(time_s) > 5:
        wild = _wild_stamps(time_s)
        if wild.any():
            warnings.append(f"Dropped {wild.sum()} sample(s) of {name} with a wild time stamp.")
        rows = rows[~wild]
    kept_s = time_s[rows]
    intervals_s = np.diff(kept_s)
    _check_for_restarts(kept_s, intervals_s, name)
    _check_span(kept_s, intervals_s, name)
    return rows[np.argsort(kept_s, kind="stable")]


def mean_rate_hz(time_s: Array) -> float:
    """Samples per second outside gaps. The median interval would turn 80 Hz in whole milliseconds into 83."""
    intervals_s = np.diff(np.sort(time_s, kind="stable"))  # quick, as it is sorted already
    intervals_s = intervals_s[intervals_s > 0]
    if not len(intervals_s):
        return 0.0
    gap_s = 5 * np.quantile(intervals_s, 0.9, method="lower")
    return float(1 / intervals_s[intervals_s <= gap_s].mean())
