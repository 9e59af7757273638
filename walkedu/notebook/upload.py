"""Reading what an upload button was given, and the picker that older copies of the lessons use."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets

from walkedu.datasets import read_phone, sample_export
from walkedu.errors import WalkeduError
from walkedu.notebook._panels import Panel
from walkedu.recording import Recording

PROMPT = (
    "Nothing chosen yet, so the lesson uses a simulated sample. Choose your export, or all its CSV files."
)
LIMIT_VARIABLE = "WALKEDU_UPLOAD_MB"  # what the server lets through; Jupyter's own default is 10
# The server drops a larger message before the kernel hears of it, so this must be said beforehand.
_TOO_LARGE = (
    "This Jupyter server may silently drop over {} MB sent by the button. Drag a larger export into the "
    "file list on the left, type its name above, and press Enter."
)


def _upload_limit_mb() -> str:
    stated = os.environ.get(LIMIT_VARIABLE, "")
    return stated if stated.isdecimal() else "10"


def _read_uploaded(files: Sequence[Mapping[str, Any]], *arguments: Any, **options: Any) -> Recording:
    """``read_phone`` for the value of a ``FileUpload``. Several files are one export."""
    with tempfile.TemporaryDirectory() as scratch:  # the upload, places and all, is not kept
        folder = Path(scratch) / "upload"
        folder.mkdir()
        paths = [folder / Path(file["name"]).name for file in files]
        for path, file in zip(paths, files, strict=True):
            path.write_bytes(file["content"])
        return read_phone(paths[0] if len(paths) == 1 else folder, *arguments, **options)


class RecordingPicker:
    """Shows an upload button, and a box for a file's name. ``recording()`` gives what was chosen, or the sample.

    Notes
    -----
    No lesson uses it, except in older copies. It forgets the upload; ``MyRecordings`` keeps it.
    """

    def __init__(self) -> None:
        self.button = ipywidgets.FileUpload(
            description="Choose export", multiple=True, layout={"width": "14em"}
        )
        self.name = ipywidgets.Text(placeholder="or the name of a file here", continuous_update=False)
        self.status, limit = (  # a Label shows file names as plain text
            ipywidgets.Label(text, layout={"height": "auto"}).add_class("walkedu-wraps")
            for text in (PROMPT, _TOO_LARGE.format(_upload_limit_mb()))
        )
        self._uploaded: Recording | None = None
        self._failure: WalkeduError | None = None
        self.button.observe(self._read_upload, "value")
        self.name.observe(self._read_named, "value")
        Panel([self.button, self.name, limit, self.status]).show()

    def _read_upload(self, _change: Any) -> None:
        self._read(partial(_read_uploaded, self.button.value) if self.button.value else None)

    def _read_named(self, _change: Any) -> None:
        path = self.name.value.strip(" \"'")
        self._read(partial(read_phone, path) if path else None)

    def _read(self, read: Callable[[], Recording] | None) -> None:
        self._uploaded = self._failure = None
        self.status.value = PROMPT if read is None else "Reading…"
        if read is None:
            return
        try:
            chosen = read()
        except WalkeduError as error:
            self._failure = error
            self.status.value = str(error)
            return
        if chosen.name == sample_export().stem:  # those lessons know the sample by its name
            chosen = replace(chosen, name=f"your {chosen.name}")
        self._uploaded = chosen
        self.status.value = f"Read {chosen.duration_s:.0f} s from {chosen.source}. Now run the cells below."

    def recording(self) -> Recording:
        """A failed upload raises its error, so that nobody takes the sample's results for their own."""
        if self._failure is not None:
            raise self._failure
        return self._uploaded or read_phone(sample_export())
