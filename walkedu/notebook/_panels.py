"""What all our controls share: a frame that says when it has no kernel, a line of status, and plain boxes."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import display

from walkedu.notebook._markup import banner

ASLEEP_CLASS = "walkedu-asleep"

# A saved notebook keeps no widgets, and a restarted kernel forgets them. No Python runs then, so only a style
# can notice. This one shows the note unless the cell has live controls, and hides JupyterLab's own complaint.
# An untrusted notebook loses the style, and shows the panel's plain text instead, which says the same.
_ASLEEP = f"""<div class="{ASLEEP_CLASS}" style="display: none; padding: 4px 8px; border-left: 4px solid #E69F00">
These controls are asleep. Run this cell to wake them, after the cells above it (Run ▸ Run All Cells does both).
</div><style>
.jp-OutputArea .{ASLEEP_CLASS} {{ display: block !important; }}
.jp-OutputArea:has(.walkedu-panel:not(.jupyter-widgets-disconnected)) .jp-OutputArea-child:has(.{ASLEEP_CLASS}),
.jp-OutputArea:has(.{ASLEEP_CLASS}) .jp-OutputArea-output.jupyter-widgets:not(:has(*)) {{ display: none; }}
.walkedu-panel.jupyter-widgets-disconnected :is(.widget-inline-hbox, button) {{ opacity: 0.4; pointer-events: none; }}
.walkedu-wraps {{ white-space: normal !important; }}
</style>"""

# A reloaded page forgets which output to update, but finds its widgets again. So while the controls live,
# JupyterLab shows a widget's copy of the figure in place of the saved one. Other programs keep to the saved one.
_SWAP = """<style>
.jp-OutputArea-child:has(.walkedu-live) .walkedu-live { display: block !important; }
.jp-OutputArea-child:has(.walkedu-live) + .jp-OutputArea-child { display: none; }
</style>"""


class Panel(ipywidgets.VBox):
    """The controls of one cell. ``names`` lists them for a reader, if their descriptions will not do."""

    def __init__(self, children: Sequence[ipywidgets.Widget] = (), *, names: str = "", **kwargs: Any) -> None:
        self._names = names
        super().__init__(children, **kwargs)
        self.add_class("walkedu-panel")

    def __repr__(self) -> str:  # what a reader sees until the cell has been run
        described = (getattr(child, "description", "") for child in self.children)
        return f"Run this cell to get its controls: {self._names or ', '.join(filter(None, described))}"

    def show(self) -> None:
        display({"text/html": _ASLEEP}, raw=True)
        display(self)


def in_place_of_next_output(*children: ipywidgets.Widget) -> ipywidgets.Box:
    """The last part of a panel: a changing figure, which hides the saved one below it."""
    box = ipywidgets.Box([*children, ipywidgets.HTML(_SWAP)], layout={"display": "none"})
    return box.add_class("walkedu-live")


class Status(ipywidgets.HTML):
    """A few lines in which success and failure look different. Whatever they hold stays text."""

    def tell(self, *lines: str) -> None:
        self.value = banner("plain", *lines)

    def succeed(self, *lines: str) -> None:
        self.value = banner("good", *lines)

    def fail(self, *lines: str) -> None:
        self.value = banner("bad", *lines)


def text_box(label: str, hint: str = "", value: str = "", width: str = "24em") -> ipywidgets.Text:
    """Its value changes on Enter, or when the cursor leaves."""
    return ipywidgets.Text(
        value,
        description=label,
        placeholder=hint,
        continuous_update=False,
        style={"description_width": "8em"},
        layout={"width": width},
    )


def button(label: str, action: Callable[[], None], style: str = "") -> ipywidgets.Button:
    made = ipywidgets.Button(description=label, button_style=style, layout={"width": "12em"})
    made.on_click(lambda _: action())
    return made


def row(*children: ipywidgets.Widget) -> ipywidgets.HBox:
    return ipywidgets.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center"})
