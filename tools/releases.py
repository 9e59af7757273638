"""The releases, each taken from git as it was, for the tests that hold today's code to its promises."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASES = ("7806136", "b95625f")


def export(commit: str, folder: Path) -> Path:
    """Put the tree of ``commit`` into ``folder``. Raises if git, or that part of the history, is missing."""
    folder.mkdir(parents=True, exist_ok=True)
    packed = folder / "all.zip"
    subprocess.run(["git", "archive", "--output", packed, commit], cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(packed) as archive:
        archive.extractall(folder)
    packed.unlink()
    return folder


def run_python(tree: Path, *words: str | Path) -> str:
    """What Python prints when ``import walkedu`` finds the package in ``tree``."""
    settings = os.environ | {"PYTHONPATH": str(tree), "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        [sys.executable, *words], cwd=tree, env=settings, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        raise RuntimeError(f"Python failed in {tree}:\n{done.stderr[-3000:]}")
    return done.stdout
