"""The student's own copy of the course, and JupyterLab opened on it."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nbformat

from walkedu.apps.teaching.handouts import _for_self_study, lesson_handout
from walkedu.apps.teaching.launching import prefer_this_environment
from walkedu.bundled import bundled_folder
from walkedu.errors import DataError
from walkedu.files import write_whole
from walkedu.notebook._exercises import tasks

FIRST_LESSON = "00_start_here.ipynb"
STAMP = "walkedu_cells"
_LARGEST_UPLOAD_MB = 200  # the default of 10 MB is a few minutes of some apps
_UNWANTED_PLUGINS = (
    "@jupyterlab/apputils-extension:announcements",  # goes online, and covers the first lesson with a pop-up
    "@jupyter/nbgrader",  # instructors' menus
)


def fingerprint(notebook: Any) -> str:
    """Of the cells' text alone, which running a notebook does not change. Jupyter adds an empty cell at the end."""
    cells = [(cell["cell_type"], "".join(cell["source"]).strip()) for cell in notebook["cells"]]
    return hashlib.sha256(json.dumps([cell for cell in cells if cell[1]]).encode()).hexdigest()[:16]


def handouts(course: Path) -> Iterator[tuple[Path, bytes]]:
    """Each notebook as a student gets it. It bears its fingerprint, by which an update can tell if it was edited."""
    patterns = ("*.ipynb", "exercises/*.ipynb", "papers/*.ipynb")
    for path in (path for pattern in patterns for path in sorted(course.glob(pattern))):
        source = nbformat.read(path, as_version=4)
        is_exercise = path.parent == course / "exercises"
        notebook = _for_self_study(source, path.stem) if is_exercise else lesson_handout(source)
        notebook.metadata[STAMP] = fingerprint(notebook)
        yield path.relative_to(course), f"{nbformat.writes(notebook)}\n".encode()


def _add_full_checks(course: Path, folder: Path) -> None:
    """Those of earlier versions stay, for the notebooks that the student has worked in."""
    for path in course.glob("exercises/*.ipynb"):
        its_tasks = tasks.tasks_in(json.loads(path.read_bytes()))
        target = folder / tasks.place_of(path.stem, tasks.version_of(its_tasks))
        if not target.is_file() or target.read_bytes() != tasks.packed(its_tasks):
            write_whole(target, tasks.packed(its_tasks))


@contextmanager
def writing_course(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DataError(
            f"Cannot write the course to {folder} ({error.strerror}: {error.filename}). "
            "Name a folder that you can write to: walkedu lab DIR"
        ) from None


def lay_out(folder: Path) -> list[Path]:
    """Write the lessons and exercises that ``folder`` lacks, and return their paths. Nothing is overwritten."""
    course = bundled_folder("course")
    if folder.resolve().is_relative_to(course):
        raise DataError(f"{folder} is the course's master copy, with the solutions. Choose another folder.")
    added = []
    with writing_course(folder):
        for relative, content in handouts(course):
            if not os.path.lexists(target := folder / relative):
                write_new(target, content)
                added.append(target)
        _add_full_checks(course, folder)
    return added


def write_new(target: Path, content: bytes) -> None:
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
    os.environ["WALKEDU_UPLOAD_MB"] = str(_LARGEST_UPLOAD_MB)  # for the upload button to tell
    from jupyterlab.labapp import LabApp

    LabApp.serverapp_config = LabApp.serverapp_config | {
        "tornado_settings": {
            "page_config_hook": _for_students,
            "websocket_max_message_size": _LARGEST_UPLOAD_MB * 10**6,
        }
    }
    LabApp.launch_instance(argv=jupyter_arguments(folder, flags))
