"""The primer and lessons 10 to 13: networks with their shapes, and two flow charts."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from drawings.board import arrow, block, board, box, chain, note, walker
from walkedu import datasets, signals
from walkedu.notebook import COLOURS


def a_neuron(fig: Figure) -> None:
    fig.set_size_inches(9, 2.5)
    ax = board(fig.subplots(), (0, 9), (-1.3, 1.5))
    for y, name, value, weight in ((0.7, "peak", 1.5, 2), (-0.7, "jerkiness", -0.4, 0.5)):
        box(ax, (0.7, y), f"{name}\n{value}")
        arrow(ax, (1.3, y), (2.7, 0.2 * y))
        note(ax, (2.1, 1.1 * y), f"weight {weight}", "method", weight="bold")
    box(ax, (3.8, 0), "1.5 × 2 − 0.4 × 0.5 − 1\n= 1.8")
    note(ax, (3.8, 1.25), "bias −1", "method", weight="bold")
    arrow(ax, (3.8, 1.05), (3.8, 0.45))
    arrow(ax, (4.9, 0), (5.3, 0))
    z = np.linspace(-5, 5)
    ax.plot(6.2 + z / 6, 1.4 / (1 + np.exp(-z)) - 0.7, color=COLOURS["signal"], lw=2)
    ax.plot(6.5, 1.4 * 0.858 - 0.7, "o", color=COLOURS["signal"])
    note(ax, (6.2, -1.05), "squash to between 0 and 1")
    arrow(ax, (7.1, 0), (7.6, 0))
    box(ax, (8.3, 0), "downstairs?\n0.86", "downstairs")


def a_chain_of_slopes(fig: Figure) -> None:
    fig.set_size_inches(9, 2)
    ax = board(fig.subplots(), (0, 1), (-1.3, 1.2))
    links = [
        ("weight\n2", "method"),
        ("score\n1.8", "signal"),
        ("probability\n0.86", "signal"),
        ("loss\n0.15", "signal"),
    ]
    middles = chain(ax, 0, links, gap=0.45)
    for x, change in zip(middles, ["nudge: +0.01", "+0.015", "+0.0018", "−0.0021"], strict=True):
        note(ax, (x, -0.9), change, "method", weight="bold")
    for x, factor in zip((middles[:-1] + middles[1:]) / 2, ["× 1.5", "× 0.12", "× −1.17"], strict=True):
        note(ax, (x, 0.35), factor)


def two_curves(fig: Figure) -> None:
    fig.set_size_inches(9, 2.6)
    time = np.linspace(0, 10, 200)
    new_people = 0.4 + 0.6 * np.exp(-1.1 * time) + 0.045 * time
    turn = time[new_people.argmin()]
    ax = fig.subplots()
    ax.plot(time, np.exp(-0.7 * time), color=COLOURS["raw"], lw=2.5)
    ax.plot(time, new_people, color=COLOURS["people"], lw=2.5)
    ax.axvspan(0, turn, color=COLOURS["method"], alpha=0.15, lw=0)
    note(ax, (turn / 2, 1.1), "learning about walking")
    note(ax, (6, 1.1), "learning about these people")
    note(ax, (8.5, 0.65), "new people", "people")
    note(ax, (8.5, 0.1), "the training people", "not walking")
    ax.set(xlabel="time spent training", ylabel="loss", xticks=[], yticks=[], ylim=(-0.02, 1.22))


def two_passes(fig: Figure) -> None:
    fig.set_size_inches(9, 3.3)
    ax = board(fig.subplots(), (0, 1), (-1.7, 3.3))
    x, first, second = np.array([2, 1]), np.array([[0.5, -1], [1, 0.5]]), np.array([0.5, 1])
    before = x @ first
    hidden = np.maximum(before, 0)
    p = 1 / (1 + np.exp(-hidden @ second))
    blame = (p - 1) * second

    def pair(values: Any) -> str:
        return "({:.2g}, {:.2g})".format(*(values + 0.0)).replace("-", "−")

    forward = [
        f"input x\n{pair(x)}",
        f"sums\n{pair(before)}",
        f"hidden h\n{pair(hidden)}",
        f"score z\n{hidden @ second:g}",
        f"p = {p:.2f}\nloss {-np.log(p):.2f}",
    ]
    middles = chain(ax, 2, [(text, "signal") for text in forward], gap=0.4)
    for at, text in zip(middles + 0.1, ["× W₁", "ReLU", "× w₂", "sigmoid"], strict=False):
        note(ax, (at, 2.35), text, size=9)
    note(
        ax,
        (0, 3),
        "Forward: values.   W₁ has the rows (0.5, −1) and (1, 0.5);  w₂ = (0.5, 1);  the true answer is 1",
        ha="left",
    )
    backward = [pair(blame * (before > 0)), pair(blame), f"p − 1 = −{1 - p:.2f}"]
    for at, text in zip(middles[1:], backward, strict=False):
        block(ax, (at, 0.3), (0.12, 1), text, "method")
    for at, text in zip(middles[1:3] + 0.1, ["0 if off", "× w₂"], strict=True):
        arrow(ax, (at + 0.04, 0.3), (at - 0.04, 0.3), "method")
        note(ax, (at, 0.65), text, size=9)
    arrow(
        ax, (middles[4], 1.5), (middles[3] + 0.06, 0.3), "method", connectionstyle="angle,angleA=90,angleB=0"
    )
    note(ax, (0, 0.3), "Backward: blame", ha="left")
    rows = np.outer(x, blame * (before > 0))
    for at, text in (
        (middles[1], f"W₁: each input × each blame\nrows {pair(rows[0])} and {pair(rows[1])}"),
        (middles[3], f"gradient of w₂ = h × blame\n{pair(hidden * (p - 1))}"),
    ):
        arrow(ax, (at, -0.2), (at, -0.7), "method")
        note(ax, (at, -1.15), text)


def _layers(ax: Axes, layers: list[tuple[str, str, str]], y: float = 0) -> Any:
    """Blocks of (name, shape of the output, parameters)."""
    middles = chain(ax, y, [(name, "method" if count else "raw") for name, _, count in layers], gap=0.17)
    for x, (_, shape, count) in zip(middles, layers, strict=True):
        note(ax, (x, y + 0.75), shape, size=9, weight="bold")
        note(ax, (x, y - 0.75), count, size=9)
    return middles


def architecture_a(fig: Figure) -> None:
    from walkedu import nets

    fig.set_size_inches(9, 2.9)
    ax = board(fig.subplots(), (-0.1, 1), (-1.9, 1.7))
    names = [
        "convolve\n+ ReLU",
        "convolve\n+ ReLU",
        "pool\n+ dropout",
        "flatten",
        "dense\n+ ReLU\n+ dropout",
        "dense\n+ softmax",
    ]
    layers = [layer for layer in nets.cnn_a().layers if "dropout" not in layer.name]
    rows = [
        (
            name,
            " × ".join(map(str, layer.output.shape[1:])),
            f"{layer.count_params():,}" * bool(layer.weights),
        )
        for name, layer in zip(names, layers, strict=True)
    ]
    middles = _layers(ax, [("a window:\n2.5 s of\nvertical", "250 × 1", ""), *rows])
    note(ax, (-0.1, 0.75), "shape", ha="left", size=9, weight="bold")
    note(ax, (-0.1, -0.75), "parameters", ha="left", size=9)
    arrow(ax, (middles[0], 1.2), (middles[-1], 1.2), "signal")
    note(ax, (0.5, 1.45), "forward: from (time × channels) to two probabilities, walking or not")
    arrow(ax, (middles[-1], -1.25), (middles[1], -1.25), "method")
    note(ax, (0.57, -1.55), "backward: the gradient of the loss, for every parameter of an orange block")


def the_sliding_kernel(fig: Figure) -> tuple[Callable[[int], None], int]:
    fig.set_size_inches(7.5, 2.9)
    x, (top, bottom) = np.array([0, 0, 1, 3, 4, 3, 1, 0, 2, 4, 2, 0]), fig.subplots(2, sharex=True)
    y = x[2:] - x[:-2]

    def frame(k: int) -> None:
        at = k // 8
        top.clear()
        bottom.clear()
        top.axvspan(at - 0.4, at + 2.4, color=COLOURS["method"], alpha=0.25, lw=0)
        top.plot(x, "o-", color=COLOURS["signal"])
        top.set(
            ylabel="input",
            ylim=(-0.5, 4.7),
            title=f"(−1) × {x[at]} + 0 × {x[at + 1]} + 1 × {x[at + 2]} = {y[at]}",
        )
        bottom.axhline(0, color=COLOURS["raw"], lw=0.6)
        bottom.plot(np.arange(at + 1) + 1, y[: at + 1], "o-", color=COLOURS["method"])
        bottom.set(xlabel="position", ylabel="output", xlim=(-0.5, 11.5), ylim=(-5, 5))

    return frame, 8 * len(y)


def two_channels(fig: Figure) -> None:
    fig.set_size_inches(9, 2.3)
    ax = board(fig.subplots(), (-2, 21), (-2.4, 1.3), square=True)
    rows = {"forward": ([1, 2, 0, 3], [1, 0, -1], "x"), "up": ([0, 3, 1, 2], [0, 2, -1], "z")}
    for row, (name, (values, weights, colour)) in enumerate(rows.items()):
        y = -1.2 * row
        note(ax, (-0.7, y), name, colour, ha="right")
        for place, value in enumerate(values):
            block(ax, (place, y), (0.95, 0.95), str(value), colour if place < 3 else "raw")
        note(ax, (4.3, y), "×")
        for place, weight in enumerate(weights):
            block(ax, (5.6 + place, y), (0.95, 0.95), str(weight).replace("-", "−"), "method")
        products = np.multiply(values[:3], weights)
        note(
            ax,
            (8.6, y),
            f"{' + '.join(map(str, products))} = {products.sum()}".replace("+ -", "− "),
            ha="left",
        )
        arrow(ax, (13, y), (15.6, -0.6 + 0.15 * (1 - 2 * row)), "raw")
    note(ax, (14.3, -0.6), "add")
    block(ax, (16.4, -0.6), (0.95, 0.95), "6", "signal")
    block(ax, (17.4, -0.6), (0.95, 0.95), "−1", "raw")
    note(ax, (17.4, -1.9), "at the next\nposition", size=9)
    for x, title in [(1.5, "two channels in"), (6.6, "one kernel"), (16.9, "one channel out")]:
        note(ax, (x, 1), title)


def copies_on_both_sides(fig: Figure) -> None:
    fig.set_size_inches(9, 2.3)
    orders = {"Oversample, then deal": ("ABCABCAB", "CAB"), "Deal, then oversample": ("ABABABAB", "C")}
    for ax, (title, sides) in zip(fig.subplots(1, 2), orders.items(), strict=True):
        board(ax, (-2.4, 8), (-0.6, 2.6), title)
        for y, name, letters in zip(
            (2, 1, 0), ("rare windows", "training", "test"), ("ABC", *sides), strict=True
        ):
            note(ax, (-2.4, y), name, ha="left")
            for place, letter in enumerate(letters):
                box(
                    ax,
                    (place * 0.95 + 0.6, y),
                    letter,
                    "leaky" if y == 0 and letter in sides[0] else "people",
                )
        note(ax, (3.3, 0), "all seen before" if sides[1][0] in sides[0] else "never seen", ha="left")


def hide_and_rebuild(fig: Figure) -> None:
    fig.set_size_inches(9, 2.2)
    walk = signals.sensor_windows(datasets.load_hapt(5), 2.0, rate_hz=32).only("walk").data[8, :, 0]
    shown, time_s = np.random.default_rng(1).random(64) < 0.5, np.arange(64) / 32
    left, middle, right = fig.subplots(1, 3, width_ratios=[2, 1.2, 2])
    left.plot(time_s[shown], walk[shown], ".", color=COLOURS["truth"])
    right.plot(time_s, walk, color=COLOURS["raw"])
    right.plot(time_s[~shown], walk[~shown], "o", color=COLOURS["method"], ms=4)
    left.set(
        title="The puzzle: half of a real walk", xlabel="time (s)", ylabel="x (m/s²)", ylim=right.get_ylim()
    )
    right.set(title="The solution: the other half", xlabel="time (s)", yticklabels=[])
    board(middle, (0, 1), (0, 1))
    box(middle, (0.5, 0.5), "network")
    arrow(middle, (0, 0.5), (0.2, 0.5))
    arrow(middle, (0.8, 0.5), (1, 0.5))


def a_bottleneck(fig: Figure) -> None:
    fig.set_size_inches(9, 2.5)
    ax = board(fig.subplots(), (0, 10), (-2.3, 1.7))
    for x, height, text, colour in [
        (1, 3, "input\n\n150", "raw"),
        (5, 1, "code\n16", "method"),
        (9, 3, "rebuilt\n\n150", "raw"),
    ]:
        block(ax, (x, 0), (1.1, height), text, colour)
    for wide_x, narrow_x, name in [(1.7, 4.3, "encoder"), (8.3, 5.7, "decoder")]:
        ax.fill_between(
            [wide_x, narrow_x], [-1.5, -0.5], [1.5, 0.5], color=COLOURS["signal"], alpha=0.13, lw=0
        )
        note(ax, ((wide_x + narrow_x) / 2, 0), f"{name} →")
    arrow(ax, (1, -1.8), (9, -1.8), style="<|-|>")
    note(ax, (5, -2.1), "the loss: how different are these two?")


def stacking_autoencoders(fig: Figure) -> None:
    fig.set_size_inches(9, 4.6)
    ax = board(fig.subplots(), (0, 1), (-5.9, 1.2))
    first, second, top = "encoder 1\n384 → 256", "encoder 2\n256 → 256", "softmax\n256 → 6"
    stages = {
        "1. No labels: rebuild the window": [
            ("window\n384", "raw"),
            ("mask half", "raw"),
            (first, "method"),
            ("decoder\n256 → 384", "method"),
            ("the window\nagain?", "raw"),
        ],
        "2. No labels: rebuild the first code": [
            ("window\n384", "raw"),
            (first + ", frozen", "other"),
            ("mask half", "raw"),
            (second, "method"),
            ("decoder\n256 → 256", "method"),
        ],
        "3. Labels: drop the decoders, and train the softmax": [
            ("window\n384", "raw"),
            (first + ", frozen", "other"),
            (second + ", frozen", "other"),
            (top, "method"),
            ("the right\nactivity?", "raw"),
        ],
        "4. Labels: fine-tune everything (orange blocks learn)": [
            ("window\n384", "raw"),
            (first, "method"),
            (second, "method"),
            (top, "method"),
            ("the right\nactivity?", "raw"),
        ],
    }
    for row, (title, blocks) in enumerate(stages.items()):
        note(ax, (0.02, 0.78 - 1.75 * row), title, ha="left")
        chain(ax, -1.75 * row, blocks)


def reading_a_window(fig: Figure) -> None:
    y: float
    fig.set_size_inches(9, 4)
    ax = board(fig.subplots(), (-1.9, 8.6), (-0.5, 4.6))
    scores = np.array([0.0, 2.0, 1.0, 0.0])
    weights = np.exp(scores) / np.exp(scores).sum()
    for x, step, score, weight in zip(
        (0, 1.3, 2.6, 4.4), ("1", "2", "3", "50"), scores, weights, strict=True
    ):
        for y, text, colour in (
            (0, f"sample {step}", "raw"),
            (1, "GRU", "signal"),
            (2, f"state {step}", "signal"),
        ):
            block(ax, (x, y), (0.95, 0.55), text, colour)
            arrow(ax, (x, y + 0.28), (x, y + 0.72))
        for y in (1, 2) if step != "50" else ():
            arrow(ax, (x + 0.48, y), (x + (1.32 if step == "3" else 0.82), y), ls=":" if step == "3" else "-")
        note(ax, (x, 2.9), f"{score:g}")
        ax.bar(x, weight, 0.4, bottom=3.4, color=COLOURS["method"])
        note(ax, (x, 3.55 + weight), f"{weight:.2f}")
    for y, text in (
        (0, "window\n50 × 6"),
        (1, "first layer\n50 × 32"),
        (2, "second layer\n50 × 32"),
        (2.9, "scores: 50"),
        (3.6, "weights: 50"),
    ):
        note(ax, (-1.9, y), text, ha="left", size=9, weight="bold")
    ends = (
        (3.7, "context: the states'\nweighted mean, 32"),
        (2.5, "mixed with the\nlast state, 32"),
        (1.3, "dense, 64"),
        (0.1, "softmax, 12 classes"),
    )
    for y, text in ends:
        block(ax, (7.2, y), (2.3, 0.75), text, "method" if y > 2 else "signal")
    for y, _ in ends[:-1]:
        arrow(ax, (7.2, y - 0.38), (7.2, y - 0.82))
    arrow(ax, (4.9, 3.7), (6.05, 3.7), "method")
    arrow(ax, (4.9, 2), (6.05, 2.5))


def gru_and_lstm(fig: Figure) -> None:
    fig.set_size_inches(9, 3)
    cells = {
        "GRU: two gates, keep and reset": ("state h", "× keep", "× (1 − keep)", "new h"),
        "LSTM: three gates, and a private memory": ("memory c", "× keep", "× write", "new c"),
    }
    for ax, (title, (old, keep, write, new)) in zip(fig.subplots(1, 2), cells.items(), strict=True):
        board(ax, (-0.1, 4.1), (-0.6, 3), title)
        chain_y = 2.4
        for x, text, colour in (
            (0.4, old, "raw"),
            (1.5, keep, "method"),
            (2.5, "+", "signal"),
            (3.6, new, "signal"),
        ):
            block(ax, (x, chain_y), (0.8 if text != "+" else 0.4, 0.55), text, colour)
        for start, end in ((0.8, 1.1), (1.9, 2.3), (2.7, 3.2)):
            arrow(ax, (start, chain_y), (end, chain_y), lw=2.5)
        block(ax, (2.5, 1.3), (1.1, 0.55), write, "method")
        block(ax, (2.5, 0.1), (1.1, 0.7), "proposal\n(tanh)")
        arrow(ax, (2.5, 0.45), (2.5, 1.02))
        arrow(ax, (2.5, 1.58), (2.5, 2.12))
        block(
            ax,
            (0.7, 0.1),
            (1.4, 0.7),
            "sample x, and\nh × reset" if "GRU" in title else "sample x, and\nstate h",
            "method" if "GRU" in title else "raw",
        )
        arrow(ax, (1.4, 0.1), (1.95, 0.1))
        if "LSTM" in title:
            block(ax, (3.6, 1.3), (0.8, 0.65), "tanh,\n× show", "method")
            block(ax, (3.6, 0.1), (0.8, 0.55), "new h")
            arrow(ax, (3.6, 2.12), (3.6, 1.63))
            arrow(ax, (3.6, 0.97), (3.6, 0.38))


def conv1d_blocks(fig: Figure) -> None:
    fig.set_size_inches(9, 1.9)
    ax = board(fig.subplots(), (0, 1), (-1.1, 1.1))
    blocks = [
        ("convolve, batch\nnormalise,\nReLU, pool", f"{50 // 2**depth} × {width}", " ")
        for depth, width in enumerate((32, 48, 64, 96), 1)
    ]
    _layers(
        ax,
        [("window", "50 × 6", ""), *blocks, ("mean\nover time", "96", ""), ("dense 64,\nsoftmax", "12", " ")],
    )


def from_pocket_to_labels(fig: Figure) -> None:
    fig.set_size_inches(9, 2.4)
    ax = board(fig.subplots(), (0, 9), (-1.1, 1.3))
    ax.plot(
        [0, 1.5, 1.5, 1.8, 1.8, 2.1, 2.1],
        np.array([0, 0, 0.2, 0.2, 0.4, 0.4, 0.6]) - 0.02,
        color=COLOURS["raw"],
        transform=ax.transData,
    )
    walker(ax, 0.8, 0.1, size=(0.55, 0.62))
    chain(
        ax,
        0.4,
        [
            ("read and\ncheck", "raw"),
            ("find the\nsteps", "signal"),
            ("turn to the\nswing frame", "signal"),
            ("a network that\nknows pockets", "method"),
        ],
        (2.4, 9),
    )
    for start, end, name in ((2.6, 5.4, "walk"), (5.7, 7.1, "upstairs"), (7.4, 8.8, "downstairs")):
        block(ax, ((start + end) / 2, -0.7), (end - start, 0.45), name, name)
    note(ax, (2.45, -0.7), "your walk, labelled:", ha="right")


def four_questions(fig: Figure) -> None:
    from walkedu.pedometer import RULES

    fig.set_size_inches(9, 2.9)
    ax, limits = board(fig.subplots(), (0, 1), (-2.2, 1.1)), RULES[0]
    questions = [(f"{name}\nat least {limit:g}?", "method") for name, limit in limits.items()]
    middles = chain(
        ax, 0.4, [("every 5 s\nof signal", "raw"), *questions, ("walking:\ncount its peaks", "hit")]
    )
    for x in middles[1:-1]:
        arrow(ax, (x, -0.1), (x, -1.0), "raw")
        note(ax, (x + 0.02, -0.5), "no", size=9)
    block(ax, (0.5, -1.4), (0.63, 0.8), "not walking: ignore its peaks", "not walking")
