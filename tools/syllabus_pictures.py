"""Copy each lesson's figure tagged "syllabus" into the syllabus: python tools/syllabus_pictures.py"""

import base64
import io
import re
import sys
from pathlib import Path

import nbformat
from PIL import Image

COURSE = Path(__file__).resolve().parent.parent / "course"
_WIDTH = 640


def picture(lesson: Path) -> str:
    for cell in nbformat.read(lesson, as_version=4).cells:
        figures = [
            output.data["image/png"]
            for output in cell.get("outputs", [])
            if "image/png" in output.get("data", {})
        ]
        if figures and "syllabus" in cell.metadata.get("tags", []):
            image, png = Image.open(io.BytesIO(base64.b64decode(figures[0]))).convert("RGB"), io.BytesIO()
            image.thumbnail((_WIDTH, _WIDTH), Image.Resampling.LANCZOS)
            image.quantize(128, Image.Quantize.FASTOCTREE).save(png, "png", optimize=True)
            return base64.b64encode(png.getvalue()).decode()
    sys.exit(f'{lesson.name} has no figure in a cell tagged "syllabus". Add that tag to one.')


if __name__ == "__main__":
    syllabus = nbformat.read(COURSE / "syllabus.ipynb", as_version=4)
    for entry in syllabus.cells:
        for number in re.findall(r"attachment:(\w+)\.png", entry.source):
            entry.attachments = {
                f"{number}.png": {"image/png": picture(next(COURSE.glob(f"{number}_*.ipynb")))}
            }
    (COURSE / "syllabus.ipynb").write_text(nbformat.writes(syllabus) + "\n", encoding="utf-8", newline="\n")
