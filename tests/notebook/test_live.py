import io
import socket
import threading
import time
import zipfile
import zlib
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

import numpy as np
import phyphox_code
import pytest
import zxingcpp
from fake_phyphox import FakePhone, built_in, our_experiment
from PIL import Image

from walkedu import DataError, InputError, datasets, signals, steps
from walkedu.notebook import keep_walk, live_view, my_walk
from walkedu.notebook._live.phyphox import Phone
from walkedu.notebook._live.remote import Remote
from walkedu.notebook._live.scope import Scope
from walkedu.notebook._live.view import LiveView
from walkedu.notebook._recordings import spool, store

WALK = datasets.simulate([("walk", 60)], 100, placement="pocket")


@pytest.fixture(params=["android", "ios"])
def fake(request):
    fake = FakePhone(request.param, WALK)
    yield fake
    fake.close()


@pytest.fixture
def phone(fake):
    return Phone(fake.address, "walk", window_s=8)


def walk_for(seconds, fake, phone):
    for _ in range(round(seconds / 0.5)):
        fake.advance(0.5)
        phone.poll()
    phone.poll()


def assert_holds(name, start_s, end_s):
    """The kept recording is that part of the walk, sample for sample."""
    kept, truth = my_walk(name), WALK.between(start_s, end_s)
    assert kept.is_mine and kept.rate_hz == 100 and 0 <= len(truth) - len(kept) <= 3
    np.testing.assert_allclose(kept.acc, truth.acc[: len(kept)], atol=1e-4)
    return kept


def test_all_four_sensors_arrive_whole_and_the_phone_is_only_read(fake, phone):
    phone.poll()
    assert "Press ▶" in phone.state[1] and phone.latest() is None
    fake.start()
    walk_for(12, fake, phone)
    latest, start_s = phone.latest()
    assert phone.state[0] == "good" and latest.sensors == ("acc", "gyr", "mag", "pressure")
    assert (latest.duration_s, start_s) == pytest.approx((8, 4), abs=0.05)
    fake.advance(1)  # after the last poll
    fake.pause()
    assert phone.finish(counted=22) == "walk"
    kept = assert_holds("walk", 0, 13)
    assert len(kept) == 1300 and kept.true_count == 22 and kept.warnings == ()
    np.testing.assert_allclose(kept.gyr, WALK.gyr[:1300], atol=1e-4)
    np.testing.assert_allclose(kept.mag, WALK.mag[:1300], atol=1e-3)
    np.testing.assert_allclose(kept.pressure[::100], WALK.pressure[:1300:100], atol=0.01)
    assert {path.split("?")[0] for path in fake.asked} == {"/config", "/get", "/time"}
    assert not list((store.folder() / ".live").iterdir())


def test_what_was_recorded_before_connecting_is_fetched_too(fake, phone):
    fake.lacks = {"pressure", "gyroscope"}
    fake.start()
    fake.advance(20)
    walk_for(2, fake, phone)
    assert assert_holds(phone.finish(), 0, 22).sensors == ("acc", "mag")


def test_a_pause_is_told_and_leaves_no_hole(fake, phone):
    fake.start()
    walk_for(5, fake, phone)
    fake.pause()
    walk_for(7, fake, phone)
    assert phone.state[1].startswith("Paused at 5 s")
    fake.start()
    walk_for(5, fake, phone)
    assert "paused for 7 s at 5 s" in assert_holds(phone.finish(), 0, 10).warnings[0]


@pytest.mark.parametrize("unseen_s", [0, 2, 15], ids=["seen at once", "begun anew", "already longer"])
def test_a_clear_starts_another_recording_and_the_first_is_kept(fake, phone, unseen_s):
    fake.start()
    walk_for(6, fake, phone)
    fake.clear()
    if not unseen_s:
        phone.poll()
    fake.start()
    fake.advance(unseen_s)
    walk_for(4, fake, phone)
    assert phone.news == ["The phone's data was cleared. What came before is kept as “walk, earlier”."]
    assert_holds(phone.finish(), 6, 10 + unseen_s)
    assert_holds("walk, earlier", 0, 6)


