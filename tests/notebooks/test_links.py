import re

import nbformat
import pytest
from project import EXERCISES, LESSONS, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *sorted((ROOT / "data").glob("*.md"))]


@pytest.mark.parametrize(
    "path", PAGES + LESSONS + EXERCISES, ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_local_links_lead_somewhere(path):
    if path.suffix == ".ipynb":
        text = "\n".join(cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown")
        reach = ROOT / "course"  # a student's copy holds nothing else
    else:
        text, reach = path.read_text(encoding="utf-8"), ROOT
    targets = [(path.parent / link).resolve() for link in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text)]
    assert [target for target in targets if not (target.exists() and target.is_relative_to(reach))] == []
