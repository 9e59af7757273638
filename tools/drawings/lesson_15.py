"""Lesson 15: steps as arrows, and a field that steel bends."""

from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from drawings.board import arrow, block, board, note, walker
from walkedu.notebook import COLOURS


def steps_as_arrows(fig: Figure) -> None:
    fig.set_size_inches(9, 3)
    left, right = fig.subplots(1, 2, width_ratios=[1, 2.3])
    board(left, (-1.1, 1.5), (-0.4, 2.1), "How far, and which way?", square=True)
    walker(left, 0, 0.02)
    block(left, (0.62, 1.2), (0.3, 0.06), "", "method")
    arrow(left, (-0.36, -0.15), (0.36, -0.15), "method", "<|-|>")
    note(left, (0.5, -0.15), "0.7 m", ha="left")
    board(right, (-0.9, 5.2), (-0.3, 2.5), "A route is one arrow for each step", square=True)
    headings = np.radians([30, 30, 30, 60, 90, 90, 120, 150])
    places = np.cumsum(
        np.vstack([[0, 0], 0.7 * np.column_stack([np.sin(headings), np.cos(headings)])]), axis=0
    )
    for start, end in pairwise(places):
        arrow(right, tuple(start), tuple(end), "method", lw=2.5)
    arrow(right, (0, 0), (0, 1.2), "raw")
    note(right, (0, 1.35), "north")
    right.plot([0, 0.35, 0.35], [0, 0, 0.61], ":", color=COLOURS["truth"])
    note(right, (0.5, 0.25), "a heading of 30°:\n0.35 m east, and 0.61 m north", ha="left")


def steel_bends_the_field(fig: Figure) -> None:
    fig.set_size_inches(9, 2.3)
    ax = board(
        fig.subplots(),
        (-8, 8),
        (-1.7, 2.2),
        "A made-up corridor from above. Each arrow is where a compass points",
        square=True,
    )
    east, north = np.meshgrid(np.linspace(-7.5, 7.5, 21), [-0.7, 0.3])
    field = np.full(east.shape, 1j)
    for pillar in (-3 + 1.5j, 3.5 - 1.9j):
        away = east + 1j * north - pillar
        field += 1.6j * (away / np.abs(away)) ** 2 / np.abs(away) ** 2 * -1
        block(ax, (pillar.real, np.clip(pillar.imag, -1.45, 2)), (1, 0.5), "steel", "rival")
    field /= np.abs(field)
    ax.quiver(
        east, north, field.real, field.imag, color=COLOURS["signal"], pivot="mid", scale=24, width=0.003
    )
    note(ax, (7.3, 1.5), "north ↑")