def test_after_lost_wifi_the_missing_part_is_fetched(fake, phone):
    fake.start()
    walk_for(4, fake, phone)
    fake.is_reachable = False
    walk_for(20, fake, phone)
    assert phone.state[0] == "bad" and "the first 4 s are safe" in phone.state[1]
    fake.is_reachable = True
    walk_for(3, fake, phone)
    assert phone.state[0] == "good" and assert_holds(phone.finish(), 0, 27).warnings == ()


def test_a_locked_phone_comes_back_paused_with_the_same_recording(fake, phone):
    fake.start()
    walk_for(4, fake, phone)
    fake.lock()
    walk_for(9, fake, phone)
    assert "locked" in phone.state[1]
    fake.unlock()
    phone.poll()
    assert "Press ▶" in phone.state[1]
    fake.start()
    walk_for(4, fake, phone)
    assert phone.news == [] and "paused for 9 s" in assert_holds(phone.finish(), 0, 8).warnings[0]


def test_stopping_while_the_phone_is_away_keeps_what_had_arrived(fake, phone):
    fake.start()
    walk_for(5, fake, phone)
    fake.is_reachable = False
    assert_holds(phone.finish(), 0, 5)


def test_the_experiment_without_gravity_is_named_even_when_its_buffers_are_the_same(fake, phone):
    fake.open(built_in("accelerometer"))
    fake.start()
    walk_for(5, fake, phone)
    fake.open(built_in("linear_acceleration"))
    fake.start()
    walk_for(6, fake, phone)
    assert "leaves out gravity" in phone.state[1] and "Another experiment" in phone.news[0]
    assert not my_walk(phone.finish()).has_gravity
    assert_holds("walk, earlier", 0, 5)


def test_an_experiment_without_acceleration_is_refused_until_another_is_opened(fake, phone):
    fake.open(built_in("gyroscope", "gyr") | {"location": {"t": "when", "lat": "north", "lon": "east"}})
    fake.start()
    walk_for(1, fake, phone)
    assert "records no acceleration" in phone.state[1]
    fake.open(our_experiment() | {"location": {"t": "when", "lat": "north", "lon": "east"}})
    fake.start()
    walk_for(4, fake, phone)
    assert_holds(phone.finish(), 0, 4)
    assert not [path for path in fake.asked if "north" in path]


def test_a_buffer_that_overflows_is_a_gap_and_no_clear(fake, phone):
    fake.open(built_in("accelerometer"), size=300)
    fake.start()
    walk_for(4, fake, phone)
    fake.advance(6)
    walk_for(4, fake, phone)
    kept = my_walk(phone.finish())
    assert phone.news == [] and round(kept.duration_s) == 14 and "gap" in kept.warnings[0]


def test_samples_that_are_null_are_bridged(fake, phone):
    fake.blanks = {149, 250}
    fake.start()
    walk_for(5, fake, phone)
    kept = my_walk(phone.finish())
    assert phone.news == [] and np.isfinite(kept.acc).all() and round(kept.duration_s) == 5


def test_what_is_held_in_memory_does_not_grow(fake, phone):
    fake.start()
    held = []
    for _ in range(12):
        fake.advance(25)
        phone.poll()
        held.append(sum(rows.nbytes for rows in phone._recent.values()))
        assert all(rows.base is None for rows in phone._recent.values())
    assert max(held) < 1.02 * held[0]


def test_a_recording_whose_kernel_died_is_rescued_and_a_running_one_is_left(fake, phone, capsys):
    fake.start()
    walk_for(5, fake, phone)
    assert not my_walk("walk").is_mine
    with (phone._spool.folder / "Accelerometer.csv").open("a") as file:
        file.write("5.0,1,2,9")
    spool._in_use.clear()
    assert_holds("walk", 0, 5)
    assert "never stopped" in capsys.readouterr().out


