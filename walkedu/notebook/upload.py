"""The upload button of lessons 13 and 15."""

import os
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
LIMIT_VARIABLE = "WALKEDU_UPLOAD_MB"  # what the server lets through; Jupyter's own default is 10
# The server drops a larger message before the kernel hears of it, so this must be said beforehand.
_TOO_LARGE = (
    "This Jupyter server may silently drop over {} MB sent by the button. Drag a larger export into the "
    "file list on the left, type its name above, and press Enter."
)


class RecordingPicker:
    """Shows an upload button, and a box for a file's name. ``recording()`` gives what was chosen, or the sample.

    Notes
    -----
    Used in lessons 13 and 15.
    """

    def __init__(self) -> None:
        self.button = ipywidgets.FileUpload(
            description="Choose export", multiple=True, layout={"width": "14em"}
        )
        self.name = ipywidgets.Text(placeholder="or the name of a file here", continuous_update=False)
        self.status, limit = (  # a Label shows file names as plain text
            ipywidgets.Label(text, layout={"height": "auto"}).add_class("walkedu-wraps")
            for text in (PROMPT, _TOO_LARGE.format(os.environ.get(LIMIT_VARIABLE, 10)))
        )
        self._uploaded: Recording | None = None
        self._failure: WalkeduError | None = None
        self.button.observe(self._read_upload, "value")
        self.name.observe(lambda _: self._read(self.name.value.strip(" \"'") or None), "value")
        wrapping = ipywidgets.HTML("<style>.walkedu-wraps { white-space: normal !important; }</style>")
        display(Panel([self.button, self.name, limit, self.status, wrapping]))

    def _read_upload(self, _change: Any) -> None:
        with tempfile.TemporaryDirectory() as scratch:  # the upload, places and all, is not kept
            (folder := Path(scratch) / "upload").mkdir()
            paths = [folder / Path(file["name"]).name for file in self.button.value]
            for path, file in zip(paths, self.button.value, strict=True):
                path.write_bytes(file["content"])
            self._read(folder if paths[1:] else next(iter(paths), None))

    def _read(self, path: Path | str | None) -> None:
        self._uploaded = self._failure = None
        self.status.value = PROMPT if path is None else "Reading…"
        try:
            if path is not None:
                self._uploaded = read_phone(path)
                self.status.value = f"Read {self._uploaded.duration_s:.0f} s from {self._uploaded.source}. Now run the cells below."
        except WalkeduError as error:
            self._failure, self.status.value = error, str(error)

    def recording(self) -> Recording:
        """A failed upload raises its error, so that nobody takes the sample's results for their own."""
        if self._failure is not None:
            raise self._failure
        return self._uploaded or read_phone(sample_export())
