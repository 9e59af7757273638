"""What ``walkedu analyze`` shows: a few lines of text, or one self-contained page."""

import base64
import io
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from walkedu.errors import DataError
from walkedu.navigation import Track
from walkedu.pedometer import StepCount
from walkedu.recording import Recording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARK = '<meta name="generator" content="walkedu">'
_STYLE = "body{font:16px/1.5 sans-serif;max-width:60em;margin:2em auto;padding:0 1em}img{max-width:100%}td,th{padding:0 1em;text-align:right}"
_CLOSE_UP_S, _MOST_COLUMNS = 20, 3000


def summary_lines(recording: Recording, count: StepCount, track: Track | None = None) -> list[str]:
    sensors = ", ".join(recording.sensors) + ("" if recording.has_gravity else " (no gravity)")
    walking = "No walking found."
    if count.bouts:
        walking = f"{count.steps} steps in {len(count.bouts)} bout(s): {count.walking_s:.0f} s of walking at {count.cadence_spm:.0f} steps a minute."
    return [
        f"{recording.source}: {recording.duration_s:.1f} s at {recording.rate_hz:g} Hz; {sensors}",
        walking,
        *(
            [
                f"About {track.distance_m:.0f} m walked, ending {np.hypot(*track.position_m[-1]):.0f} m from the start."
            ]
            if track
            else []
        ),
    ]


def _encoded(figure: "Figure") -> str:
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=96, metadata={"Software": None})
    return base64.b64encode(png.getvalue()).decode("ascii")


def _route(track: Track) -> str:
    from matplotlib.figure import Figure

    from walkedu.notebook.plots import draw_route
    from walkedu.notebook.style import COLOURS

    figure = Figure(figsize=(10, 5), layout="constrained")
    plan, *beside = figure.subplots(1, 1 + (track.height_m is not None), squeeze=False)[0]
    draw_route(plan, track.position_m, knows_north=track.knows_north)
    if track.height_m is not None:
        beside[0].plot(track.time_s, track.height_m, color=COLOURS["signal"])
        beside[0].set(xlabel="time (s)", ylabel="height above the start (m)", title="By the barometer")
        beside[0].set_ylim(min(-3, track.height_m.min() - 1), max(3, track.height_m.max() + 1))
    alt = "The route from above" + ", and the height over time" * (track.height_m is not None)
    return f'<h2>Route</h2><img alt="{alt}" src="data:image/png;base64,{_encoded(figure)}">'


def _picture(recording: Recording, count: StepCount) -> str:
    from matplotlib.figure import Figure

    from walkedu.notebook.style import COLOURS

    size, steps_s, rate_hz = np.linalg.norm(recording.acc, axis=1), count.steps_s, recording.rate_hz
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    whole, close = figure.subplots(2)
    starts = np.arange(
        0, len(size), 1 + len(size) // _MOST_COLUMNS
    )  # an envelope keeps a long day quick to draw
    whole.fill_between(
        starts / rate_hz,
        np.minimum.reduceat(size, starts),
        np.maximum.reduceat(size, starts),
        color=COLOURS["signal"],
        lw=0.6,
    )
    bouts = [(start_s, end_s - start_s) for start_s, end_s in count.spans_s]
    whole.broken_barh(
        bouts, (0, 1), transform=whole.get_xaxis_transform(), color=COLOURS["method"], alpha=0.25, zorder=0
    )
    whole.set_title("The whole recording. Bouts of walking are shaded.")

    first_s = max(0, max(count.bouts, key=len)[0] - 2) if count.bouts else 0
    near = np.arange(round(first_s * rate_hz), min(len(size), round((first_s + _CLOSE_UP_S) * rate_hz)))
    shown_s = steps_s[(steps_s >= first_s) & (steps_s < first_s + _CLOSE_UP_S)]
    close.plot(near / rate_hz, size[near], color=COLOURS["signal"], lw=0.9)
    close.vlines(shown_s, 0, 1, transform=close.get_xaxis_transform(), color=COLOURS["method"], zorder=0)
    close.set_title(
        "The start of the longest bout. Each line is a counted step." if count.bouts else "The first seconds."
    )
    for ax in (whole, close):
        ax.set(xlabel="time (s)", ylabel="magnitude (m/s²)", xmargin=0.01)
    return _encoded(figure)


def _listing(heading: str, items: tuple[str, ...]) -> str:
    return (
        f"<h2>{heading}</h2><ul>{''.join(f'<li>{escape(item)}</li>' for item in items)}</ul>" if items else ""
    )


def report_page(recording: Recording, count: StepCount, track: Track | None = None) -> str:
    rows = "".join(
        f"<tr><td>{start_s:.1f}</td><td>{end_s:.1f}</td><td>{len(bout)}</td><td>{60 * len(bout) / (end_s - start_s):.0f}</td></tr>"
        for (start_s, end_s), bout in zip(count.spans_s, count.bouts, strict=True)
    )
    head = "<tr><th>From (s)</th><th>To (s)</th><th>Steps</th><th>Steps a minute</th></tr>"
    title = f"Steps in {escape(recording.name)}"
    return "\n".join([
        f'<!doctype html><html lang="en"><head><meta charset="utf-8">{_MARK}<title>{title}</title><style>{_STYLE}</style></head>',
        f"<body><h1>{title}</h1>",
        *(f"<p>{escape(line)}</p>" for line in summary_lines(recording, count, track)),
        _listing("Warnings", recording.warnings),
        f'<img alt="The signal, with its bouts and steps" src="data:image/png;base64,{_picture(recording, count)}">',
        _route(track) if track else "",
        f"<h2>Bouts</h2><table>{head}{rows}</table>" if rows else "",
        _listing("What the reader did", recording.notes),
        "</body></html>\n",
    ])  # fmt: skip


def write_report(path: Path, recording: Recording, count: StepCount, track: Track | None = None) -> None:
    """An earlier report is replaced, and any other file is not."""
    try:
        if path.exists():
            with path.open("rb") as existing:
                if (start := existing.read(300)) and _MARK.encode() not in start:
                    raise DataError(
                        f"{path} exists and is not a walkedu report, so it was left alone. Choose another name."
                    )
        path.write_text(report_page(recording, count, track), encoding="utf-8", errors="replace")
    except OSError as error:
        raise DataError(
            f"Cannot write {path} ({error.strerror}). Name a file in a folder that exists."
        ) from None
