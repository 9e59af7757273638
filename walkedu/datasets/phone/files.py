"""The files of an export, whether it is one file, a folder, a zip or a gzip. Nothing is extracted."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from walkedu.errors import DataError
from walkedu.files import is_clutter as is_hidden

MAX_FILE_BYTES = 16 * 10**9
MAX_UNPACKED_BYTES = 32 * 10**9
MAX_IN_MEMORY_BYTES = 4 * 10**9  # JSON and spreadsheets are read whole
MAX_PACKING_RATIO = 200  # sensor logs shrink about tenfold
_MAX_FILES = 1000

_SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".log",
    ".dat",
    ".json",
    ".jsonl",
    ".xls",
    ".xlsx",
    ".mat",
    ".sqlite",
    ".db",
    ".gz",
)
_PLACES = re.compile(r"(^|/)(watch)?location ?(gps|network)?(\.\w+)*$|(^|/)sensorlog_pos_", re.IGNORECASE)
_UNPACK = "archive. Unpack it, and pass the folder"
_FOREIGN = {
    rb"MATLAB": "a MAT file, whose timetables only MATLAB can read. In MATLAB, export CSV instead: writetimetable(Acceleration, 'acceleration.csv')",
    rb"7z\xbc\xaf": f"a 7-Zip {_UNPACK}",
    rb"Rar!": f"a RAR {_UNPACK}",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\x1f\x8b": f"a bzip2, xz, zstd or twice gzipped {_UNPACK}",
    rb".{257}ustar": f"a tar {_UNPACK}",
    rb"MD\xfc\x03": "an Axivity CWA file. Export CSV with OmGui",
    rb".{8}\.FIT": "a FIT file of a sports watch. Convert its accelerometer data to CSV",
    rb"PAR1|\x89HDF|\x93NUMPY": "a Parquet, HDF5 or NumPy file. Save its table as CSV",
    rb"%PDF|\x89PNG|\xff\xd8\xff|\s*<(\?xml|!DOCTYPE|html)": "a picture, a document or a web page. Export the numbers as CSV",
}


@dataclass(frozen=True)
class File:
    name: str
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]


def holds_places(name: str) -> bool:
    """The apps' own names for their location tables, which are never opened."""
    return bool(_PLACES.search(name))


def foreign_format(head: bytes) -> str:
    """What a file that begins so is, and what to do with it; "" if it may be readable."""
    return next((what for mark, what in _FOREIGN.items() if re.match(mark, head[:400], re.DOTALL)), "")


def _is_wanted(relative: str, unopened: list[str]) -> bool:
    path = PurePosixPath(relative.replace("\\", "/"))
    if relative.endswith("/") or any(map(is_hidden, path.parts)):
        return False
    if path.suffix.lower() in _SUFFIXES and not holds_places(path.name):
        return True
    unopened.append(path.name)
    return False


def _unzipped(file: File) -> File:
    """A gzip file as what it holds. It declares no size that could be trusted, so it is measured first."""
    with file.open() as raw:
        if raw.read(2) != b"\x1f\x8b":
            return file

    @contextmanager
    def opened() -> Iterator[Any]:
        with file.open() as raw, gzip.open(raw) as inner:
            yield inner

    size, limit = 0, min(MAX_FILE_BYTES, max(10**8, MAX_PACKING_RATIO * file.size))
    try:
        with opened() as inner:
            while size <= limit and (block := inner.read(2**22)):
                size += len(block)
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise DataError(f"{file.name} is a damaged gzip file ({error}). Send it again.") from None
    if size > limit:
        raise DataError(
            f"{file.name} would unpack to over {MAX_PACKING_RATIO} times its size, or past the limit for one file."
        )
    return File(file.name.removesuffix(".gz"), size, opened)


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise DataError(
            f"{name} holds {size / 1e9:.1f} GB, over the limit of {limit / 1e9:g} GB. Export a shorter recording."
        )


def check_archive(archive: zipfile.ZipFile, name: str, limit: int) -> None:
    """zipfile never yields more than a member declares, so the declared sizes can be trusted."""
    unpacked, packed = (
        sum(getattr(member, size) for member in archive.infolist()) for size in ("file_size", "compress_size")
    )
    check_size(f"{name}, unpacked,", unpacked, limit)
    if unpacked > max(10**8, MAX_PACKING_RATIO * packed):
        raise DataError(
            f"{name} would unpack to over {MAX_PACKING_RATIO} times its size, so it is no sensor export."
        )
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise DataError(f"{name} is protected by a password. Unpack it, and pass the folder.")


def _on_disk(path: Path, name: str) -> File:
    check_size(name, path.stat().st_size, MAX_FILE_BYTES)
    return _unzipped(File(name, path.stat().st_size, lambda: path.open("rb")))


def _in_folder(folder: Path, unopened: list[str]) -> list[File]:
    files = []
    for count, path in enumerate(folder.rglob("*")):
        if count > _MAX_FILES:
            raise DataError(
                f"{folder.name} holds over {_MAX_FILES} files. Pass the folder of a single export."
            )
        if path.is_file() and _is_wanted(name := path.relative_to(folder).as_posix(), unopened):
            files.append(_on_disk(path, name))
    return sorted(files, key=lambda file: file.name)


@contextmanager
def export_files(path: Path, unopened: list[str] | None = None) -> Iterator[list[File]]:
    """``unopened`` gets the names of the files that are passed over."""
    unopened = [] if unopened is None else unopened
    if not path.exists():
        raise DataError(
            f"{path} does not exist. Check the spelling, and put quotes round a path with spaces."
        )
    if path.is_dir():
        files, archives = (
            _in_folder(path, unopened),
            [found for found in path.glob("*.zip") if not is_hidden(found.name)],
        )
        if files or len(archives) != 1:
            yield files
            return
        path = archives[0]
        unopened.remove(path.name)
    single = _on_disk(path, path.name)
    with path.open("rb") as raw:
        is_zip = raw.read(2) == b"PK" and (path.suffix.lower() == ".zip" or zipfile.is_zipfile(path))
    if not is_zip:
        yield [single]
        return
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield [single]
            return
        check_archive(archive, path.name, MAX_UNPACKED_BYTES)
        members = [member for member in archive.infolist() if _is_wanted(member.filename, unopened)]
        if len(members) > _MAX_FILES:
            raise DataError(f"{path.name} holds over {_MAX_FILES} files. Pass a single export.")
        names = (member.filename.replace("\\", "/") for member in members)
        yield [
            _unzipped(
                File(name, m.compress_size if name.endswith(".gz") else m.file_size, partial(archive.open, m))
            )
            for name, m in zip(names, members, strict=True)
        ]
