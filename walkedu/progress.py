"""A progress bar for long work, in a terminal or a notebook. Quick work shows nothing."""

import sys
import threading
from collections.abc import Iterable, Iterator
from multiprocessing import parent_process
from typing import Any, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

DELAY_S = 1.0
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


class _NotebookLine:
    """A file whose last line shows below the running cell, in a form that nbval does not compare."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self._label: Any = None
        self._output: Any = None

    def write(self, text: str) -> None:
        if not text.strip():
            return
        if self._label is None:
            from IPython.display import display
            from ipywidgets import Label

            self._label = Label(style={"font_family": "monospace"})
            view = {"model_id": self._label.model_id, "version_major": 2, "version_minor": 0}
            self._output = display({WIDGET_VIEW: view}, raw=True, display_id=True)
        self._label.value = text.strip()

    def flush(self) -> None:
        """Every write is already on its way."""

    def close(self) -> None:
        if self._label is not None:
            self._output.update({}, raw=True)  # or the saved notebook would ask for a widget that is gone
            self._label.close()


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def progress(
    items: Iterable[Item], label: str, total: int | None = None, *, at_once: bool = False
) -> Iterator[Item]:
    """Yield ``items``, with a bar ``at_once`` or after a second. Workers stay silent."""
    if threading.current_thread() is not threading.main_thread() or parent_process():
        yield from items
        return
    line = _NotebookLine() if _in_notebook() else None
    try:
        yield from tqdm(
            items, label, total, leave=at_once, file=line, ncols=80, delay=0 if at_once else DELAY_S
        )
    finally:
        if line is not None:
            line.close()
