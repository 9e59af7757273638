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
_HARMLESS_BYTES = 10**8  # so little may be unpacked, however well it was packed
_GZIP_MARK = b"\x1f\x8b"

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
# How the files begin that we cannot read, and what to tell their owner.
_FOREIGN = {
    rb"MATLAB": (
        "a MAT file, whose timetables only MATLAB can read. "
        "In MATLAB, export CSV instead: writetimetable(Acceleration, 'acceleration.csv')"
    ),
    rb"7z\xbc\xaf": f"a 7-Zip {_UNPACK}",
    rb"Rar!": f"a RAR {_UNPACK}",
    rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\x1f\x8b": f"a bzip2, xz, zstd or twice gzipped {_UNPACK}",
    rb".{257}ustar": f"a tar {_UNPACK}",
    rb"MD\xfc\x03": "an Axivity CWA file. Export CSV with OmGui",
    rb".{8}\.FIT": "a FIT file of a sports watch. Convert its accelerometer data to CSV",
    rb"PAR1|\x89HDF|\x93NUMPY": "a Parquet, HDF5 or NumPy file. Save its table as CSV",
    rb"%PDF|\x89PNG|\xff\xd8\xff|\s*<(\?xml|!DOCTYPE|html)": (
        "a picture, a document or a web page. Export the numbers as CSV"
    ),
}


@dataclass(frozen=True)
class File:
    """One file of an export, with its size in bytes. It can be opened as often as needed."""

    name: str
    size: int
    open: Callable[[], AbstractContextManager[IO[bytes]]]


def holds_places(name: str) -> bool:
    """The apps' own names for their location tables, which are never opened."""
    return bool(_PLACES.search(name))


def foreign_format(head: bytes) -> str:
    """What a file that begins so is, and what to do with it; "" if it may be readable."""
    for mark, advice in _FOREIGN.items():
        if re.match(mark, head[:400], re.DOTALL):
            return advice
    return ""


def _is_wanted(relative: str, unopened: list[str]) -> bool:
    """Whether a file may hold a sensor's table. ``unopened`` gets the others, except mere clutter."""
    path = PurePosixPath(relative.replace("\\", "/"))
    if relative.endswith("/") or any(map(is_hidden, path.parts)):
        return False
    if path.suffix.lower() in _SUFFIXES and not holds_places(path.name):
        return True
    unopened.append(path.name)
    return False


def _most_unpacked(packed_bytes: int) -> int:
    return max(_HARMLESS_BYTES, MAX_PACKING_RATIO * packed_bytes)


def _unzipped(file: File) -> File:
    """A gzip file as what it holds. It declares no size that could be trusted, so it is measured first."""
    with file.open() as raw:
        if raw.read(2) != _GZIP_MARK:
            return file

    @contextmanager
    def opened() -> Iterator[Any]:
        with file.open() as raw, gzip.open(raw) as inner:
            yield inner

    limit = min(MAX_FILE_BYTES, _most_unpacked(file.size))
    size = 0
    try:
        with opened() as inner:
            while size <= limit and (block := inner.read(2**22)):
                size += len(block)
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise DataError(f"{file.name} is a damaged gzip file ({error}). Send it again.") from None
    if size > limit:
        raise DataError(
            f"{file.name} would unpack to over {MAX_PACKING_RATIO} times its size, "
            "or past the limit for one file."
        )
    return File(file.name.removesuffix(".gz"), size, opened)


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise DataError(
            f"{name} holds {size / 1e9:.1f} GB, over the limit of {limit / 1e9:g} GB. "
            "Export a shorter recording."
        )


def check_archive(archive: zipfile.ZipFile, name: str, limit: int) -> None:
    """zipfile never yields more than a member declares, so the declared sizes can be trusted."""
    members = archive.infolist()
    unpacked = sum(member.file_size for member in members)
    packed = sum(member.compress_size for member in members)
    check_size(f"{name}, unpacked,", unpacked, limit)
    if unpacked > _most_unpacked(packed):
        raise DataError(
            f"{name} would unpack to over {MAX_PACKING_RATIO} times its size, so it is no sensor export."
        )
    if any(member.flag_bits & 1 for member in members):  # the lowest bit marks encryption
        raise DataError(f"{name} is protected by a password. Unpack it, and pass the folder.")


def _on_disk(path: Path, name: str) -> File:
    size = path.stat().st_size
    check_size(name, size, MAX_FILE_BYTES)
    return _unzipped(File(name, size, lambda: path.open("rb")))


def _in_folder(folder: Path, unopened: list[str]) -> list[File]:
    files = []
    for count, path in enumerate(folder.rglob("*")):
        if count > _MAX_FILES:
            raise DataError(
                f"{folder.name} holds over {_MAX_FILES} files. Pass the folder of a single export."
            )
        name = path.relative_to(folder).as_posix()
        if path.is_file() and _is_wanted(name, unopened):
            files.append(_on_disk(path, name))
    return sorted(files, key=lambda file: file.name)


def _is_zip(path: Path) -> bool:
    with path.open("rb") as raw:
        begins_as_one = raw.read(2) == b"PK"
    # One that is cut short but named .zip passes, so that it is reported as damaged.
    return begins_as_one and (path.suffix.lower() == ".zip" or zipfile.is_zipfile(path))


def _in_zip(archive: zipfile.ZipFile, archive_name: str, unopened: list[str]) -> list[File]:
    check_archive(archive, archive_name, MAX_UNPACKED_BYTES)
    members = [member for member in archive.infolist() if _is_wanted(member.filename, unopened)]
    if len(members) > _MAX_FILES:
        raise DataError(f"{archive_name} holds over {_MAX_FILES} files. Pass a single export.")
    files = []
    for member in members:
        name = member.filename.replace("\\", "/")
        # A gzip file's limit rests on the room that it takes in the zip, so that packing twice gains nothing.
        size = member.compress_size if name.endswith(".gz") else member.file_size
        files.append(_unzipped(File(name, size, partial(archive.open, member))))
    return files


@contextmanager
def export_files(path: Path, unopened: list[str] | None = None) -> Iterator[list[File]]:
    """The files that may hold tables. ``unopened`` gets the names of those that are passed over."""
    unopened = [] if unopened is None else unopened
    if not path.exists():
        raise DataError(
            f"{path} does not exist. Check the spelling, and put quotes round a path with spaces."
        )
    if path.is_dir():
        files = _in_folder(path, unopened)
        archives = [found for found in path.glob("*.zip") if not is_hidden(found.name)]
        if files or len(archives) != 1:
            yield files
            return
        path = archives[0]  # a folder with nothing but one zip stands for that zip
        unopened.remove(path.name)

    single = _on_disk(path, path.name)
    if not _is_zip(path):
        yield [single]
        return
    with zipfile.ZipFile(path) as archive:
        is_workbook = "xl/workbook.xml" in archive.namelist()  # an .xlsx file is a zip too
        yield [single] if is_workbook else _in_zip(archive, path.name, unopened)
