"""The lines of a CSV file of results, laid out for reading."""

import textwrap

import pandas as pd

from walkedu.apps.papers.engine.people import SIMULATED
from walkedu.apps.papers.engine.tables import Plan
from walkedu.apps.papers.measured import difference

CAVEAT = "The authors' data is not at hand, so our figures stand beside theirs and do not replicate them."
_WIDTH = 110


def wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _figure(value: float) -> str:
    return "" if pd.isna(value) else f"{value:.0f}" if value > 100 else f"{value:.1f}"


def _with_interval(value: float, low: float, high: float) -> str:
    return _figure(value) + ("" if pd.isna(low) else f" ({low:.1f}-{high:.1f})")


def three_columns(lines: pd.DataFrame) -> pd.DataFrame:
    """The rows that are not details, as text."""
    lines = lines[~lines["detail"]]
    unseen = lines[["ours_unseen", "unseen_low", "unseen_high"]].to_numpy(float)
    return lines[["data", "method", "measure"]].assign(
        **{
            "the paper": lines["reported"].fillna(""),
            "ours, its protocol": lines["ours_as_in_paper"].map(_figure),
            "ours, unseen people": [_with_interval(*figures) for figures in unseen],
        }
    )


def _aligned(table: pd.DataFrame, text_columns: int) -> str:
    cells = [list(table.columns), *table.astype(str).to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if place < text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def introduction(plan: Plan) -> list[str]:
    return [
        f"The paper's protocol: {plan.protocol}.",
        *(
            f"{name}: {text}." + " It is no evidence about real people." * (name == SIMULATED)
            for name, text in plan.data.items()
        ),
        f"Our sizes, with those of --full in brackets: {plan.reductions}.",
    ]


def paper_text(plan: Plan, lines: pd.DataFrame) -> str:
    legend = "Scores are in %. Brackets hold a 95% interval, from redrawing the unseen people."
    parts = ["\n".join(map(wrapped, [plan.citation, CAVEAT, legend, *introduction(plan)]))]
    for table in plan.tables:
        own = lines[(lines["table"] == table.title) & (lines["data"] == table.data)]
        parts.append(wrapped(f"{table.title}. {table.note}") + "\n" + _aligned(three_columns(own), 3))
    return "\n\n".join(parts)


def field_text(lines: pd.DataFrame) -> str:
    parts = []
    for (title, data), own in lines.groupby(["table", "data"], sort=False):
        wide = own.pivot_table("value", "row", "measure", sort=False).map("{:g}".format).reset_index()
        parts.append(
            wrapped(f"{data} (real): {title}") + "\n" + _aligned(wide.rename(columns={"row": ""}), 1)
        )
    return "\n\n".join(parts)


def verdicts_text(lines: pd.DataFrame) -> str:
    """Each contest's scores by its first measure, and each entry against the best."""
    parts = [
        wrapped("Means over seeds in %, with a 95% interval over the scored people. The file has every pair.")
    ]
    for (contest, data), own in lines[lines["group"] == "all"].groupby(["contest", "data"], sort=False):
        own = own[own["measure"] == own["measure"].iloc[0]]
        scores = own[own["against"] == ""].sort_values("value", ascending=False)
        best, rows = scores["method"].iloc[0], []
        for line in scores.itertuples():
            versus = "" if line.method == best else difference(own, line.method, best).get("verdict", "")
            rows.append([line.method, line.setting, versus, _with_interval(line.value, line.low, line.high)])
        table = pd.DataFrame(rows, columns=["method", "setting", "against the best", own["measure"].iloc[0]])
        parts.append(wrapped(f"{contest}, on {data}") + "\n" + _aligned(table, 3))
    return "\n\n".join(parts)
