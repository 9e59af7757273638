"""Bring the stored results in line with the code: python tools/renew_results.py [PAPER ...]

Beside the stored tables is a fingerprint of the code that made them, and a test fails when that code changes.
If only the helper has changed, the paper's tiny runs are repeated with the code of then and of now. Where every
figure agrees, the tables stand. Otherwise, or if the paper's own recipes have changed, it is run again in full.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from releases import ROOT, export, run_python

from walkedu.apps.cli import main as walkedu
from walkedu.apps.papers import measured
from walkedu.apps.papers.command import PLANS
from walkedu.apps.papers.engine._provenance import of_results
from walkedu.datasets import downloads

STAMPS = measured.FOLDER / "made_by.json"
TARGETS = [*PLANS, "field"]


def stamps() -> dict[str, dict[str, str]]:
    return json.loads(STAMPS.read_text(encoding="utf-8"))


def outdated() -> list[str]:
    return [target for target in TARGETS if stamps().get(target) != of_results(target)]


def _runs(target: str) -> list[list[str]]:
    return [[target]] if target == "field" else [[target], [target, "--verdicts"]]


def _stamped_tree(target: str, scratch: Path) -> Path | None:
    """The last commit whose code made the stored results, or was shown to agree with them."""
    log = ["git", "log", "--format=%H", "--", str(STAMPS)]
    ask = f"from {of_results.__module__} import of_results; print(*of_results({target!r}).values())"
    for commit in subprocess.check_output(log, cwd=ROOT, text=True).split()[:5]:
        tree = export(commit, scratch / commit)
        if run_python(tree, "-c", ask).split() == list(stamps()[target].values()):
            return tree
    return None


def _tiny_figures(target: str, tree: Path, out: Path) -> dict[str, str]:
    for words in _runs(target):
        size = [] if target == "field" else ["--tiny"]  # that one is quick, and its tiny run leaves jobs out
        run_python(tree, "-m", "walkedu", "reproduce", *words, *size, "--out", out)
    figures = {}
    for path in out.glob("*.csv"):
        lines = pd.read_csv(path)
        figures[path.name] = lines[lines["measure"] != "ms a window"].to_csv()  # times never agree
    return figures


def _still_stand(target: str) -> bool:
    if stamps().get(target, {}).get("recipes") != of_results(target)["recipes"]:
        return False
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        then = _stamped_tree(target, scratch)
        if then is None:
            return False
        return _tiny_figures(target, then, scratch / "then") == _tiny_figures(target, ROOT, scratch / "now")


def _run_again(target: str) -> None:
    """In a folder named after the code, so that a stopped run resumes."""
    out = ROOT / "walkedu-results" / "-".join([target, *of_results(target).values()])
    for words in _runs(target):
        if walkedu(["reproduce", *words, "--out", str(out)]):
            sys.exit(1)
    for path in out.glob("*.csv"):
        path.replace(measured.FOLDER / path.name)


def renew(target: str, in_full: bool = False) -> str:
    if not in_full and _still_stand(target):
        outcome = "the tiny runs agree, so the stored results stand"
    else:
        _run_again(target)
        outcome = "run again. Now run tools/results_page.py, refresh the notebooks that show it, and check their text"
    renewed = stamps() | {target: of_results(target)}
    STAMPS.write_text(json.dumps(renewed, indent=1) + "\n", encoding="utf-8", newline="\n")
    return outcome


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", metavar="PAPER", nargs="*", help="default: those whose code has changed")
    parser.add_argument("--in-full", action="store_true", help="run them again, whatever the tiny runs say")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(TARGETS):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(TARGETS)}.")
    if absent := [name for name in downloads.catalogue() if downloads.lacking_files(name)]:
        sys.exit(f"Rows would be left out. First run: walkedu fetch {' '.join(absent)}")
    for name in options.targets or outdated():
        print(f"{name}: {renew(name, options.in_full)}.", flush=True)
