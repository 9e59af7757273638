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
_SHORTEST_S = 3  # that must be left of an export after trimming


def _entries(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.iterdir()
        if not is_hidden(path.name) and path.name.lower() not in _SYSTEM_FILES
    )


def _find_exports(root: Path) -> tuple[list[Path], list[str]]:
    """Every export under ``root``, and a complaint for each file that lies outside a label's folder."""
    people = [path for path in _entries(root) if path.is_dir()] if root.is_dir() else []
    exports = []
    faults = []
    for person in people:
        for entry in _entries(person):
            if entry.is_dir():
                exports += _entries(entry)
            else:
                where = entry.relative_to(root).as_posix()
                faults.append(f"{where}: move it into a folder named after its activity.")
    return exports, faults


def _read_export(root: Path, where: Path, rate_hz: float, trim_s: float) -> Recording:
    """``where`` is person/label/export."""
    whole = read_phone(root / where, rate_hz)
    if whole.duration_s < 2 * trim_s + _SHORTEST_S:
        raise DataError(
            f"It lasts only {whole.duration_s:.0f} s, and {trim_s:g} s are trimmed from each end."
        )
    trimmed = whole.between(trim_s, whole.duration_s - trim_s)
    person, label, _ = where.parts
    labels = np.full(len(trimmed), label.strip().lower())
    return replace(trimmed, labels=labels, walker=person, name=where.as_posix())


def load_class(folder: str | os.PathLike[str], rate_hz: float, trim_s: float = 3.0) -> list[Recording]:
    """Read the phone exports that a class has collected, as one labelled data set.

    The folder holds a folder for each person, and that holds a folder for each activity, as in
    ``project/p01/upstairs/walk.zip``. An activity may have several exports.

    Parameters
    ----------
    folder : the top folder, ``project`` in that example
    rate_hz : every recording is resampled to this rate
    trim_s : so many seconds are cut from both ends, where the phone is being handled

    Returns
    -------
    A list with a ``Recording`` for each export, as ``read_phone`` gives it. Its ``walker`` is the name of
    the person's folder, and its ``labels`` (time,) all hold that of the activity's, in lower case.

    Raises
    ------
    DataError : if any export cannot be used. The message lists them all, so none is left out unnoticed.

    Notes
    -----
    Taught in lesson 13.

    Examples
    --------
    A class of one, with the simulated sample as their walk:

    >>> import shutil, tempfile
    >>> from pathlib import Path
    >>> from walkedu import datasets
    >>> with tempfile.TemporaryDirectory() as project:
    ...     walks = Path(project, "p01", "Walk")
    ...     walks.mkdir(parents=True)
    ...     copied = shutil.copy(datasets.sample_export(), walks)
    ...     (recording,) = datasets.load_class(project, rate_hz=50)
    >>> recording.walker, str(recording.labels[0]), recording.name
    ('p01', 'walk', 'p01/Walk/phyphox_pocket.zip')
    """
    root = Path(folder).expanduser()
    within(trim_s, "trim_s", 0)
    exports, faults = _find_exports(root)

    recordings = []
    for export in progress(exports, "reading"):
        where = export.relative_to(root)
        try:
            recordings.append(_read_export(root, where, rate_hz, trim_s))
        except DataError as error:
            faults.append(f"{where.as_posix()}: {error}")

    if faults:
        heading = f"{len(faults)} export(s) in {root.name} cannot be used. Mend or remove them:"
        raise DataError("\n".join([heading, *faults]))
    if not recordings:
        raise DataError(
            f"Found no exports in {root}. Lay them out as person/label/export, such as p01/upstairs/walk.zip."
        )
    return recordings
