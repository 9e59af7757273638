"""A contest puts several methods to the same people, each tuned alike and trained with several seeds."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from walkedu import evaluation
from walkedu.apps.papers.engine.answers import at_most
from walkedu.apps.papers.engine.jobs import Job, JobStore, keras_turn
from walkedu.apps.papers.engine.people import Fold
from walkedu.apps.papers.engine.scores import Score, compare

_TINY_ROWS = 240
_FEWEST_PEOPLE = 3  # in a group that is scored by itself

Key = tuple[str, str]  # a contest and an entry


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
    deal : "people" holds the scored people out fold by fold, and "person" one at a time. The others are
        leaks, played to measure them. "windows" trains on a random four fifths of the scored people's rows,
        as several papers do, and "copies" oversamples before that. "blocks" trains on four fifths too, but
        tests far from any row that it has trained on.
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
        if tiny:
            entries = [replace(entry, settings=entry.settings[:1], seeds=1) for entry in entries]
        return replace(self, entries=entries)

    def folds(self, entry: Entry) -> Sequence[Fold]:
        everyone = sum(self.scored, ())
        if entry.deal == "person":
            return [(person,) for person in everyone]
        return self.scored if entry.deal == "people" else [everyone]


def contests_of(paper: str) -> dict[str, Contest]:
    return import_module(f"walkedu.apps.papers.{paper}").CONTESTS


def divided(examples: Any, tested: Fold, barred: Fold, deal: str, seed: int) -> tuple[Any, Any]:
    """The training and the test examples. The ``barred`` are in neither."""
    if deal == "copies":
        examples = examples[evaluation.oversample(examples.labels, seed=seed)]
    person = np.char.partition(examples.walkers, ", ")[:, 0]
    is_held_out = is_test = np.isin(person, tested)
    if deal in ("windows", "copies"):
        is_held_out = is_test = is_test & (np.random.default_rng(seed).random(len(person)) < 0.2)
    elif deal == "blocks":
        # One unbroken fifth is held out, and only its middle half is tested. The seed picks which.
        from_middle = np.abs(_place_in_activity(examples) - (0.3, 0.5, 0.7)[seed % 3])
        is_held_out = is_test & (from_middle < 0.1)
        is_test = is_test & (from_middle < 0.05)
    return examples[~is_held_out & ~np.isin(person, barred)], examples[is_test]


def _place_in_activity(examples: Any) -> NDArray[np.float64]:
    """How far each row is through its person's rows of its class, from 0 to 1."""
    activities = pd.Series(examples.starts).groupby([examples.walkers, examples.labels])
    return ((activities.cumcount() + 0.5) / activities.transform("size")).to_numpy()


@lru_cache(2)
def _examples(cut: Callable[[], Any]) -> Any:
    return cut()


def play(
    paper: str, contest: str, name: str, setting: Any, seed: int, tested: Fold, tiny: bool
) -> pd.DataFrame:
    """The job that gives one entry's answers for the people ``tested``."""
    rules = contests_of(paper)[contest]
    (entry,) = (entry for entry in rules.entries if entry.name == name)
    barred = sum(rules.scored, ()) if tested in rules.judges else ()
    train, test = divided(_examples(entry.cut), tested, barred, entry.deal, seed)
    if tiny:
        train = train[at_most(np.arange(len(train)), _TINY_ROWS)]
        test = test[at_most(np.arange(len(test)), _TINY_ROWS)]
    with keras_turn():
        called = entry.method(Trial(train, test.data, setting, seed, tiny))
    person, _, place = np.char.partition(test.walkers, ", ").T
    groups = called.items() if isinstance(called, dict) else [(place, called)]
    return pd.concat(
        pd.DataFrame({"walker": person, "group": group, "truth": test.labels, "called": labels})
        for group, labels in groups
    )


