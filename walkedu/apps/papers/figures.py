"""One figure for every comparison of methods, whether it was run just now or is stored."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure, FigureBase

from walkedu.apps.papers import measured
from walkedu.apps.papers.engine.scores import MEAN_RECALL, NO_DIFFERENCE, WEIGHTED_F1, compare
from walkedu.errors import InputError
from walkedu.notebook.style import COLOURS
from walkedu.validation import one_of

_MEASURES = {score.name: score for score in (MEAN_RECALL, WEIGHTED_F1)}


def draw_contest(
    fig: FigureBase, lines: pd.DataFrame, against: str, methods: Sequence[str], title: str
) -> str:
    """Scores on the left, and paired differences from ``against`` on the right. Returns the same in words."""
    scores = measured.scores(lines)
    left, right = fig.subplots(1, 2, sharey=True)
    words = [title]
    right.axvline(0, color=COLOURS["method"], lw=1)
    texts: list[list[str]] = [[], []]
    for row, method in enumerate(methods):
        score = scores.loc[method]
        gap = measured.difference(lines, method, against)
        colour = COLOURS["method" if method == against else "signal"]
        left.plot([score["low"], score["high"]], [row, row], "-", score["value"], row, "o", color=colour)
        seeds = np.array(score["seeds"].split(), dtype=float)
        left.plot(seeds, np.full(len(seeds), row + 0.27), "|", color=colour, ms=4)
        if gap:
            colour = COLOURS["raw" if gap["verdict"] == NO_DIFFERENCE else "signal"]
            right.plot([gap["low"], gap["high"]], [row, row], "-", gap["value"], row, "o", color=colour)
        texts[0].append(f"{score['value']:.1f}")
        texts[1].append(
            f"{gap['value']:+.1f}, {gap['verdict']}" if gap else "one seed" if len(seeds) == 1 else ""
        )
        words.append(f"{method}: {measured.spoken(score)}" + (f"; {measured.spoken(gap)}" if gap else ""))
    for ax, column in zip((left, right), texts, strict=True):
        beside = ax.secondary_yaxis("right")
        beside.set_yticks(range(len(methods)), column)
        beside.tick_params(length=0)
        beside.spines["right"].set_visible(False)
        ax.margins(x=0.06)
    left.set_yticks(range(len(methods)), methods)
    left.set(xlabel=f"{scores['measure'].iloc[0]} (%)", ylim=(len(methods) - 0.4, -0.6))
    right.set(xlabel=f"lead over “{against}” (points)")
    right.tick_params(left=False)
    fig.suptitle(title, x=0.01, ha="left", size=11)
    return "\n".join(words)


def _show(lines: pd.DataFrame, against: str, methods: Sequence[str] | None, title: str) -> None:
    scores = measured.scores(lines)
    methods = list(methods or scores.index)
    figure = Figure((9, 1.1 + 0.3 * len(methods)), layout="constrained")
    png = io.BytesIO()
    words = draw_contest(figure, lines, against, methods, f"{title}, {scores['people'].iloc[0]} people")
    figure.savefig(png, format="png")
    display({"image/png": png.getvalue(), "text/plain": words}, raw=True)  # the tests compare the words


def show_stored(paper: str, contest: str, against: str, methods: Sequence[str] | None = None) -> None:
    """Draw one contest of ``walkedu reproduce PAPER --verdicts``, as it was measured for this release.

    Parameters
    ----------
    paper : "casado", "ngo", "martinelli", "gu" or "kim"
    contest : its name, such as "pocket"
    against : the method from which the paired differences are taken
    methods : those to show, in order; by default all

    Notes
    -----
    Used in lessons 10 to 13, and the papers' notebooks.
    """
    lines = measured.verdicts(paper, contest)
    _show(lines, against, methods, f"Stored ({lines['command'].iloc[0]}): {contest}")


def show_live(
    truth: Any, walkers: Any, called: Mapping[str, Sequence[Any]], against: str, measure: str = "mean recall"
) -> pd.Series:
    """Draw a contest that was run just now, with intervals over people.

    Parameters
    ----------
    truth, walkers : (row,) each test row's class, and whose row it is
    called : for each method's name, a list with its labels (row,) from each seed. A verdict needs three seeds.
    against : the method from which the paired differences are taken
    measure : "mean recall" or "weighted F1"

    Returns
    -------
    Each method's score in %, as the mean over seeds, in a pandas Series.

    Notes
    -----
    Used in lessons 08 to 12.
    """
    one_of(measure, "measure", _MEASURES)
    shapes = {np.shape(labels) for seeds in called.values() for labels in seeds}
    seed_counts = {len(seeds) for seeds in called.values()}
    if shapes != {np.shape(truth)} or len(seed_counts) > 1:
        raise InputError(
            "Give each method a list with the same number of seeds, each with a label for every row of truth."
        )
    answers = {
        method: [pd.DataFrame({"walker": walkers, "truth": truth, "called": labels}) for labels in seeds]
        for method, seeds in called.items()
    }
    lines = pd.DataFrame(compare([_MEASURES[measure]], answers))
    _show(lines, against, None, f"Run just now: {seed_counts.pop()} seeds")
    return measured.scores(lines)["value"]
