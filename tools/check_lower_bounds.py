"""Run tests on the oldest libraries that pyproject.toml allows. Needs the package index; arguments go to pytest."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Lessons are left out, since their stored digits belong to the pinned versions.
TESTS = ["signals", "steps", "features", "shapes", "evaluation", "nets", "datasets", "phone", "notebook"]


def main(arguments: list[str]) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        uv, pins = [sys.executable, "-m", "uv", "--quiet"], Path(scratch, "oldest.txt")
        python = Path(scratch, "venv", "Scripts/python.exe" if os.name == "nt" else "bin/python")
        oldest = [
            "pip",
            "compile",
            "pyproject.toml",
            "--resolution",
            "lowest-direct",
            "--python",
            sys.executable,
        ]
        steps: list[list[str | Path]] = [
            ["venv", "--python", sys.executable, Path(scratch, "venv")],
            [*oldest, "--output-file", pins],
            ["pip", "install", "--python", python, "--constraint", pins, "--editable", ".[test]"],
        ]
        for step in steps:
            subprocess.run([*uv, *step], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        wanted = arguments or ["--numprocesses=2", *(f"tests/{name}" for name in TESTS)]
        return subprocess.call([python, "-m", "pytest", "-q", *wanted], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
