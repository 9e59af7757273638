"""Lessons 04 to 07: braking, the sliding hat, two clues, features, folds and the bootstrap."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from scipy.signal import find_peaks

from drawings.board import arrow, block, board, box, note, walker
from walkedu import datasets, signals, steps
from walkedu.notebook import COLOURS
from walkedu.validation import Array


def _level_walk() -> tuple[Array, Array]:
    """Three seconds of HAPT's person 5 at 100 Hz: the acceleration, and its forward part."""
    r = datasets.load_hapt(5)[0]
    start = r.spans("walk")[0][1] + 112
    both = np.column_stack([r.acc, signals.body_frame(r.acc, 50)[:, 0]])[start : start + 160]
    both = signals.resample(np.arange(160) / 50, both, 100)[:300]
    return both[:, :3], both[:, 3]


def landing_brakes(fig: Figure) -> None:
    fig.set_size_inches(9, 4.3)
    forward = _level_walk()[1]
    first, second = find_peaks(-forward, height=3, distance=30)[0][1:3] / 100
    top, bottom = fig.subplots(2, sharex=True, height_ratios=[1.3, 1])
    board(top, (first - 0.35, second + 0.35), (-0.5, 2.15))
    top.axhline(-0.02, color=COLOURS["raw"])
    moments = [
        (first, 0.05, "the foot lands ahead:\nthe ground pushes up and back"),
        (first + 0.68 * (second - first), 0.8, "the foot is behind:\nit pushes up and forwards"),
    ]
    for at_s, phase, text in moments:
        walker(top, at_s, phase, size=(0.15, 1))
        foot = at_s + 0.15 * np.sin(0.36 * (1 - 2 * phase))
        aside = 0.05 * np.sign(foot - at_s)
        arrow(top, (foot + aside, 0), (at_s + aside, 0.95), "method", lw=3, mutation_scale=22)
        note(top, (at_s, -0.33), text)
        bottom.axvline(at_s, color=COLOURS["raw"], lw=0.8)
    walker(top, second + 0.02, 0.05, False, (0.15, 1))
    bottom.axhline(0, color=COLOURS["truth"], lw=0.6)
    bottom.plot(np.arange(300) / 100, forward, color=COLOURS["signal"], lw=2)
    note(bottom, (first + 0.03, forward.min() + 0.5), "braking", ha="left")
    bottom.set(xlabel="time (s)", ylabel="forward (m/s²)")


def two_families_of_probes(fig: Figure) -> None:
    fig.set_size_inches(9, 3.2)
    time_s = np.linspace(-1, 1, 800)
    left, right = fig.subplots(1, 2)
    board(left, (-1.35, 1), (-1.2, 6.3), "A spectrogram's probes: one length")
    board(right, (-1, 1), (-1.2, 6.3), "Wavelets: one shape, stretched")
    for row, (hz, name) in enumerate(((9, "fast"), (4, "medium"), (1.5, "slow"))):
        faded = np.cos(np.pi * time_s / 2) ** 2 * np.cos(2 * np.pi * hz * time_s)
        left.plot(time_s, faded + 2.5 * row, color=COLOURS["rival"])
        stretched = time_s * hz / 0.3
        right.plot(
            time_s, (1 - stretched**2) * np.exp(-(stretched**2) / 2) + 2.5 * row, color=COLOURS["method"]
        )
        note(left, (-1.05, 2.5 * row), name, ha="right")


def which_way_is_forwards(fig: Figure) -> None:
    fig.set_size_inches(9, 2.6)
    ax = board(fig.subplots(), (-3, 5), (-0.2, 2.1), square=True)
    hip = walker(ax, 0, 0.05)
    ax.axhline(-0.02, color=COLOURS["raw"])
    arrow(ax, (1, hip[1]), (1, 1.9), "signal", lw=2.5)
    arrow(ax, (1, hip[1]), (2, hip[1]), "method", lw=2.5)
    note(ax, (1.15, 1.8), "up: where gravity's push points, on average", ha="left")
    note(ax, (2.15, hip[1]), "forward: away from the lean\nof the hardest pushes", ha="left")
    arrow(ax, (-0.6, hip[1]), (-1, 1.9), "rival", lw=2.5)
    note(ax, (-1.05, 1.3), "a hard push,\njust after landing", ha="right")


