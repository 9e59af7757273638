"""The tables that ``walkedu reproduce`` wrote for this release, which the lessons and the docs show."""

from pathlib import Path
from typing import Any

import pandas as pd

from walkedu.validation import one_of

FOLDER = Path(__file__).parent
_OPPOSITE = {"ahead": "behind", "behind": "ahead"}


def verdicts(paper: str, contest: str | None = None, group: str | None = "all") -> pd.DataFrame:
    """The stored lines of ``walkedu reproduce PAPER --verdicts``: of one contest, and of one group or, with None, each."""
    one_of(paper, "paper", sorted(path.name.split("-")[0] for path in FOLDER.glob("*-verdicts.csv")))
    lines = pd.read_csv(FOLDER / f"{paper}-verdicts.csv", keep_default_na=False, dtype={"seeds": str})
    for column, wanted in {"contest": contest, "group": group}.items():
        if wanted is not None:
            one_of(wanted, column, lines[column].unique().tolist())
            lines = lines[lines[column] == wanted]
    return lines


def scores(lines: pd.DataFrame, measure: str | None = None) -> pd.DataFrame:
    """One row for each method, by the contest's first measure unless another is named."""
    one_of(measure := measure or lines["measure"].iloc[0], "measure", lines["measure"].unique().tolist())
    return lines[(lines["measure"] == measure) & (lines["against"] == "")].set_index("method")


def difference(lines: pd.DataFrame, method: str, rival: str) -> dict[str, Any]:
    """``method`` minus ``rival`` in points, with its paired interval and verdict. Empty if they had too few seeds."""
    for name in (method, rival):
        one_of(name, "A method", lines["method"].unique().tolist())
    for line in lines.itertuples():
        if (line.method, line.against) == (method, rival):
            return {"value": line.value, "low": line.low, "high": line.high, "verdict": line.verdict}
        if (line.method, line.against) == (rival, method):
            called = _OPPOSITE.get(line.verdict, line.verdict)
            return {"value": -line.value, "low": -line.high, "high": -line.low, "verdict": called}
    return {}


def spoken(line: Any) -> str:
    """A row of ``scores`` or a ``difference``, with its interval."""
    if line["verdict"]:
        return f"{line['value']:+.1f} ({line['low']:+.1f} to {line['high']:+.1f}), {line['verdict']}"
    return f"{line['value']:.1f} ({line['low']:.1f} to {line['high']:.1f})"
