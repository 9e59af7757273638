"""Sorting a Moodle or Canvas bulk download into ``submitted/``. No path in the archive is trusted."""

import json
import re
import tempfile
import unicodedata
import zipfile
import zlib
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode

from walkedu.errors import DataError
from walkedu.teaching.class_folder import ClassFolder, is_clutter, write_whole
from walkedu.teaching.submissions import (
    LARGEST_FILE_BYTES,
    RESUBMITTED,
    Ungradable,
    answers_to,
    looks_like_notebook,
    read_cells,
    versions,
)

_LARGEST_ARCHIVE_BYTES = 2 * 10**9
_PATTERNS = {
    "moodle": re.compile(r"(?:.*/)?(?P<name>[^/]+?)_(?P<id>\d+)_assignsubmission_file_?/?(?P<file>.+)"),
    "canvas": re.compile(r"(?:.*/)?(?P<name>[^/]+?)_(?:(?:LATE|late)_)?(?P<id>\d+)_\d+_(?P<file>[^/]+)"),
}


class _Person(NamedTuple):
    platform: str
    id: str
    name: str


class _Unplaced(Exception):
    """Says why a file stays in the archive."""


def _safe(name: str) -> str:
    """A file name that every system accepts."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", unicodedata.normalize("NFC", name)).strip(" .") or "_"
    if len(name.encode()) > 200:
        raise _Unplaced("its name is too long")
    return f"_{name}" if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name) else name


def _entry_name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # many archivers write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> tuple[_Person, Path, bytes]:
    name = _entry_name(entry)
    if ".." in name.split("/") or re.match(r"/|[A-Za-z]:/", name):
        raise _Unplaced("its path leads out of the folder")
    found = next(
        ((kind, match) for kind, pattern in _PATTERNS.items() if (match := pattern.fullmatch(name))), None
    )
    if found is None:
        raise _Unplaced("it is not named as Moodle or Canvas name a student's file")
    if entry.file_size > LARGEST_FILE_BYTES:
        raise _Unplaced("it is over 100 MB")
    if name.lower().endswith(".zip"):
        raise _Unplaced("it is an archive itself; unpack it into the student's folder")
    try:
        with archive.open(entry) as file:
            content = file.read(LARGEST_FILE_BYTES)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError):
        raise _Unplaced("it is damaged or encrypted") from None
    platform, match = found
    return (
        _Person(platform, match["id"], _safe(match["name"])),
        Path(*map(_safe, match["file"].split("/"))),
        content,
    )


def _assignment_of(file: Path, content: bytes, sources: list[tuple[str, NotebookNode]]) -> str | None:
    """By a notebook's tasks, or failing that by its name."""
    named = [name for name, _ in sources if name.lower() in file.as_posix().lower()]
    with suppress(Ungradable):
        cells = read_cells(content) if looks_like_notebook(file.name) else []
        present, _, name = max(
            (answers_to(source, cells)[0], name in named, name) for name, source in sources
        )
        if present:
            return name
    return max(named, key=len, default=None)


def _student_folder(person: _Person, assignment: str, has_namesake: bool, known: dict[str, str]) -> str:
    """Canvas numbers a person once, and Moodle anew for each assignment. ``known`` remembers both."""
    scope = f"{person.platform}/{assignment if person.platform == 'moodle' else ''}/"
    taken = {name.casefold() for key, name in known.items() if key.startswith(scope)}
    is_shared = has_namesake or person.name.casefold() in taken
    return known.setdefault(scope + person.id, f"{person.name} ({person.id})" if is_shared else person.name)


def _place(folder: ClassFolder, target: Path, files: dict[Path, bytes]) -> bool:
    """Whether the files were new. Earlier work stays as it is, and a later version goes in beside it."""
    if not target.resolve().is_relative_to(folder.submitted.resolve()):
        raise _Unplaced("the student's folder is a link that leads elsewhere")
    if target.exists():
        earlier = versions(target)
        for version in earlier:
            if all(
                (version / path).is_file() and (version / path).read_bytes() == content
                for path, content in files.items()
            ):
                return False
        target /= f"{RESUBMITTED}{int(earlier[-1].name.removeprefix(RESUBMITTED)) + 1 if earlier[1:] else 1}"
    with tempfile.TemporaryDirectory(dir=folder.state) as scratch:
        for path, content in files.items():
            write_whole(Path(scratch, "whole", path), content)
        target.parent.mkdir(parents=True, exist_ok=True)
        Path(scratch, "whole").rename(target)
    return True


def _contents(folder: ClassFolder, path: Path) -> dict[_Person, dict[Path, bytes]]:
    people: dict[_Person, dict[Path, bytes]] = defaultdict(dict)
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            if sum(min(entry.file_size, LARGEST_FILE_BYTES) for entry in entries) > _LARGEST_ARCHIVE_BYTES:
                raise DataError(f"{path} unpacks to over 2 GB. Download one assignment or group at a time.")
            for entry in entries:
                if any(is_clutter(part) and part.strip(".") for part in _entry_name(entry).split("/")):
                    continue
                try:
                    person, file, content = _read(archive, entry)
                    if any(str(other).casefold() == str(file).casefold() for other in people[person]):
                        raise _Unplaced("the student has another file of that name")
                    people[person][file] = content
                except _Unplaced as reason:
                    folder.notices.append(f"Not placed: {_entry_name(entry)!r}: {reason}.")
    except (OSError, zipfile.BadZipFile) as error:
        raise DataError(f"Cannot read {path} as a zip ({error}). Download all submissions again.") from None
    return people


def collect(folder: ClassFolder, archive: Path) -> int:
    """Returns how many submissions were new. What could not be placed is in ``folder.notices``."""
    sources = []
    for name in folder.assignments():
        for path in (folder.source / name).glob("*.ipynb"):
            try:
                sources.append((name, NotebookNode(cells=read_cells(path.read_bytes()))))
            except Ungradable:
                raise DataError(f"{path} is not a readable notebook. Mend it first.") from None
    people = _contents(folder, archive)
    homes = {
        person: {file: _assignment_of(file, content, sources) for file, content in files.items()}
        for person, files in people.items()
    }
    in_archive = {name for own in homes.values() for name in own.values() if name} or set(
        folder.assignments()
    )
    namesakes, register = Counter(person.name.casefold() for person in people), folder.state / "students.json"
    known, new = json.loads(register.read_bytes()) if register.exists() else {}, 0
    for person, files in people.items():
        likely = {name for name in homes[person].values() if name} or in_archive
        sorted_files: dict[str, dict[Path, bytes]] = defaultdict(dict)
        for file, content in files.items():
            if home := homes[person][file] or (min(likely) if len(likely) == 1 else None):
                sorted_files[home][file] = content
            else:
                folder.notices.append(
                    f"Not placed: {person.name}'s {file}: it could belong to any assignment."
                )
        for name, own in sorted_files.items():
            student = _student_folder(person, name, namesakes[person.name.casefold()] > 1, known)
            write_whole(register, json.dumps(known, indent=1).encode())
            try:
                new += _place(folder, folder.submitted / student / name, own)
            except (_Unplaced, OSError) as reason:
                folder.notices.append(f"Not placed: {person.name}'s files for {name}: {reason}.")
    return new
