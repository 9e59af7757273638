"""Where the project's files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def number(path):
    """Such as "07" or "primer2"."""
    return path.name.split("_")[0]


LESSONS = sorted((ROOT / "course").glob("*_*.ipynb"), key=number)  # the numbered ones, and then the primers
PAPERS = sorted((ROOT / "course" / "papers").glob("*.ipynb"))
EXERCISES = sorted((ROOT / "course" / "exercises").glob("*.ipynb"), key=number)
