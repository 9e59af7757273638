"""The files of an export, whether it is one file, a folder or a zip. Nothing is extracted."""

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from walkedu.errors import DataError

MAX_FILE_BYTES = 16 * 10**9
MAX_UNPACKED_BYTES = 32 * 10**9
MAX_IN_MEMORY_BYTES = 4 * 10**9  # JSON and spreadsheets are read whole
MAX_PACKING_RATIO = 200  # sensor logs shrink about tenfold
_MAX_FILES = 1000

_SUFFIXES = (".csv", ".tsv", ".txt", ".log", ".json", ".xls", ".xlsx", ".mat")
# Never opened: places, and sensors that are not this phone's.
_LEFT_ALONE = re.compile(r"location|gps|_pos_|_orient_|^orientation|^watch|^wrist ?motion|^headphone")


@dataclass(frozen=True)
class File:
    name: str
    size: int
    open: Callable[[], IO[bytes]]


def is_hidden(name: str) -> bool:
    return name.startswith((".", "~$")) or name == "__MACOSX"


def _is_wanted(relative: str) -> bool:
    path = PurePosixPath(relative.replace("\\", "/").lower())
    hidden = any(is_hidden(part) or part == "__macosx" for part in path.parts)
    return path.suffix in _SUFFIXES and not hidden and not _LEFT_ALONE.search(path.name)


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise DataError(
            f"{name} holds {size / 1e9:.1f} GB, over the limit of {limit / 1e9:g} GB. Export a shorter recording."
        )


def check_archive(archive: zipfile.ZipFile, name: str, limit: int) -> None:
    """zipfile never yields more than a member declares, so the declared sizes can be trusted."""
    unpacked, packed = (
        sum(getattr(member, size) for member in archive.infolist()) for size in ("file_size", "compress_size")
    )
    check_size(f"{name}, unpacked,", unpacked, limit)
    if unpacked > max(10**8, MAX_PACKING_RATIO * packed):
        raise DataError(
            f"{name} would unpack to over {MAX_PACKING_RATIO} times its size, so it is no sensor export."
        )
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise DataError(f"{name} is protected by a password. Unpack it, and pass the folder.")


def _on_disk(path: Path, name: str) -> File:
    check_size(name, path.stat().st_size, MAX_FILE_BYTES)
    return File(name, path.stat().st_size, lambda: path.open("rb"))


def _in_folder(folder: Path) -> list[File]:
    files = []
    for count, path in enumerate(folder.rglob("*")):
        if count > _MAX_FILES:
            raise DataError(
                f"{folder.name} holds over {_MAX_FILES} files. Pass the folder of a single export."
            )
        if path.is_file() and _is_wanted(name := path.relative_to(folder).as_posix()):
            files.append(_on_disk(path, name))
    return sorted(files, key=lambda file: file.name)


@contextmanager
def export_files(path: Path) -> Iterator[list[File]]:
    if not path.exists():
        raise DataError(
            f"{path} does not exist. Check the spelling, and put quotes round a path with spaces."
        )
    if path.is_dir():
        files, archives = (
            _in_folder(path),
            [found for found in path.glob("*.zip") if not is_hidden(found.name)],
        )
        if files or len(archives) != 1:
            yield files
            return
        path = archives[0]
    single = _on_disk(path, path.name)
    if path.suffix.lower() != ".zip" and (path.suffix.lower() in _SUFFIXES or not zipfile.is_zipfile(path)):
        yield [single]
        return
    with zipfile.ZipFile(path) as archive:
        check_archive(archive, path.name, MAX_UNPACKED_BYTES)
        members = [member for member in archive.infolist() if _is_wanted(member.filename)]
        yield [File(m.filename.replace("\\", "/"), m.file_size, partial(archive.open, m)) for m in members]
