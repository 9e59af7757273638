"""What a job returns: a table with a row for each example, and the columns walker, truth and one for each method."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from walkedu.validation import Indices

# The kinds of row, for a job that answers several tests at once.
TRAINING = "training"
PAPER = "paper"  # dealt as the paper deals its test set
UNSEEN = "unseen"  # of people who were set aside
MEASURED = "measured"  # no example, but a plain number such as a time


def at_most(rows: Indices, count: int | None) -> Indices:
    """A random ``count`` of ``rows``, in their order."""
    if count is None or len(rows) <= count:
        return rows
    return rows[np.sort(np.random.default_rng(0).choice(len(rows), count, replace=False))]


class Answers:
    """Gathers what each method says about the ``tests``, which map a kind of answer to its rows."""

    def __init__(self, labels: NDArray[Any], walkers: NDArray[Any], tests: dict[str, Indices]) -> None:
        self.rows = np.concatenate(list(tests.values()))
        kinds = np.repeat(list(tests), [len(rows) for rows in tests.values()])
        self._columns = {"test": kinds, "walker": walkers[self.rows], "truth": labels[self.rows]}
        self._measured: dict[str, float] = {}

    def add(self, method: str, predicted: NDArray[Any]) -> None:
        """``predicted`` has one label for each of ``rows``."""
        self._columns[method] = predicted

    def measure(self, name: str, value: float) -> None:
        """Keep a plain number, such as a time or a count."""
        self._measured[name] = value

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(self._columns).astype(str)
        if not self._measured:
            return table
        return pd.concat([table, pd.DataFrame([{"test": MEASURED, **self._measured}])], ignore_index=True)
