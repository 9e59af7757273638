"""The files in ``my-recordings/``: one NumPy archive for each recording. docs/phone.md has the format."""

import hashlib
import io
import itertools
import json
import re
import time
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from walkedu.errors import DataError, InputError
from walkedu.files import is_clutter, write_whole
from walkedu.notebook._copy import copy_folder
from walkedu.recording import Recording

_FORMAT = 1
_LONGEST_NAME = 40
_ARRAYS = ("acc", "gyr", "mag", "pressure", "labels")  # no waypoints, since those are places
_SIGNS_OF_DAMAGE = (OSError, EOFError, ValueError, LookupError, TypeError, zipfile.BadZipFile, zlib.error)


@dataclass(frozen=True)
class Entry:
    """What a file says about itself. One that cannot be used has only a ``fault``."""

    path: Path
    name: str
    fault: str = ""
    duration_s: float = 0.0
    sensors: tuple[str, ...] = ()
    counted: int | None = None
    added: float = 0.0  # in Unix seconds


def folder() -> Path:
    return copy_folder() / "my-recordings"


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(
            f"Cannot write to {folder()} ({error.strerror}). Free some space, or mend that folder's permissions."
        ) from None


def tidy_name(name: str) -> str:
    """``name`` without stray spaces. It will stand in titles, where matplotlib takes a $ for mathematics."""
    if not isinstance(name, str):
        raise InputError(
            f'A recording\'s name is text, such as "stairs", but this is a {type(name).__name__}.'
        )
    tidy = " ".join(unicodedata.normalize("NFC", name).split())
    if not 0 < len(tidy) <= _LONGEST_NAME or "$" in tidy or not tidy.isprintable():
        raise InputError(f"Give the recording a name of 1 to {_LONGEST_NAME} characters, without a $.")
    return tidy


def _path_of(name: str) -> Path:
    """Readable, and yet legal on every system and different for every name."""
    key = name.casefold()
    readable = re.sub(r"[^a-z0-9]+", "-", key).strip("-") or "recording"
    return folder() / f"{readable}-{hashlib.sha256(key.encode()).hexdigest()[:8]}.npz"


@contextmanager
def _opened(path: Path) -> Iterator[tuple[dict[str, Any], Any]]:
    """A file's description, and its arrays."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
            about = json.loads(arrays["about"].item())
            if about["format"] > _FORMAT:
                raise DataError(f"{path.name} was kept by a newer walkedu. Update the course to open it.")
            yield about, arrays
    except _SIGNS_OF_DAMAGE:
        raise DataError(
            f"{path.name} in {path.parent.name}/ is damaged. Delete it, and add it again."
        ) from None


def _entry(path: Path) -> Entry:
    try:
        with _opened(path) as (about, arrays):
            return Entry(
                path,
                tidy_name(about["name"]),
                duration_s=about["samples"] / about["rate_hz"],
                sensors=tuple(name for name in arrays if name not in ("about", "labels")),
                counted=about["counted"],
                added=float(about["added"]),
            )
    except DataError as error:
        return Entry(path, path.name, fault=str(error))


def entries() -> list[Entry]:
    """Every kept recording, the newest first."""
    paths = [path for path in sorted(folder().glob("*.npz")) if not is_clutter(path.name)]
    return sorted(map(_entry, paths), key=lambda entry: -entry.added)


def find(name: str) -> Entry | None:
    """Capitals do not matter. A damaged file is found too, so that nothing takes its place unnoticed."""
    name = tidy_name(name)
    for entry in entries():
        if entry.name.casefold() == name.casefold() or (entry.fault and entry.path == _path_of(name)):
            return entry
    return None


def free_name(name: str, ending: str = "") -> str:
    """``name`` with its ``ending``, and with a number too if that is taken."""
    endings = itertools.chain([ending], (f"{ending} {number}" for number in itertools.count(2)))
    names = (tidy_name(name[: _LONGEST_NAME - len(end)] + end) for end in endings)
    return next(candidate for candidate in names if find(candidate) is None)


def load(entry: Entry) -> Recording:
    with _opened(entry.path) as (about, arrays):
        return Recording(
            rate_hz=about["rate_hz"],
            walker="me",
            source=about["source"],
            name=about["name"],
            true_count=about["counted"],
            position=about["position"],
            notes=tuple(about["notes"]),
            warnings=tuple(about["warnings"]),
            **{name: arrays[name] for name in _ARRAYS if name in arrays},
        )


def save(recording: Recording, name: str, counted: int | None, added: float | None = None) -> None:
    """Write the file of that name, over any that is there."""
    about = {
        "format": _FORMAT,
        "name": name,
        "added": time.time() if added is None else added,
        "counted": counted,
        "samples": len(recording),
        "rate_hz": recording.rate_hz,
        "source": recording.source,
        "position": recording.position,
        "notes": recording.notes,
        "warnings": recording.warnings,
    }
    arrays = {key: getattr(recording, key) for key in _ARRAYS if getattr(recording, key) is not None}
    content = io.BytesIO()
    np.savez_compressed(content, about=json.dumps(about), **arrays)
    earlier = find(name)
    with writing():
        write_whole(earlier.path if earlier else _path_of(name), content.getvalue())


def rename(name: str, new_name: str) -> None:
    """Over any recording that has ``new_name``."""
    entry = find(name)
    if entry is None:
        raise DataError(f"You no longer have a recording called “{name}”.")
    save(load(entry), new_name, entry.counted, entry.added)
    delete(entry)


def delete(entry: Entry) -> None:
    with writing():
        entry.path.unlink(missing_ok=True)
