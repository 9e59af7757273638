"""Set up walkedu in .venv, then run it. Needs only Python 3.11 or newer.

python start.py [DIR] [FLAGS]     open the course (the same as `walkedu lab`)
python start.py test [ARGS]       run the tests; ARGS go to pytest
python start.py refresh [FILES]   re-execute notebooks and store clean outputs
python start.py retrain [FLAGS]   train the pedometer's network anew
python start.py fetch ...         any other walkedu command
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TWO_AT_A_TIME = ("--numprocesses=2", "--dist=loadfile")  # a notebook's cells must stay with one worker
WALKEDU_COMMANDS = ("lab", "analyze", "fetch", "reproduce", "assign", "grade")
TOOLS = {"refresh": "refresh_notebooks.py", "retrain": "retrain.py"}
EXTRAS = {"test": "[test]", "refresh": "[test]", "assign": "[teach]", "grade": "[teach]"}


def make_venv() -> None:
    if PYTHON.exists() and any(PYTHON.parent.glob("pip*")):
        return
    try:
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not create {VENV}: {error}\nOn Debian or Ubuntu, install python3-venv first.")


def install(extra: str) -> None:
    """Install the pinned set, unless this very set is already there."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    fingerprint = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamps = [VENV / f"installed{name}.txt" for name in ("", extra)]
    if stamps[-1].exists() and stamps[-1].read_text() == fingerprint:
        return
    print("Installing into .venv. This happens once and takes a few minutes.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--constraint", "constraints.txt", "--editable", f".{extra}"]
    if subprocess.call(pip, cwd=ROOT):
        sys.exit("The install failed (see above). Check the network, then run the same command again.")
    for stamp in stamps:
        stamp.write_text(fingerprint)


def hand_over(arguments: list[str]) -> int:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Windows has no exec; leave Ctrl+C to the child
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"walkedu needs Python 3.11 or newer, and this is {sys.version.split()[0]}. See python.org.")
    command = arguments[0] if arguments else ""
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    make_venv()
    uses_dask = command == "reproduce" and any(word.startswith("--dask") for word in arguments)
    install("[dask]" if uses_dask else EXTRAS.get(command, ""))
    if command == "test":
        os.chdir(ROOT)
        return hand_over(["-m", "pytest", *TWO_AT_A_TIME, *arguments[1:]])
    if command in TOOLS:
        return hand_over([str(ROOT / "tools" / TOOLS[command]), *arguments[1:]])
    return hand_over(["-m", "walkedu", *([] if command in WALKEDU_COMMANDS else ["lab"]), *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
