"""start.py, with the installers recorded instead of run."""

import runpy
import shutil
import subprocess
import sys
import tomllib
import venv
from types import SimpleNamespace

import pytest
from packaging.specifiers import SpecifierSet
from project import ROOT

START = runpy.run_path(str(ROOT / "start.py"))


@pytest.fixture
def names(tmp_path, monkeypatch):
    """The globals of a start.py that lies in a folder of its own."""
    for name in ("pyproject.toml", "constraints.txt", "start.py"):
        shutil.copy(ROOT / name, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WALKEDU_INSTALLER", raising=False)
    return runpy.run_path(str(tmp_path / "start.py"))["main"].__globals__


@pytest.fixture
def start(names, tmp_path):
    """``fails`` has what an installer says as it fails."""
    state = SimpleNamespace(main=names["main"], installs=[], fails={}, warm_ups=[])

    def call(command, stdout, **_):
        state.installs.append((command[2], command[-1]))
        assert command[2] == "pip" or START["CARRIER"] in command
        print(state.fails.get(command[2], "a wall of output"), file=stdout, flush=True)
        return command[2] in state.fails

    def run(command, **_):
        return SimpleNamespace(stdout="", returncode=command[-1] == "uv" and "fetching" in state.fails)

    names["make_venv"], names["hand_over"] = lambda: (tmp_path / ".venv").mkdir(exist_ok=True), list
    names["subprocess"] = SimpleNamespace(
        call=call, run=run, Popen=lambda command, **_: state.warm_ups.append(command[-1]), DEVNULL=None
    )
    return state


def test_it_installs_once_and_again_when_the_pins_change(start, tmp_path, capsys):
    assert start.main([]) == ["-m", "walkedu", "lab"]
    assert start.main(["--port", "9000"]) == ["-m", "walkedu", "lab", "--port", "9000"]
    assert start.main(["test", "-x"]) == ["-m", "pytest", "--numprocesses=2", "--dist=loadfile", "-x"]
    assert start.main(["fetch", "broad"]) == ["-m", "walkedu", "fetch", "broad"]
    assert start.main(["grade", "class"]) == ["-m", "walkedu", "grade", "class"]
    start.main(["reproduce", "ngo", "--dask", "ADDRESS"])
    assert start.installs == [("uv", f".{extra}") for extra in ("", "[test]", "[teach]", "[dask]")]
    (tmp_path / "constraints.txt").write_text("numpy==2.0.0")
    start.main([])
    assert start.installs[4:] == [("uv", ".")]
    assert "wall" in (tmp_path / "install.log").read_text() and "wall" not in capsys.readouterr().out


def test_only_a_new_install_that_opens_the_course_is_warmed_up(start, capsys):
    for arguments in ([], [], ["test"]):
        start.main(arguments)
    (code,) = start.warm_ups
    exec(code, {})
    assert "✓ JAX" in capsys.readouterr().out


@pytest.mark.parametrize(("failing", "tried"), [("fetching", []), ("uv", [("uv", ".")])])
def test_pip_stands_in_for_uv(start, failing, tried):
    start.fails[failing] = "error"
    start.main([])
    assert start.installs == [*tried, ("pip", START["CARRIER"]), ("pip", ".")]


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ("SSLError(SSLCertVerificationError(1, '[SSL: CERTIFICATE_VERIFY_FAILED]", "certificate"),
        ("ProxyError('Cannot connect to proxy.', NewConnectionError(", "proxy"),
        ("NewConnectionError('Temporary failure in name resolution", "out of reach"),
        ("ReadTimeoutError, retrying\nOSError: [Errno 28] No space left on device", "disk is full"),
        ("Could not find a version that satisfies the requirement h5py", "no pinned version"),
    ],
)
def test_a_failed_install_names_its_cause_and_is_tried_again(start, said, cause):
    start.fails.update(uv="error", pip=f"{said}\nERROR: No matching distribution found for h5py")
    with pytest.raises(SystemExit, match=rf"(?s)for h5py.*install failed[^\n]*{cause}.*install\.log"):
        start.main([])
    start.fails.clear()
    start.main([])
    assert len(start.installs) == 3


def test_pips_settings_reach_uv_unless_it_has_its_own():
    config = """:env:.index-url='https://mine.invalid/simple'
global.index-url='https://campus.invalid/simple'
global.extra-index-url='\\nhttps://a.invalid\\nhttps://b.invalid'
global.cert='C:\\\\campus.pem'
install.proxy='http://proxy.invalid:3128'
download.trusted-host='elsewhere.invalid'
global.find-links='here there'"""
    settings = START["uv_settings"](config, {"UV_INDEX_STRATEGY": "first-index"})
    wanted = {
        "UV_INDEX_URL": "https://mine.invalid/simple",
        "UV_EXTRA_INDEX_URL": "https://a.invalid https://b.invalid",
        "SSL_CERT_FILE": "C:\\campus.pem",
        "HTTPS_PROXY": "http://proxy.invalid:3128",
        "UV_FIND_LINKS": "here,there",
        "UV_INDEX_STRATEGY": "first-index",
    }
    assert wanted.items() <= settings.items() and "UV_INSECURE_HOST" not in settings
    assert START["uv_settings"]("", {"REQUESTS_CA_BUNDLE": "a.pem"})["SSL_CERT_FILE"] == "a.pem"


@pytest.mark.parametrize(
    ("computer", "cure"),
    [
        (((3, 10), "linux-x86_64", (2, 36)), "Python 3.13"),
        (((3, 15), "macosx-arm64", (15, 0)), "Python 3.13"),
        (((3, 14), "macosx-x86_64", (15, 0)), "Intel Mac"),
        (((3, 13), "win-arm64", ()), "x64 Python"),
        (((3, 13), "win32", (), False), "64-bit"),
        (((3, 13), "macosx-arm64", (11, 7)), "Update the system"),
        (((3, 13), "linux-x86_64", (0,)), "glibc"),
        (((3, 13), "linux-ppc64le", (2, 36)), "another computer"),
    ],
)
def test_what_cannot_work_is_told_its_cure(computer, cure):
    assert cure in START["obstacle"](*computer)


def test_a_refusal_comes_before_any_venv(names, tmp_path):
    names["PYTHONS"] = ()
    with pytest.raises(SystemExit, match="Install Python"):
        names["main"]([])
    assert not (tmp_path / ".venv").exists()


def test_a_venv_that_cannot_work_is_made_anew_and_a_good_one_is_kept(names, tmp_path):
    venv.create(tmp_path / ".venv")  # without pip, as after an interrupted start
    (leftover := tmp_path / ".venv" / "leftover").touch()
    names["make_venv"]()
    assert not leftover.exists()
    leftover.touch()
    names["PYTHONS"] = ()  # as when the user's own Python has since become too new
    names["make_venv"]()
    assert leftover.exists()


def test_it_accepts_the_pythons_that_the_package_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    accepted = SpecifierSet(project["requires-python"])
    assert tuple((3, minor) for minor in range(8, 20) if f"3.{minor}" in accepted) == START["PYTHONS"]


def test_it_hands_every_walkedu_command_on():
    usage = subprocess.check_output([sys.executable, "-m", "walkedu", "--help"], text=True)
    assert set(usage.split("{")[1].split("}")[0].split(",")) == set(START["WALKEDU_COMMANDS"])
