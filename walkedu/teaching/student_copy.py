"""The student's own copy of the course, and JupyterLab opened on it."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import nbformat

from walkedu.bundled import bundled_folder
from walkedu.errors import DataError
from walkedu.teaching.handouts import exercise_handout, lesson_handout
from walkedu.teaching.launching import prefer_this_environment

FIRST_LESSON = "00_start_here.ipynb"
_LARGEST_UPLOAD_BYTES = 200 * 10**6  # the default of 10 MB is a few minutes of some apps
_UNWANTED_PLUGINS = (
    "@jupyterlab/apputils-extension:announcements",  # goes online, and covers the first lesson with a pop-up
    "@jupyter/nbgrader",  # instructors' menus
)


def _handouts(course: Path) -> Iterator[tuple[Path, bytes]]:
    for pattern, prepare in (("*.ipynb", lesson_handout), ("exercises/*.ipynb", exercise_handout)):
        for path in sorted(course.glob(pattern)):
            text = nbformat.writes(prepare(nbformat.read(path, as_version=4))) + "\n"
            yield path.relative_to(course), text.encode("utf-8")


def lay_out(folder: Path) -> list[Path]:
    """Write the lessons and exercises that ``folder`` lacks, and return their paths. Nothing is overwritten."""
    course = bundled_folder("course")
    if folder.resolve().is_relative_to(course):
        raise DataError(f"{folder} is the course's master copy, with the solutions. Choose another folder.")
    added = []
    try:
        for relative, content in _handouts(course):
            target = folder / relative
            if not os.path.lexists(target):
                _write_new(target, content)
                added.append(target)
    except OSError as error:
        raise DataError(
            f"Cannot write the course to {folder} ({error.strerror}: {error.filename}). "
            "Name a folder that you can write to: walkedu lab DIR"
        ) from None
    return added


def _write_new(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # or the next run would take half a file for the student's work
        raise


def jupyter_arguments(folder: Path, flags: Sequence[str]) -> list[str]:
    """Our settings for JupyterLab, then the user's ``flags``, which replace ours of the same name."""
    ours = {
        "--ServerApp.root_dir": str(folder.resolve()),
        "--LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
        "--LabApp.extension_manager": "readonly",  # the default one goes online
    }
    given = {flag.split("=")[0].replace("--notebook-dir", "--ServerApp.root_dir") for flag in flags}
    return [*(f"{name}={value}" for name, value in ours.items() if name not in given), *flags]


def _for_students(_handler: Any, page: dict[str, Any]) -> dict[str, Any]:
    return page | {"disabledExtensions": [*page.get("disabledExtensions", []), *_UNWANTED_PLUGINS]}


def open_jupyterlab(folder: Path, flags: Sequence[str]) -> None:
    """Run JupyterLab on ``folder`` until the user stops it."""
    prefer_this_environment()
    from jupyterlab.labapp import LabApp

    LabApp.serverapp_config = LabApp.serverapp_config | {
        "tornado_settings": {
            "page_config_hook": _for_students,
            "websocket_max_message_size": _LARGEST_UPLOAD_BYTES,
        }
    }
    LabApp.launch_instance(argv=jupyter_arguments(folder, flags))
