"""The panel in which a student adds, lists, replaces and deletes their recordings."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets

from walkedu.datasets import read_phone
from walkedu.errors import InputError
from walkedu.notebook._panels import Panel, Status, button, row, text_box
from walkedu.notebook._recordings import spool, store
from walkedu.notebook._recordings.mine import summary
from walkedu.notebook.upload import _read_uploaded, _upload_limit_mb
from walkedu.recording import Recording

# The reader words its advice for the command line and for Python. Here there are boxes instead.
_ADVICE_FOR_BOXES = {
    r"--rate HZ on the command line, or rate_hz= in Python": "put it in the Rate box",
    r"--unit on the command line, or unit= in Python": "put it in the Unit box",
    r"--device NAME on the command line, or device= in Python": "the Device box",
    r"--columns (TIME,X,Y,Z), (by heading or by number) \(columns= in Python\)": r"\1 in the Columns box, \2",
    r"pass --unit (\w+)": r"put \1 in the Unit box",
    r"with --unit": "in the Unit box",
    r"with --columns": "in the Columns box",
    r"^rate_hz": "The rate",
}


def _for_boxes(message: str) -> str:
    for pattern, wording in _ADVICE_FOR_BOXES.items():
        message = re.sub(pattern, wording, message)
    return message


def steps_in(typed: str) -> int | None:
    """The count in a text box, which may be empty."""
    if not typed.strip():
        return None
    if not typed.strip().isdecimal():
        raise InputError(f"“{typed}” is not a number of steps. Type a whole number such as 50, or nothing.")
    return int(typed)


def _rate_in(typed: str) -> float | None:
    number = typed.lower().removesuffix("hz").strip().replace(",", ".")
    try:
        return float(number) if number else None
    except ValueError:
        raise InputError(f"“{typed}” is not a rate. Type the samples in a second, such as 50.") from None


class MyRecordings:
    """Show a panel in which you add, replace and delete your recordings, and note the steps that you counted.

    They are kept in ``my-recordings/`` in your copy of the course, with their sensors' values and no location.
    Any lesson gets one with ``my_walk(name)``.

    Parameters
    ----------
    name : the name that the panel suggests for the next recording

    Notes
    -----
    Used in lesson 00, and in many that follow.
    """

    def __init__(self, name: str = "walk") -> None:
        self._read: Callable[..., Recording] | None = None  # reads what was chosen last
        self._kept_as = ""  # the name under which that was kept, if it was

        self._name = text_box("Name", value=store.tidy_name(name))
        self._counted = text_box("Steps counted", "if you counted them")
        self._upload = ipywidgets.FileUpload(
            description="Choose export", multiple=True, layout={"width": "12em"}
        )
        self._upload.observe(self._on_upload, "value")
        self._path = text_box("or a file here", "its name, and Enter")
        self._path.observe(self._on_path, "value")
        self._status = Status()

        self._rate = text_box("Rate", "in Hz, such as 50")
        self._unit = text_box("Unit", "such as g, or mg,deg/s,ms")
        self._columns = text_box("Columns", "such as 1,2,3,4")
        self._device = text_box("Device", "such as watch")
        self._again = button("Read it again", self._add)
        self._replace = button("Replace the old one", partial(self._add, may_replace=True), "warning")
        self._mending = ipywidgets.VBox(
            [row(self._rate, self._unit), row(self._columns, self._device), row(self._again, self._replace)],
            layout={"display": "none"},
        )
        self._list = ipywidgets.VBox()

        # The server drops a larger message before the kernel hears of it, so this must be said beforehand.
        too_large = ipywidgets.HTML(
            f"<small>Nothing happens? The button may drop more than {_upload_limit_mb()} MB. "
            "Drag such a file into the list on the left, and type its name above.</small>"
        )
        self._status.tell(*spool.rescue(), "Choose an export, or all of its CSV files at once.")
        self._relist()
        choosing = [row(self._name, self._counted), row(self._upload, self._path), self._status]
        Panel([*choosing, self._mending, self._list, too_large], names="Name, Choose export").show()

    def _ipython_display_(self) -> None:
        """The panel is already on show, so the last line of a cell adds nothing."""

    def _on_upload(self, change: Any) -> None:
        if files := change["new"]:
            self._upload.value = ()  # or choosing the same file again would be no change
            self._choose(partial(_read_uploaded, files))

    def _on_path(self, change: Any) -> None:
        if path := change["new"].strip(" \"'"):
            self._path.value = ""  # likewise
            self._choose(partial(read_phone, path))

    def _choose(self, read: Callable[..., Recording]) -> None:
        if self._kept_as:  # the settings that mended the last file may spoil this one
            for box in (self._rate, self._unit, self._columns, self._device):
                box.value = ""
        self._read = read
        self._kept_as = ""
        self._add()

    def _add(self, may_replace: bool = False) -> None:
        self._status.tell("Reading…")
        self._replace.layout.display = "none"
        try:
            name = store.tidy_name(self._name.value)
            counted = steps_in(self._counted.value)
            recording = self._read_as_asked()
            earlier = store.find(name)
            if earlier and name == self._kept_as:  # the same file, read with other settings
                counted = earlier.counted if counted is None else counted
            elif earlier and not may_replace:
                self._replace.layout.display = None
                raise InputError(
                    f"You already have a recording called “{name}”. "
                    "Replace it, or type another name and press “Read it again”."
                )
            store.save(recording, name, counted)
        except Exception as error:  # Jupyter would hide it in a log, and leave "Reading…" for ever
            self._status.fail(f"Nothing was added. {_for_boxes(str(error))}")
            self._mending.layout.display = None
        else:
            self._report(recording, name)
        self._relist()

    def _read_as_asked(self) -> Recording:
        assert self._read is not None  # the buttons that lead here are hidden until something is chosen
        recording = self._read(
            _rate_in(self._rate.value),
            unit=self._unit.value.strip() or (),
            columns=self._columns.value.strip() or None,
            device=self._device.value.strip() or None,
        )
        return replace(recording, warnings=tuple(map(_for_boxes, recording.warnings)))

    def _report(self, recording: Recording, name: str) -> None:
        self._kept_as = name
        self._counted.value = ""  # or the next file would get this one's count
        self._status.succeed(
            f"Kept as “{name}”: {summary(recording.duration_s, recording.sensors)}. "
            f'Now run the cells below. Any lesson gets it with my_walk("{name}").',
            *(f"Take care: {warning}" for warning in recording.warnings),
        )
        self._mending.layout.display = None if recording.warnings else "none"

    def _relist(self) -> None:
        self._list.children = [self._line(entry) for entry in store.entries()]

    def _line(self, entry: store.Entry) -> ipywidgets.Widget:
        told = entry.fault or f"“{entry.name}”: {summary(entry.duration_s, entry.sensors)}"
        label = ipywidgets.Label(told, layout={"flex": "1 1 20em", "height": "auto"})
        counted = text_box(
            "steps counted", value="" if entry.counted is None else str(entry.counted), width="14em"
        )
        counted.disabled = bool(entry.fault)
        counted.observe(lambda change: self._note_count(entry, change["new"]), "value")
        delete = button("Delete", lambda: self._delete(entry, delete))
        return row(label.add_class("walkedu-wraps"), counted, delete)

    def _note_count(self, entry: store.Entry, typed: str) -> None:
        try:
            counted = steps_in(typed)
            store.save(store.load(entry), entry.name, counted, entry.added)
        except Exception as error:
            self._status.fail(str(error))
        else:
            self._status.succeed(
                f"“{entry.name}” now has {'no' if counted is None else counted} counted steps."
            )

    def _delete(self, entry: store.Entry, pressed: ipywidgets.Button) -> None:
        if pressed.button_style != "danger":
            pressed.description = "Really delete?"
            pressed.button_style = "danger"
            return
        try:
            store.delete(entry)
        except Exception as error:
            self._status.fail(str(error))
        else:
            self._status.succeed(
                f"Deleted “{entry.name}”. A notebook that you ran with it may still hold its pictures."
            )
        self._relist()
