"""Check that the pins resolve from wheels for every system and Python that start.py accepts. Needs the package index."""

import os
import re
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
START = runpy.run_path(str(ROOT / "start.py"))
MACOS, GLIBC = START["OLDEST"]["macOS"], START["OLDEST"]["glibc"]
SYSTEMS = {
    "linux-x86_64": ("x86_64-manylinux_{}_{}".format(*GLIBC), GLIBC),
    "linux-aarch64": ("aarch64-manylinux_{}_{}".format(*GLIBC), GLIBC),
    "win-amd64": ("x86_64-pc-windows-msvc", ()),
    "macosx-arm64": ("aarch64-apple-darwin", MACOS),
    "macosx-x86_64": ("x86_64-apple-darwin", MACOS),
}


def fault(build: str, python: tuple[int, int]) -> str:
    """Why the pins fail there, or "". A package that resolves but has no pin is a fault too."""
    command = [
        sys.executable,
        "-m",
        "uv",
        "pip",
        "compile",
        "pyproject.toml",
        "--extra",
        "test",
        "--quiet",
        "--no-annotate",
    ]
    command += ["--constraint", "constraints.txt", *START["WHEELS_ONLY"]]
    command += ["--python-platform", SYSTEMS[build][0], "--python-version", "{}.{}".format(*python)]
    settings = os.environ | {"MACOSX_DEPLOYMENT_TARGET": "{}.{}".format(*MACOS)}
    done = subprocess.run(command, cwd=ROOT, env=settings, capture_output=True, text=True)
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8").split()
    unpinned = [pin for pin in re.findall(r"^\S+==\S+", done.stdout, re.MULTILINE) if pin not in pins]
    return done.stderr if done.returncode else f"Not pinned: {', '.join(unpinned)}" * bool(unpinned)


if __name__ == "__main__":
    accepted = [
        (build, python)
        for build, (_, oldest) in SYSTEMS.items()
        for python in START["PYTHONS"]
        if not START["obstacle"](python, build, oldest)
    ]
    with ThreadPoolExecutor(2) as pool:
        faults = list(pool.map(lambda pair: fault(*pair), accepted))
    for (build, python), found in zip(accepted, faults, strict=True):
        print(f"{build}, Python {python[0]}.{python[1]}: {found or 'resolves from wheels'}")
    sys.exit(any(faults))
