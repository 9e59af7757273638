"""Re-execute notebooks in place and store clean outputs: python start.py refresh [NOTEBOOK ...]

A notebook that fails, warns or prints a path of this machine is left as it was.
"""

import base64
import io
import json
import os
import re
import sys
import tempfile
from pathlib import Path

import drawings
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from PIL import Image

from walkedu.notebook._copy import COPY_VARIABLE
from walkedu.notebook._panels import ASLEEP_CLASS
from walkedu.progress import WIDGET_VIEW

ROOT = Path(__file__).resolve().parent.parent
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def _needs_a_kernel(output: NotebookNode) -> bool:
    """A progress bar or its empty place, or the note for controls that have lost theirs."""
    data = output.get("data")
    return data is not None and (set(data) <= {WIDGET_VIEW} or ASLEEP_CLASS in data.get("text/html", ""))


def _packed(png: str) -> str:
    """The same pixels in fewer bytes. Our figures are opaque, so they need no fourth channel."""
    smaller = io.BytesIO()
    Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB").save(smaller, "png", optimize=True)
    return base64.b64encode(smaller.getvalue()).decode()


def tidy(notebook: NotebookNode) -> None:
    """Drop what differs from run to run, so that an unchanged lesson gives an unchanged file."""
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        cell.metadata = nbformat.from_dict(
            {key: cell.metadata[key] for key in ("nbgrader", "tags") if key in cell.metadata}
        )
        if {"drawing", "quiz"} & set(cell.metadata.get("tags", [])):
            cell.metadata.jupyter = {"source_hidden": True}
        if "outputs" in cell:
            cell.outputs = [output for output in cell.outputs if not _needs_a_kernel(output)]
        for output in cell.get("outputs", []):
            if WIDGET_VIEW in output.get("data", {}):
                output.data[WIDGET_VIEW]["model_id"] = "0" * 32
            if "image/png" in output.get("data", {}):
                output.data["image/png"] = _packed(output.data["image/png"])


def attach_drawings(notebook: NotebookNode) -> None:
    """Pictures in text cells show before a lesson is run or trusted, and have alternative text."""
    for cell in notebook.cells:
        if files := re.findall(r"\]\(attachment:(\w+\.(?:png|gif))\)", cell.source):
            cell.attachments = nbformat.from_dict(
                {
                    file: {f"image/{file[-3:]}": base64.b64encode(drawings.render(file)).decode()}
                    for file in files
                }
            )


def faults(notebook: NotebookNode) -> list[str]:
    local_paths = [
        json.dumps(f"{path}")[1:-1] for path in (ROOT, Path.home(), Path(sys.prefix)) if len(path.parts) > 1
    ]
    found = []
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            text = output.get("text", "") + output.get("data", {}).get("text/plain", "")
            if output.get("name") == "stderr":
                found.append(f"cell [{cell.execution_count}] warns: {text}")
            elif any(path in json.dumps(text) for path in local_paths):
                found.append(f"cell [{cell.execution_count}] prints a path of this machine: {text}")
    return found


def refresh(path: Path) -> list[str]:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
    )
    try:
        with tempfile.TemporaryDirectory() as empty:  # or an author's own recordings would be published
            client.execute(cwd=path.parent, env=os.environ | {COPY_VARIABLE: empty})
    except CellExecutionError as error:
        return [str(error)]
    tidy(notebook)
    attach_drawings(notebook)
    if not (found := faults(notebook)):
        path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    return found


def main(names: list[str]) -> int:
    course = ROOT / "course"
    paths = [Path(name) for name in names] or sorted(
        [*course.rglob("*_*.ipynb"), *course.glob("papers/*.ipynb")]
    )
    failed = False
    for path in paths:
        if ".ipynb_checkpoints" in path.parts:
            continue
        found = refresh(path) if path.is_file() else ["there is no such file"]
        print(f"{path.parent.name}/{path.name}:", "NOT stored" if found else "stored", *found, flush=True)
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
