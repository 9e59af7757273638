import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import api_reference
import build_site
import nbformat
import pytest
from browsing import browser_page, needs_chromium
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from project import EXERCISES, LESSONS, PAPERS, ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    build_site.build(folder := tmp_path_factory.mktemp("site"))
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {path: BeautifulSoup(path.read_bytes(), "html.parser") for path in site.rglob("*.html")}


@pytest.fixture(scope="module")
def address(site):
    handler = type("Quiet", (SimpleHTTPRequestHandler,), {"log_message": lambda *_: None})
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(handler, directory=site.parent)) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"  # below the root, as on GitHub Pages
        server.shutdown()


def test_every_link_leads_somewhere_and_nothing_is_loaded_from_elsewhere(pages):
    anchors = {path: {"", *(tag["id"] for tag in page.select("[id]"))} for path, page in pages.items()}
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            link = urlsplit(tag.get("href") or tag.get("src", ""))
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            is_sound = target.is_file() and unquote(link.fragment) in anchors.get(target, {""})
            assert tag.name == "a" if link.netloc else is_sound, (path.name, tag)


def test_every_stored_figure_is_there(site, pages):
    for lesson in LESSONS + PAPERS:
        cells = nbformat.read(lesson, 4).cells
        drawn = sum(
            "image/png" in output.get("data", {}) for cell in cells for output in cell.get("outputs", [])
        )
        attached = sum(len(cell.get("attachments", {})) for cell in cells)
        assert (
            len(pages[site / lesson.relative_to(ROOT).with_suffix(".html")].select("article img[alt]"))
            == drawn + attached
        )


def test_a_caption_is_its_figures_alternative_text_and_a_quiz_keeps_its_answers_folded(site, pages):
    page = pages[site / "course" / "13_your_own_walk.html"]
    captions = page.select(".walkedu-caption")
    assert len(captions) >= 5
    assert [each.find_previous("img")["alt"] for each in captions] == [each.text for each in captions]
    assert len(page.select(".walkedu-quiz details:not([open])")) == 3 and "right={" not in page.text


def test_no_solution_hidden_test_or_marking_guide_is_there(site, pages):
    assert not [*site.rglob("*.ipynb"), *site.rglob("*.md*")]
    assert "Second point" not in pages[site / "docs" / "teaching.html"].text
    for exercise in EXERCISES:
        shown = pages[site / "course" / "exercises" / f"{exercise.stem}.html"].text
        cells = nbformat.read(exercise, 4).cells
        secrets = [
            part.split("### END")[0].split("\n", 1)[1].strip()
            for cell in cells
            for part in cell.source.split("### BEGIN")[1:]
        ]
        assert "YOUR CODE HERE" in shown and len(secrets) > 3
        assert [secret for secret in secrets if secret in shown] == []


def test_the_reference_has_every_export_and_says_what_count_steps_returns(site, pages):
    for module in api_reference.MODULES:
        page = pages[site / "reference" / f"{module}.html"]
        assert [name for name in api_reference.exports(module) if not page.find(id=f"{module}.{name}")] == []
        assert str(ROOT) not in page.text and " at 0x" not in page.text
    page = pages[site / "reference" / "walkedu.pedometer.html"]
    told = page.find(id="walkedu.pedometer.count_steps").find_next_sibling("dd")
    assert "Returns" in told.text and "StepCount" in told.text
    assert told.select_one("a[href*='14_a_pedometer']")
    assert page.find(id="walkedu.pedometer.StepCount.cadence_spm")


def test_a_folder_with_other_work_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(SystemExit, match="empty folder"):
        build_site.build(tmp_path)


@needs_chromium
@pytest.mark.parametrize("width", [1280, 375], ids=["laptop", "phone"])
def test_a_reader_finds_a_lesson_and_unfolds_an_answer(address, width):
    with browser_page(width, 800) as page:
        faults = []
        page.on(
            "requestfailed",
            lambda request: faults.append(request.url) if "ABORTED" not in request.failure else None,
        )
        page.on("response", lambda response: faults.append(response.url) if response.status >= 400 else None)
        page.on("pageerror", faults.append)

        def sidebar():
            if width < 1000:
                page.locator(".nav-overlay-icon").click()
            return page.locator(".sidebar-drawer")

        page.goto(address)
        sidebar().get_by_role("link", name="01 · Quaternions").first.click()
        expect(page.locator("mjx-container").first).to_be_visible(timeout=30_000)
        answer = page.locator("details:not(.drawing)").first
        expect(answer.locator("p").first).to_be_hidden()
        answer.locator("summary").click()
        expect(answer.locator("p").first).to_be_visible()

        sidebar().get_by_placeholder("Search").fill("shapelets")
        page.keyboard.press("Enter")
        expect(
            page.locator("#search-results").get_by_role("link", name="09 · Shapelets").first
        ).to_be_visible(timeout=30_000)

        for name in [
            "index",
            "docs/results",
            "docs/teaching",
            "reference/walkedu.datasets",
            *(f"course/{lesson.stem}" for lesson in LESSONS),
        ]:
            page.goto(f"{address}{name}.html")
            page.evaluate("window.MathJax?.startup?.promise")
            assert page.locator("mjx-merror").count() == 0, name
            assert page.evaluate("document.documentElement.scrollWidth") <= width, name
        assert faults == []