def test_samples_that_make_no_recording_are_kept_as_they_came(fake, phone):
    fake.start()
    fake.advance(0.01)
    phone.poll()
    with pytest.raises(DataError, match="The samples are in my-recordings/unread-"):
        phone.finish()
    assert len(list(store.folder().glob("unread-*/Accelerometer.csv"))) == 1


@pytest.mark.parametrize(
    "typed",
    ["", "https://127.0.0.1", "127.0.0.1:port", "127.0.0.1:99999", "my phone", "me@127.0.0.1", "a..b", "["],
)
def test_what_is_no_address_is_explained(typed):
    with pytest.raises(InputError, match="Allow remote access"):
        Remote(typed)


def test_an_address_may_be_typed_loosely(fake):
    assert "gyroscope" in Remote(f" {fake.address.removeprefix('http://')}/ ").sensors()


@pytest.mark.parametrize("body", [b"<html>A printer</html>", b"[]", b'{"buffers": 3}', b"\xff\xfe\xff"])
def test_another_server_is_named_as_such_and_its_redirect_is_not_followed(fake, body, monkeypatch):
    class Other(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(302)
            self.send_header("Location", fake.address + self.path)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.setenv("http_proxy", fake.address)
    with ThreadingHTTPServer(("127.0.0.1", 0), Other) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        phone = Phone(f"127.0.0.1:{server.server_port}", "walk", 8)
        phone.poll()
        server.shutdown()
    assert "does not seem to be phyphox" in phone.state[1] and fake.asked == [] and phone.finish() is None


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def open_view(screen):
    def open_view(function=None, replay=WALK):
        view = LiveView(Scope(function, 8, ""), replay, "walk", 8)
        view.show()
        return view

    yield open_view
    if LiveView.running:
        LiveView.running.stop()
    LiveView.last_address = ""


def connected(view, fake, seconds):
    fake.start()
    fake.advance(seconds)
    view.address.value = fake.address
    wait_for(lambda: "Receiving" in view.status.value)
    return view


def test_stop_keeps_the_walk_beside_an_older_one_and_no_port_is_opened(fake, open_view, monkeypatch):
    keep_walk(WALK.between(30, 40), "walk")
    monkeypatch.setattr(socket.socket, "bind", lambda *_: pytest.fail("it opened a port"))
    view = connected(open_view(), fake, 6)
    view.counted.value = "11"
    view.stop_button.click()
    wait_for(lambda: not view.connect_button.disabled)
    assert "Kept as “walk 2”" in view.status.value
    assert_holds("walk", 30, 40)
    view.replace_button.click()
    assert assert_holds("walk", 0, 6).true_count == 11 and len(store.entries()) == 1


def test_running_the_cell_again_stops_the_view_and_keeps_its_walk(fake, open_view):
    connected(open_view(), fake, 6).counted.value = "many"
    second = open_view()
    assert "Kept as “walk”" in second.status.value and second.address.value == fake.address
    assert_holds("walk", 0, 6)


def test_a_function_that_hangs_or_fails_costs_no_samples(fake, open_view):
    is_stuck, may_go_on = threading.Event(), threading.Event()

    def fickle(recording):
        if recording.source == "phyphox":
            is_stuck.set()
            may_go_on.wait()
            raise ValueError("<b>no</b>")
        return 1

    view = connected(open_view(fickle), fake, 5)
    wait_for(is_stuck.is_set)
    fake.advance(5)
    view.stop()
    assert_holds("walk", 0, 10)
    may_go_on.set()
    wait_for(lambda: "ValueError: &lt;b&gt;no" in view.complaint.value)


def test_a_full_disk_is_told_and_what_was_written_is_kept(fake, open_view, monkeypatch):
    view = connected(open_view(), fake, 5)

    def refuse(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np, "savetxt", refuse)
    fake.advance(5)
    wait_for(lambda: not view.connect_button.disabled)
    assert "No space left" in view.status.value
    assert_holds("walk", 0, 5)


def test_a_replay_moves_ends_by_itself_and_keeps_nothing(open_view):
    view = open_view(replay=WALK.between(0, 1))
    frames = []
    view.image.observe(frames.append, "value")
    view.replay_button.click()
    wait_for(lambda: not view.replay_button.disabled)
    assert frames and "replay is over" in view.status.value and store.entries() == []


def spoil(recording):
    recording.acc[:] = 0
    return "spoilt"


@pytest.mark.parametrize(
    ("function", "lines", "title"),
    [
        (lambda r: signals.magnitude(r.acc), 1, "your function"),
        (lambda r: r.gyr, 3, "your function"),
        (lambda r: r.acc[:, 0] > 0, 1, "your function"),
        (lambda r: steps.peak_valley_steps(r.acc, r.rate_hz), 2, "your function"),
        (lambda r: [], 2, "your function"),
        (lambda r: np.float64(1 / 3), 2, "your function: 0.3333"),
        (partial(spoil), 2, "your function: spoilt"),
        (spoil, 2, "spoil: spoilt"),
    ],
)
def test_a_function_may_give_a_signal_or_events_or_a_word(function, lines, title):
    scope = Scope(function, 8, "")
    for _ in range(2):
        assert scope.draw(WALK.between(0, 8), 0, "a $ and a $") is None
    assert (len(scope._axes[1].lines), scope._axes[1].get_title("left")) == (lines, title)
    assert scope.png().startswith(b"\x89PNG") and WALK.acc[:800].any()


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"function": lambda r: None}, "It returned None"),
        ({"function": lambda r: r.acc[::2]}, "shape .400, 3."),
        ({"function": WALK}, "replay="),
        ({"replay": WALK.acc}, "must be a Recording"),
        ({"window_s": 0}, "window_s"),
    ],
)
def test_a_slip_shows_as_soon_as_the_cell_runs(screen, options, advice):
    with pytest.raises(InputError, match=advice):
        live_view(**{"replay": WALK} | options)


