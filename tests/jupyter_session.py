"""A fresh copy of the course in JupyterLab, and what a student does there."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import psutil
from browsing import PATIENCE_MS
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect
from project import ROOT

from walkedu.apps.teaching.student_copy import lay_out

ONLY_FOR_TESTS = ("WALKEDU_SWEEP", "WALKEDU_COPY")
expect.set_options(timeout=PATIENCE_MS)


@contextmanager
def jupyter_server(folder, module=("walkedu", "lab")):
    """`walkedu lab`, or another command, with Jupyter folders of its own. Gives what it wrote about itself."""
    lay_out(folder / "my-course")
    homes = {f"JUPYTER_{kind}_DIR": str(folder / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment = {name: value for name, value in os.environ.items() if name not in ONLY_FOR_TESTS} | homes
    command = [
        sys.executable,
        "-m",
        *module,
        "--no-browser",
        "--ip",
        "127.0.0.1",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    with (folder / "log").open("w") as log:
        process = psutil.Popen(command, cwd=folder, env=environment, stdout=log, stderr=subprocess.STDOUT)
    try:
        deadline = time.monotonic() + 60
        while "token=" not in (folder / "log").read_text():
            assert process.poll() is None and time.monotonic() < deadline, (folder / "log").read_text()
            time.sleep(0.2)
        yield json.loads(next((folder / "RUNTIME").glob("jpserver-*.json")).read_text())
    finally:
        if process.poll() is None:
            started = [process, *process.children(recursive=True)]
            process.terminate()
            for survivor in psutil.wait_procs(started, timeout=15)[1]:
                survivor.kill()


def visit(server, page, name):
    page.goto(f"{server['url']}lab/tree/{name}?token={server['token']}&reset")
    expect(page.get_by_text("| Idle")).to_be_visible()


def choose(page, menu, item):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def run_all(page):
    last = page.locator(".jp-CodeCell").last.locator(".jp-InputPrompt")
    before = last.inner_text()
    choose(page, "Run", "Run All Cells")
    expect(last).not_to_have_text(before)
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)


def run(page, words):
    """Runs the first cell that holds ``words``, and gives its output."""
    cell = page.locator(".jp-CodeCell", has=page.locator(".cm-content", has_text=words)).first
    cell.locator(".cm-content").click()
    page.keyboard.press("ControlOrMeta+Enter")
    return cell.locator(".jp-OutputArea")


def save(page):
    with page.expect_response(lambda response: response.request.method == "PUT" and ".ipynb" in response.url):
        page.keyboard.press("ControlOrMeta+s")


def restart(page):
    choose(page, "Kernel", "Restart Kernel…")
    with page.expect_response(lambda response: "/restart" in response.url):
        page.locator(".jp-Dialog .jp-mod-accept").click()
    expect(page.get_by_text("| Idle")).to_be_visible()


def write_notebook(path, *cells):
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=[new_code_cell(cell) for cell in cells], metadata=metadata), path)


def cells_of(lesson, *words):
    """The lesson's own code, without the slow cells between."""
    (path,) = (ROOT / "course").glob(f"{lesson}_*.ipynb")
    sources = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    return [next(source for source in sources if word in source) for word in words]


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose export").click()
    chooser.value.set_files(path)


def type_in(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
