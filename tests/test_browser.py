"""A student's first minutes, in a real browser."""

import json
import os
import shutil
import subprocess
import sys
import time
import zipfile

import psutil
import pytest
from browsing import PATIENCE_MS, browser_page, needs_chromium
from playwright.sync_api import expect

from walkedu.apps.teaching.student_copy import lay_out
from walkedu.datasets import sample_export

pytestmark = needs_chromium
PLAIN_JUPYTERLAB = [  # less what would go online
    "jupyterlab",
    "my-course",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def server(tmp_path, request):
    """`walkedu lab`, or another command, with Jupyter folders of its own. Gives what it wrote about itself."""
    lay_out(tmp_path / "my-course")
    homes = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment = {name: value for name, value in os.environ.items() if name != "WALKEDU_SWEEP"} | homes
    command = [
        sys.executable,
        "-m",
        *getattr(request, "param", ["walkedu", "lab"]),
        "--no-browser",
        "--ip",
        "127.0.0.1",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    with (tmp_path / "log").open("w") as log:
        process = psutil.Popen(command, cwd=tmp_path, env=environment, stdout=log, stderr=subprocess.STDOUT)
    try:
        deadline = time.monotonic() + 60
        while "token=" not in (tmp_path / "log").read_text():
            assert process.poll() is None and time.monotonic() < deadline, (tmp_path / "log").read_text()
            time.sleep(0.2)
        yield json.loads(next((tmp_path / "RUNTIME").glob("jpserver-*.json")).read_text())
    finally:
        if process.poll() is None:
            started = [process, *process.children(recursive=True)]
            process.terminate()
            for survivor in psutil.wait_procs(started, timeout=15)[1]:
                survivor.kill()


@pytest.fixture
def page():
    with browser_page(1300, 16000) as page:  # JupyterLab draws only what is in view
        yield page


def test_a_student_logs_in_runs_lesson_00_and_moves_a_slider_before_and_after_a_reload(server, page):
    assert page.request.get(f"{server['url']}api/contents").status == 403, "the token login must stay on"
    page.goto(f"{server['url']}?token={server['token']}")
    expect(page.get_by_role("heading", name="00 · Start here").first).to_be_visible(timeout=PATIENCE_MS)
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=PATIENCE_MS)
    expect(page.locator(".noUi-handle")).to_have_count(0)

    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.get_by_text("Run All Cells", exact=True).click()
    expect(page.locator(".noUi-handle")).to_have_count(4, timeout=PATIENCE_MS)
    expect(page.locator(".jp-InputPrompt", has_text="*")).to_have_count(0, timeout=PATIENCE_MS)

    cell = page.locator(".jp-CodeCell", has=page.locator(".widget-label", has_text="raise_top_deg"))
    figure, saved = cell.locator(".jp-OutputArea img:visible"), cell.locator(".jp-RenderedImage img")

    def move(to):
        expect(figure).to_have_count(1, timeout=PATIENCE_MS)
        before, address = figure.screenshot(), figure.get_attribute("src")
        cell.locator(".noUi-handle").first.press("ArrowRight")
        expect(cell.locator(".widget-readout").first).to_have_text(to)
        expect(figure).not_to_have_attribute("src", address, timeout=PATIENCE_MS)
        assert figure.screenshot() != before

    first = saved.get_attribute("src")
    move("5")
    expect(saved).not_to_have_attribute("src", first, timeout=PATIENCE_MS)
    with page.expect_response(
        lambda response: response.request.method == "PUT" and "00_start" in response.url
    ):
        page.keyboard.press("ControlOrMeta+s")
    page.reload()
    expect(page.locator(".noUi-handle")).to_have_count(4, timeout=PATIENCE_MS)
    move("10")
    expect(page.get_by_text("Jupyter news")).to_have_count(0)
    expect(page.get_by_role("menuitem", name="Nbgrader")).to_have_count(0)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def show_the_picker(server, page):
    """Returns a function that runs the cell which reads the recording, and gives that cell's output."""
    page.goto(f"{server['url']}lab/tree/13_your_own_walk.ipynb?token={server['token']}")
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=PATIENCE_MS)

    def run(words):
        cell = page.locator(".jp-CodeCell", has_text=words).first
        cell.locator(".cm-content").click()
        page.keyboard.press("Shift+Enter")
        return cell.locator(".jp-OutputArea")

    run("use_style()")
    run("RecordingPicker()")
    expect(page.get_by_text("Nothing chosen yet")).to_be_visible(timeout=PATIENCE_MS)
    return lambda: run("picker.recording()")


def large_export(path):
    """A sample export, grown past Jupyter's default limit by a file that the reader leaves out."""
    shutil.copyfile(sample_export("sensor_logger_hand"), path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("Microphone.mp4", bytes(12 * 10**6))
    return path


def test_a_student_uploads_a_large_recording_in_lesson_13(server, page, tmp_path):
    read = show_the_picker(server, page)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose export").click()
    chooser.value.set_files(large_export(tmp_path / "walk.zip"))
    expect(page.get_by_text("Read 26 s from Sensor Logger")).to_be_visible(timeout=PATIENCE_MS)
    expect(read()).to_contain_text("Apple's sign", timeout=PATIENCE_MS)


@pytest.mark.parametrize("server", [PLAIN_JUPYTERLAB], indirect=True)
def test_another_server_names_its_limit_and_takes_a_large_file_by_name(server, page, tmp_path):
    large_export(tmp_path / "my-course" / "walk.zip")
    show_the_picker(server, page)
    expect(page.get_by_text("may silently drop over 10 MB")).to_be_visible()
    page.get_by_placeholder("or the name of a file here").fill("walk.zip")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Read 26 s from Sensor Logger")).to_be_visible(timeout=PATIENCE_MS)
