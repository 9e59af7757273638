"""The ``walkedu reproduce`` command: run the jobs, print the tables and save them."""

import itertools
import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from walkedu.datasets import downloads
from walkedu.errors import DataError
from walkedu.papers import casado, display, field, gu, kim, martinelli, ngo, tables
from walkedu.papers.jobs import JobStore, workers
from walkedu.validation import whole

PLANS = {
    "casado": casado.plan,
    "ngo": ngo.plan,
    "martinelli": martinelli.plan,
    "gu": gu.plan,
    "kim": kim.plan,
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


def _field(size: str, store: JobStore) -> pd.DataFrame | None:
    jobs = field.TINY if size == "tiny" else list(field.SCORES)
    absent = _absent(field.SCORES[job] for job in jobs)
    if not (jobs := [job for job in jobs if field.SCORES[job] not in absent]):
        return None
    lines = field.filled(store.run(jobs, "field"))
    print(display.field_text(lines))
    return lines


def _save(lines: pd.DataFrame, folder: Path, stem: str) -> Path:
    """Under the first name that is free or already holds these very results, since a user may have edited a file."""
    content = lines.to_csv(index=False, lineterminator="\n").encode()
    names = (folder / f"{stem}{f'-{number}' * (number > 1)}.csv" for number in itertools.count(1))
    path = next(path for path in names if not path.exists() or path.read_bytes() == content)
    if not path.exists():
        path.write_bytes(content)
    return path


def reproduce_command(
    target: str | None, size: str, folder: Path, jobs: int | None, dask_address: str | None
) -> None:
    """``target`` is a key of ``PLANS``, "field", or None for all of them."""
    if size == "tiny":
        print("This tiny setting only checks that the code runs. Its figures mean nothing.")
    elif size == "full":
        print(
            "At the papers' sizes, casado takes hours on a laptop, and gu and kim take days. --dask spreads the work."
        )
    elif target is None:
        print("Running all five papers and the field scores. On two cores this takes most of an hour.")
    with workers(None if jobs is None else whole(jobs, "--jobs"), dask_address):
        for name in [target] if target else [*PLANS, "field"]:
            store = JobStore(folder / "jobs" / name)
            try:
                store.folder.mkdir(parents=True, exist_ok=True)
                lines = _field(size, store) if name == "field" else _paper(name, size, store)
                if lines is not None:
                    print(
                        f"\nSaved as {_save(lines, folder, name + f'-{size}' * (size != 'default'))}\n",
                        flush=True,
                    )
            except KeyboardInterrupt:
                print(
                    f"\nStopped. Finished jobs are kept in {store.folder}; the same command resumes.",
                    file=sys.stderr,
                )
                raise
            except BrokenPipeError:
                raise
            except OSError as error:
                raise DataError(
                    f"Cannot keep the results in {folder} ({error}). Name a writable folder with --out."
                ) from None
