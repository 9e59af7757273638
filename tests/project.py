"""Where the project's files are."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LESSONS = sorted((ROOT / "course").glob("[0-9][0-9]_*.ipynb"))
EXERCISES = sorted((ROOT / "course" / "exercises").glob("*.ipynb"))
