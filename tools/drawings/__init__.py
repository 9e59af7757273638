"""The lessons' pictures of ideas. `![alt text](attachment:NAME.png)` in a lesson shows the function NAME.

A function draws on the figure that it is given. For `NAME.gif` it returns a function that draws frame k, and their number.
"""

import importlib
import io
import pkgutil
from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from walkedu.notebook import use_style

_FRAME_MS = 90


def _find(name: str) -> Callable[[Figure], Any]:
    for module in pkgutil.iter_modules(__path__):
        if module.name.startswith("lesson") and (
            draw := getattr(importlib.import_module(f"drawings.{module.name}"), name, None)
        ):
            return draw
    raise SystemExit(
        f"No module in tools/drawings has a function {name}. Add it, or mend the attachment's name."
    )


def _pixels(figure: Figure) -> Image.Image:
    png = io.BytesIO()
    figure.savefig(png, format="png")
    return Image.open(png).convert("RGB")


def render(file: str) -> bytes:
    use_style()
    (name, kind), figure, result = file.split("."), Figure(), io.BytesIO()
    animation = _find(name)(figure)
    if kind == "png":
        _pixels(figure).quantize(128, Image.Quantize.FASTOCTREE).save(result, "png", optimize=True)
        return result.getvalue()
    draw_frame, count = animation
    frames = []
    for k in range(count):
        draw_frame(k)
        frames.append(_pixels(figure).quantize(32, Image.Quantize.FASTOCTREE))
        figure.set_layout_engine("none")  # or the axes would jitter
    frames[0].save(
        result, "gif", save_all=True, append_images=frames[1:], duration=_FRAME_MS, loop=0, optimize=True
    )
    return result.getvalue()
