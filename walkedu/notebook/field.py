"""The one mark of a cell that needs a download: its code stands under ``if field_data({...}):``."""

import json
import time
from collections.abc import Mapping
from typing import Any

from IPython import get_ipython
from IPython.display import display

from walkedu.bundled import bundled_folder
from walkedu.datasets.downloads import Walkers, fetch, field_set, lacking_files
from walkedu.errors import DataError
from walkedu.progress import WIDGET_VIEW

NOT_RUN = "Not run:"  # how the line for absent data begins; the tests then report the cell as skipped
_RETRY_AFTER_S = 30  # or "Run all" would wait for a dead network once in every cell
_last_failure: dict[str, Any] = {"at": -float("inf"), "reason": ""}


def field_data(people: Mapping[str, Walkers]) -> bool:
    """Fetch these people of these field sets (``None`` for all of a set), and say whether they are at hand.

    If they are not, the cell shows the outputs that were stored with the lesson, and nothing is raised.
    """
    parts = [_describe(name, walkers) for name, walkers in people.items()]
    megabytes = sum(field_set(name).megabytes_of(walkers) for name, walkers in people.items())
    wanted = f"{', '.join(parts)}; {max(megabytes, 1):.0f} MB"
    if reason := _fetch_lacking(people):
        stored = _stored_outputs()
        print(
            f"{NOT_RUN} this cell needs field data ({wanted}), but {reason}. Run it again when you are online, "
            f"or use `python start.py fetch {' '.join(people)}`.{' Below is our stored result.' * bool(stored)}"
        )
        for output in stored:
            display(output, raw=True)
        return False
    print(f"Field data, fetched once: {wanted}")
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


def _stored_outputs() -> list[dict[str, str]]:
    """What the running cell shows in the course's master copy. An edited cell has no stored result."""
    kernel = getattr(get_ipython(), "kernel", None)
    code = kernel.get_parent().get("content", {}).get("code", "").strip() if kernel else ""
    for lesson in sorted(bundled_folder("course").glob("*.ipynb")) if code else []:
        for cell in json.loads(lesson.read_text(encoding="utf-8"))["cells"]:
            if cell["cell_type"] == "code" and "".join(cell["source"]).strip() == code:
                shown = [
                    output.get("data") or {"text/plain": output["text"][place == 0 :]}
                    for place, output in enumerate(cell["outputs"])
                ]
                return [
                    {kind: "".join(parts) for kind, parts in data.items()}
                    for data in shown
                    if WIDGET_VIEW not in data and any(data.values())
                ]
    return []
