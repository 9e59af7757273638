"""A paper's comparisons as tables of rows, and how a row is filled from the answers of its jobs."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field, dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from walkedu.apps.papers.engine.answers import MEASURED, PAPER, TRAINING, UNSEEN
from walkedu.apps.papers.engine.jobs import Job
from walkedu.apps.papers.engine.scores import Estimate, Score

_PAPERS = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Row:
    """One comparison.

    Attributes
    ----------
    method : its name in the table, and in reported.csv
    answer : the column of the jobs' answers that is scored
    score : how; or the unit of a number that the jobs measured
    jobs : one for each fold. Their answers are pooled.
    test : the kind of answer that the paper's protocol scores
    detail : whether the row goes to the CSV file only
    """

    method: str
    answer: str
    score: Score | str
    jobs: Sequence[Job]
    test: str = PAPER
    detail: bool = False

    @property
    def measure(self) -> str:
        return self.score if isinstance(self.score, str) else self.score.name

    def estimates(self, finished: Mapping[Job, pd.DataFrame]) -> tuple[Estimate, Estimate]:
        """Under the paper's protocol, and on unseen people."""
        columns = ["test", "walker", "truth", self.answer]
        answers = pd.concat([finished[job][columns] for job in self.jobs])
        if isinstance(self.score, str):
            measured = answers.loc[answers["test"] == MEASURED, self.answer].astype(float)
            return Estimate(measured.median()), Estimate()
        as_paper = self.score.estimate(answers[answers["test"] == self.test], self.answer)
        if self.test == TRAINING:
            return as_paper, Estimate()
        if self.test == UNSEEN:
            return as_paper, as_paper
        return as_paper, self.score.estimate(answers[answers["test"] == UNSEEN], self.answer)


@dataclass(frozen=True)
class Table:
    """``data`` is the name of a data set, or "simulated"."""

    title: str
    data: str
    rows: Sequence[Row]
    note: str = ""


@dataclass(frozen=True)
class Plan:
    """All of one paper. ``data`` describes each data set, and ``sizes`` is a dataclass whose defaults are the paper's.

    ``tables`` holds the same tables for one data set after another.
    """

    citation: str
    protocol: str
    data: dict[str, str]
    sizes: Any
    tables: Sequence[Table]

    def sampled(self) -> "Plan":
        """Enough to try each kind of job: each table on one data set in turn, cut to a single job."""
        per_set = len(self.tables) // len(self.data)
        tables = []
        for turn in range(max(per_set, len(self.data))):
            data_set = turn % len(self.data)
            table = self.tables[per_set * data_set + turn % per_set]
            is_repeat = turn >= per_set  # then another of its jobs is tried
            job = table.rows[0 if is_repeat else -1].jobs[0]
            rows = [replace(row, jobs=[job]) for row in table.rows if job in row.jobs]
            tables.append(replace(table, rows=rows))
        return replace(self, tables=tables)

    def without(self, absent: Sequence[str]) -> "Plan":
        data = {name: text for name, text in self.data.items() if name not in absent}
        return replace(self, data=data, tables=[table for table in self.tables if table.data in data])

    @property
    def reductions(self) -> str:
        changed = []
        for size in fields(self.sizes):
            ours = getattr(self.sizes, size.name)
            if ours != size.default:
                name = size.name.replace("_", " ")
                changed.append(f"{name} {_spoken(size, ours)} ({_spoken(size, size.default)})")
        return "; ".join(changed) or "as in the paper"


Rows = Mapping[str, Sequence[Row]]  # by the table's title


@cache
def _described(paper: str) -> dict[str, Any]:
    return tomllib.loads((_PAPERS / f"{paper}.toml").read_text(encoding="utf-8"))


def sizes_of(paper: str, sizes: Callable[..., Any]) -> dict[str, Any]:
    reduced = _described(paper)["sizes"]
    return {size: sizes(**reduced.get(size, {})) for size in ("tiny", "default", "full")}


def planned(
    paper: str, size: str, sizes: Any, tables: Callable[[str], tuple[Rows, Mapping[str, str]]]
) -> Plan:
    """``tables`` gives a data set's rows, and those notes that the paper's TOML file cannot know."""
    told = _described(paper) | _described(paper).get(size, {})  # a size may replace some words
    data = {name: text.format(**vars(sizes)) for name, text in told["data"].items()}
    found = []
    for name in data:
        rows, notes = tables(name)
        notes = {**told.get("notes", {}), **notes}
        found += [Table(title, name, own, notes.get(title, "")) for title, own in rows.items()]
    return Plan(told["citation"], told["protocol"], data, sizes, found)


def _spoken(size: Field[Any], value: Any) -> str:
    if value is None:
        return size.metadata.get("none", "all")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:g}"


@cache
def reported() -> dict[tuple[str, ...], str]:
    """The papers' own figures, or their words where they only draw one, by (paper, table, method, measure)."""
    table = pd.read_csv(_PAPERS / "reported.csv", dtype=str)
    return {tuple(key): value for *key, value in table.itertuples(index=False)}


def filled(paper: str, plan: Plan, finished: Mapping[Job, pd.DataFrame]) -> pd.DataFrame:
    """One line for each row of the plan. This is what the CSV file holds."""
    lines = []
    for table in plan.tables:
        for row in table.rows:
            as_paper, unseen = row.estimates(finished)
            lines.append(
                {
                    "paper": paper,
                    "table": table.title,
                    "data": table.data,
                    "method": row.method,
                    "measure": row.measure,
                    "reported": reported().get((paper, table.title, row.method, row.measure), ""),
                    "ours_as_in_paper": round(as_paper.value, 2),
                    "ours_unseen": round(unseen.value, 2),
                    "unseen_low": round(unseen.low, 2),
                    "unseen_high": round(unseen.high, 2),
                    "detail": row.detail,
                    "sizes": plan.reductions,
                }
            )
    return pd.DataFrame(lines)
