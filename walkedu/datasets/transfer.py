"""Downloading one file, with retries, and naming the cause of a failure. No other module uses the network."""

import errno
import math
import time
from pathlib import Path
from urllib.parse import urlsplit

import pooch
from requests import exceptions

from walkedu.errors import DataError

_TIMEOUTS_S = (5, 30)  # to connect, and between bytes: a lesson must soon learn that it is offline
_PAUSES_S = (0.5, 2.0)
_LONGEST_WAIT_S = 10  # that we grant a server's Retry-After


def _cause(error: Exception, host: str, folder: Path) -> str:
    """What went wrong, and its cure. A lesson shows the first sentence."""
    response = getattr(error, "response", None)
    if response is not None and response.status_code != 407:
        if response.status_code == 429 or response.headers.get("X-RateLimit-Remaining") == "0":
            return f"you have hit the rate limit of {host}. Wait some minutes. A class should fetch once, and share the folder."
        return f"{host} refused a file ({response.status_code} {response.reason}). Wait a while."
    if isinstance(error, exceptions.ProxyError | exceptions.InvalidProxyURL | exceptions.HTTPError):
        return "the proxy refused, or is out of reach. Check HTTPS_PROXY and your login there."
    if isinstance(error, OSError) and not error.filename and "certificate" in str(error).lower():
        cure = "Check your clock. If your network inspects traffic, set REQUESTS_CA_BUNDLE to its certificate file."
        return f"the certificate of {host} is not trusted. {cure}"
    if isinstance(error, exceptions.RequestException):
        return f"{host} is out of reach, so you may be offline. The lessons run without it. Connect."
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"the disk is full. Free some space for {folder}, or set WALKEDU_DATA to a folder on another disk."
    if isinstance(error, OSError):
        return f"cannot write to {folder} ({error.strerror}). Set WALKEDU_DATA to a writable folder."
    return "a file lacked the pinned SHA-256. A proxy or a Wi-Fi login page may be in the way; try another network."


def _wait_s(error: Exception, pause_s: float) -> float:
    """How long to wait for another try; for ever, if none would help. A dead network has cost its timeout already."""
    if (response := getattr(error, "response", None)) is not None:
        asked, status = response.headers.get("Retry-After", ""), response.status_code
        may_pass = status == 429 or status >= 500 or response.headers.get("X-RateLimit-Remaining") == "0"
        return max(pause_s, int(asked) if asked.isdecimal() else 0) if may_pass else math.inf
    is_local = isinstance(error, OSError) and not isinstance(error, exceptions.RequestException)
    lasts = is_local or isinstance(error, exceptions.ConnectTimeout | exceptions.SSLError)
    return math.inf if lasts else pause_s


def retrieve(url: str, sha256: str, target: Path, name: str) -> None:
    """``name`` is the data set's. Nothing is kept of a file that does not arrive whole."""
    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUTS_S)
    for pause_s in (*_PAUSES_S, math.inf):
        try:
            pooch.retrieve(url, f"sha256:{sha256}", target.name, target.parent, downloader=downloader)
            return
        except (OSError, ValueError) as error:
            if (wait_s := _wait_s(error, pause_s)) > _LONGEST_WAIT_S:
                cause = _cause(error, urlsplit(url).hostname or url, target.parent)
                again = f"Then run `walkedu fetch {name}` again; finished files are kept."
                raise DataError(f"Could not download {name}: {cause} {again}") from None
            time.sleep(wait_s)
