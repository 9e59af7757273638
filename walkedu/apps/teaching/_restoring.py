"""Notebooks that Jupyter cannot open, as after a crash or a full disk: set aside, and restored."""

import glob
import itertools
import json
from collections.abc import Iterator
from pathlib import Path

from walkedu.apps.teaching.student_copy import fingerprint, handouts, write_new, writing_course
from walkedu.bundled import bundled_folder
from walkedu.files import write_whole


def _is_notebook(content: bytes) -> bool:
    try:
        notebook = json.loads(content)
        fingerprint(notebook)
        return isinstance(notebook["metadata"], dict)
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def _content(path: Path) -> bytes | None:
    """None for what may be sound, but is not ours to judge: a link, a folder, or a file that is locked."""
    try:
        return None if path.is_symlink() else path.read_bytes()
    except OSError:
        return None


def _restore(folder: Path, path: Path, damaged: bytes, fresh: bytes) -> str:
    name = path.relative_to(folder).as_posix()
    spares = (f"damaged/{name}.{number}.txt" for number in itertools.count(1))  # so that it opens, as text
    spare = next(spare for spare in spares if not (folder / spare).exists())
    write_new(folder / spare, damaged)

    checkpoint = _content(path.parent / ".ipynb_checkpoints" / f"{path.stem}-checkpoint.ipynb") or b""
    if _is_notebook(checkpoint):
        write_whole(path, checkpoint)
        origin = "from Jupyter's last checkpoint of your work"
    else:
        write_whole(path, fresh)
        origin = "as the course has it"
    return f"{name} was damaged. It is restored {origin}, and the damaged file is now {spare}."


def restore_damaged(folder: Path) -> Iterator[str]:
    """Of the course's notebooks and their ``-new`` versions. Tells of each."""
    with writing_course(folder):
        for relative, fresh in handouts(bundled_folder("course")):
            mine = folder / relative
            for path in [mine, *sorted(mine.parent.glob(f"{glob.escape(mine.stem)}-new*.ipynb"))]:
                content = _content(path)
                if content is not None and not _is_notebook(content):
                    yield _restore(folder, path, content, fresh)
