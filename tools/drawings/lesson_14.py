"""Lesson 14: the gate, the three scores, held-out people and the network."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from drawings.board import arrow, board, box, note
from walkedu import datasets, pedometer, signals, steps
from walkedu.notebook import COLOURS


def gate_idea(fig: Figure) -> None:
    fig.set_size_inches(9, 3.6)
    r = datasets.load_hapt(1)[0]
    _, start, _ = r.spans("lie_to_stand")[0]
    part = r.between(start / 50 - 2, start / 50 + 24)
    bounce, reading = (
        signals.centre(signals.lowpass(signals.magnitude(part.acc), 50), 50),
        pedometer.predict(part),
    )
    peaks = steps.peak_valley(bounce, 0.25)
    passes = np.interp(peaks / 50, reading.time_s, reading.walking) > 0.5
    top, middle, bottom = fig.subplots(3, sharex=True, height_ratios=[3, 2, 1])
    top.plot(part.time_s, bounce, color=COLOURS["signal"], lw=1)
    top.plot(peaks / 50, bounce[peaks], "o", color=COLOURS["raw"], ms=5)
    top.set(title="1. Peaks say when. A real person gets up from lying, and then walks", ylabel="m/s²")
    middle.fill_between(reading.time_s, reading.walking, color=COLOURS["walking"], alpha=0.3, lw=0)
    middle.axhline(0.5, color=COLOURS["truth"], ls=":")
    note(middle, (0.2, 0.7), "threshold", ha="left")
    middle.set(title="2. A learned gate says whether", ylabel="P(walking)", ylim=(0, 1.05))
    bottom.plot(peaks[passes] / 50, np.zeros(passes.sum()), "o", color=COLOURS["hit"])
    bottom.plot(peaks[~passes] / 50, np.zeros((~passes).sum()), "x", color=COLOURS["raw"])
    bottom.set(title="3. A peak is a step only while the gate is open", xlabel="time (s)", yticks=[])


def three_scores(fig: Figure) -> None:
    fig.set_size_inches(9, 3.1)
    ax = board(fig.subplots(), (-3.2, 15.5), (-0.7, 3.1))
    walk_s = np.array([0.5, 1, 1.5, 2, 2.5, 3, 6, 6.5, 7, 7.5, 8, 8.5, 9, 9.5])
    rows = [
        (2.5, "somebody\ncounted the steps", "error\n|14 − 19| / 19 = 26%", walk_s),
        (1.3, "we only know\nthat they walked", "kept\n(2.5 + 3.5) / 10 = 0.6", walk_s),
        (
            0.0,
            "we know that\nthey stayed put",
            "false steps\n3 in 10 s = 18 a minute",
            np.array([4.2, 4.7, 5.3]),
        ),
    ]
    for y, truth, score, found_s in rows:
        ax.plot([0, 10], [y, y], color=COLOURS["raw"], lw=1)
        ax.plot(
            found_s, np.full(len(found_s), y), "o" if y else "X", color=COLOURS["method" if y else "false"]
        )
        note(ax, (-1.7, y), truth)
        box(ax, (13, y), score)
    ax.plot(np.arange(0.5, 10, 0.5), np.full(19, 2.8), "|", color=COLOURS["truth"], ms=9)
    note(ax, (5, 3.08), "19 true steps, 14 counted")
    for start_s, end_s in ((0.5, 3), (6, 9.5)):
        ax.add_patch(
            Rectangle((start_s, 1.15), end_s - start_s, 0.3, color=COLOURS["walking"], alpha=0.2, lw=0)
        )
        note(ax, ((start_s + end_s) / 2, 1.65), f"{end_s - start_s:g} s")
    note(ax, (4.5, 1.65), "over 1.5 s: lost")
    for second in range(0, 11, 2):
        note(ax, (second, -0.45), f"{second} s")


def people_in_folds(fig: Figure) -> None:
    fig.set_size_inches(9, 2.5)
    ax = board(fig.subplots(), (-2.2, 13.5), (3.1, -1.1))
    for person, letter in enumerate("ABCDEF"):
        note(ax, (1.5 * person + 0.65, -0.7), f"person {letter}")
        for fold in range(3):
            is_out = person // 2 == fold
            colour = COLOURS["method" if is_out else "signal"]
            ax.add_patch(
                Rectangle(
                    (1.5 * person, fold - 0.3), 1.3, 0.8, color=colour, alpha=0.8 if is_out else 0.15, lw=0
                )
            )
            note(ax, (1.5 * person + 0.65, fold + 0.1), "scored" if is_out else "teaches")
    for fold in range(3):
        note(ax, (-1.1, fold + 0.1), f"gate {fold + 1}")
    note(
        ax,
        (9.3, 1.1),
        "Everybody is scored once,\nby a gate that has seen\nnone of their windows.",
        ha="left",
    )


def counting_network(fig: Figure) -> None:
    fig.set_size_inches(9, 4.2)
    top, lower = fig.subplots(2, height_ratios=[1.1, 1])
    ax = board(top, (0, 18), (-2.2, 2.2))
    box(ax, (1.4, 0), "acceleration\n(20 a second, 3)", "raw")
    box(ax, (5.6, 0), "37 numbers that\nignore orientation\n(10 a second, 37)")
    box(ax, (10.3, 0), "7 convolutions that see\n3.4 s back and ahead\n(10 a second, 48)", "method")
    arrow(ax, (2.95, 0), (3.85, 0))
    arrow(ax, (7.35, 0), (8.1, 0))
    for y, text in ((1.4, "whether: P(walking)"), (0, "how fast: the cadence"), (-1.4, "when: the phase")):
        box(ax, (15.8, y), text, "walking")
        arrow(ax, (12.5, 0.3 * y), (13.8, y))
    ax = board(
        lower,
        (-0.4, 12.4),
        (-1.3, 1.55),
        "The phase is the hand of a clock that goes round once a step",
        square=True,
    )
    along = np.linspace(0, 12, 200)
    ax.plot(along, 0.85 + 0.45 * np.cos(2 * np.pi * (along - 0.6) / 4.8), color=COLOURS["signal"])
    note(ax, (3, 1.05), "bounce", "signal")
    for quarter in range(10):
        x, angle, is_step = 0.6 + 1.2 * quarter, quarter * np.pi / 2, quarter % 4 == 0
        ax.add_patch(
            Circle((x, -0.3), 0.42, fill=False, color=COLOURS["hit" if is_step else "raw"], lw=1 + is_step)
        )
        arrow(ax, (x, -0.3), (x + 0.4 * np.sin(angle), -0.3 + 0.4 * np.cos(angle)), "method")
        note(ax, (x, -1.05), f"{quarter / 4:g}" + ": step" * is_step, "hit" if is_step else "truth")
