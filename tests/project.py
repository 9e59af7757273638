"""Where the project's files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LESSONS = sorted((ROOT / "course").glob("*_*.ipynb"))  # the numbered ones, and then the primer
PAPERS = sorted((ROOT / "course" / "papers").glob("*.ipynb"))
EXERCISES = sorted((ROOT / "course" / "exercises").glob("*.ipynb"))
