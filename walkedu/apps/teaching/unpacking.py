"""The files of a bulk download, with the zips inside it unpacked. No path in it is trusted."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from walkedu.apps.teaching.class_folder import is_clutter
from walkedu.apps.teaching.submissions import LARGEST_FILE_BYTES
from walkedu.errors import DataError

DEEPEST, MOST_INNER_FILES, LARGEST_INNER_BYTES = 2, 1000, 300 * 10**6
_LARGEST_ARCHIVE_BYTES = 2 * 10**9


class Unplaced(Exception):
    """Says why a file stays in the archive."""


def _name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # many archivers write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _entries(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        entry
        for entry in archive.infolist()
        if not entry.is_dir()
        and not any(is_clutter(part) and part.strip(".") for part in _name(entry).split("/"))
    ]


def _content(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if ".." in _name(entry).split("/") or re.match(r"/|[A-Za-z]:/", _name(entry)):
        raise Unplaced("its path leads out of the folder")
    if entry.file_size > LARGEST_FILE_BYTES:
        raise Unplaced("it is over 100 MB")
    try:
        with archive.open(entry) as file:
            return file.read(LARGEST_FILE_BYTES)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, NotImplementedError):
        raise Unplaced("it is damaged or encrypted") from None


def _inner(content: bytes, depth: int) -> zipfile.ZipFile:
    if depth >= DEEPEST:
        raise Unplaced(f"zips are unpacked only {DEEPEST} deep; unpack it into the student's folder")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise Unplaced("it is a damaged zip") from None
    entries = _entries(archive)
    if (
        not 0 < len(entries) <= MOST_INNER_FILES
        or sum(entry.file_size for entry in entries) > LARGEST_INNER_BYTES
    ):
        raise Unplaced(
            f"it is empty, or holds over {MOST_INNER_FILES} files or {LARGEST_INNER_BYTES // 10**6} MB"
        )
    return archive


def _files(
    archive: zipfile.ZipFile, within: tuple[str, ...], notices: list[str]
) -> Iterator[tuple[tuple[str, ...], bytes]]:
    entries = _entries(archive)
    tops = {_name(entry).partition("/")[:2] for entry in entries}
    wrapper = "".join(tops.pop()) if within and len(tops) == 1 and "/" in _name(entries[0]) else ""
    for entry in entries:
        try:
            content = _content(archive, entry)
            if _name(entry).lower().endswith(".zip"):
                yield from _files(_inner(content, len(within)), (*within, _name(entry)), notices)
            else:
                yield (
                    (*within, _name(entry).removeprefix(wrapper * ("assignsubmission" not in wrapper))),
                    content,
                )
        except Unplaced as reason:
            notices.append(f"Not placed: {'/'.join([*within, _name(entry)])!r}: {reason}.")


def unpacked(path: Path, notices: list[str]) -> Iterator[tuple[tuple[str, ...], bytes]]:
    """Each file's name, after those of the zips that it lies in, and its content."""
    too_large, size = (
        DataError(f"{path} unpacks to over 2 GB. Download one assignment or group at a time."),
        0,
    )
    try:
        with zipfile.ZipFile(path) as archive:
            if (
                sum(min(entry.file_size, LARGEST_FILE_BYTES) for entry in archive.infolist())
                > _LARGEST_ARCHIVE_BYTES
            ):
                raise too_large
            for names, content in _files(archive, (), notices):
                if (size := size + len(content) + 10_000) > _LARGEST_ARCHIVE_BYTES:  # tiny files count too
                    raise too_large
                yield names, content
    except (OSError, zipfile.BadZipFile) as error:
        raise DataError(f"Cannot read {path} as a zip ({error}). Download all submissions again.") from None
