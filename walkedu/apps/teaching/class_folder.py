"""A class folder in nbgrader's layout, and safe ways to write into it."""

import hashlib
import itertools
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from walkedu.errors import DataError
from walkedu.files import is_clutter, write_whole


def subfolders(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*") if path.is_dir() and not is_clutter(path.name))


def files_in(folder: Path) -> Iterator[Path]:
    """Every real file below ``folder``. Links are left out, since one could point at the solutions."""
    for path in sorted(folder.glob("*")):
        if is_clutter(path.name) or path.is_symlink():
            continue
        if path.is_dir():
            yield from files_in(path)
        elif path.is_file():
            yield path


def database_url(path: Path) -> str:
    from sqlalchemy import make_url

    # SQLAlchemy 2.1 decodes %XX in a path, and 2.0 does not.
    decodes = make_url("sqlite:///%20").database == " "
    return f"sqlite:///{quote(str(path)) if decodes else path}"


class ClassFolder:
    """``notices`` gathers what the instructor should be told when the command ends."""

    def __init__(self, root: Path) -> None:
        self.root = Path(root).expanduser().resolve()
        self.source, self.release = self.root / "source", self.root / "release"
        self.submitted, self.autograded = self.root / "submitted", self.root / "autograded"
        self.database, self.state = self.root / "gradebook.db", self.root / ".walkedu"
        self.notices: list[str] = []

    def assignments(self) -> list[str]:
        return [folder.name for folder in subfolders(self.source) if any(folder.glob("*.ipynb"))]

    def require_assignments(self) -> None:
        if not self.assignments():
            raise DataError(f"{self.root} has no assignments in source/. Make some with `walkedu assign`.")

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """One command at a time. SQLite's lock works on every system and ends with its process."""
        try:
            self.state.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.state / "lock", timeout=0)) as lock:
                try:
                    lock.execute("BEGIN EXCLUSIVE")
                except sqlite3.OperationalError:
                    raise DataError(f"Another walkedu command is using {self.root}. Wait for it.") from None
                yield
        except (OSError, sqlite3.Error) as error:
            raise DataError(
                f"Cannot use the class folder {self.root} ({error}). Check that you may write there, "
                "and that no spreadsheet has one of its files open. Then run the command again."
            ) from None

    def publish(self, path: Path, content: bytes) -> None:
        """Write a file that we generate. If someone has edited the last one, theirs moves to ``kept/``."""
        relative = path.relative_to(self.root)
        receipt = self.state / "written" / hashlib.sha256(bytes(relative)).hexdigest()[:32]
        old = path.read_bytes() if path.exists() else content
        if old != content and not (receipt.exists() and receipt.read_bytes() == hashlib.sha256(old).digest()):
            names = (self.root / "kept" / str(number) / relative for number in itertools.count(1))
            kept = next(name for name in names if not name.exists())
            write_whole(kept, old)
            self.notices.append(
                f"{relative} had been edited. That version is now {kept.relative_to(self.root)}."
            )
        write_whole(path, content)
        write_whole(receipt, hashlib.sha256(content).digest())
