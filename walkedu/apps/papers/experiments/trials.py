"""What the papers' jobs share: their data, one way to split it, and the table of answers that they return.

A job sets some people aside and follows its paper's protocol on the others. The one model that it
trains then answers both the paper's kind of test and the people set aside.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from walkedu import datasets
from walkedu.evaluation import folds, hold_out
from walkedu.recording import Recording, Windows
from walkedu.validation import Indices

HAPT, WISDM, SIMULATED = "hapt", "wisdm_watch", "simulated"
TRAINING, PAPER, UNSEEN, MEASURED = "training", "paper", "unseen", "measured"  # the kinds of answer

_ONE_NETWORK = threading.Lock()


@cache
def real_recordings(data: str) -> list[Recording]:
    return getattr(datasets, f"load_{data}")()


@dataclass(frozen=True)
class Split:
    """Who is set aside: one of ``count`` folds of people or, with no count, HAPT's official test people."""

    fold: int = 0
    count: int | None = None

    def known_and_unseen(self, walkers: NDArray[Any]) -> tuple[Indices, Indices]:
        if self.count is None:
            return hold_out(walkers, datasets.HAPT_TEST_WALKERS)
        return folds(walkers, walkers, self.count)[self.fold]

    def shuffled(self, labels: NDArray[Any], walkers: NDArray[Any], n_folds: int) -> dict[str, Indices]:
        """The known people's rows dealt into ``n_folds`` at random, of which one is the paper's test."""
        known, unseen = self.known_and_unseen(walkers)
        parts = folds(labels[known], walkers[known], n_folds, split="leaky")
        train, test = parts[self.fold % n_folds]
        return {TRAINING: known[train], PAPER: known[test], UNSEEN: unseen}


OFFICIAL = (Split(),)


def people_folds(count: int, used: int | None = None) -> tuple[Split, ...]:
    return tuple(Split(fold, count) for fold in range(used or count))


SPLITS = {HAPT: OFFICIAL, WISDM: people_folds(3), SIMULATED: people_folds(3, used=1)}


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


def dealt(
    windows: Windows,
    split: Split,
    training: int | None = None,
    testing: int | None = None,
    share: float = 1.0,
) -> tuple[Indices, Answers]:
    """A fifth of the known people's windows is the paper's test. The counts, or a ``share`` of the training rows, thin the sets."""
    sets = split.shuffled(windows.labels, windows.walkers, 5)
    training = training or round(share * len(sets[TRAINING]))
    sets = {kind: at_most(rows, training if kind == TRAINING else testing) for kind, rows in sets.items()}
    return sets[TRAINING], Answers(windows.labels, windows.walkers, sets)


@contextmanager
def keras_turn() -> Iterator[None]:
    """Keras has one global seed, so the threads of a Dask worker must take turns."""
    from walkedu.nets import keras

    with _ONE_NETWORK:
        try:
            yield
        finally:
            keras.backend.clear_session()
