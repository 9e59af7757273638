"""Lessons 00 to 03: a stride, the sensor, rotations, waves and the scoring of steps."""

from collections.abc import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Rectangle
from phyphox_code import PICTURE
from PIL import Image

from drawings.board import arrow, board, box, note, walker
from walkedu import datasets, signals, steps
from walkedu.notebook import COLOURS, draw_phone
from walkedu.signals import quaternions


def one_stride(fig: Figure) -> None:
    fig.set_size_inches(9, 4.6)
    acc = datasets.load_hapt(3)[0].bouts("walk")[0].acc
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
    note(top, (-0.24, 1.85), "the phone's\nx axis", "x")
    top.plot([-0.24, -0.02], [0.95, 0.95], ":", color=COLOURS["method"])
    bottom.plot(time_s, size, color=COLOURS["signal"], lw=2)
    for end_s, y, name in ((strikes_s[1], 21.5, "one step"), (strikes_s[2], 24.5, "one stride")):
        arrow(bottom, (0, y), (end_s, y), style="<|-|>")
        note(bottom, (end_s / 2, y), name, backgroundcolor="white")
    bottom.set(xlabel="time (s)", ylabel="what the phone feels\n(m/s²)", ylim=(4, 26))


def weight_on_a_spring(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    cases = [
        ("at rest", 1.0, "9.81"),
        ("speeding up, upwards", 0.55, "more than 9.81"),
        ("falling freely", 1.55, "0"),
    ]
    for ax, (title, length, reading) in zip(fig.subplots(1, 3), cases, strict=True):
        board(ax, (-1.9, 1.9), (-0.6, 2.7), square=True).set_title(title, loc="center")
        ax.add_patch(Rectangle((-0.8, 0), 1.6, 2.5, fill=False, lw=2, color=COLOURS["signal"]))
        ax.plot(
            0.25 * np.r_[0, np.resize([1, -1], 10), 0], np.linspace(0, length, 12), color=COLOURS["truth"]
        )
        ax.add_patch(Rectangle((-0.4, length), 0.8, 0.6, color=COLOURS["method"]))
        ax.plot([-0.8, 0.8], [1.55, 1.55], ":", color=COLOURS["raw"])
        note(ax, (0, -0.35), f"reads {reading}")
        if length == 1:
            note(ax, (-0.9, 1.55), "relaxed\nlength", "not walking", ha="right")
        else:
            arrow(ax, (1.3, 1.25 + (length - 1)), (1.3, 1.25 - 1.6 * (length - 1)), "signal", lw=3)


def a_turning_phone(fig: Figure) -> tuple[Callable[[int], None], int]:
    fig.set_size_inches(7.5, 2.7)
    left, right = fig.subplots(1, 2)

    def frame(k: int) -> None:
        q = quaternions.from_axis_angle([1, 0.5, 0], np.pi / 4 * (1 - np.cos(2 * np.pi * k / 20)))
        left.clear()
        right.clear()
        draw_phone(left, q)
        right.bar(
            list("xyz"),
            quaternions.rotate(quaternions.conjugate(q), [0, 0, 9.81]),
            color=[COLOURS[a] for a in "xyz"],
        )
        right.set(ylim=(-6, 11), ylabel="reading (m/s²)", title="The same gravity, on turning axes")

    return frame, 20


def two_mirrors(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    ax = board(fig.subplots(), (-2.2, 3.9), (-0.55, 1.4), square=True)

    def towards(angle_deg: float, length: float) -> tuple[float, float]:
        return length * np.cos(np.radians(angle_deg)), length * np.sin(np.radians(angle_deg))

    for angle, name in ((20, "mirror 1"), (65, "mirror 2")):
        ax.plot(
            *np.transpose([towards(angle, -0.5), towards(angle, 1.3)]), "--", color=COLOURS["other"], lw=2
        )
        note(ax, towards(angle, 1.33), name, "signal", ha="left")
    for angle, colour, name in ((0, "truth", "start"), (40, "raw", "after 1"), (90, "method", "after both")):
        arrow(ax, (0, 0), towards(angle, 1), colour, lw=2.5)
        note(ax, towards(angle, 1.08), name, colour, ha="left" if angle < 90 else "right")
    ax.add_patch(Arc((0, 0), 0.9, 0.9, theta1=0, theta2=90, color=COLOURS["method"], lw=2))
    note(ax, (2.3, 0.5), "The mirrors are 45° apart.\nThe arrow turns by 90°.", ha="left", fontsize=11)


def whose_axes(fig: Figure) -> None:
    tipped, quarter = (
        quaternions.from_axis_angle([1, 0, 0], np.pi / 2),
        quaternions.from_axis_angle([0, 0, 1], np.pi / 4),
    )
    first, second, third = fig.subplots(1, 3)
    draw_phone(first, tipped, "q: an upright phone")
    draw_phone(second, quaternions.multiply(quarter, tipped), "turn ⊗ q: about the Earth's up")
    draw_phone(third, quaternions.multiply(tipped, quarter), "q ⊗ turn: about the phone's z")


def predict_and_correct(fig: Figure) -> None:
    fig.set_size_inches(9, 2.9)
    titles = ["1. Predict, with the gyroscope", "2. Compare with the reading", "3. Correct, a little"]
    shown = [
        [(0, "raw", "last\n'up'"), (20, "signal", "expected\n'up'")],
        [(20, "signal", "expected"), (60, "rival", "measured:\ngravity + a jolt")],
        [(20, "raw", ""), (60, "rival", ""), (26, "method", "new 'up'")],
    ]
    for ax, title, arrows in zip(fig.subplots(1, 3), titles, shown, strict=True):
        board(ax, (-0.3, 1.45), (-0.1, 1.35), title, square=True)
        for angle_deg, colour, name in arrows:
            tip = np.sin(np.radians(angle_deg)), np.cos(np.radians(angle_deg))
            arrow(ax, (0, 0), tip, colour, lw=2.5)
            note(ax, (1.2 * tip[0] + 0.08 * bool(angle_deg), 1.06 * tip[1] + 0.12), name, colour)
        first, last = arrows[0][0], arrows[-1][0]
        ax.add_patch(Arc((0, 0), 1.3, 1.3, theta1=90 - last, theta2=90 - first, color=COLOURS["truth"], lw=2))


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


def the_chain(fig: Figure) -> None:
    fig.set_size_inches(9, 1.1)
    ax = board(fig.subplots(), (-0.5, 4.5), (-1, 1))
    stages = [
        "an even\nclock",
        "vertical\n(lesson 01)",
        "low-pass\nat 3 Hz",
        "centre\nover 2.5 s",
        "windows\nof 2.5 s",
    ]
    for x, stage in enumerate(stages):
        box(ax, (x, 0), stage, "method")
        if x:
            arrow(ax, (x - 0.68, 0), (x - 0.32, 0))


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


def phyphox_code(fig: Figure) -> None:
    code = np.array(Image.open(PICTURE).convert("L"))
    fig.set_size_inches(np.array(code.shape) / fig.dpi)  # pixel for pixel, so that it stays sharp
    fig.figimage(code, cmap="gray")
