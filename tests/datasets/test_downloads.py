import hashlib
import socket
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from project import ROOT

from walkedu import DataError
from walkedu.cli import main
from walkedu.datasets import downloads, load_broad

FILES = {"a.csv": b"1,2\n", "sub folder/b.csv": b"3,4\n"}


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def served(tmp_path, monkeypatch):
    """A made-up field set on a loopback server. Gives the folder that is served."""
    folder = tmp_path / "server" / "owner" / "repo" / "abc123"
    for name, content in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
    entry = downloads.FieldSet("made up", 1, "owner/repo", "abc123", "CC0", "the tests", hashes)
    monkeypatch.setattr(downloads, "catalogue", lambda: {"toy": entry})
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path / "server")
    ) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("WALKEDU_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("WALKEDU_DATA", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield folder
        server.shutdown()


def test_fetch_fills_the_cache_with_progress_and_credit(served, capsys):
    assert main(["fetch"]) == 0
    assert [path.read_bytes() for path in downloads.cached_files("toy")] == list(FILES.values())
    printed = capsys.readouterr()
    assert "2/2" in printed.err and "the tests" in printed.out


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
    assert downloads.lacking_files("toy") == ["sub folder/b.csv"]


def test_being_offline_gives_a_message_and_no_traceback(served, monkeypatch, capsys):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        monkeypatch.setenv("WALKEDU_MIRROR", f"http://127.0.0.1:{unanswered.getsockname()[1]}")
        assert main(["fetch", "toy"]) == 1
    assert "you may be offline" in capsys.readouterr().err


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
    assert len(downloads.catalogue()) == 5
    for name, entry in downloads.catalogue().items():
        assert len(entry.commit) == 40 and {len(sha) for sha in entry.sha256.values()} == {64}
        assert entry.repository in (ROOT / "data" / f"{name}.md").read_text(encoding="utf-8")