def the_sliding_hat(fig: Figure) -> tuple[Callable[[int], None], int]:
    fig.set_size_inches(7.5, 3)
    forward, time_s = _level_walk()[1], np.arange(300) / 100
    row, (top, bottom) = steps.cwt(forward, 100, [0.12])[0], fig.subplots(2, sharex=True)

    def frame(k: int) -> None:
        at = 30 + 10 * k
        t = (np.arange(300) - at) / 12
        top.clear()
        bottom.clear()
        top.plot(time_s, forward, color=COLOURS["signal"])
        top.plot(time_s, 5 * (1 - t**2) * np.exp(-(t**2) / 2), color=COLOURS["method"], lw=2)
        bottom.plot(time_s[: at + 1], row[: at + 1], color=COLOURS["method"], marker="o", markevery=[-1])
        top.set(ylabel="m/s²", ylim=(-7, 6))
        bottom.set(xlim=(0, 3), ylim=(-12, 12), xlabel="time (s)", ylabel="coefficient")

    return frame, 25


def two_witnesses(fig: Figure) -> None:
    fig.set_size_inches(9, 4)
    time_s = np.linspace(0, 3, 600)
    strikes_s = [0.5, 1.5, 2.5]

    def clue(false_s: float) -> Array:
        hills = [np.exp(-(((time_s - at_s) / 0.11) ** 2)) for at_s in [*strikes_s, false_s]]
        return 0.15 + np.sum(hills, axis=0)

    rows = [
        ("clue A", clue(1.0), "rival", {1.0: "A is fooled"}),
        ("clue B", clue(2.0), "other", {2.0: "B is fooled"}),
        ("A × B", clue(1.0) * clue(2.0), "signal", dict.fromkeys(strikes_s, "both agree")),
    ]
    axes = fig.subplots(3)
    for ax, (name, values, colour, remarks) in zip(axes, rows, strict=True):
        board(ax, (-0.35, 3), (0, 1.8))
        ax.fill_between(time_s, values, color=COLOURS[colour], alpha=0.7, lw=0)
        ax.vlines(strikes_s, 0, 1.35, color=COLOURS["truth"], ls=":", lw=1)
        note(ax, (-0.2, 0.5), name, fontweight="bold")
        for at_s, remark in remarks.items():
            note(ax, (at_s, 1.55), remark)
    for at_s in strikes_s:
        note(axes[0], (at_s, 1.55), "heel strike")


