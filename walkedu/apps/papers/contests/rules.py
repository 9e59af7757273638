"""What a contest is, and the job that plays one entry once.

A person is named with their data set, as "hapt 7". After a comma may follow a group, such as where the
phone was carried, which is then also scored by itself.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from walkedu import datasets, evaluation
from walkedu.apps.papers.experiments.trials import HAPT, WISDM, at_most, keras_turn, real_recordings
from walkedu.apps.papers.scores import Score
from walkedu.recording import Recording

MOTIONSENSE = "motionsense"
_TINY_ROWS = 240

Fold = tuple[str, ...]


def people(data: str, *folds: Iterable[Any]) -> tuple[Fold, ...]:
    return tuple(tuple(f"{data} {walker}" for walker in fold) for fold in folds)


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


def recordings(*sets: str) -> list[Recording]:
    return [replace(r, walker=f"{data} {r.walker}") for data in sets for r in real_recordings(data)]


@dataclass(frozen=True)
class Trial:
    """What a method is given. ``train`` is ``Windows`` or ``Pieces``, and ``test`` the data without labels."""

    train: Any
    test: Any
    setting: Any
    seed: int
    tiny: bool

    def epochs(self, wanted: int) -> int:
        return min(wanted, 1) if self.tiny else wanted

    def balanced(self, per_class: int | None = None) -> "Trial":
        """Equally many training rows of each class, drawn by the seed."""
        rarest = int(np.unique(self.train.labels, return_counts=True)[1].min())
        rows = evaluation.balance(self.train.labels, min(per_class or rarest, rarest), seed=self.seed)
        return replace(self, train=self.train[rows])

    def answer(self, model: Any) -> Any:
        return model.fit(self.train.data, self.train.labels).predict(self.test)


@dataclass(frozen=True)
class Entry:
    """One method in a contest.

    Attributes
    ----------
    cut : gives everybody's examples. It may learn nothing.
    method : gives a label for each test row; or such labels for each of several named groups
    settings : the values of its one tuned setting, which is called ``tunes``
    like : the entry whose tuned setting it borrows, being the same method with one thing changed
    deal : "people" holds the scored people out. "windows" trains on four fifths of their rows, as several
        papers do, and "copies" oversamples before that. Both are leaks, played to measure them.
    seeds : with fewer than three, the entry is scored but never compared
    """

    name: str
    cut: Callable[[], Any]
    method: Callable[[Trial], Any]
    tunes: str = ""
    settings: Sequence[Any] = (None,)
    like: str = ""
    deal: str = "people"
    seeds: int = 3
    also_needs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Contest:
    """Settings are chosen by the first of ``scores``, on the ``judges``, without anyone who is ``scored``."""

    data: tuple[str, ...]
    scores: Sequence[Score]
    judges: Sequence[Fold]
    scored: Sequence[Fold]
    entries: Sequence[Entry]

    @property
    def needs(self) -> list[str]:
        return [*self.data, *(data for entry in self.entries for data in entry.also_needs)]

    def playable(self, absent: Sequence[str], tiny: bool) -> "Contest":
        """Without the entries that need an ``absent`` set. If ``tiny``, each is played just once."""
        entries = [entry for entry in self.entries if not set(entry.also_needs) & set(absent)]
        once = [replace(entry, settings=entry.settings[:1], seeds=1) for entry in entries]
        return replace(self, entries=once if tiny else entries)

    def folds(self, entry: Entry) -> Sequence[Fold]:
        return self.scored if entry.deal == "people" else [sum(self.scored, ())]


def contests_of(paper: str) -> dict[str, Contest]:
    return import_module(f"walkedu.apps.papers.contests.{paper}").CONTESTS


def divided(examples: Any, tested: Fold, barred: Fold, deal: str, seed: int) -> tuple[Any, Any]:
    """The training and the test examples. The ``barred`` are in neither."""
    if deal == "copies":
        examples = examples[evaluation.oversample(examples.labels, seed=seed)]
    person = np.char.partition(examples.walkers, ", ")[:, 0]
    is_test = np.isin(person, tested)
    if deal != "people":
        is_test &= np.random.default_rng(seed).random(len(person)) < 0.2
    return examples[~is_test & ~np.isin(person, barred)], examples[is_test]


@lru_cache(2)
def _examples(cut: Callable[[], Any]) -> Any:
    return cut()


def play(
    paper: str, contest: str, name: str, setting: Any, seed: int, tested: Fold, tiny: bool
) -> pd.DataFrame:
    """One entry's answers for the people ``tested``."""
    rules = contests_of(paper)[contest]
    (entry,) = (entry for entry in rules.entries if entry.name == name)
    barred = sum(rules.scored, ()) if tested in rules.judges else ()
    train, test = divided(_examples(entry.cut), tested, barred, entry.deal, seed)
    if tiny:
        train, test = (part[at_most(np.arange(len(part)), _TINY_ROWS)] for part in (train, test))
    with keras_turn():
        called = entry.method(Trial(train, test.data, setting, seed, tiny))
    person, _, place = np.char.partition(test.walkers, ", ").T
    groups = called.items() if isinstance(called, dict) else [(place, called)]
    return pd.concat(
        pd.DataFrame({"walker": person, "group": group, "truth": test.labels, "called": labels})
        for group, labels in groups
    )
