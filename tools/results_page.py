"""Put a default run's tables into docs/results.md: python tools/results_page.py [walkedu-results]"""

import sys
from pathlib import Path

import pandas as pd

from walkedu.papers import display
from walkedu.papers.command import PLANS

PAGE = Path(__file__).resolve().parent.parent / "docs" / "results.md"


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * 3 + ["--:"] * 3, *table.to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def tables_of(paper: str, folder: Path) -> str:
    plan, lines = PLANS[paper]("default"), pd.read_csv(folder / f"{paper}.csv", dtype={"reported": str})
    if set(lines["data"]) != set(plan.data) or set(lines["sizes"]) != {plan.reductions}:
        sys.exit(
            f"{paper}.csv lacks a data set or has other sizes. Run `walkedu fetch` and `walkedu reproduce {paper}`."
        )
    parts = [*display.introduction(plan)]
    for title, own in lines.groupby("table", sort=False):
        notes = " ".join(
            dict.fromkeys(table.note for table in plan.tables if table.title == title and table.note)
        )
        pieces = [
            f"<details><summary>{title}</summary>",
            notes,
            markdown(display.three_columns(own)),
            "</details>",
        ]
        parts.append("\n\n".join(filter(None, pieces)))
    return "\n\n".join(parts)


if __name__ == "__main__":
    folder, text = (
        Path(sys.argv[1] if len(sys.argv) > 1 else "walkedu-results"),
        PAGE.read_text(encoding="utf-8"),
    )
    for paper in PLANS:
        if (folder / f"{paper}.csv").exists():
            before, marker, rest = text.partition(f"<!-- {paper} -->\n")
            text = f"{before}{marker}{tables_of(paper, folder)}\n\n{rest[rest.index('<!-- end -->') :]}"
            print(f"{paper}: tables replaced. Check that the text above them still holds.")
    PAGE.write_text(text, encoding="utf-8", newline="\n")
