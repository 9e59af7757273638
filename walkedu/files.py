"""What every part that touches a user's folders agrees on."""

import stat
from pathlib import Path


def is_clutter(name: str) -> bool:
    """Whether a system or a program, and not a person, left this file or folder."""
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "__pycache__", "thumbs.db")


def write_whole(path: Path, content: bytes) -> None:
    """An interrupted write leaves the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(".walkedu-partial")
    partial.write_bytes(content)
    if path.exists():
        path.chmod(path.stat().st_mode | stat.S_IWUSR)  # nbgrader makes its files read-only
    partial.replace(path)
