"""A student's first minutes, in a real browser."""

import json
import os
import shutil
import subprocess
import sys
import time

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from walkedu.datasets import sample_export

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
PATIENCE_MS = 120_000

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs chromium on the PATH")


@pytest.fixture
def server(tmp_path):
    """`walkedu lab` with Jupyter folders of its own. Gives what it wrote about itself."""
    homes = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    environment = {name: value for name, value in os.environ.items() if name != "WALKEDU_SWEEP"} | homes
    command = [sys.executable, "-m", "walkedu", "lab", "--no-browser", "--ip", "127.0.0.1"]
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
    with sync_playwright() as playwright:
        offline = [
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        ]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=offline)
        page = browser.new_page(
            viewport={"width": 1300, "height": 16000}
        )  # JupyterLab draws only what is in view
        page.set_default_timeout(PATIENCE_MS)
        yield page
        browser.close()


def test_a_student_logs_in_runs_lesson_00_and_moves_a_slider(server, page):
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
    figure = cell.locator(".jp-RenderedImage img")
    before = figure.get_attribute("src")
    cell.locator(".noUi-handle").first.press("ArrowRight")
    expect(cell.locator(".widget-readout").first).to_have_text("5")
    expect(figure).not_to_have_attribute("src", before, timeout=PATIENCE_MS)
    expect(figure).to_have_count(1)
    expect(page.get_by_text("Jupyter news")).to_have_count(0)
    expect(page.get_by_role("menuitem", name="Nbgrader")).to_have_count(0)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def test_a_student_uploads_a_recording_in_lesson_13(server, page):
    page.goto(f"{server['url']}lab/tree/13_your_own_walk.ipynb?token={server['token']}")
    expect(page.get_by_text("| Idle")).to_be_visible(timeout=PATIENCE_MS)
    cells = page.locator(".jp-CodeCell")

    def run(cell):
        cell.locator(".cm-content").click()
        page.keyboard.press("Shift+Enter")

    run(cells.nth(0))
    run(cells.nth(1))
    expect(page.get_by_text("Nothing chosen yet")).to_be_visible(timeout=PATIENCE_MS)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Choose export").click()
    chooser.value.set_files(sample_export("sensor_logger_hand"))
    expect(page.get_by_text("Read 26 s from Sensor Logger")).to_be_visible(timeout=PATIENCE_MS)
    run(cells.nth(2))
    expect(cells.nth(2).locator(".jp-OutputArea")).to_contain_text("Apple's sign", timeout=PATIENCE_MS)