@dataclass(frozen=True)
class _Referee:
    """Tunes and plays all of one paper's contests together, so that the workers stay busy."""

    paper: str
    contests: Mapping[str, Contest]
    store: JobStore
    tiny: bool

    def entries(self) -> Iterator[tuple[Key, Contest, Entry]]:
        for name, contest in self.contests.items():
            for entry in contest.entries:
                yield (name, entry.name), contest, entry

    def tune(self) -> dict[Key, dict[Any, float]]:
        """Each setting's score on the judges, for the entries that have a choice."""
        runs: dict[tuple[Key, Any], list[Job]] = {}
        for key, contest, entry in self.entries():
            if len(entry.settings) > 1:
                runs |= {(key, value): self._jobs(key, value, 0, contest.judges) for value in entry.settings}
        tried: dict[Key, dict[Any, float]] = {key: {} for key, _, _ in self.entries()}
        for (key, setting), answers in self._pooled(runs, f"{self.paper}, tuning").items():
            score = self.contests[key[0]].scores[0]
            tried[key][setting] = score.estimate(answers, "called").value
        return tried

    def choose(self, tried: Mapping[Key, Mapping[Any, float]]) -> dict[Key, Any]:
        best = {}
        for key, _, entry in self.entries():
            best[key] = max(tried[key], key=tried[key].__getitem__, default=entry.settings[0])
        return {key: best[key[0], entry.like or entry.name] for key, _, entry in self.entries()}

    def finals(self, chosen: Mapping[Key, Any]) -> dict[Key, list[pd.DataFrame]]:
        """Each entry's answers for the scored people, seed by seed."""
        runs = {}
        for key, contest, entry in self.entries():
            for seed in range(entry.seeds):
                runs[key, seed] = self._jobs(key, chosen[key], seed, contest.folds(entry))
        answers = self._pooled(runs, self.paper)
        return {key: [answers[key, seed] for seed in range(entry.seeds)] for key, _, entry in self.entries()}

    def _jobs(self, key: Key, setting: Any, seed: int, folds: Sequence[Fold]) -> list[Job]:
        folds = folds[:1] if self.tiny else folds
        return [Job(play, (self.paper, *key, setting, seed, fold, self.tiny)) for fold in folds]

    def _pooled(self, runs: Mapping[Any, Sequence[Job]], label: str) -> dict[Any, pd.DataFrame]:
        finished = self.store.run((job for jobs in runs.values() for job in jobs), label)
        return {key: pd.concat(finished[job] for job in jobs) for key, jobs in runs.items()}


def judge(paper: str, contests: Mapping[str, Contest], store: JobStore, tiny: bool = False) -> pd.DataFrame:
    """One line for each score, and one for each pair of entries. This is what the CSV file holds."""
    referee = _Referee(paper, contests, store, tiny)
    tried = referee.tune()
    chosen = referee.choose(tried)
    finals = referee.finals(chosen)
    lines = []
    for name, contest in contests.items():
        entries = {entry.name: entry for entry in contest.entries}
        heading = {"paper": paper, "contest": name, "data": " + ".join(contest.data)}
        for line in _lines(contest, {method: finals[name, method] for method in entries}):
            if not line["against"]:
                key = name, line["method"]
                line |= _tuning(entries[line["method"]], chosen[key], tried[key])
            lines.append(heading | line)
    command = f"walkedu reproduce {paper} --verdicts" + (" --tiny" if tiny else "")
    return pd.DataFrame(lines).assign(command=command).round(2)


def _tuning(entry: Entry, setting: Any, tried: Mapping[Any, float]) -> dict[str, str]:
    name = f"as {entry.like}:" if entry.like else entry.tunes
    return {
        "setting": "" if setting is None else f"{name} {setting}",
        "tried": "; ".join(f"{value}: {score:.1f}" for value, score in tried.items()),
    }


def _lines(contest: Contest, by_seed: Mapping[str, list[pd.DataFrame]]) -> Iterator[dict[str, Any]]:
    """Of everyone, and then of each group that is large enough."""
    yield from ({"group": "all"} | line for line in compare(contest.scores, by_seed))
    any_answers = next(iter(by_seed.values()))[0]
    for group, size in any_answers.groupby("group", sort=False)["walker"].nunique().items():
        if not group or size < _FEWEST_PEOPLE:
            continue
        own = {}
        for method, tables in by_seed.items():
            own[method] = [table[table["group"] == group] for table in tables]
        yield from ({"group": group} | line for line in compare(contest.scores, own))
