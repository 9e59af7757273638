"""Sorting a Moodle or Canvas bulk download into ``submitted/``."""

import re
import tempfile
import unicodedata
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from walkedu.apps.teaching.class_folder import ClassFolder, write_whole
from walkedu.apps.teaching.roster import HandIn, Roster, parse_name
from walkedu.apps.teaching.submissions import (
    RESUBMITTED,
    Ungradable,
    answers_to,
    looks_like_notebook,
    read_cells,
    versions,
)
from walkedu.apps.teaching.unpacking import Unplaced, unpacked
from walkedu.errors import DataError


@dataclass
class _Work:
    """One person's files, each with what its name said."""

    folder_name: str
    files: dict[Path, bytes] = field(default_factory=dict)
    named: dict[Path, HandIn] = field(default_factory=dict)

    def hand_in(self, files: list[Path]) -> HandIn:
        """As the name of its newest notebook says."""
        return self.named[
            max(files, key=lambda file: (looks_like_notebook(file.name), int(self.named[file].file_id or 0)))
        ]


def _safe(name: str) -> str:
    """A file name that every system accepts."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", unicodedata.normalize("NFC", name)).strip(" .") or "_"
    if len(name.encode()) > 200:
        raise Unplaced("its name is too long")
    return f"_{name}" if re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name) else name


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


def _place(folder: ClassFolder, target: Path, files: dict[Path, bytes]) -> str:
    """Whether the files were "new", the "latest" version or an "older" one. Earlier work stays as it is, and a later version goes in beside it."""
    if not target.resolve().is_relative_to(folder.submitted.resolve()):
        raise Unplaced("the student's folder is a link that leads elsewhere")
    if target.exists():
        earlier = versions(target)
        for version in reversed(earlier):
            if all(
                (version / path).is_file() and (version / path).read_bytes() == content
                for path, content in files.items()
            ):
                return "latest" if version == earlier[-1] else "older"
        target /= f"{RESUBMITTED}{int(earlier[-1].name.removeprefix(RESUBMITTED)) + 1 if earlier[1:] else 1}"
    with tempfile.TemporaryDirectory(dir=folder.state) as scratch:
        for path, content in files.items():
            write_whole(Path(scratch, "whole", path), content)
        target.parent.mkdir(parents=True, exist_ok=True)
        Path(scratch, "whole").rename(target)
    return "new"


def _contents(folder: ClassFolder, path: Path) -> list[_Work]:
    people: dict[tuple[str, str, bool], _Work] = {}
    for names, content in unpacked(path, folder.notices):
        try:
            depth, found = next(
                ((n, found) for n, name in enumerate(names) if (found := parse_name(name))), (0, None)
            )
            if found is None:
                raise Unplaced("it is not named as Moodle or Canvas name a student's file")
            hand_in, inner = found[0], [found[1], *names[depth + 1 :]]
            work = people.setdefault(
                (hand_in.platform, hand_in.id, hand_in.anonymous), _Work(_safe(hand_in.name))
            )
            taken = {str(other).casefold() for other in work.files}
            # A zip's files go beside the others, or if one is in the way, into a folder named after the zip.
            tries = (
                Path(*map(_safe, "/".join(parts).replace(".zip/", "/").split("/")))
                for parts in (inner[-1:], inner)
            )
            if (file := next((file for file in tries if str(file).casefold() not in taken), None)) is None:
                raise Unplaced("the student has another file of that name")
            work.files[file], work.named[file] = content, hand_in
        except Unplaced as reason:
            folder.notices.append(f"Not placed: {'/'.join(names)!r}: {reason}.")
    return [work for work in people.values() if work.files]


def _sources(folder: ClassFolder) -> list[tuple[str, NotebookNode]]:
    sources = []
    for name in folder.assignments():
        for path in (folder.source / name).glob("*.ipynb"):
            try:
                sources.append((name, NotebookNode(cells=read_cells(path.read_bytes()))))
            except Ungradable:
                raise DataError(f"{path} is not a readable notebook. Mend it first.") from None
    return sources


def _by_assignment(folder: ClassFolder, people: list[_Work]) -> list[tuple[_Work, str, list[Path]]]:
    sources = _sources(folder)
    homes = [
        {file: _assignment_of(file, content, sources) for file, content in work.files.items()}
        for work in people
    ]
    in_archive = {name for own in homes for name in own.values() if name} or set(folder.assignments())
    found = []
    for work, own in zip(people, homes, strict=True):
        likely, files = {name for name in own.values() if name} or in_archive, defaultdict(list)
        for file, home in own.items():
            if home := home or (min(likely) if len(likely) == 1 else None):
                files[home].append(file)
            else:
                folder.notices.append(
                    f"Not placed: {work.folder_name}'s {file}: it could belong to any assignment."
                )
        found += [(work, name, paths) for name, paths in files.items()]
    return found


def collect(folder: ClassFolder, archive: Path) -> int:
    """Returns how many submissions were new. What could not be placed is in ``folder.notices``."""
    people, roster, new = _contents(folder, archive), Roster(folder), 0
    namesakes = Counter(work.folder_name.casefold() for work in people)
    try:
        for work, name, files in _by_assignment(folder, people):
            hand_in = work.hand_in(files)
            student = roster.student(
                hand_in, name, work.folder_name, namesakes[work.folder_name.casefold()] > 1
            )
            known = roster.hand_ins.get(name, {}).get(student)
            try:
                if known and hand_in.file_id and int(hand_in.file_id) < int(known.file_id or 0):
                    raise Unplaced("a later attempt has been collected already")
                placed = _place(
                    folder, folder.submitted / student / name, {file: work.files[file] for file in files}
                )
            except (Unplaced, OSError) as reason:
                folder.notices.append(f"Not placed: {work.folder_name}'s files for {name}: {reason}.")
                continue
            new += placed == "new"
            if placed == "new" or not known or (placed == "latest" and hand_in.file_id):
                roster.note(name, student, hand_in)
    finally:
        roster.save()
    return new
