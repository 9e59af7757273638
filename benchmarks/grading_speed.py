"""Time `walkedu grade` on a class of 30 beside `nbgrader autograde`, and on a class of 300 beside one of 30."""

import csv
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import nbformat

from walkedu.apps.teaching.launching import prefer_this_environment

ASSIGNMENT = "03_peak_valley_pitfalls"


def seconds(folder: Path, *command: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def lighten(source: Path) -> None:
    """With no work in the notebooks, only our own cost is left to grow with the class."""
    notebook = nbformat.read(source, as_version=4)
    for cell in notebook.cells:
        cell.source = "pass" if cell.cell_type == "code" else cell.source
    nbformat.write(notebook, source)


def round_trip(folder: Path, students: int, is_light: bool = False) -> float:
    """From Canvas's download of solved notebooks to its filled gradebook and feedback zip."""
    seconds(folder.parent, "walkedu", "assign", folder.name, "--lessons", ASSIGNMENT[:2])
    if is_light:
        lighten(folder / "source" / ASSIGNMENT / f"{ASSIGNMENT}.ipynb")
    ids = range(1000, 1000 + students)
    with zipfile.ZipFile(folder / "in.zip", "w") as archive:
        for n in ids:
            archive.write(
                folder / "source" / ASSIGNMENT / f"{ASSIGNMENT}.ipynb", f"s{n}_{n}_9{n}_{ASSIGNMENT}.ipynb"
            )
    rows = ["Student,ID,Section,Lesson 3 (55)", "Points Possible,,,8.00", *(f"s{n},{n},A," for n in ids)]
    (folder / "in.csv").write_text("\n".join(rows), encoding="utf-8")
    took = seconds(folder, "walkedu", "grade", ".", "--collect", "in.zip", "--gradebook", "in.csv")
    with (folder / "grades.csv").open(encoding="utf-8-sig") as file:
        full = sum(
            float(r["score"]) + float(r["awaiting"]) == float(r["max_score"]) for r in csv.DictReader(file)
        )
    print(f"{students} students: {took:.0f} s; {full} got every automatic point", flush=True)
    return took


def main() -> None:
    prefer_this_environment()
    with tempfile.TemporaryDirectory() as scratch:
        small, theirs = Path(scratch, "small"), Path(scratch, "theirs")
        first = round_trip(small, 30)
        print(f"again, with nothing changed: {seconds(small, 'walkedu', 'grade', '.'):.0f} s", flush=True)
        shutil.copytree(small, theirs, ignore=shutil.ignore_patterns("autograded"))
        peer = seconds(theirs, "nbgrader", "autograde", ASSIGNMENT)
        print(f"nbgrader autograde: {peer:.0f} s, {peer / first:.1f} times as long", flush=True)
        few, many = (round_trip(Path(scratch, f"light{n}"), n, is_light=True) for n in (30, 300))
        print(f"With empty tasks, 300 take {many / few:.1f} times as long as 30")


if __name__ == "__main__":
    main()
