"""Build the course and its docs as a static site, with no network: python start.py site [DIR]

The notebooks become Markdown as a student gets them, so with their stored figures and without solutions. Sphinx does the rest.
"""

import argparse
import base64
import json
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import api_reference
import nbformat
from nbformat import NotebookNode
from sphinx.cmd.build import build_main

from walkedu.apps.teaching.handouts import exercise_handout, lesson_handout
from walkedu.notebook._teaching import CAPTION

ROOT = Path(__file__).resolve().parent.parent
_MARK = ".walkedu-site"  # only a folder with this file in it is ever written over
_PAGES = (
    "docs/**/*",
    "data/*.*",
    "walkedu/apps/papers/measured/*.csv",
    "walkedu/apps/papers/measured/*.md",
    "LICENSE",
)
_MARKING_GUIDE = re.compile(r"^\| Lesson \| First point .*?\n\n", re.MULTILINE | re.DOTALL)


def slug(heading: str) -> str:
    """GitHub's anchors. JupyterLab's become these too."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _linked(text: str) -> str:
    def page(found: re.Match[str]) -> str:
        name, anchor = found[1] or "", found[2] or ""
        return f"]({name and f'{name}.md'}{anchor and f'#{slug(unquote(anchor))}'})"

    return re.sub(r"\]\((?:(?!https?:)([^)\s]+)\.ipynb|(?=#))(#[^)\s]+)?\)", page, text)


def _fenced(text: str, language: str, style: str = "") -> str:
    return f"`````{{code-block}} {language}\n:class: {style or language}\n\n{text.rstrip()}\n`````"


def _picture(page: Path, name: str, encoded: str) -> str:
    (page.parent / f"{page.stem}-{name}").write_bytes(base64.b64decode(encoded))
    return f"{page.stem}-{name}"


def _alternative_text(later_outputs: list[NotebookNode], heading: str) -> str:
    """The caption that follows a figure, if one does."""
    text = later_outputs[0].get("data", {}).get("text/plain", "") if later_outputs else ""
    return text.removeprefix(CAPTION) if text.startswith(CAPTION) else f"A figure of the section {heading}"


def _code(cell: NotebookNode, page: Path, place: int, heading: str) -> Iterator[str]:
    code = _fenced(cell.source, "python")
    tags = cell.metadata.get("tags", [])
    if "drawing" in tags:
        yield f'<details class="drawing"><summary>Code that draws</summary>\n\n{code}\n\n</details>'
    elif "quiz" not in tags:  # whose code gives the answers away
        yield code
    for number, output in enumerate(cell.outputs):
        data = output.get("data") or {"text/plain": output.text}
        if "image/png" in data:
            picture = _picture(page, f"{place}-{number}.png", data["image/png"])
            words = json.dumps(_alternative_text(cell.outputs[number + 1 :], heading), ensure_ascii=False)
            yield f"`````{{image}} {picture}\n---\nalt: {words}\n---\n`````"
        elif "text/html" in data:
            table = re.sub(r"<style.*?</style>", "", data["text/html"], flags=re.DOTALL)
            yield f'```{{raw}} html\n<div class="table-wrapper">{table.replace("dataframe", "docutils")}</div>\n```'
        elif (text := data["text/plain"]).startswith("Run this cell to get its controls"):
            yield f"*In the notebook, this has controls: `{text.partition(': ')[2]}`.*"
        else:
            yield _fenced(text, "text", "output")


def _markdown(notebook: NotebookNode, page: Path) -> Iterator[str]:
    heading = ""
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            yield from _code(cell, page, place, heading)
            continue
        text = cell.source
        heading = [heading, *re.findall(r"^#+ (.*)", text, re.MULTILINE)][-1]
        for name, kinds in cell.get("attachments", {}).items():
            text = text.replace(f"attachment:{name}", _picture(page, name, next(iter(kinds.values()))))
        yield text


def _contents(source: Path, reference: list[str]) -> str:
    """In the order of the README's tables."""
    named = re.findall(
        r"^\| \[[^]]*\]\(([^)#]+)\.(?:ipynb|md)\)", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE
    )
    lessons = [name for name in named if name.startswith("course/")]
    parts = {
        "Lessons": ["course/syllabus", *lessons, "course/glossary", "course/progress"],
        "Exercises": [name.replace("/", "/exercises/") for name in lessons],
        "The papers": sorted(f"course/papers/{path.stem}" for path in ROOT.glob("course/papers/*.ipynb")),
        "Manual": [name for name in named if name.startswith("docs/")],
        "API reference": reference,
        "Data": [
            "data/README",
            *sorted(f"data/{p.stem}" for p in source.glob("data/[a-z]*.md") if p.stem != "README"),
            "walkedu/apps/papers/measured/README",
        ],
    }
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n{chr(10).join(names)}\n```\n"
        for title, names in parts.items()
    )


def _write_source(source: Path) -> None:
    pages = {}
    for path in (path for pattern in _PAGES for path in ROOT.glob(pattern) if path.is_file()):
        (target := source / path.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target)
        if path.suffix == ".md":
            pages[target] = _MARKING_GUIDE.sub(
                "*The marking guide is in the repository.*\n\n", path.read_text("utf-8")
            )
    for pattern, prepare in (
        ("course/*.ipynb", lesson_handout),
        ("course/papers/*.ipynb", lesson_handout),
        ("course/exercises/*.ipynb", exercise_handout),
    ):
        for path in ROOT.glob(pattern):
            page = source / path.relative_to(ROOT).with_suffix(".md")
            page.parent.mkdir(parents=True, exist_ok=True)
            pages[page] = "\n\n".join(_markdown(prepare(nbformat.read(path, 4)), page))
    reference = api_reference.write_pages(source)
    pages[source / "index.md"] = (ROOT / "README.md").read_text("utf-8") + _contents(source, reference)
    for page, text in pages.items():
        page.write_text(_linked(text), encoding="utf-8")


def build(folder: Path) -> None:
    """Any warning, such as a broken link, fails the build and leaves the last site as it was."""
    if folder.exists() and not (folder.is_dir() and ((folder / _MARK).exists() or not any(folder.iterdir()))):
        sys.exit(f"{folder} holds something other than this site. Name a new or an empty folder.")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        _write_source(source)
        settings = ["-c", str(ROOT / "tools" / "site_settings"), "-d", str(Path(scratch, "cache"))]
        if build_main(["-q", "-W", "--keep-going", *settings, str(source), str(built)]):
            sys.exit("The site was not built. Mend what the warnings above name.")
        (built / _MARK).touch()
        shutil.copytree(built, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, default=Path("site"), help="default: site"
    )
    build(target := parser.parse_args().folder)
    print(f"Open {(target / 'index.html').resolve()} in a browser.")
