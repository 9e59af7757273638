"""Every local link leads to a file, and to a heading if it names one. Web links are not fetched."""

import re
from itertools import pairwise
from urllib.parse import unquote

import nbformat
import pytest
from project import EXERCISES, LESSONS, PAPERS, ROOT

from walkedu.apps.papers.command import PLANS
from walkedu.apps.teaching.student_copy import lay_out
from walkedu.notebook._exercises.standing import course_order

PAGES = [
    ROOT / "README.md",
    *sorted((ROOT / "docs").rglob("*.md")),
    *sorted((ROOT / "data").glob("*.md")),
    *(ROOT / "walkedu").rglob("*.md"),
]
SYLLABUS, GLOSSARY = (ROOT / "course" / f"{name}.ipynb" for name in ("syllabus", "glossary"))


def prose(path):
    if path.suffix != ".ipynb":
        return re.sub(r"```.*?```", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")


def anchors(path):
    """As JupyterLab makes them for a notebook, and GitHub for a page."""
    headings = re.findall(r"^#+ (.*)", prose(path), re.MULTILINE)
    if path.suffix != ".ipynb":
        headings = [re.sub(r"[^\w\- ]", "", heading.lower()) for heading in headings]
    return {heading.replace(" ", "-") for heading in headings}


def dead_links(path, reach):
    dead = []
    for link in re.findall(r"\]\((?!https?:|attachment:)([^)\s]+)\)", prose(path)):
        file, _, anchor = unquote(link).partition("#")
        target = (path.parent / file).resolve() if file else path
        if not (
            target.exists() and target.is_relative_to(reach) and (not anchor or anchor in anchors(target))
        ):
            dead.append(link)
    return dead


@pytest.mark.parametrize("path", PAGES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_the_manuals_links(path):
    assert dead_links(path, ROOT) == []


def test_the_links_in_a_students_copy(tmp_path):
    notebooks = lay_out(tmp_path.resolve())
    assert len(notebooks) == len(LESSONS) + len(EXERCISES) + len(PAPERS) + 3
    assert [link for path in notebooks for link in dead_links(path, tmp_path.resolve())] == []


def test_dead_links_are_noticed(tmp_path):
    page = tmp_path.resolve() / "page.md"
    page.write_text("# A title\n[a](#a-title) [b](#gone) [c](gone.md) [d](..) [e](page.md)")
    assert dead_links(page, page.parent) == ["#gone", "gone.md", ".."]


def test_every_lesson_leads_on_and_is_listed():
    in_order = [ROOT / "course" / f"{stem}.ipynb" for stem in course_order()]
    assert sorted(in_order) == sorted(LESSONS)
    for lesson, following in pairwise([*in_order, SYLLABUS]):
        for target in (f"exercises/{lesson.name}", following.name, GLOSSARY.name):
            assert f"]({target})" in prose(lesson), lesson.name
        assert f"](course/{lesson.name})" in prose(ROOT / "README.md")
        (entry,) = [
            cell for cell in nbformat.read(SYLLABUS, 4).cells if f"](exercises/{lesson.name})" in cell.source
        ]
        (picture,) = entry.attachments
        assert f"]({lesson.name})" in entry.source and f"](attachment:{picture})" in entry.source


def test_every_paper_has_a_notebook_that_the_syllabus_lists():
    assert [path.stem for path in PAPERS] == sorted(PLANS)
    assert all(f"](papers/{path.name})" in prose(SYLLABUS) for path in PAPERS)


def test_the_readme_lists_every_page_of_the_manual():
    assert [
        page
        for page in (ROOT / "docs").glob("*.md")
        if f"](docs/{page.name}" not in prose(ROOT / "README.md")
    ] == []
