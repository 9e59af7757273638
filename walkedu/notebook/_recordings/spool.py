"""A live recording on its way to the store. Samples go to disk as they arrive, so a crash loses none.

The files are laid out as phyphox exports them, so that ``read_phone`` treats both alike.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import psutil

from walkedu.datasets import read_phone
from walkedu.errors import WalkeduError
from walkedu.notebook._recordings import store
from walkedu.validation import Array


def _xyz(quantity: str, unit: str) -> list[str]:
    return [f"{quantity} {axis} ({unit})" for axis in "xyz"]


# For each of phyphox's sensors that we take: its file, and the headings that follow the time.
FILES = {
    "accelerometer": ("Accelerometer.csv", _xyz("Acceleration", "m/s^2")),
    "linear_acceleration": ("Linear Acceleration.csv", _xyz("Linear Acceleration", "m/s^2")),
    "gyroscope": ("Gyroscope.csv", _xyz("Gyroscope", "rad/s")),
    "magnetic_field": ("Magnetometer.csv", _xyz("Magnetic field", "uT")),
    "pressure": ("Pressure.csv", ["Pressure (hPa)"]),
}
_NAME = ".name"
_in_use: set[Path] = set()  # by this process


def _home() -> Path:
    return store.folder() / ".live"


class Spool:
    """A folder of growing CSV files. Its name begins with the number of the process that writes to it."""

    def __init__(self, name: str) -> None:
        with store.writing():
            _home().mkdir(parents=True, exist_ok=True)
            self.folder = Path(tempfile.mkdtemp(prefix=f"{os.getpid()}-", dir=_home()))
            _in_use.add(self.folder)
            (self.folder / _NAME).write_text(name, encoding="utf-8")

    def add(self, sensor: str, rows: Array) -> None:
        """``rows`` is (sample, 1 + channel), with the time in seconds first."""
        file_name, headings = FILES[sensor]
        with store.writing(), (self.folder / file_name).open("a", encoding="utf-8", newline="\n") as file:
            if file.tell() == 0:
                print("Time (s)", *headings, sep=",", file=file)
            np.savetxt(file, rows, fmt="%.10g", delimiter=",")

    def note_events(self, events: Sequence[tuple[str, float, float]]) -> None:
        """Each START and PAUSE, with the experiment's time and the phone's. The reader warns of pauses by these."""
        lines = ["event,experiment time,system time", *(",".join(map(str, event)) for event in events)]
        with store.writing():
            (self.folder / "meta").mkdir(exist_ok=True)
            (self.folder / "meta" / "time.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def keep(self, name: str, ending: str = "", counted: int | None = None) -> str:
        """Turn it into a recording under the first free name, and return that name."""
        try:
            return _keep(self.folder, name, ending, counted)
        finally:
            _in_use.discard(self.folder)


def _keep(folder: Path, name: str, ending: str, counted: int | None) -> str:
    with store.writing():
        _drop_half_lines(folder)
    try:
        recording = read_phone(folder)
    except WalkeduError as error:
        with store.writing():
            aside = folder.replace(store.folder() / f"unread-{folder.name}")
        reason = str(error).replace(folder.name, "It")
        raise type(error)(f"{reason} The samples are in {aside.parent.name}/{aside.name}.") from None
    name = store.free_name(name, ending)
    store.save(recording, name, counted)
    shutil.rmtree(folder, ignore_errors=True)
    return name


def _is_abandoned(folder: Path) -> bool:
    writer = folder.name.partition("-")[0]
    if not writer.isdecimal() or not (folder / _NAME).is_file():
        return False
    if int(writer) == os.getpid():
        return folder not in _in_use
    return not psutil.pid_exists(int(writer))


def _drop_half_lines(folder: Path) -> None:
    """A number that was cut off in the middle would be read as another number."""
    for path in folder.glob("*.csv"):
        os.truncate(path, path.read_bytes().rfind(b"\n") + 1)


def rescue() -> Iterator[str]:
    """Keep what a kernel was receiving when it died or was restarted, and tell of each."""
    for folder in filter(_is_abandoned, sorted(_home().glob("*"))):
        try:
            name = _keep(folder, (folder / _NAME).read_text(encoding="utf-8") or "live", "", None)
            yield f"A live recording was never stopped. What had arrived is now your recording “{name}”."
        except (OSError, WalkeduError) as error:
            yield f"A live recording was never stopped, and cannot be kept. {error}"
