"""Lesson 03: the peak-valley rule, and the scoring of steps."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from drawings.board import arrow, board, box, note
from walkedu import datasets, signals, steps
from walkedu.notebook import COLOURS


def up_and_down(fig: Figure) -> None:
    fig.set_size_inches(9, 2.8)
    acc = datasets.load_hapt(5)[0].bouts("walk")[0].acc
    bounce = signals.centre(signals.lowpass(signals.magnitude(acc), 50), 50)
    peak = steps.peak_valley(bounce, 0.5)[8]
    part, ax = bounce[peak - 12 : peak + 88], fig.subplots()
    ax.axhspan(-0.5, 0.5, color=COLOURS["raw"], alpha=0.3, lw=0)
    ax.plot(np.arange(100) / 50, part, color=COLOURS["signal"], lw=2)
    valley = 12 + int(part[12:40].argmin())
    ax.plot(np.array([12, valley]) / 50, part[[12, valley]], "o", color=COLOURS["method"], ms=9)
    note(ax, (0.24, part[12] + 0.9), "the leg pushes you up")
    note(ax, (valley / 50, part[valley] - 0.9), "you fall towards the next step: count one")
    ax.set(xlabel="time (s)", ylabel="smoothed magnitude\nminus its mean (m/s²)", ylim=(-5, 5.5))


def two_states(fig: Figure) -> None:
    fig.set_size_inches(9, 2.6)
    ax = board(fig.subplots(), (0, 10), (-1.5, 1.5))
    box(ax, (1.8, 0), "Looking for\na peak", fontsize=12)
    box(ax, (6.6, 0), "Holding a peak,\nlooking for its valley", "method", fontsize=12)
    bend = "arc3,rad=-0.22"
    arrow(ax, (2.6, 0.35), (5.4, 0.35), connectionstyle=bend)
    note(ax, (4, 1.15), "the signal rises above the band: hold this sample")
    arrow(ax, (5.4, -0.35), (2.6, -0.35), "hit", connectionstyle=bend, lw=2.5)
    note(ax, (4, -1.15), "it falls below the band: count the held sample as a step")
    arrow(ax, (7.85, 0.25), (7.85, -0.25), connectionstyle="arc3,rad=-1.3")
    note(ax, (8.4, 0), "it rises higher:\nhold that one", ha="left")


def two_timelines(fig: Figure) -> None:
    fig.set_size_inches(9, 2.3)
    ax = board(fig.subplots(), (-0.45, 3.4), (-0.75, 1.65))
    true_s = np.array([0.3, 0.9, 1.5, 2.1, 2.7])
    for at_s in true_s:
        ax.add_patch(Rectangle((at_s - 0.1, -0.2), 0.2, 1.4, color=COLOURS["raw"], alpha=0.3, lw=0))
    for y, name in ((1, "true"), (0, "detected")):
        ax.plot([0, 3.3], [y, y], color=COLOURS["raw"], lw=1)
        note(ax, (-0.05, y), name, ha="right")
    ax.plot(true_s, np.ones(5), "|", color=COLOURS["truth"], ms=16, mew=2)
    for at_s, verdict in (
        (0.33, "hit"),
        (0.84, "hit"),
        (1.2, "false"),
        (2.04, "hit"),
        (2.18, "false"),
        (2.72, "hit"),
    ):
        ax.plot(at_s, 0, "o" if verdict == "hit" else "X", color=COLOURS[verdict], ms=9)
        note(ax, (at_s + 0.04 * (at_s == 2.18), -0.45), verdict, verdict)
        if verdict == "hit":
            ax.plot([at_s, true_s[abs(true_s - at_s).argmin()]], [0, 1], color=COLOURS["hit"])
    note(ax, (1.5, 1.42), "missed", "missed")
    note(ax, (0.3, 1.42), "± the tolerance")
