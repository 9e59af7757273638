import errno
import hashlib
import socket
import ssl
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
import trustme
from project import ROOT

from walkedu import DataError, InputError
from walkedu.apps.cli import main
from walkedu.datasets import downloads, load_broad, transfer
from walkedu.notebook import field, field_data

FILES = {"a.csv": b"1,2\n", "sub folder/b.csv": b"3,4\n", "person1.csv": b"5\n", "person12.csv": b"6\n"}


class QuietHandler(SimpleHTTPRequestHandler):
    """Gives the ``refusals``, each a status and its headers, before it serves any file."""

    refusals = ()

    def do_GET(self):
        if not self.refusals:
            return super().do_GET()
        status, headers = self.refusals.pop(0)
        self.send_response(status)
        for header in headers.items():
            self.send_header(*header)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    slept = []
    monkeypatch.setattr(transfer, "time", SimpleNamespace(sleep=slept.append))
    return slept


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A made-up field set on a loopback server. Gives the folder that is served."""
    folder = tmp_path / "server" / "owner" / "repo" / "abc123"
    for name, content in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
    entry = downloads.FieldSet(
        "made up", 1, "owner/repo", "abc123", "CC0", "the tests", hashes, [10**6] * 4, r"person(\d+)"
    )
    monkeypatch.setattr(downloads, "catalogue", lambda: {"toy": entry})
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path / "server")
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("WALKEDU_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("WALKEDU_DATA", str(tmp_path / "cache"))
        monkeypatch.delenv("WALKEDU_OFFLINE")
        monkeypatch.setattr(field, "_last_failure", {"at": -float("inf"), "reason": ""})
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield folder
        server.shutdown()


def test_fetch_fills_the_cache_with_progress_and_credit(served, capsys):
    assert main(["fetch"]) == 0
    assert [path.read_bytes() for path in downloads.cached_files("toy")] == list(FILES.values())
    printed = capsys.readouterr()
    assert "4/4" in printed.err and "the tests" in printed.out


def test_only_damaged_files_are_fetched_again(served):
    folder = downloads.fetch("toy")
    (served / "sub folder" / "b.csv").unlink()
    (folder / "a.csv").write_bytes(b"1,")
    with pytest.raises(DataError, match=r"1 file\(s\).*walkedu fetch toy"):
        downloads.cached_files("toy")
    downloads.fetch("toy")
    assert (folder / "a.csv").read_bytes() == FILES["a.csv"]


def test_wrong_bytes_are_discarded(served):
    (served / "a.csv").write_bytes(b"<html>please log in</html>")
    with pytest.raises(DataError, match="pinned SHA-256"):
        downloads.fetch("toy")
    assert not any((downloads.data_home() / "toy").iterdir())


def test_a_refusal_keeps_the_finished_files(served):
    (served / "sub folder" / "b.csv").unlink()
    with pytest.raises(DataError, match="404"):
        downloads.fetch("toy")
    assert downloads.lacking_files("toy") == list(FILES)[1:]


def test_being_offline_gives_a_message_and_no_traceback(served, monkeypatch, capsys):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        monkeypatch.setenv("WALKEDU_MIRROR", f"http://127.0.0.1:{unanswered.getsockname()[1]}")
        assert main(["fetch", "toy"]) == 1
    assert "you may be offline" in capsys.readouterr().err


def test_a_passing_fault_is_tried_again_after_a_pause(served, monkeypatch, pauses):
    monkeypatch.setattr(QuietHandler, "refusals", [(503, {}), (429, {"Retry-After": "7"})])
    downloads.fetch("toy")
    assert pauses == [0.5, 7] and not downloads.lacking_files("toy")


@pytest.mark.parametrize(
    ("refusal", "cause", "tries"),
    [
        ((429, {}), "rate limit", 3),
        ((429, {"Retry-After": "3600"}), "rate limit", 1),
        ((403, {"X-RateLimit-Remaining": "0"}), "rate limit", 3),
        ((403, {}), "403 Forbidden", 1),
        ((407, {}), "proxy", 1),
        ((500, {}), "500", 3),
    ],
)
def test_a_refusal_is_named(served, monkeypatch, refusal, cause, tries):
    monkeypatch.setattr(QuietHandler, "refusals", [refusal] * 5)
    with pytest.raises(DataError, match=cause) as raised:
        downloads.fetch("toy")
    assert len(QuietHandler.refusals) == 5 - tries and "offline" not in str(raised.value)


def test_a_dead_proxy_is_named(served, monkeypatch):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{unanswered.getsockname()[1]}")
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        with pytest.raises(DataError, match="the proxy"):
            downloads.fetch("toy")


def test_a_strange_certificate_is_named_and_the_cure_works(served, tmp_path, monkeypatch):
    authority = trustme.CA()
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ours.pem")
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path / "server")
    ) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("WALKEDU_MIRROR", f"https://127.0.0.1:{server.server_port}")
        with pytest.raises(DataError, match=r"certificate.*REQUESTS_CA_BUNDLE"):
            downloads.fetch("toy")
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ours.pem"))
        downloads.fetch("toy")
        server.shutdown()


def test_a_full_disk_is_named(served, monkeypatch):
    def fill(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(transfer.pooch.HTTPDownloader, "__call__", fill)
    with pytest.raises(DataError, match="disk is full"):
        downloads.fetch("toy")


def test_an_unwritable_cache_is_explained(served):
    downloads.data_home().touch()
    with pytest.raises(DataError, match="writable folder"):
        downloads.fetch("toy")


def test_listing_and_unknown_names_download_nothing(served, capsys):
    assert main(["fetch", "--list"]) == 0 and main(["fetch", "toy", "tyo"]) == 1
    printed = capsys.readouterr()
    assert "absent" in printed.out and "Choose from: toy" in printed.err
    assert not downloads.data_home().exists()


def test_loaders_say_how_to_get_an_absent_set(tmp_path, monkeypatch):
    monkeypatch.setenv("WALKEDU_DATA", str(tmp_path))
    with pytest.raises(DataError, match="walkedu fetch broad"):
        load_broad()


def test_every_set_is_pinned_and_has_a_card():
    assert len(downloads.catalogue()) == 12
    for name, entry in downloads.catalogue().items():
        assert len(entry.commit) == 40 and {len(sha) for sha in entry.sha256.values()} == {64}
        assert len(entry.bytes) == len(entry.sha256) and round(entry.megabytes_of()) == entry.megabytes
        assert entry.repository in (ROOT / "data" / f"{name}.md").read_text(encoding="utf-8")


def test_one_person_needs_only_their_own_and_the_common_files(served):
    (served / "person12.csv").unlink()
    with pytest.raises(DataError, match="download=True"):
        downloads.cached_files("toy", walkers=1)
    assert [path.name for path in downloads.cached_files("toy", "", 1, True)] == [
        "a.csv",
        "b.csv",
        "person1.csv",
    ]
    assert main(["fetch", "toy", "--people", "1"]) == 0
    assert downloads.lacking_files("toy") == ["person12.csv"]


@pytest.mark.parametrize(
    ("walkers", "message"), [([2], "Choose from: 1, 12"), ([], "empty"), ("1", "unknown")]
)
def test_unknown_people_are_refused(served, walkers, message):
    with pytest.raises(InputError, match=message):
        downloads.fetch("toy", walkers)


def test_people_belong_to_one_set(capsys):
    assert main(["fetch", "--people", "1"]) == 1 and main(["fetch", "broad", "--people", "1"]) == 1
    printed = capsys.readouterr().err
    assert "Name one set" in printed and "does not tell its people apart" in printed


def test_a_field_cell_fetches_its_people_and_prints_the_same_line_afterwards(served, capsys):
    assert field_data({"toy": [12]}) and field_data({"toy": [12]})
    printed = capsys.readouterr()
    assert printed.out == 2 * "Field data, fetched once: toy (1 person); 3 MB\n"
    assert "fetching toy (3.0 MB)" in printed.err
    assert downloads.lacking_files("toy") == ["person1.csv"]


def test_a_field_cell_without_a_network_prints_one_line_and_does_not_wait_twice(served, monkeypatch, capsys):
    with socket.socket() as unanswered, monkeypatch.context() as offline:
        unanswered.bind(("127.0.0.1", 0))
        offline.setenv("WALKEDU_MIRROR", f"http://127.0.0.1:{unanswered.getsockname()[1]}")
        assert not field_data({"toy": None})
    (line,) = capsys.readouterr().out.splitlines()
    assert "you may be offline" in line and "python start.py fetch toy" in line
    assert not field_data({"toy": None})
    monkeypatch.setattr(field, "_RETRY_AFTER_S", 0)
    assert field_data({"toy": None})


def test_downloads_can_be_switched_off(served, monkeypatch):
    monkeypatch.setenv("WALKEDU_OFFLINE", "1")
    with pytest.raises(DataError, match="WALKEDU_OFFLINE"):
        downloads.fetch("toy")
    assert not downloads.data_home().exists()
