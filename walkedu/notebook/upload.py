"""Lesson 13's upload button."""

import tempfile
from pathlib import Path
from typing import Any

import ipywidgets
from IPython.display import display

from walkedu.datasets import read_phone, sample_export
from walkedu.errors import WalkeduError
from walkedu.notebook.widgets import Panel
from walkedu.recording import Recording

PROMPT = (
    "Nothing chosen yet, so the lesson uses a simulated sample. Choose your export, or all its CSV files."
)


class RecordingPicker:
    """Shows an upload button. ``recording()`` gives what was uploaded, or the sample."""

    def __init__(self) -> None:
        self.button = ipywidgets.FileUpload(
            description="Choose export", multiple=True, layout={"width": "14em"}
        )
        self.status = ipywidgets.Label(
            PROMPT, layout={"height": "auto"}
        )  # a Label shows file names as plain text
        self._uploaded: Recording | None = None
        self._failure: WalkeduError | None = None
        self.button.observe(self._read, "value")
        display(Panel([self.button, self.status]))

    def _read(self, _change: Any) -> None:
        self._uploaded = self._failure = None
        if not self.button.value:
            self.status.value = PROMPT
            return
        with tempfile.TemporaryDirectory() as scratch:  # the upload, places and all, is not kept
            (folder := Path(scratch) / "upload").mkdir()
            paths = [folder / Path(file["name"]).name for file in self.button.value]
            for path, file in zip(paths, self.button.value, strict=True):
                path.write_bytes(file["content"])
            try:
                self._uploaded = read_phone(paths[0] if len(paths) == 1 else folder)
                self.status.value = f"Read {self._uploaded.duration_s:.0f} s from {self._uploaded.source}. Now run the cells below."
            except WalkeduError as error:
                self._failure, self.status.value = error, str(error)

    def recording(self) -> Recording:
        """A failed upload raises its error, so that nobody takes the sample's results for their own."""
        if self._failure is not None:
            raise self._failure
        return self._uploaded or read_phone(sample_export())
