"""The league: accuracy and time of four step counters on the same real people. It needs the `bench` extra.

Run: python benchmarks/pedometer_league.py. It rewrites data/league.csv, which the model card and lesson 14 show.
"""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from forest.oak.base import find_walking, preprocess_bout

from walkedu import league, pedometer, steps
from walkedu.bundled import bundled_folder
from walkedu.recording import Recording
from walkedu.validation import Array

# oak's defaults are for phones. Its paper (Straczkiewicz et al. 2023) has other settings for watches.
# Its range of cadences ends below jogging, so each is also tried with a wider one.
_DOCUMENTED: list[dict[str, Any]] = [
    {},
    {"alpha": 31.7, "beta": 1.4, "min_t": 6, "delta": 2},
    {"min_amp": 0.2, "delta": 2},
]
OAK_SETTINGS: list[dict[str, Any]] = [
    settings | wider for settings in _DOCUMENTED for wider in ({}, {"step_freq": (1.2, 3.2)})
]


def oak(r: Recording, **settings: Any) -> Array:
    """oak gives the steps in each second. They are spread evenly over it."""
    cadence = find_walking(preprocess_bout(r.time_s, *r.acc.T)[1], **settings)
    so_far = np.r_[0, np.cumsum(cadence)]
    due = np.arange(0.5, so_far[-1])
    second = np.searchsorted(so_far, due) - 1
    return second + (due - so_far[second]) / cadence[second]


def tune_oak() -> dict[bool, dict[str, Any]]:
    """The best settings for wrists (True) and for phones (False), on the people that ours was tuned on."""
    counters = {str(k): partial(oak, **settings) for k, settings in enumerate(OAK_SETTINGS)}
    table, best = league.table(league.score(counters, league.tuning_people())), {}
    table = table[~table.index.str.contains("no gravity")]
    is_kept = table.index.str.startswith("kept")
    table[is_kept] = 100 * (1 - table[is_kept])
    for on_wrist in (True, False):
        rows = table[table.index.str.contains("wrist") == on_wrist]
        best[on_wrist] = OAK_SETTINGS[int(rows.groupby(rows.index.str[:4]).mean().sum().idxmin())]
        print("oak on", "wrists:" if on_wrist else "phones:", best[on_wrist] or "its defaults")
    return best


def timed(name: str, count: Callable[[Recording], Array], r: Recording) -> Array:
    began, steps_s = time.perf_counter(), count(r)
    if r.has_gravity:  # the only recordings that all four take on
        seconds[name] += time.perf_counter() - began
        hours[name] += r.duration_s / 3600
    return steps_s


if __name__ == "__main__":
    seconds: dict[str, float] = defaultdict(float)
    hours: dict[str, float] = defaultdict(float)
    chosen = tune_oak()
    counters: dict[str, Callable[[Recording], Array]] = {
        league.OURS: league.held_out_steps,
        "rules": lambda r: pedometer.count_steps_by_rules(r).steps_s,
        "oak": lambda r: oak(r, **chosen[r.position == "wrist"]),
        "plain peaks": lambda r: steps.peak_valley_steps(r.acc, r.rate_hz) / r.rate_hz,
    }
    lines = league.score(
        {name: partial(timed, name, count) for name, count in counters.items()}, league.scored_people()
    )
    lines.round(4).to_csv(bundled_folder("data") / "league.csv", index=False, lineterminator="\n")
    print(league.table(lines).round(2).to_string())
    for name in counters:
        print(
            f"{name:12} {seconds[name] / hours[name]:.2f} s an hour, {seconds['oak'] / seconds[name]:.1f} times as fast as oak"
        )
