"""Where the course and the data cards are, in a checkout and in an installed wheel."""

from pathlib import Path

from walkedu.errors import DataError


def bundled_folder(name: str) -> Path:
    """The folder ``course`` or ``data`` that belongs to this copy of walkedu."""
    package = Path(__file__).resolve().parent
    for folder in (package / "_bundled" / name, package.parent / name):
        if folder.is_dir():
            return folder
    raise DataError(f"This install of walkedu has no '{name}' folder. Install it again with `pip install .`")
