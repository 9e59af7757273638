"""The one mark of a cell that needs a download: its code stands under ``if field_data({...}):``."""

import json
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from IPython import get_ipython
from IPython.display import display

from walkedu.bundled import bundled_folder
from walkedu.datasets.downloads import Walkers, fetch, field_set, lacking_files
from walkedu.errors import DataError
from walkedu.progress import WIDGET_VIEW

NOT_RUN = "Not run:"  # how the line for absent data begins; the tests then report the cell as skipped
_AT_HAND = "Field data, fetched once:"
_RETRY_AFTER_S = 30  # or "Run all" would wait for a dead network once in every cell
_last_failure: dict[str, Any] = {"at": -float("inf"), "reason": ""}


def field_data(people: Mapping[str, Walkers]) -> bool:
    """Fetch some people of some field sets, and say whether they are at hand.

    A cell that needs a download does all its work under ``if field_data(...):``. With no network it prints one
    line and shows the outputs that were stored with the lesson. Nothing is raised.

    Parameters
    ----------
    people : for each set's name, the people's numbers, or None for all of it; as in ``{"motionsense": [1, 4]}``

    Returns
    -------
    True if the loaders in ``walkedu.datasets`` can now read those people.

    Notes
    -----
    Used in lesson 00, and in most that follow.
    """
    parts = [_describe(name, walkers) for name, walkers in people.items()]
    megabytes = sum(field_set(name).megabytes_of(walkers) for name, walkers in people.items())
    wanted = f"{', '.join(parts)}; {max(megabytes, 1):.0f} MB"
    if reason := _fetch_lacking(people):
        stored, whose = _stored_outputs()
        print(
            f"{NOT_RUN} this cell needs field data ({wanted}), but {reason}. Run it again when you are online, "
            f"or use `python start.py fetch {' '.join(people)}`.{whose}"
        )
        for output in stored:
            display(output, raw=True)
        return False
    print(f"{_AT_HAND} {wanted}")
    return True


def _describe(name: str, walkers: Walkers) -> str:
    entry = field_set(name)
    count = len({entry.walker_of(file) for file in entry.files(walkers)} - {None})
    return f"{name} ({count} {'person' if count == 1 else 'people'})" if count else name


def _fetch_lacking(people: Mapping[str, Walkers]) -> str:
    """Why the data is not at hand, or "" if it is."""
    try:
        lacking = {name: walkers for name, walkers in people.items() if lacking_files(name, walkers)}
        if lacking and time.monotonic() < _last_failure["at"] + _RETRY_AFTER_S:
            return str(_last_failure["reason"])
        for name, walkers in lacking.items():
            fetch(name, walkers)
    except DataError as error:
        cause = str(error).split(". ")[0].rstrip(".")  # the rest is advice for the command line
        _last_failure.update(at=time.monotonic(), reason=cause[0].lower() + cause[1:])
        return str(_last_failure["reason"])
    return ""


def _stored_outputs() -> tuple[list[dict[str, str]], str]:
    """What the running cell showed when it had its data, and a sentence that says where that comes from."""
    kernel = getattr(get_ipython(), "kernel", None)
    code = kernel.get_parent().get("content", {}).get("code", "").strip() if kernel else ""
    places = {
        bundled_folder("course"): " Below is our stored result.",
        Path(): " Below is the result that is saved in your notebook.",  # for a lesson of an older course
    }
    for folder, sentence in places.items():
        for lesson in sorted([*folder.glob("*.ipynb"), *folder.glob("papers/*.ipynb")]):
            if code and (outputs := _outputs_of(code, lesson)):
                return outputs, sentence
    return [], ""


def _outputs_of(code: str, notebook: Path) -> list[dict[str, str]]:
    try:
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        for cell in cells:
            if cell["cell_type"] == "code" and "".join(cell["source"]).strip() == code:
                return _displayable(cell["outputs"])
    except (OSError, ValueError, LookupError, TypeError):  # a student's folder may hold a damaged file
        pass
    return []


def _displayable(outputs: list[dict[str, Any]]) -> list[dict[str, str]]:
    shown = []
    for output in outputs:
        data = {kind: "".join(parts) for kind, parts in output.get("data", {}).items()}
        if "text" in output:
            lines = "".join(output["text"]).splitlines(keepends=True)
            data = {"text/plain": "".join(line for line in lines if not line.startswith((_AT_HAND, NOT_RUN)))}
        if WIDGET_VIEW not in data and data.get("text/plain"):
            shown.append(data)
    return shown