def test_the_qr_code_holds_the_experiment():
    payload = zxingcpp.read_barcode(Image.open(phyphox_code.PICTURE).convert("L")).bytes
    name, checksum, numbering, content = payload[:7], payload[7:11], payload[11:13], payload[13:]
    assert (name, int.from_bytes(checksum), numbering) == (b"phyphox", zlib.crc32(content), b"\0\1")
    archive = zipfile.ZipFile(io.BytesIO(content))
    (file,) = archive.namelist()
    canonical = partial(ElementTree.canonicalize, strip_text=True)
    assert canonical(archive.read(file).decode()) == canonical(from_file=phyphox_code.EXPERIMENT)


@pytest.mark.parametrize("lacks", [(), ("p_t", "p_x")], ids=["all", "no barometer"])
def test_the_experiment_is_whole_and_its_export_can_be_read(tmp_path, lacks):
    root = ElementTree.parse(phyphox_code.EXPERIMENT).getroot()
    declared = {container.text for container in root.iter("container") if container.get("size") == "0"}
    written = [output.text for output in root.iter("output")]
    assert sorted(written) == sorted(declared) and root.findtext("title") and root.findtext("category")
    assert {graphed.text for graphed in root.find("views").iter("input")} <= declared
    assert set(our_experiment()) == {"accelerometer", "gyroscope", "magnetic_field", "pressure"}

    fake = FakePhone("ios", WALK)
    fake.start()
    fake.advance(10)
    fake.close()
    for table in root.find("export"):
        columns = np.column_stack([[] if data.text in lacks else fake._buffer(data.text) for data in table])
        header = ",".join(f'"{data.get("name")}"' for data in table)
        path = tmp_path / f"{table.get('name')}.csv"
        np.savetxt(path, columns, delimiter=",", header=header, comments="", encoding="utf-8")
    read = datasets.read_phone(tmp_path)
    assert read.sensors == ("acc", "gyr", "mag", "pressure")[: 3 if lacks else 4] and read.warnings == ()
