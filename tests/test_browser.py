"""A student's first minutes, in a real browser."""

import shutil
import zipfile

import pytest
from browsing import browser_page, needs_chromium
from fake_phyphox import FakePhone
from jupyter_session import (
    cells_of,
    jupyter_server,
    restart,
    run,
    run_all,
    save,
    type_in,
    upload,
    visit,
    write_notebook,
)
from playwright.sync_api import expect
from project import ROOT

from walkedu.datasets import sample_export, simulate

pytestmark = needs_chromium
ASLEEP = "These controls are asleep"
PLAIN_JUPYTERLAB = [  # less what would go online
    "jupyterlab",
    "my-course",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]


@pytest.fixture
def server(tmp_path, request):
    with jupyter_server(tmp_path, getattr(request, "param", ["walkedu", "lab"])) as about:
        yield about


@pytest.fixture
def page():
    with browser_page(1300, 24000) as page:  # JupyterLab draws only what is in view
        yield page


def test_a_student_logs_in_runs_lesson_00_and_moves_a_slider_before_and_after_a_reload(server, page):
    assert page.request.get(f"{server['url']}api/contents").status == 403, "the token login must stay on"
    page.goto(f"{server['url']}?token={server['token']}")
    expect(page.get_by_role("heading", name="00 · Start here").first).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()
    expect(page.locator(".noUi-handle")).to_have_count(0)

    run_all(page)
    expect(page.locator(".noUi-handle")).to_have_count(3)
    expect(page.get_by_text(ASLEEP).filter(visible=True)).to_have_count(0)

    cell = page.locator(".jp-CodeCell", has=page.locator(".widget-label", has_text="raise_top_deg"))
    figure, saved = cell.locator(".jp-OutputArea img:visible"), cell.locator(".jp-RenderedImage img")
    track, readout = cell.locator(".noUi-base").first, cell.locator(".widget-readout").first

    def move(share, to):
        """With the mouse: a key is lost if JupyterLab moves the focus at that moment."""
        expect(figure).to_have_count(1)
        before, address = figure.screenshot(), figure.get_attribute("src")
        box = track.bounding_box()
        track.click(position={"x": share * box["width"], "y": box["height"] / 2})
        expect(readout).to_have_text(to)
        expect(figure).not_to_have_attribute("src", address)
        assert figure.screenshot() != before

    first = saved.get_attribute("src")
    move(0.75, "90")
    expect(saved).not_to_have_attribute("src", first)
    save(page)
    page.reload()
    expect(page.locator(".noUi-handle")).to_have_count(3)
    expect(readout).to_have_text("90")
    move(0.625, "45")
    expect(page.get_by_text("Jupyter news")).to_have_count(0)
    expect(page.get_by_role("menuitem", name="Nbgrader")).to_have_count(0)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def test_a_returning_student_sees_the_figure_and_is_told_to_run_the_cell(server, page, tmp_path):
    write_notebook(
        tmp_path / "my-course" / "back.ipynb",
        "from walkedu.notebook import explore, quiz\n@explore(n=(1, 9, 1))\ndef draw(fig, n=2):\n    fig.text(0.5, 0.5, n)",
        "import time\nfrom walkedu.progress import progress\nfor _ in progress(range(3), 'slow'):\n    time.sleep(0.6)",
        "quiz('Which?', right={'This': 'Because.'}, wrong={'That': 'Think again.'})",
    )
    visit(server, page, "back.ipynb")
    note, figure = page.get_by_text(ASLEEP), page.locator(".jp-OutputArea img:visible")
    run_all(page)
    expect(page.locator(".noUi-handle")).to_be_visible()
    expect(note).to_be_hidden()
    save(page)

    restart(page)
    expect(note).to_be_visible()
    expect(figure).to_have_count(1)

    page.reload()
    expect(page.get_by_text("model not found").first).to_be_attached()
    expect(page.get_by_text("model not found").filter(visible=True)).to_have_count(0)
    expect(note).to_be_visible()
    expect(figure).to_have_count(1)
    expect(page.locator(".jp-OutputArea").get_by_text("Think again.")).to_be_hidden()
    page.locator("summary", has_text="That").click()
    expect(page.locator(".jp-OutputArea").get_by_text("Think again.")).to_be_visible()

    run(page, "@explore")
    expect(page.locator(".noUi-handle")).to_be_visible()
    expect(note).to_be_hidden()


def large_export(path):
    """A sample export, grown past Jupyter's default limit by a file that the reader leaves out."""
    shutil.copyfile(sample_export("sensor_logger_hand"), path)
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("Microphone.mp4", bytes(12 * 10**6))
    return path


