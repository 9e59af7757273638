"""A class's own data set, laid out as folder/person/label/export."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from walkedu.datasets.phone.files import is_hidden
from walkedu.datasets.phone.reader import read_phone
from walkedu.errors import DataError
from walkedu.progress import progress
from walkedu.recording import Recording
from walkedu.validation import within

_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def _entries(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.iterdir()
        if not is_hidden(path.name) and path.name.lower() not in _SYSTEM_FILES
    )


def load_class(folder: str | os.PathLike[str], rate_hz: float, trim_s: float = 3.0) -> list[Recording]:
    """One labelled recording per export, all at ``rate_hz``, with the person's folder name as ``walker``.

    ``trim_s`` is cut from both ends, where the phone is being handled. Labels are lower-cased. If any
    export cannot be read, the error lists them all, so that none is left out unnoticed.
    """
    root, recordings, faults = Path(folder).expanduser(), [], []
    within(trim_s, "trim_s", 0)
    people = [path for path in _entries(root) if path.is_dir()] if root.is_dir() else []
    exports = []
    for label in (path for person in people for path in _entries(person)):
        if label.is_dir():
            exports += _entries(label)
        else:
            faults.append(
                f"{label.relative_to(root).as_posix()}: move it into a folder named after its activity."
            )
    for export in progress(exports, "reading"):
        where = export.relative_to(root)
        try:
            whole = read_phone(export, rate_hz)
            if whole.duration_s < 2 * trim_s + 3:
                raise DataError(
                    f"It lasts only {whole.duration_s:.0f} s, and {trim_s:g} s are trimmed from each end."
                )
        except DataError as error:
            faults.append(f"{where.as_posix()}: {error}")
            continue
        kept = whole.between(trim_s, whole.duration_s - trim_s)
        labels = np.full(len(kept), where.parts[1].strip().lower())
        recordings.append(replace(kept, labels=labels, walker=where.parts[0], name=where.as_posix()))
    if faults:
        raise DataError(
            "\n".join(
                [f"{len(faults)} export(s) in {root.name} cannot be used. Mend or remove them:", *faults]
            )
        )
    if not recordings:
        raise DataError(
            f"Found no exports in {root}. Lay them out as person/label/export, such as p01/upstairs/walk.zip."
        )
    return recordings
