"""Lessons 08 and 09: warping, Ngo's recogniser, the swing frame, prototypes and a search."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from drawings.board import arrow, board, box, note, walker
from walkedu import datasets, evaluation, shapes, signals, steps
from walkedu.notebook import COLOURS, draw_alignment
from walkedu.validation import Array


def _two_steps() -> tuple[Array, Array]:
    """The two steps downstairs with which lesson 08 begins."""
    strides = steps.cut_strides(datasets.load_hapt(5)).only("downstairs").data
    a, b = (stride[: len(stride) // 2, 2] for stride in (strides[43], strides[7]))
    return a, b


def rigid_and_elastic(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    a, b = _two_steps()
    rigid = np.repeat(np.arange(min(len(a), len(b)))[:, None], 2, axis=1)
    pairings = {
        "Paired by the clock: peak meets slope": rigid,
        "Paired by shape: peak meets peak": shapes.dtw(a, b)[1],
    }
    for ax, (title, path) in zip(fig.subplots(1, 2, sharey=True), pairings.items(), strict=True):
        draw_alignment(ax, a, b, path, 50)
        ax.set_title(title)
        ax.label_outer()


def the_warping_path(fig: Figure) -> tuple[Callable[[int], None], int]:
    fig.set_size_inches(7.5, 2.9)
    a, b = _two_steps()
    path, (left, right) = shapes.dtw(a, b)[1], fig.subplots(1, 2, width_ratios=[1, 1.6])

    def frame(k: int) -> None:
        left.clear()
        right.clear()
        left.imshow(abs(a[:, None] - b), cmap="Blues", origin="lower")
        left.plot(*path[: k + 1, ::-1].T, color=COLOURS["truth"], lw=2, marker="o", markevery=[-1])
        left.set(xlabel="sample of b", ylabel="sample of a", title="darker: less alike")
        draw_alignment(right, a, b, path[: k + 1], 50)

    return frame, len(path) + 8


def step_patterns(fig: Figure) -> None:
    moves = {
        "symmetric": {(1, 2): "× 1", (1, 1): "× 1", (2, 1): "× 1"},
        "fair diagonal": {(1, 2): "× 1", (1, 1): "× 2", (2, 1): "× 1"},
        "asymmetric": {(0, 1): "× 1", (1, 1): "× 1", (2, 1): "× 1"},
    }
    _draw_moves(fig, moves, "along b →", "along a →")


def two_sets_of_moves(fig: Figure) -> None:
    moves = {
        "The old moves": dict.fromkeys([(1, 2), (1, 1), (2, 1)], ""),
        "The new moves: always up one row": dict.fromkeys([(0, 1), (1, 1), (2, 1)], ""),
    }
    _draw_moves(fig, moves, "along the signal →", "along the query →")


def _draw_moves(fig: Figure, moves: dict[str, dict[tuple[int, int], str]], across: str, upwards: str) -> None:
    fig.set_size_inches(9, 2.6)
    for ax, (name, starts) in zip(fig.subplots(1, len(moves)), moves.items(), strict=True):
        board(ax, (-0.9, 2.6), (0.1, 2.6), name, square=True)
        ax.pcolormesh(
            np.arange(4) - 0.5,
            [0.5, 1.5, 2.5],
            [[0, 0, 0], [0, 0, 1]],
            cmap="Blues",
            vmax=3,
            edgecolors="grey",
            lw=0.5,
        )
        for (x, y), cost in starts.items():
            arrow(ax, (x, y), (2, 2), "method", lw=2, shrinkB=7)
            note(ax, (x - 0.1, y - 0.25), cost)
        note(ax, (1, 0.25), across)
        note(ax, (-0.75, 1.5), upwards, rotation=90)


def ngos_recogniser(fig: Figure) -> None:
    fig.set_size_inches(9, 3)
    strides = steps.cut_strides(datasets.load_hapt([1, 2, 3, 5, 6])).only(datasets.HAPT_WALKING)
    known = strides[strides.walkers != 2]
    known, stride = (
        known[evaluation.balance(known.labels, 25)],
        strides[strides.walkers == 2].only("upstairs").data[5],
    )
    distances, names = shapes.dtw_distances([stride], known.data)[0], datasets.HAPT_WALKING
    shape, dots, bars, end = fig.subplots(1, 4, width_ratios=[1.1, 2, 1.2, 1.2])
    shape.plot(np.arange(len(stride)) / 50, stride[:, 2], color=COLOURS["signal"])
    shape.set(title="1. A new stride", xlabel="time (s)", ylabel="up (m/s²)")
    means = np.zeros(3)
    for row, name in enumerate(names):
        own = np.sort(distances[known.labels == name])
        means[row] = own[:3].mean()
        dots.plot(own[3:], np.full(22, row), "|", color=COLOURS["raw"])
        dots.plot(own[:3], np.full(3, row), "o", color=COLOURS[name])
        note(dots, (own[0], row - 0.3), f"mean {means[row]:.0f}", ha="left")
    dots.set(
        title="2. The 3 nearest of each class",
        xlabel="DTW distance to each template",
        ylim=(2.5, -0.6),
        xmargin=0.05,
    )
    dots.set_yticks(range(3), names)
    vector = 1 / means / np.linalg.norm(1 / means)
    bars.bar_label(
        bars.barh(range(3), vector, 0.5, color=[COLOURS[name] for name in names]), fmt="%.2f", padding=2
    )
    bars.set(
        title="3. Similarities", xlabel="1 / mean, at length 1", yticks=[], ylim=(2.5, -0.6), xlim=(0, 1)
    )
    board(end, (0, 1), (0, 1), "4. The answer")
    box(end, (0.5, 0.75), f"the largest:\n{names[vector.argmax()]}", "method")
    note(end, (0.5, 0.5), "or")
    box(end, (0.5, 0.22), "a classifier that\nreads all three", "rival")


def the_swing_frame(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    left, right = fig.subplots(1, 2)
    board(left, (-1.9, 1.9), (-0.1, 2.1), "The phone's axes: different in every pocket", square=True)
    for x, angle in ((-1.2, 0.5), (0, 2.6), (1.2, 4.2)):
        walker(left, x, 0.1)
        for axis, turn in (("x", angle), ("y", angle + np.pi / 2)):
            arrow(
                left,
                (x + 0.08, 0.72),
                (x + 0.08 + 0.5 * np.cos(turn), 0.72 + 0.5 * np.sin(turn)),
                axis,
                lw=2.5,
            )
    board(right, (-1.9, 1.9), (-0.1, 2.1), "The swing's axes: the same for all", square=True)
    walker(right, -1.2, 0.1)
    arrow(right, (-0.3, 0.7), (-0.3, 1.7), "z", lw=2.5)
    note(right, (-0.15, 1.7), "up: the mean acceleration", ha="left")
    arrow(right, (-0.3, 0.7), (0.6, 0.7), "x", lw=2.5)
    note(right, (0.7, 0.85), "forward: at right\nangles to both", ha="left")
    right.plot(-0.3, 0.7, "o", color=COLOURS["y"], ms=11, zorder=5)
    note(right, (-0.4, 0.25), "side, into the page: the axis\nabout which the thigh swings", ha="left")


def three_prototypes(fig: Figure) -> None:
    fig.set_size_inches(9, 3.3)
    known, new = (
        signals.recording_windows(datasets.load_hapt(person), lambda r: signals.body_frame(r.acc, 50), 2.5)
        for person in (5, 6)
    )
    window = new.only("upstairs").data[6, :, 2]
    grid = fig.add_gridspec(3, 4, width_ratios=[2, 0.9, 1, 2.6])
    ax = fig.add_subplot(grid[:, 0])
    ax.plot(np.arange(125) / 50, window, color=COLOURS["signal"])
    ax.set(title="A new window", xlabel="time (s)", ylabel="up (m/s²)", ylim=(-10, 12))
    between = board(fig.add_subplot(grid[:, 1]), (0, 1), (0, 3))
    distances = []
    for row, name in enumerate(datasets.HAPT_WALKING):
        prototype = known.only(name).data[6, :50, 2]
        squared = (sliding_window_view(window, 50) - prototype) ** 2
        distances.append(f"{np.sqrt(squared.mean(axis=1)).min():.1f}")
        small = board(fig.add_subplot(grid[row, 2]), (0, 50), (-8, 10), f"{name}")
        small.plot(prototype, color=COLOURS[name], lw=2)
        arrow(between, (0, 1.5), (1, 2.6 - 1.1 * row), "raw")
        note(between, (0.6, 2.4 - 0.72 * row), distances[-1], weight="bold")
    end = board(fig.add_subplot(grid[:, 3]), (0, 1), (0, 3))
    box(end, (0.55, 2.5), f"three distances\n({', '.join(distances)})", "method")
    arrow(end, (0.55, 2.1), (0.55, 1.7))
    box(end, (0.55, 1.45), "any classifier")
    arrow(end, (0.55, 1.2), (0.55, 0.8))
    box(end, (0.55, 0.55), "upstairs", "upstairs")


def growing_a_set(fig: Figure) -> None:
    fig.set_size_inches(9, 2.5)
    ax = board(
        fig.subplots(),
        (-0.7, 5),
        (-0.5, 2.5),
        "Made-up scores: keep the best two of each level, and grow only those",
    )
    levels: list[list[tuple[str, int | None]]] = [
        [("A B: 80%", None), ("A C: 78%", None), ("B C: 71%", None), ("C D: 64%", None)],
        [("A B D: 85%", 0), ("A B E: 81%", 0), ("A C D: 79%", 1), ("A C E: 88%", 1)],
        [("A B D C: 86%", 0), ("A B D F: 87%", 0), ("A C E B: 89%", 3), ("A C E F: 91%", 3)],
    ]
    for depth, (sets, kept) in enumerate(zip(levels, [(0, 1), (0, 3), (3,)], strict=True)):
        note(ax, (-0.4, 2 - depth), f"sets of {depth + 2}")
        for place, (text, parent) in enumerate(sets):
            box(ax, (0.6 + 1.25 * place, 2 - depth), text, "method" if place in kept else "raw")
            if parent is not None:
                arrow(ax, (0.6 + 1.25 * parent, 2.75 - depth), (0.6 + 1.25 * place, 2.25 - depth), "raw")
