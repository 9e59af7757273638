"""Scores over several seeds, with intervals over people, and the paired difference of every two methods."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from walkedu.apps.papers.scores import Estimate, Score
from walkedu.validation import Array

NO_DIFFERENCE = "no difference shown"
_FEWEST_SEEDS = 3


def verdict(difference: Estimate) -> str:
    return "ahead" if difference.low > 0 else "behind" if difference.high < 0 else NO_DIFFERENCE


def compare(
    scores: Sequence[Score], answers: Mapping[str, Sequence[pd.DataFrame]]
) -> Iterator[dict[str, Any]]:
    """``answers`` has for each method one table a seed, of walker, truth and called, all on the same people.

    Methods are paired by the first of ``scores``, and only if both have three seeds.
    """
    people = {frozenset(table["walker"]) for tables in answers.values() for table in tables}
    for score in scores:
        common = {"measure": score.name, "people": min(map(len, people))}
        redrawn = {
            method: np.array([score.redrawn(table, "called") for table in tables])
            for method, tables in answers.items()
        }
        for method, by_seed in redrawn.items():
            yield {**common, "method": method, "against": "", **_figures(by_seed), "verdict": ""}
        compared = [method for method, by_seed in redrawn.items() if len(by_seed) >= _FEWEST_SEEDS]
        for method, rival in combinations(compared, 2) if score is scores[0] and len(people) == 1 else ():
            gains = redrawn[method] - redrawn[rival]
            called = verdict(Estimate.of(gains.mean(axis=0)))
            yield {**common, "method": method, "against": rival, **_figures(gains), "verdict": called}


def _figures(by_seed: Array) -> dict[str, Any]:
    seeds = " ".join(f"{value:.2f}" for value in by_seed[:, 0])
    return {**Estimate.of(by_seed.mean(axis=0))._asdict(), "seeds": seeds}
