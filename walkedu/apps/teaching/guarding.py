"""Keeps nbgrader's own commands from undoing ours. A class folder's ``nbgrader_config.py`` calls ``guard``."""

from pathlib import Path
from typing import Any

from walkedu.apps.teaching.class_folder import ClassFolder, write_whole
from walkedu.apps.teaching.submissions import versions

AUTOTESTS = "autotests.yml"
_LINES = "from walkedu.apps.teaching.guarding import guard\n\nguard(get_config())  # noqa: F821\n"


def add_config(folder: ClassFolder) -> None:
    path = folder.root / "nbgrader_config.py"
    if not path.exists():
        write_whole(
            path,
            f"# nbgrader's own commands read this file, and walkedu's do not. Add your settings below.\n{_LINES}".encode(),
        )
    elif b"walkedu" not in path.read_bytes():
        folder.notices.append(
            f"nbgrader's own commands may grade old versions and replace grades.csv. To stop that, add to {path.name}:\n{_LINES}"
        )


def guard(config: Any) -> None:
    from nbgrader.converters import Autograde
    from nbgrader.converters.base import BaseConverter
    from nbgrader.coursedir import CourseDirectory

    def init_destination(self: Any, assignment: str, student: str) -> bool:
        handed_in = Path(self._format_source(assignment, student))
        source = Path(self.coursedir.format_path(self.coursedir.source_directory, ".", assignment))
        is_renamed = not all((handed_in / path.name).exists() for path in source.glob("*.ipynb"))
        if is_renamed or len(versions(handed_in)) > 1:
            self.log.warning(
                "Skipping %s, %s: it is renamed or resubmitted. Use `walkedu grade`.", student, assignment
            )
            return False
        return bool(BaseConverter.init_destination(self, assignment, student))

    Autograde.init_destination = init_destination  # its hooks run only after the old result has been deleted
    config.ExportPlugin.to = "nbgrader-grades.csv"
    config.CourseDirectory.ignore = [*CourseDirectory().ignore, AUTOTESTS]