def window_to_point(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    windows = signals.casado_windows(datasets.load_hapt([1, 3]))
    vertical, walking = windows.channel("vertical"), np.isin(windows.labels, datasets.HAPT_WALKING)
    spread, row = vertical.std(axis=1), np.flatnonzero(windows.labels == "walk")[12]
    rhythm_hz = np.array([signals.dominant_frequency(v, 50, (0.3, 4)) for v in vertical])
    left, middle, right = fig.subplots(1, 3, width_ratios=[3, 2.3, 3])
    left.axhspan(-spread[row], spread[row], color=COLOURS["method"], alpha=0.25, lw=0)
    left.plot(np.arange(125) / 50, vertical[row], color=COLOURS["signal"])
    peaks_s = find_peaks(vertical[row], height=1)[0][1:3] / 50
    arrow(left, (peaks_s[0], 3.6), (peaks_s[1], 3.6), style="<|-|>")
    note(left, (peaks_s[1] + 0.05, 3.6), "rhythm", ha="left")
    note(left, (2.45, -4.5), "the band: its size", ha="right")
    left.set(title="1. A window", xlabel="time (s)", ylabel="vertical (m/s²)", ylim=(-5, 4.2))
    board(middle, (-1, 1), (-1, 1), "2. A row of features")
    box(
        middle,
        (0, 0),
        f"size    {spread[row]:.1f} m/s²\nrhythm  {rhythm_hz[row]:.0f} Hz    ",
        "method",
        family="monospace",
    )
    shaken_hz = rhythm_hz + np.random.default_rng(0).uniform(-0.12, 0.12, len(spread))
    right.scatter(spread, shaken_hz, 5, np.where(walking, COLOURS["walking"], COLOURS["raw"]))
    right.plot(spread[row], rhythm_hz[row], "o", color=COLOURS["method"], ms=10)
    right.plot([0.7, 1.15], [3.2, 0.1], color=COLOURS["truth"])
    note(right, (2.4, 2.9), "walking", "walking")
    right.set(title="3. A point, and a boundary", xlabel="size (m/s²)", ylabel="rhythm (Hz)", ylim=(0.1, 3.2))


def tree_and_boxes(fig: Figure) -> None:
    fig.set_size_inches(9, 3.2)
    left, right = fig.subplots(1, 2, width_ratios=[4, 3])
    board(left, (0, 10), (0, 6), "A tree of questions")
    box(left, (5.8, 5.2), "1. Is the size above 3?", "raw")
    box(left, (3.4, 3), "2. Is mean_hz above 6?", "raw")
    for at, text, colour in [
        ((8.4, 3), "A: stairs", "method"),
        ((1.6, 0.8), "B: stairs", "method"),
        ((5.2, 0.8), "C: level", "walk"),
    ]:
        box(left, at, text, colour)
    for (x, y), to_x, answer in [
        ((5.2, 4.7), 3.6, "no"),
        ((6.4, 4.7), 8.2, "yes"),
        ((2.9, 2.5), 1.7, "no"),
        ((3.9, 2.5), 5.1, "yes"),
    ]:
        arrow(left, (x, y), (to_x, y - 1.2))
        note(left, ((x + to_x) / 2 + 0.7 * np.sign(to_x - x), y - 0.5), answer)

    right.fill_between([3, 5], 4, 8, color=COLOURS["method"], alpha=0.2, lw=0)
    right.fill_between([1, 3], 4, 6, color=COLOURS["method"], alpha=0.2, lw=0)
    right.fill_between([1, 3], 6, 8, color=COLOURS["walk"], alpha=0.2, lw=0)
    right.plot([3, 3, np.nan, 1, 3], [4, 8, np.nan, 6, 6], color=COLOURS["truth"])
    for at, text in [((4, 6), "A: stairs"), ((2, 5), "B: stairs"), ((2, 7), "C: level")]:
        note(right, at, text)
    note(right, (3.05, 7.75), "cut 1", ha="left", size=9)
    note(right, (1.05, 6.2), "cut 2", ha="left", size=9)
    right.set(xlim=(1, 5), ylim=(4, 8), xlabel="size (m/s²)", ylabel="mean_hz (Hz)")
    right.set_title("The same tree, as boxes")
    right.grid(False)


def taking_turns(fig: Figure) -> None:
    fig.set_size_inches(9, 2.3)
    ax = board(fig.subplots(), (-1.2, 4.1), (-2.6, 1))
    for turn in range(3):
        note(ax, (-0.85, -turn), f"turn {turn + 1}")
        note(ax, (turn, 0.75), f"fold {turn + 1}: 7 people")
        for fold in range(3):
            role = ("validate", "method") if fold == turn else ("learn", "signal")
            block(ax, (fold, -turn), (0.95, 0.8), *role)
    note(ax, (3.45, 0.75), "9 test people")
    block(ax, (3.45, -1), (1.15, 2.8), "not used\nuntil the end", "raw")


def for_me_too(fig: Figure) -> None:
    fig.set_size_inches(9, 2.4)
    left, middle, right = fig.subplots(1, 3, width_ratios=[2, 4, 2])
    step = steps.cut_steps(datasets.load_hapt(5)[:1]).only("walk").data[10]
    for values, colour in zip(step.T, "xyz", strict=True):
        left.plot(np.arange(len(step)) / 50, values, color=COLOURS[colour])
    left.set(title="One step", xlabel="time (s)", ylabel="m/s²")

    board(middle, (0, 10), (-2, 2))
    arrow(middle, (0, 0), (1.4, 0))
    block(middle, (3.2, 0), (3.4, 1.4), "classifier:\n91% right")
    for height, name in [(1.3, "upstairs"), (0, "walk"), (-1.3, "downstairs")]:
        arrow(middle, (5, 0), (6.6, height), "raw")
        box(middle, (8.2, height), "level" if name == "walk" else name, name)

    board(right, (-1.2, 1.2), (-0.1, 2.6), square=True)
    walker(right, 0, 0.05)
    note(right, (0, 2.4), "91% for me too?", size=12)


def sham_recordings(fig: Figure) -> None:
    fig.set_size_inches(9, 1.9)
    is_second = np.arange(20) >= 10
    splits = {"real": is_second, "sham": np.isin(np.arange(20), [1, 2, 5, 7, 8, 10, 13, 14, 17, 19])}
    ax = board(fig.subplots(), (-2.5, 20), (-2, 1.3), square=True)
    for row, (name, is_test) in enumerate(splits.items()):
        note(ax, (-1.6, -1.3 * row), name)
        for place in range(20):
            shade = "#9FB0C4" if is_second[place] else "#E6EAF0"
            ax.add_patch(Rectangle((place - 0.45, -1.3 * row - 0.45), 0.9, 0.9, color=shade))
            note(ax, (place, -1.3 * row), "test" if is_test[place] else "", size=9)
    note(ax, (4.5, 0.9), "one person's first recording")
    note(ax, (14.5, 0.9), "their second recording")


def people_by_steps(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    shuffled = np.random.default_rng(1).permutation(120).reshape(6, 20) < 40
    splits = {
        "Steps shuffled": shuffled,
        "People held out": np.repeat(np.arange(6)[:, None] >= 4, 20, axis=1),
    }
    for ax, (title, is_test) in zip(fig.subplots(1, 2, sharey=True), splits.items(), strict=True):
        ax.pcolormesh(
            is_test, cmap=ListedColormap(["#D5DCE4", COLOURS["method"]]), edgecolors="white", lw=1.5
        )
        ax.set(title=title, xticks=[], xlabel="each square is a step", ylim=(6, 0))
        ax.set_yticks(np.arange(6) + 0.5, [f"person {letter}" for letter in "ABCDEF"])
    keys = [
        Patch(color="#D5DCE4", label="training"),
        Patch(color=COLOURS["method"], label="this fold's test"),
    ]
    fig.legend(handles=keys, loc="outside lower center", ncols=2)


def redrawing_people(fig: Figure) -> None:
    fig.set_size_inches(9, 2.6)
    ax, scores = board(fig.subplots(), (-1.6, 7), (3.6, -0.6)), np.array([95, 90, 85, 80, 60])
    draws = [np.arange(5), np.array([0, 0, 1, 3, 3]), np.array([1, 2, 4, 4, 4]), np.array([0, 1, 2, 2, 4])]
    for y, people in enumerate(draws):
        note(ax, (-0.6, y), f"redraw {y}" if y else "our five people", ha="right")
        for x, person in enumerate(people):
            box(
                ax,
                (x, y),
                f"{'ABCDE'[person]}: {scores[person]}%",
                ("signal", "other", "hit", "method", "rival")[person],
            )
        note(ax, (4.8, y), f"mean {scores[people].mean():.0f}%", ha="left", weight="normal" if y else "bold")
