"""Asking phyphox's remote access for its samples. It only reads, and only from the address that was typed."""

import http.client
import json
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, urlsplit

import numpy as np

from walkedu.errors import DataError, InputError
from walkedu.notebook._recordings.spool import FILES
from walkedu.validation import Array

_CONNECT_S = 3
_ANSWER_S = 4
_WHOLE_BUFFER_S = 30  # a phone that has recorded for an hour takes a while to write all that out


class Unreachable(DataError):
    """The phone gave no usable answer. It may well give one later."""


@dataclass(frozen=True)
class Sensor:
    """``buffers`` names that of the time, and then those of the values. A bounded one drops its oldest samples."""

    buffers: tuple[str, ...]
    is_bounded: bool


@dataclass(frozen=True)
class Reply:
    """``rows`` has for each sensor an array (sample, 1 + channel), with the time in seconds first."""

    rows: dict[str, Array]
    session: str
    is_measuring: bool


class Remote:
    def __init__(self, address: str) -> None:
        typed = address.strip()
        try:
            parts = urlsplit(typed if "://" in typed else f"http://{typed}")
            self._host = parts.hostname or ""
            self._port = 80 if parts.port is None else parts.port  # an iPhone shows none
            self._host.encode("idna")
            is_plain = parts.scheme == "http" and "@" not in parts.netloc and len(typed.split()) == 1
        except ValueError:
            is_plain = False
        if not is_plain or not self._host or not typed.isprintable():
            raise InputError(
                "Type the address that phyphox shows after ⋮ ▸ Allow remote access, such as http://192.168.1.23:8080."
            )
        self.address = parts.netloc

    def _ask(self, path: str, patience_s: float = _ANSWER_S) -> Any:
        # Unlike urllib, this follows no redirect and uses no proxy.
        connection = http.client.HTTPConnection(self._host, self._port, timeout=_CONNECT_S)
        try:
            connection.connect()
            connection.sock.settimeout(patience_s)
            connection.request("GET", path)
            return json.loads(connection.getresponse().read())
        except (OSError, http.client.HTTPException):
            raise Unreachable(f"No answer from {self.address}.") from None
        except ValueError:
            raise self._not_phyphox() from None
        finally:
            connection.close()

    def _not_phyphox(self) -> Unreachable:
        return Unreachable(f"What answers at {self.address} does not seem to be phyphox.")

    def sensors(self) -> dict[str, Sensor]:
        """Those of the open experiment that we take, by phyphox's name for them. A location is never among them."""
        config = self._ask("/config")
        found = {}
        try:
            sizes = {buffer["name"]: buffer["size"] for buffer in config["buffers"]}
            for source in (each for each in config["inputs"] if each["source"] in FILES):
                outputs = {part: buffer for output in source["outputs"] for part, buffer in output.items()}
                parts = "tx" if source["source"] == "pressure" else "txyz"
                if all(part in outputs for part in parts):
                    buffers = tuple(str(outputs[part]) for part in parts)
                    found[source["source"]] = Sensor(buffers, any(sizes.get(name) for name in buffers))
        except (LookupError, TypeError, AttributeError):
            raise self._not_phyphox() from None
        if "accelerometer" in found:
            found.pop("linear_acceleration", None)
        return found

    def samples(self, sensors: dict[str, Sensor], after_s: dict[str, float]) -> Reply:
        """Each sensor's samples after its time in ``after_s``, or all of them if it has none there."""
        wishes = []
        for name, sensor in sensors.items():
            since_s = after_s.get(name, 0)
            clock = quote(sensor.buffers[0], safe="")
            # phyphox misreads a negative time, and with zero it would leave out the first sample.
            which = f"{since_s:.3f}%7C{clock}" if since_s >= 0.001 else "full"
            wishes += [f"{quote(buffer, safe='')}={which}" for buffer in sensor.buffers]
        reply = self._ask("/get?" + "&".join(wishes), _ANSWER_S if after_s else _WHOLE_BUFFER_S)
        try:
            rows = {name: _rows(reply["buffer"], sensor) for name, sensor in sensors.items()}
            return Reply(rows, str(reply["status"]["session"]), bool(reply["status"]["measuring"]))
        except (LookupError, TypeError, ValueError):
            raise Unreachable("The experiment on the phone has changed.") from None

    def events(self) -> list[tuple[str, float, float]]:
        """Each START and PAUSE, with the experiment's time and the phone's own."""
        told = self._ask("/time")
        try:
            return [
                (
                    "PAUSE" if each["event"] == "PAUSE" else "START",
                    float(each["experimentTime"]),
                    float(each["systemTime"]),
                )
                for each in told
            ]
        except (LookupError, TypeError, ValueError):
            raise self._not_phyphox() from None


def _rows(buffers: dict[str, Any], sensor: Sensor) -> Array:
    columns = [np.array(buffers[name]["buffer"], dtype=float) for name in sensor.buffers]  # null becomes NaN
    # An iPhone goes on measuring while it answers, so some columns are longer. The rest comes next time.
    length = min(map(len, columns))
    rows = np.column_stack([column[:length] for column in columns])
    return rows[np.isfinite(rows).all(axis=1)]
