"""The data sets, and who in each is trained on, tuned on and scored.

In a contest, a person is named with their data set, as "hapt 7". After a comma may follow a group, such as
where the phone was carried, which is then also scored by itself.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from numpy.typing import NDArray

from walkedu import datasets
from walkedu.apps.papers.engine.answers import PAPER, TRAINING, UNSEEN, Answers, at_most
from walkedu.evaluation import folds, hold_out
from walkedu.recording import Recording, Windows
from walkedu.validation import Indices

HAPT = "hapt"
WISDM = "wisdm_watch"
MOTIONSENSE = "motionsense"
SIMULATED = "simulated"

Fold = tuple[str, ...]


@cache
def real_recordings(data: str) -> list[Recording]:
    return getattr(datasets, f"load_{data}")()


def recordings(*sets: str) -> list[Recording]:
    """With each walker named after their set, so that sets can be mixed."""
    return [replace(r, walker=f"{data} {r.walker}") for data in sets for r in real_recordings(data)]


def people(data: str, *folds: Iterable[Any]) -> tuple[Fold, ...]:
    def named(fold: Iterable[Any]) -> Fold:
        return tuple(f"{data} {walker}" for walker in fold)

    return tuple(map(named, folds))


# For each set: the folds that judge the settings, and the folds that are scored. Nobody is in both.
JUDGES = {
    HAPT: people(HAPT, (1, 6, 11, 16, 21, 25, 28)),
    WISDM: people(WISDM, (1600, 1603)),
    MOTIONSENSE: people(MOTIONSENSE, (1, 5), (2, 7), (4, 8)),
}
SCORED = {
    HAPT: people(HAPT, datasets.HAPT_TEST_WALKERS),
    WISDM: people(WISDM, (1606, 1608, 1610), (1607, 1609, 1611)),
    MOTIONSENSE: people(MOTIONSENSE, (10, 16, 20), (13, 17, 22), (14, 19, 23)),
}


@dataclass(frozen=True)
class Split:
    """Who a table sets aside: one of ``count`` folds of people or, with no count, HAPT's official test people.

    The paper's protocol is followed on the others. The one model that is trained then answers both the
    paper's kind of test and the people set aside.
    """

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


def people_folds(count: int, used: int | None = None) -> tuple[Split, ...]:
    return tuple(Split(fold, count) for fold in range(used or count))


OFFICIAL = (Split(),)
SPLITS = {HAPT: OFFICIAL, WISDM: people_folds(3), SIMULATED: people_folds(3, used=1)}


def dealt(
    windows: Windows,
    split: Split,
    training: int | None = None,
    testing: int | None = None,
    share: float = 1.0,
) -> tuple[Indices, Answers]:
    """A fifth of the known people's windows is the paper's test.

    The counts, or a ``share`` of the training rows, thin the sets.
    """
    sets = split.shuffled(windows.labels, windows.walkers, 5)
    training = training or round(share * len(sets[TRAINING]))
    sets = {kind: at_most(rows, training if kind == TRAINING else testing) for kind, rows in sets.items()}
    return sets[TRAINING], Answers(windows.labels, windows.walkers, sets)
