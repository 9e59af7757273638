"""Time `walkedu grade` on a class of 30, beside `nbgrader autograde` on a copy of the same class."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from walkedu.teaching.launching import prefer_this_environment

ASSIGNMENT, STUDENTS = "03_peak_valley_pitfalls", 30


def seconds(folder: Path, *command: str) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    prefer_this_environment()
    with tempfile.TemporaryDirectory() as scratch:
        ours, theirs = Path(scratch, "ours"), Path(scratch, "theirs")
        seconds(Path(scratch), "walkedu", "assign", "ours", "--lessons", ASSIGNMENT[:2])
        for student in range(STUDENTS):
            shutil.copytree(ours / "source" / ASSIGNMENT, ours / "submitted" / f"s{student}" / ASSIGNMENT)
        shutil.copytree(ours, theirs)
        first = seconds(ours, "walkedu", "grade", ".")
        full_marks = (ours / "grades.csv").read_text("utf-8").count(",6,8,graded,")
        print(
            f"walkedu grade: {first:.0f} s; {full_marks} of {STUDENTS} got every automatic point", flush=True
        )
        print(f"again, with nothing changed: {seconds(ours, 'walkedu', 'grade', '.'):.0f} s", flush=True)
        peer = seconds(theirs, "nbgrader", "autograde", ASSIGNMENT)
        print(f"nbgrader autograde: {peer:.0f} s, {peer / first:.1f} times as long")


if __name__ == "__main__":
    main()
