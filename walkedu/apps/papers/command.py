"""The ``walkedu reproduce`` command: run the jobs, print the tables and save them."""

import itertools
import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from walkedu.apps.papers import casado, display, field, gu, kim, martinelli, ngo
from walkedu.apps.papers.engine import tables
from walkedu.apps.papers.engine.contests import contests_of, judge
from walkedu.apps.papers.engine.jobs import JobStore, dask_workers, local_workers, writing_to
from walkedu.datasets import downloads
from walkedu.errors import InputError
from walkedu.validation import whole

PLANS = {
    "casado": casado.plan,
    "ngo": ngo.plan,
    "martinelli": martinelli.plan,
    "gu": gu.plan,
    "kim": kim.plan,
}
_NOTICES = {
    "tiny": "This tiny setting only checks that the code runs. Its figures mean nothing.",
    "full": "At the papers' sizes, expect hours for casado on a laptop, and days for gu and kim. --dask spreads the work.",
}


def _absent(names: Iterable[str]) -> list[str]:
    """The field sets among ``names`` that have not been fetched. Each gets a line on how to fetch it."""
    sets = downloads.catalogue()
    absent = [name for name in dict.fromkeys(names) if name in sets and downloads.lacking_files(name)]
    for name in absent:
        print(
            f"The rows on {name} are skipped. To get them, run `walkedu fetch {name}` ({sets[name].megabytes} MB) and then this again."
        )
    return absent


def _paper(name: str, size: str, store: JobStore) -> pd.DataFrame:
    plan = PLANS[name](size)
    plan = plan.without(_absent(plan.data))
    if size == "tiny":
        plan = plan.sampled()
    finished = store.run((job for table in plan.tables for row in table.rows for job in row.jobs), name)
    lines = tables.filled(name, plan, finished)
    print(display.paper_text(plan, lines))
    return lines


def _verdicts(name: str, size: str, store: JobStore) -> pd.DataFrame | None:
    contests = contests_of(name)
    absent = _absent(data for contest in contests.values() for data in contest.needs)
    contests = {
        title: contest.playable(absent, tiny=size == "tiny")
        for title, contest in contests.items()
        if not set(contest.data) & set(absent)
    }
    if not contests:
        return None
    lines = judge(name, contests, store, tiny=size == "tiny")
    print(display.verdicts_text(lines))
    return lines


def _field(size: str, store: JobStore) -> pd.DataFrame | None:
    jobs = field.TINY if size == "tiny" else list(field.SCORES)
    absent = _absent(field.SCORES[job] for job in jobs)
    jobs = [job for job in jobs if field.SCORES[job] not in absent]
    if not jobs:
        return None
    lines = field.filled(store.run(jobs, "field"))
    print(display.field_text(lines))
    return lines


def _save(lines: pd.DataFrame, folder: Path, stem: str) -> Path:
    """Under the first name that is free or already holds these very results, since a user may have edited a file."""
    content = lines.to_csv(index=False, lineterminator="\n").encode()
    numbered = (folder / f"{stem}-{number}.csv" for number in itertools.count(2))
    names = itertools.chain([folder / f"{stem}.csv"], numbered)
    with writing_to(folder):
        path = next(path for path in names if not path.exists() or path.read_bytes() == content)
        if not path.exists():
            path.write_bytes(content)
    return path


def _reproduce(name: str, size: str, verdicts: bool, folder: Path) -> None:
    store = JobStore(folder / "jobs" / name)
    try:
        if name == "field":
            lines = _field(size, store)
        else:
            lines = _verdicts(name, size, store) if verdicts else _paper(name, size, store)
    except KeyboardInterrupt:
        print(
            f"\nStopped. Finished jobs are kept in {store.folder}; the same command resumes.", file=sys.stderr
        )
        raise
    if lines is None:
        return
    stem = f"{name}-verdicts" if verdicts else name
    if size != "default":
        stem += f"-{size}"
    print(f"\nSaved as {_save(lines, folder, stem)}\n", flush=True)


def reproduce_command(
    target: str | None,
    size: str,
    folder: Path,
    jobs: int | None,
    dask_address: str | None,
    verdicts: bool = False,
) -> None:
    """``target`` is a key of ``PLANS``, "field", or None for all of them."""
    count = None if jobs is None else whole(jobs, "--jobs")
    if verdicts and (size == "full" or target == "field"):
        raise InputError(
            "--verdicts has one size, and is for the five papers. Leave out --full, or name a paper."
        )
    if size in _NOTICES:
        print(_NOTICES[size])
    elif target is None:
        print(f"Running all five papers: about {'two hours' if verdicts else '40 minutes'} on two cores.")
    everything = list(PLANS) if verdicts else [*PLANS, "field"]
    with dask_workers(dask_address) if dask_address else local_workers(count):
        for name in [target] if target else everything:
            _reproduce(name, size, verdicts, folder)
