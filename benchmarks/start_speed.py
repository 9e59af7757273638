"""From a fresh clone and empty caches to the end of lesson 00, with uv and with pip. Needs the package index."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHES = ("UV_CACHE_DIR", "PIP_CACHE_DIR", "XDG_CACHE_HOME", "MPLCONFIGDIR", "WALKEDU_DATA")


def first_lesson(installer: str) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        clone = Path(scratch, "walkedu")
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        settings = os.environ | {name: str(Path(scratch, name)) for name in CACHES}
        settings |= {"WALKEDU_INSTALLER": installer, "WALKEDU_OFFLINE": "1"}
        settings.pop("PYTHONDONTWRITEBYTECODE", None)  # no student has it set
        programs = clone / ".venv" / ("Scripts" if os.name == "nt" else "bin")

        def seconds(*command: str | Path) -> float:
            began = time.perf_counter()
            subprocess.run(command, cwd=clone, env=settings, check=True, capture_output=True)
            return time.perf_counter() - began

        install = seconds(sys.executable, "start.py", "--no-launch")
        settings["PATH"] = f"{programs}{os.pathsep}{settings['PATH']}"
        lesson = seconds(programs / "jupyter-execute", "my-course/00_start_here.ipynb")
        used = next(clone.glob(".venv/**/numpy-*.dist-info/INSTALLER")).read_text().strip()
    print(
        f"{used}: {install:.0f} s to install and lay out the course, {lesson:.0f} s for lesson 00", flush=True
    )
    return install + lesson


if __name__ == "__main__":
    rounds = [(first_lesson("uv"), first_lesson("pip")) for _ in range(3)]
    ours, peer = map(statistics.median, zip(*rounds, strict=True))
    print(f"Medians of {ours:.0f} s against {peer:.0f} s: {peer / ours:.1f} times as fast")