def test_a_recording_is_added_once_and_outlives_run_all_and_a_restart(server, page, tmp_path):
    cells = cells_of("13", "use_style()", "MyRecordings(", "my_walk(", "set_title(mine.whose)")
    route = "from walkedu import navigation\nnavigation.dead_reckon(replace(mine, gyr=None))"
    write_notebook(tmp_path / "my-course" / "mine.ipynb", *cells, route)
    visit(server, page, "mine.ipynb")
    outputs = page.locator(".jp-OutputArea")
    run_all(page)
    expect(outputs.get_by_text("HAPT person 2 (a stand-in): 180 s")).to_be_visible()
    error = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    expect(error).to_contain_text("gyroscope")  # JupyterLab fills it in a moment later
    assert len(error.inner_text().strip().splitlines()) == 2

    upload(page, ROOT / "docs" / "lesson03.png")
    expect(outputs.get_by_text("✗ Nothing was added")).to_be_visible()
    type_in(page, "Steps counted", "40")
    upload(page, large_export(tmp_path / "walk.zip"))
    expect(outputs.get_by_text("✓ Kept as “outing”: 26 s")).to_be_visible()
    upload(page, tmp_path / "walk.zip")
    expect(page.get_by_role("button", name="Replace the old one")).to_be_visible()

    restart(page)
    run_all(page)
    expect(outputs.get_by_text("Your recording “outing”: 26 s")).to_contain_text("You counted 40 steps")
    page.get_by_role("button", name="Delete", exact=True).click()
    page.get_by_role("button", name="Really delete?").click()
    expect(outputs.get_by_text("Deleted “outing”")).to_be_visible()
    assert not list((tmp_path / "my-course" / "my-recordings").iterdir())


@pytest.mark.parametrize("server", [PLAIN_JUPYTERLAB], indirect=True)
def test_another_server_names_its_limit_and_takes_a_large_file_by_name(server, page, tmp_path):
    write_notebook(
        tmp_path / "my-course" / "mine.ipynb", "from walkedu.notebook import MyRecordings\nMyRecordings()"
    )
    visit(server, page, "mine.ipynb")
    run_all(page)
    expect(page.get_by_text("may drop more than 10 MB")).to_be_visible()
    type_in(page, "or a file here", "walk.zip")
    expect(page.get_by_text("does not exist")).to_be_visible()
    large_export(tmp_path / "my-course" / "walk.zip")
    type_in(page, "or a file here", "walk.zip")
    expect(page.get_by_text("Kept as “walk”: 26 s")).to_be_visible()


def test_a_student_watches_their_phone_runs_a_cell_meanwhile_and_keeps_the_walk(server, page, tmp_path):
    cells = cells_of("13", "use_style()", "live_view(", "my_walk(")
    write_notebook(tmp_path / "my-course" / "live.ipynb", *cells, "print(6 * 7, 'so free')")
    phone = FakePhone("ios", simulate([("walk", 30)], 100), in_real_time=True)
    visit(server, page, "live.ipynb")
    run_all(page)
    figure, outputs = page.locator(".jp-OutputArea img:visible"), page.locator(".jp-OutputArea")

    def see_it_move():
        for _ in range(5):
            expect(figure).not_to_have_attribute("src", figure.get_attribute("src"))

    page.get_by_role("button", name="Replay").click()
    see_it_move()
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(outputs.get_by_text("The replay is over")).to_be_visible()

    type_in(page, "Address", phone.address)
    expect(outputs.get_by_text("Connected. Press ▶")).to_be_visible()
    phone.start()
    phone.advance(10)
    see_it_move()
    run(page, "so free")
    expect(page.locator(".jp-InputPrompt", has_text="[5]")).to_be_visible()
    see_it_move()
    page.get_by_role("button", name="Stop", exact=True).click()
    expect(outputs.get_by_text("Kept as “outing”")).to_be_visible()
    expect(run(page, "mine = my_walk")).to_contain_text("Your recording “outing”")

    # A restart in the middle of a walk loses nothing either.
    page.get_by_role("button", name="Connect").click()
    expect(outputs.get_by_text("Receiving")).to_be_visible()
    restart(page)
    expect(page.get_by_text(ASLEEP)).to_be_visible()
    run_all(page)
    expect(outputs.get_by_text("is now your recording “outing 2”")).to_be_visible()
    phone.close()


def test_a_student_solves_a_task_opens_its_model_answer_and_follows_the_tally(server, page):
    visit(server, page, "exercises/03_peak_valley_pitfalls.ipynb")
    run(page, "import numpy")
    run(page, "Exercise(")
    page.locator(".cm-content", has_text="def false_and_missed").fill(
        "def false_and_missed(n, true, share): return n - share * n, true - share * n"
    )
    run(page, "def false_and_missed")
    verdict = run(page, 'check("false_and_missed")')
    expect(verdict).to_contain_text("passes all 3 checks")
    expect(verdict.get_by_text("hits = precision")).to_be_hidden()
    verdict.get_by_text("Model answer").click()
    expect(verdict.get_by_text("hits = precision")).to_be_visible()

    tally = run(page, "exercise.tally()")
    expect(tally).to_contain_text("passed 1 of 4 tasks")
    tally.get_by_role("link", name="Your progress").click()
    expect(page.get_by_role("heading", name="Your progress")).to_be_visible()
    expect(page.get_by_text("| Idle")).to_be_visible()
    expect(run(page, "show_progress()")).to_contain_text("1 of 4 passed")
