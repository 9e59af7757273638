"""Tuning and playing a paper's contests, and the table of scores and paired differences that results."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from walkedu.apps.papers.comparing import compare
from walkedu.apps.papers.contests.rules import Contest, Entry, Fold, play
from walkedu.apps.papers.jobs import Job, JobStore

_FEWEST_PEOPLE = 3  # in a group that is scored by itself

Key = tuple[str, str]  # a contest and an entry


def _played(runs: Mapping[Any, Sequence[Job]], store: JobStore, label: str) -> dict[Any, pd.DataFrame]:
    finished = store.run((job for jobs in runs.values() for job in jobs), label)
    return {key: pd.concat(finished[job] for job in jobs) for key, jobs in runs.items()}


def judge(paper: str, contests: Mapping[str, Contest], store: JobStore, tiny: bool = False) -> pd.DataFrame:
    """One line for each score, and one for each pair of entries. This is what the CSV file holds."""
    entries = {(name, entry.name): entry for name, contest in contests.items() for entry in contest.entries}

    def jobs(key: Key, setting: Any, seed: int, folds: Sequence[Fold]) -> list[Job]:
        return [Job(play, (paper, *key, setting, seed, fold, tiny)) for fold in folds[: 1 if tiny else None]]

    tries = {
        (key, setting): jobs(key, setting, 0, contests[key[0]].judges)
        for key, entry in entries.items()
        for setting in entry.settings
        if len(entry.settings) > 1
    }
    tried: dict[Key, dict[Any, float]] = {key: {} for key in entries}
    for (key, setting), answers in _played(tries, store, f"{paper}, tuning").items():
        tried[key][setting] = contests[key[0]].scores[0].estimate(answers, "called").value
    chosen = {
        key: max(scores, key=scores.__getitem__, default=entries[key].settings[0])
        for key, scores in tried.items()
    }
    chosen |= {key: chosen[key[0], entry.like] for key, entry in entries.items() if entry.like}

    runs = {
        (key, seed): jobs(key, chosen[key], seed, contests[key[0]].folds(entry))
        for key, entry in entries.items()
        for seed in range(entry.seeds)
    }
    finals, lines = _played(runs, store, paper), []
    for name, contest in contests.items():
        by_seed = {e.name: [finals[(name, e.name), seed] for seed in range(e.seeds)] for e in contest.entries}
        for line in _lines(contest, by_seed):
            key = name, line["method"]
            tuning = {} if line["against"] else _tuning(entries[key], chosen[key], tried[key])
            lines.append(
                {"paper": paper, "contest": name, "data": " + ".join(contest.data), **line, **tuning}
            )
    command = f"walkedu reproduce {paper} --verdicts{' --tiny' * tiny}"
    return pd.DataFrame(lines).assign(command=command).round(2)


def _tuning(entry: Entry, setting: Any, tried: Mapping[Any, float]) -> dict[str, str]:
    name = f"as {entry.like}:" if entry.like else entry.tunes
    return {
        "setting": "" if setting is None else f"{name} {setting}",
        "tried": "; ".join(f"{value}: {score:.1f}" for value, score in tried.items()),
    }


def _lines(contest: Contest, by_seed: Mapping[str, list[pd.DataFrame]]) -> Iterator[dict[str, Any]]:
    sizes = next(iter(by_seed.values()))[0].groupby("group", sort=False)["walker"].nunique()
    for group in ["all", *(group for group, size in sizes.items() if group and size >= _FEWEST_PEOPLE)]:
        own = {
            method: [table if group == "all" else table[table["group"] == group] for table in tables]
            for method, tables in by_seed.items()
        }
        yield from ({"group": group, **line} for line in compare(contest.scores, own))
