"""Lesson 02: waves, probes and filters."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure

from drawings.board import arrow, board, chain, note
from walkedu import datasets, signals
from walkedu.notebook import COLOURS


def a_sum_of_waves(fig: Figure) -> None:
    fig.set_size_inches(9, 3.2)
    size = signals.magnitude(datasets.load_hapt(5)[0].bouts("walk")[0].acc)[300:450]
    bands = np.fft.rfft(size - size.mean()) * np.array(
        [np.fft.rfftfreq(150, 1 / 50) < 2.4, np.fft.rfftfreq(150, 1 / 50) >= 2.4]
    )
    slow, fast = np.fft.irfft(bands)
    ax = board(fig.subplots(), (-1.05, 3), (-25, 9))
    rows = [
        (slow + fast, 0, "a real walk", "raw"),
        (slow, -10, "= a slow bounce", "method"),
        (fast, -20, "+ quick jolts", "signal"),
    ]
    for wave, y, name, colour in rows:
        ax.plot(np.arange(150) / 50, wave + y, color=COLOURS[colour], lw=2)
        note(ax, (-0.1, y), name, ha="right", fontsize=12)


def one_wave(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    ax = fig.subplots()
    time_s = np.linspace(0, 1.6, 400)
    ax.axhline(0, color=COLOURS["raw"], lw=0.8)
    ax.plot(time_s, 2 * np.cos(4 * np.pi * time_s), color=COLOURS["signal"], lw=2.5, label="phase 0°")
    ax.plot(time_s, 2 * np.sin(4 * np.pi * time_s), "--", color=COLOURS["method"], lw=2, label="phase 90°")
    arrow(ax, (0, 2.3), (0.125, 2.3), "method", lw=2)
    note(ax, (0, 2.85), "a quarter of a cycle later", ha="left")
    arrow(ax, (0.5, 2.3), (1, 2.3), style="<|-|>")
    note(ax, (0.75, 2.85), "one cycle in 0.5 s: frequency 2 Hz")
    arrow(ax, (1.5, 0), (1.5, 2), style="<|-|>")
    note(ax, (1.5, 2.5), "amplitude 2")
    ax.set(xlabel="time (s)", ylabel="value", ylim=(-2.4, 3.3))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 0.7))


def two_probes_make_an_arrow(fig: Figure) -> None:
    fig.set_size_inches(9, 4)
    cycles = np.linspace(0, 2, 200)
    for (top, bottom), phase_deg in zip(
        fig.subplots(2, 3, height_ratios=[1, 1.7]).T, (0, 53, 90), strict=True
    ):
        phase = np.radians(phase_deg)
        top.plot(cycles, 2 * np.cos(2 * np.pi * cycles - phase), color=COLOURS["signal"], lw=2)
        top.set(xlabel="time (cycles)", xticks=[0, 1, 2], title=f"A wave with phase {phase_deg}°")
        across, up = round(np.cos(phase), 1), round(np.sin(phase), 1)
        bottom.plot(np.cos(cycles), np.sin(cycles), ":", color=COLOURS["raw"])
        arrow(bottom, (0, 0), (across, up), "method", lw=3, mutation_scale=18)
        note(bottom, (across + 0.05, up + 0.13), f"({across:g}, {up:g})", ha="left", fontsize=12)
        bottom.set(xlim=(-0.1, 1.5), ylim=(-0.1, 1.3), xticks=[0, 1], yticks=[0, 1], aspect="equal")
        bottom.set(xlabel="C, by the cosine probe", ylabel="S, by the sine probe")


def the_sliding_average(fig: Figure) -> tuple[Callable[[int], None], int]:
    fig.set_size_inches(7.5, 3)
    size = signals.magnitude(datasets.load_hapt(5)[0].bouts("walk")[0].acc)[300:335]
    means = np.convolve(size, np.full(5, 0.2), "valid")
    top, bottom = fig.subplots(2, sharex=True, sharey=True)

    def frame(k: int) -> None:
        top.clear()
        bottom.clear()
        top.plot(size, ".-", color=COLOURS["raw"])
        top.plot(np.arange(k, k + 5), size[k : k + 5], "o", color=COLOURS["method"])
        top.axvspan(k - 0.5, k + 4.5, color=COLOURS["method"], alpha=0.2, lw=0)
        bottom.plot(np.arange(4, k + 5), means[: k + 1], ".-", color=COLOURS["signal"])
        bottom.plot(k + 4, means[k], "o", color=COLOURS["method"])
        top.set(ylabel="input (m/s²)", xlim=(-1, 35), ylim=(7, 15.5))
        bottom.set(xlabel="sample", ylabel="output (m/s²)")

    return frame, len(means)


def the_chain(fig: Figure) -> None:
    fig.set_size_inches(9, 1.1)
    ax = board(fig.subplots(), (0, 1), (-0.6, 0.6))
    stages = [
        "an even\nclock",
        "vertical\n(lesson 01)",
        "low-pass\nat 3 Hz",
        "centre\nover 2.5 s",
        "windows\nof 2.5 s",
    ]
    chain(ax, 0, [(stage, "method") for stage in stages])
