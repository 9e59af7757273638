"""Lesson 00: a stride, the sensor, an arrow's parts, windows and the QR code."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from phyphox_code import PICTURE
from PIL import Image

from drawings.board import arrow, board, note, tilted_phone, walker
from walkedu import datasets, signals, steps
from walkedu.notebook import COLOURS


def one_stride(fig: Figure) -> None:
    fig.set_size_inches(9, 4.6)
    acc = datasets.load_hapt(7)[0].bouts("walk")[0].acc
    size, strikes = signals.magnitude(acc), steps.heel_strikes(acc, 50)[10:13]
    time_s, strikes_s = (np.arange(len(size)) - strikes[0]) / 50, (strikes - strikes[0]) / 50
    top, bottom = fig.subplots(2, sharex=True, height_ratios=[1.25, 1])
    board(top, (-0.33, strikes_s[2] + 0.2), (-0.42, 2.3))
    top.axhline(-0.02, color=COLOURS["raw"])
    names = ["heel strike", "mid-stance", "the other heel", "mid-stance", "the first again"]
    for k, (name, at_s) in enumerate(
        zip(names, np.interp(np.arange(5) / 2, range(3), strikes_s), strict=True)
    ):
        hip = walker(top, at_s, k % 2 / 2, k not in (2, 3), (0.19, 1))
        top.plot(*hip, "s", color=COLOURS["method"], ms=8, zorder=5)
        note(top, (at_s, -0.25), name)
        bottom.axvline(at_s, color=COLOURS["raw"], ls="--" if k % 2 else "-", lw=0.8)
    arrow(top, (-0.24, 0.95), (-0.24, 1.55), "x")
    note(top, (-0.24, 1.85), "the phone is worn\non its side, x up", "x")
    top.plot([-0.24, -0.02], [0.95, 0.95], ":", color=COLOURS["method"])
    bottom.plot(time_s, size, color=COLOURS["signal"], lw=2)
    for end_s, y, name in ((strikes_s[1], 21.5, "one step"), (strikes_s[2], 24.5, "one stride")):
        arrow(bottom, (0, y), (end_s, y), style="<|-|>")
        note(bottom, (end_s / 2, y), name, backgroundcolor="white")
    bottom.set(xlabel="time (s)", ylabel="what the phone feels\n(m/s²)", ylim=(4, 26))


def weight_on_a_spring(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    cases = [
        ("at rest", 0.8, "9.81"),
        ("speeding up, upwards", 0.4, "more than 9.81"),
        ("falling freely", 1.55, "0"),
    ]
    for ax, (title, length, reading) in zip(fig.subplots(1, 3), cases, strict=True):
        board(ax, (-2.3, 2.3), (-0.6, 2.7), square=True).set_title(title, loc="center")
        ax.add_patch(Rectangle((-0.8, 0), 1.6, 2.5, fill=False, lw=2, color=COLOURS["signal"]))
        ax.plot(
            0.25 * np.r_[0, np.resize([1, -1], 10), 0], np.linspace(0, length, 12), color=COLOURS["truth"]
        )
        ax.add_patch(Rectangle((-0.4, length), 0.8, 0.45, color=COLOURS["method"]))
        ax.plot([-0.8, 0.8], [1.55, 1.55], ":", color=COLOURS["raw"])
        note(ax, (0, -0.35), f"reads {reading}")
        if title == "at rest":
            note(ax, (-0.9, 1.55), "where the\nspring would\nend, if relaxed", "not walking", ha="right")
        else:
            arrow(ax, (1.3, 1.25 + (length - 1)), (1.3, 1.25 - 1.6 * (length - 1)), "signal", lw=3)


def an_arrow_and_its_parts(fig: Figure) -> None:
    fig.set_size_inches(9, 3.7)
    ax = board(fig.subplots(), (-14, 17), (-3.6, 11), square=True)
    along_y, along_z = tilted_phone(ax, 37)
    push = np.array([0, 9.81])
    for axis, direction, side in (("y", along_y, "left"), ("z", along_z, "right")):
        part = direction * (push @ direction)
        arrow(ax, (0, 0), tuple(part), axis, lw=3, mutation_scale=18)
        ax.plot(*np.transpose([part, push]), ":", color=COLOURS["raw"])
        place = (part[0] + (0.9 if side == "left" else -0.5), part[1])
        note(ax, place, f"{axis} reads {push @ direction:.1f}", axis, ha=side, fontsize=12)
    arrow(ax, (0, 0), tuple(push), lw=3, mutation_scale=18)
    note(ax, (0, 10.5), "gravity's push: 9.81", fontsize=12)
    note(ax, (9, -1.2), "the phone, from the side,\nwith its top edge raised", "not walking", ha="left")


def three_windows(fig: Figure) -> None:
    fig.set_size_inches(9, 3)
    size = signals.magnitude(datasets.load_hapt(2)[0].between(166.9, 170).acc)[:150]
    ax = fig.subplots()
    for second, window in enumerate(size.reshape(3, 50)):
        ax.add_patch(Rectangle((second + 0.01, 5.5), 0.97, 11, fill=False, color=COLOURS["not walking"]))
        band = Rectangle((second + 0.01, window.mean() - window.std()), 0.97, 2 * window.std())
        ax.add_patch(band).set(facecolor=COLOURS["method"], alpha=0.3)
        note(ax, (second + 0.5, 17.4), f"standard deviation {window.std():.1f}", fontsize=11)
    ax.plot(np.arange(150) / 50, size, ".-", color=COLOURS["signal"], ms=4)
    ax.set(xlabel="time (s)", ylabel="magnitude (m/s²)", ylim=(5, 18.5), xticks=range(4))


def phyphox_code(fig: Figure) -> None:
    code = np.array(Image.open(PICTURE).convert("L"))
    fig.set_size_inches(np.array(code.shape) / fig.dpi)  # pixel for pixel, so that it stays sharp
    fig.figimage(code, cmap="gray")
