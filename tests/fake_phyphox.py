"""phyphox's remote access on loopback, with the habits of its Android or its iOS app. Both are taken from their source."""

import json
import math
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import numpy as np

from walkedu.bundled import bundled_folder


def our_experiment():
    """For each sensor, the buffer of each of its outputs."""
    root = ElementTree.parse(bundled_folder("data") / "walkedu.phyphox").getroot()
    return {
        sensor.get("type"): {output.get("component"): output.text for output in sensor}
        for sensor in root.find("input")
    }


def built_in(source, prefix="acc"):
    return {source: {"t": f"{prefix}_time"} | {axis: prefix + axis.upper() for axis in "xyz"}}


class FakePhone:
    """Plays ``recording`` round and round. Its clock moves by ``advance``, or by itself if ``in_real_time``."""

    def __init__(self, system, recording, in_real_time=False):
        self.system = system
        self.recording = recording
        self.asked = []
        self.is_reachable = True
        self.lacks = set()  # sensors that this phone does not have
        self.blanks = set()  # samples whose acceleration is NaN
        self._in_real_time = in_real_time
        self._wall_s = 1.7e9
        self._looked = time.monotonic()
        self._sessions = 0
        self.open(our_experiment())
        phone = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                phone._serve(self)

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    # What the student does.

    def open(self, experiment, size=0):
        self._experiment = experiment
        self._size = size
        self._sessions += 1
        self._skipped = 0
        self.elapsed_s = 0.0
        self.clear()
        self._owes_everything = False

    def start(self):
        self._catch_up()
        self.is_measuring = True
        self._note("START")

    def pause(self):
        self._catch_up()
        self.is_measuring = False
        self._note("PAUSE")

    def clear(self):
        self._skipped += round(self.elapsed_s * self.recording.rate_hz)  # the walker goes on
        self.is_measuring = False
        self.elapsed_s = 0.0
        self._events = []
        self._owes_everything = self.system == "android"

    def lock(self):
        self.pause()
        self.is_reachable = False

    def unlock(self):
        self.is_reachable = True
        self._sessions += self.system == "ios"

    def advance(self, seconds):
        self._wall_s += seconds
        if self.is_measuring:
            self.elapsed_s += seconds

    # What the app does.

    def _catch_up(self):
        now = time.monotonic()
        if self._in_real_time:
            self.advance(now - self._looked)
        self._looked = now

    def _note(self, event):
        self._events.append({"event": event, "experimentTime": self.elapsed_s, "systemTime": self._wall_s})

    def _buffer(self, name, after_s=-1.0):
        ((source, part),) = [
            (source, part)
            for source, outputs in self._experiment.items()
            for part, buffer in outputs.items()
            if buffer == name
        ]
        walk = self.recording
        every = round(walk.rate_hz) if source == "pressure" else 1
        count = 0 if source in self.lacks else round(self.elapsed_s * walk.rate_hz)
        first = max(0, math.floor(after_s * walk.rate_hz) - 1) // every * every
        samples = np.arange(first, count, every)
        samples = samples[samples / walk.rate_hz > after_s]
        if self._size:
            samples = samples[samples >= count - self._size]
        if part == "t":
            return samples / walk.rate_hz
        rows = (samples + self._skipped) % len(walk)
        if source == "pressure":
            return walk.pressure[rows]
        signal = {"gyroscope": walk.gyr, "magnetic_field": walk.mag}.get(source, walk.acc)[
            :, "xyz".index(part)
        ]
        if source == "linear_acceleration":
            return signal[rows] - signal.mean()
        is_blank = np.isin(samples, list(self.blanks)) & (source == "accelerometer")
        return np.where(is_blank, np.nan, signal[rows])

    def _number(self, value):
        if not math.isfinite(value):
            return "null"
        return (
            repr(float(value))
            if self.system == "ios"
            else f"{value:.7E}".replace("E+0", "E").replace("E-0", "E-")
        )

    def _get(self, query):
        known = {buffer for outputs in self._experiment.values() for buffer in outputs.values()}
        owes_everything, self._owes_everything = self._owes_everything, False
        parts = []
        for place, (name, wish) in enumerate(parse_qsl(query, keep_blank_values=True)):
            threshold, _, clock = wish.partition("|")
            if clock and clock not in known:
                return None
            if name not in known:
                continue
            if wish == "full" or owes_everything:
                mode, values = "full", self._buffer(name)
            elif not wish or (float(threshold) < 0 and self.system == "android"):
                mode, values = "single", self._buffer(name)[-1:]
            elif float(threshold) < 0:
                mode, values = "partial", []
            else:
                after_s = float(threshold)
                after_s += 10 ** math.floor(math.log10(after_s / 1e7)) if after_s else 0
                mode, values = "partial", self._buffer(name, after_s)
            if self.system == "ios" and self.is_measuring:  # its buffers grow while it writes them out
                values = (
                    values[: max(0, len(values) - (place + len(self.asked)) % 3)]
                    if len(values) > 8
                    else values
                )
            numbers = ",".join(map(self._number, values))
            parts.append(f'"{name}":{{"size":{self._size},"updateMode":"{mode}","buffer":[{numbers}]}}')
        session = f"{self._sessions:06x}" if self.system == "android" else str(self._sessions * 1234567)
        status = {"session": session, "measuring": self.is_measuring, "timedRun": False, "countDown": 0}
        return f'{{"buffer":{{{",".join(parts)}}},"status":{json.dumps(status)}}}'

    def _config(self):
        inputs = [
            {"source": source, "outputs": [{part: buffer} for part, buffer in outputs.items()]}
            for source, outputs in self._experiment.items()
        ]
        names = [buffer for outputs in self._experiment.values() for buffer in outputs.values()]
        return json.dumps(
            {"buffers": [{"name": name, "size": self._size} for name in names], "inputs": inputs}
        )

    def _serve(self, request):
        self._catch_up()
        if not self.is_reachable:
            return  # the connection closes with no answer
        self.asked.append(request.path)
        wish = urlsplit(request.path)
        answers = {"/config": self._config, "/time": lambda: json.dumps(self._events)}
        text = answers.get(wish.path, lambda: self._get(wish.query))()
        if text is None:
            if self.system == "ios":
                request.send_error(400)
            return
        request.send_response(200)
        request.send_header("Content-Length", str(len(text)))
        request.end_headers()
        request.wfile.write(text.encode())
