"""Write docs/results.md and its figures from the stored tables: python tools/results_page.py"""

import tomllib
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from walkedu.apps.papers import measured
from walkedu.apps.papers.figures import draw_contest
from walkedu.notebook import use_style

DOCS = Path(__file__).resolve().parent.parent / "docs"
PAPERS = {
    paper: tomllib.loads((measured.FOLDER.parent / f"{paper}.toml").read_text(encoding="utf-8"))
    for paper in ("casado", "ngo", "martinelli", "gu", "kim")
}
# The course's own networks: the task, and where the entry is stored.
OUR_NETWORKS = [
    ("HAPT's 12 classes", "kim", "hapt", "Conv1D, 50 Hz"),
    ("Level, up or down in a pocket", "ngo", "pocket", "Conv1D, waists and pockets"),
    ("The same, designed after that score", "ngo", "pocket", "Conv1D, three studies"),
    ("Walking or not on wrists", "casado", "wrists", "Conv1D, swing frame"),
    ("The same, designed after that score", "casado", "wrists", "Conv1D, 5 s windows"),
]
_INTRODUCTION = """# Results

Each claim of the five papers, put to people who were used neither for training nor for tuning. Rivals try as many settings, to within one.
Scores are in %, and are means over three seeds. Brackets hold a 95% interval over the scored people, which for a difference is paired.
Where that spans zero, the verdict is "no difference shown". The authors' data is not at hand, so a claim that fails here is not refuted.

[Running the papers' comparisons](reproducing.md) gives the method and the commands. Every score, pair, seed and tried setting is in
[the stored tables](../walkedu/apps/papers/measured/README.md), from which `tools/results_page.py` writes this page.
"""
_ATTEMPTS = "A design that was made after seeing a score on the same people may flatter a little.\n"


def _table(heading: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, ["---"] * len(heading), *rows]) + "\n"


def score(paper: str, contest: str, method: str) -> pd.Series:
    return measured.scores(measured.verdicts(paper, contest)).loc[method]


def _data(line: pd.Series) -> str:
    data = PAPERS[line["paper"]]["contests"][line["contest"]]["data"]
    return f"{data}, {line['people']} people"


def _our_networks() -> str:
    rows = []
    for task, paper, contest, method in OUR_NETWORKS:
        line = score(paper, contest, method)
        rows.append([task, method, f"{line['measure']} {measured.spoken(line)}", _data(line)])
    return _table(["Task", "Entry", "Score", "Data"], rows)


def _claim(
    paper: str, claim: str, contest: str, ahead: str, rival: str, theirs: str = "", group: str = "all"
) -> list[str]:
    lines = measured.verdicts(paper, contest, group)
    scores = measured.scores(lines)
    gap = measured.difference(lines, ahead, rival)
    pair = f"{ahead} {scores.loc[ahead, 'value']:.1f} against {rival} {scores.loc[rival, 'value']:.1f}"
    verdict = {"ahead": "**held**", "behind": "**reversed**"}.get(gap["verdict"], gap["verdict"])
    return [
        claim,
        theirs,
        f"{pair}: {measured.spoken(gap).rsplit(', ', 1)[0]}",
        _data(scores.loc[ahead]),
        verdict,
    ]


def figure(paper: str) -> tuple[Figure, str]:
    """The paper's figure, and what it shows in words."""
    panels = []
    for contest, about in PAPERS[paper]["contests"].items():
        if not (against := about.get("drawn_against")):
            continue
        lines = measured.verdicts(paper, contest)
        scores = measured.scores(lines).drop("always the commonest", errors="ignore")
        panels.append((lines, against, list(scores.index), _data(scores.iloc[0])))
    heights = [1.1 + 0.26 * len(methods) for _, _, methods, _ in panels]
    fig = Figure((9.5, sum(heights)), layout="constrained")
    parts = fig.subfigures(len(panels), squeeze=False, height_ratios=heights)[:, 0]
    return fig, "\n".join(draw_contest(part, *panel) for part, panel in zip(parts, panels, strict=True))


def _field() -> str:
    values = pd.read_csv(measured.FOLDER / "field.csv")

    def of(data: str, measure: str, row: str | None = None) -> pd.Series:
        found = values[(values["data"] == data) & (values["measure"] == measure)].drop_duplicates("row")
        return found["value"] if row is None else found.loc[found["row"] == row, "value"].iloc[0]

    def degrees(method: str) -> str:
        return f"{of('broad', method).min():.1f}° to {of('broad', method).max():.1f}°"

    def forest(training: str) -> str:
        return ", ".join(
            f"{name} {of('wisdm_watch', name, f'trained on {training}'):.1f}%"
            for name in ("sensitivity", "specificity")
        )

    rows = [
        [
            "Tilt error (RMSE) of Madgwick's filter, gain 0.033",
            "[broad](../data/broad.md), 4 trials",
            degrees("Madgwick"),
        ],
        [
            "The same for the gyroscope alone; the accelerometer alone",
            "",
            f"{degrees('gyroscope alone')}; {degrees('accelerometer alone')}",
        ],
        [
            "Mean error of the peak-valley total",
            "[oxford_steps](../data/oxford_steps.md), 12 walks",
            f"{of('oxford_steps', 'error %', 'mean'):.1f}%",
        ],
        [
            "Peak-valley steps in 12 activities done in place",
            "[wisdm_watch](../data/wisdm_watch.md)",
            f"{of('wisdm_watch', 'false steps a minute', 'mean'):.0f} a minute",
        ],
        [
            "Heel strikes within 150 ms of the annotated impacts",
            "[ipol_gait](../data/ipol_gait.md), people 6-10",
            f"F1 {of('ipol_gait', 'F1 %', '6-10 (unseen)'):.1f}%",
        ],
        [
            "Level walking against activities in place, by a forest trained on HAPT",
            "wisdm_watch",
            forest("HAPT"),
        ],
        ["The same, trained with simulated hands as well", "", forest("HAPT and simulated hands")],
    ]
    return _table(["Question", "Data", "Result"], rows)


def page() -> str:
    parts = [_INTRODUCTION, "## The course's own networks\n", _our_networks(), _ATTEMPTS]
    for paper, told in PAPERS.items():
        parts += [
            f"## {told['title']}\n",
            f"![Each method's score with its interval, and its paired difference from one of them](results/{paper}.png)\n",
            _table(
                ["Claim", "Theirs", "Ours", "Data", "Verdict"],
                [_claim(paper, **claim) for claim in told["claims"]],
            ),
            f"**Departures.** {told['departures']}\n",
        ]
    parts += [
        "## Field sets\n",
        "From `walkedu reproduce field`, with default settings. The [pedometer](pedometer.md) and the [stairs classifier](stairs.md) have their own cards.\n",
        _field(),
        "The peak-valley threshold of 0.5 m/s² was chosen on HAPT's training people, where 0.3 to 0.7 count level walks about equally well.\n"
        "The heel strikes' settings were chosen on people 1-5 of `ipol_gait`.\n",
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    use_style()
    (DOCS / "results").mkdir(exist_ok=True)
    for name in PAPERS:
        drawn, words = figure(name)
        drawn.savefig(DOCS / "results" / f"{name}.png", metadata={"Description": words, "Software": None})
    (DOCS / "results.md").write_text(page(), encoding="utf-8", newline="\n")
