"""Real installs: a wheel, a git URL, and start.py's own. Nothing here reaches a package index."""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import tarfile

import pytest
from project import EXERCISES, LESSONS, ROOT

OFFLINE = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for name in ("walkedu", "course", "data"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "constraints.txt", "README.md", "LICENSE", "start.py"):
        shutil.copy(ROOT / name, copy)
    return copy


def as_wheel(source):
    run(sys.executable, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", source / "dist", source)
    return next((source / "dist").glob("*.whl"))


def as_git_url(source):
    if shutil.which("git") is None:
        pytest.skip("needs git")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for words in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        run("git", *words, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [as_wheel, as_git_url])
def test_an_install_outside_the_checkout_carries_the_course(package, source, tmp_path):
    site, home = tmp_path / "site", tmp_path / "home"
    run(sys.executable, "-m", "pip", "install", *OFFLINE, "--target", site, package(source))
    home.mkdir()
    options = {"cwd": home, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(
        sys.executable, "-c", "from walkedu.bundled import *; print(bundled_folder('course'))", **options
    )
    assert where.startswith(str(site.resolve()))
    run(sys.executable, "-m", "walkedu", "lab", "--no-launch", **options)
    assert len(list(home.rglob("*_*.ipynb"))) == len(LESSONS) + len(EXERCISES)
    assert "oxford_steps" in run(sys.executable, "-m", "walkedu", "fetch", "--list", **options)
    assert "steps in" in run(
        sys.executable, "-m", "walkedu", "analyze", next(site.rglob("phyphox_pocket.zip")), **options
    )


def test_uv_can_build_walkedu_under_the_rule_of_wheels_only(source, tmp_path):
    wheels_only = runpy.run_path(str(source / "start.py"))["WHEELS_ONLY"]
    uv = [sys.executable, "-m", "uv", "pip", "install", "--offline", "--python", sys.executable]
    run(*uv, *OFFLINE, *wheels_only, "--target", tmp_path / "site", source)
    assert (tmp_path / "site" / "walkedu" / "apps" / "cli.py").exists()


@pytest.mark.parametrize("installer", ["uv", "pip"])
def test_the_carriers_build_runs_only_if_its_archive_is_the_pinned_one(installer, source, tmp_path):
    start = runpy.run_path(str(source / "start.py"))
    pin = source / start["CARRIER"]
    requirement, pinned_hash = pin.read_text().splitlines()[-1].split(" --hash=sha256:")
    assert requirement in (source / "constraints.txt").read_text().split()

    # A stand-in of the same name and version, whose build only leaves a mark.
    mark, folder = tmp_path / "built", tmp_path / requirement.replace("-", "_").replace("==", "-")
    folder.mkdir()
    (folder / "backend.py").write_text(f"open({str(mark)!r}, 'w').close()")
    (folder / "pyproject.toml").write_text(
        '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]'
    )
    archive = tmp_path / f"{folder.name}.tar.gz"
    with tarfile.open(archive, "w:gz") as packed:
        packed.add(folder, folder.name)

    command = {
        "uv": ["uv", "pip", "install", "--offline", *start["CARRIER_FOR_UV"], requirement],
        "pip": ["pip", "install", *start["CARRIER_FOR_PIP"]],
    }[installer]
    command += ["--no-index", "--no-cache-dir", "--no-build-isolation", "--find-links", tmp_path]
    command += ["--target", tmp_path / "site"]

    def install():
        return subprocess.run([sys.executable, "-m", *command], cwd=source, capture_output=True, text=True)

    assert "not the file that we pinned" in start["cause_in"](install().stderr) and not mark.exists()
    pin.write_text(pin.read_text().replace(pinned_hash, hashlib.sha256(archive.read_bytes()).hexdigest()))
    install()
    assert mark.exists()


def test_the_course_runs_from_a_read_only_install_and_cache(source, tmp_path):
    site, home, cache = (tmp_path / name for name in ("site", "home", "cache"))
    run(sys.executable, "-m", "pip", "install", *OFFLINE, "--no-compile", "--target", site, as_wheel(source))
    home.mkdir()
    cache.mkdir()
    python = [sys.executable]
    if hasattr(os, "geteuid") and os.geteuid() == 0 and shutil.which("setpriv"):
        python = ["setpriv", "--bounding-set=-dac_override", *python]  # root ignores permissions otherwise
    settings = {"PYTHONPATH": site, "HOME": home, "XDG_CACHE_HOME": home, "WALKEDU_DATA": cache}
    options = {"cwd": home, "env": os.environ | {name: str(path) for name, path in settings.items()}}
    folders = [cache, site, *(path for path in site.rglob("*") if path.is_dir())]
    for folder in folders:
        folder.chmod(0o555)
    try:
        probe = f"import os, sys; sys.exit(os.access({str(site)!r}, os.W_OK))"
        if subprocess.run([*python, "-c", probe], capture_output=True).returncode:
            pytest.skip("this user can write to read-only folders")
        before = set(site.rglob("*"))
        run(*python, "-m", "walkedu", "lab", "--no-launch", **options)
        assert "absent" in run(*python, "-m", "walkedu", "fetch", "--list", **options)
        lesson = "from walkedu import datasets, signals; r = datasets.load_hapt([1])[0]; print(signals.vertical_acceleration(r.acc, r.gyr, 50).ndim, signals.__file__)"
        assert run(*python, "-W", "error:::walkedu", "-c", lesson, **options).startswith(f"1 {site}")
        assert set(site.rglob("*")) == before and any(home.rglob("*.nbi"))  # numba cached at home instead
    finally:
        for folder in folders:
            folder.chmod(0o755)
