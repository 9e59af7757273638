"""Downloading one file, with retries, and naming the cause of a failure. No other module uses the network."""

import errno
import math
import time
from http import HTTPStatus
from pathlib import Path
from urllib.parse import urlsplit

import pooch
from requests import Response, exceptions

from walkedu.errors import DataError

_TIMEOUTS_S = (5, 30)  # to connect, and between bytes: a lesson must soon learn that it is offline
_PAUSES_S = (0.5, 2.0)  # before the second try, and before the third
_LONGEST_WAIT_S = 10  # that we grant a server's Retry-After


def _is_rate_limit(response: Response) -> bool:
    is_used_up = response.headers.get("X-RateLimit-Remaining") == "0"
    return response.status_code == HTTPStatus.TOO_MANY_REQUESTS or is_used_up


def _cause(error: Exception, host: str, folder: Path) -> str:
    """What went wrong, and its cure. A lesson shows the first sentence."""
    response = getattr(error, "response", None)
    if response is not None and response.status_code != HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        if _is_rate_limit(response):
            return (
                f"you have hit the rate limit of {host}. Wait some minutes. "
                "A class should fetch once, and share the folder."
            )
        return f"{host} refused a file ({response.status_code} {response.reason}). Wait a while."

    # Every error of requests is also an OSError, so the order of these questions matters.
    if isinstance(error, exceptions.ProxyError | exceptions.InvalidProxyURL | exceptions.HTTPError):
        return "the proxy refused, or is out of reach. Check HTTPS_PROXY and your login there."
    if isinstance(error, OSError) and not error.filename and "certificate" in str(error).lower():
        return (
            f"the certificate of {host} is not trusted. Check your clock. "
            "If your network inspects traffic, set REQUESTS_CA_BUNDLE to its certificate file."
        )
    if isinstance(error, exceptions.RequestException):
        return f"{host} is out of reach, so you may be offline. The lessons run without it. Connect."
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return (
            f"the disk is full. Free some space for {folder}, "
            "or set WALKEDU_DATA to a folder on another disk."
        )
    if isinstance(error, OSError):
        return f"cannot write to {folder} ({error.strerror}). Set WALKEDU_DATA to a writable folder."
    # What is left is pooch's ValueError for a wrong checksum.
    return (
        "a file lacked the pinned SHA-256. "
        "A proxy or a Wi-Fi login page may be in the way; try another network."
    )


def _wait_after_refusal_s(response: Response, pause_s: float) -> float:
    """A rate limit or a fault of the server may pass. Any other refusal would come again."""
    is_server_fault = response.status_code >= HTTPStatus.INTERNAL_SERVER_ERROR
    if not (is_server_fault or _is_rate_limit(response)):
        return math.inf
    retry_after = response.headers.get("Retry-After", "")
    asked_s = int(retry_after) if retry_after.isdecimal() else 0
    return max(pause_s, asked_s)


def _wait_s(error: Exception, pause_s: float) -> float:
    """How long to wait for another try; for ever, if none would help."""
    response = getattr(error, "response", None)
    if response is not None:
        return _wait_after_refusal_s(response, pause_s)
    is_local = isinstance(error, OSError) and not isinstance(error, exceptions.RequestException)
    # A dead network has cost its timeout already, and a certificate does not change.
    will_last = is_local or isinstance(error, exceptions.ConnectTimeout | exceptions.SSLError)
    return math.inf if will_last else pause_s


def retrieve(url: str, sha256: str, target: Path, name: str) -> None:
    """Download a file of the data set ``name`` to ``target``. Nothing is kept unless it arrives whole."""
    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=_TIMEOUTS_S)
    for pause_s in (*_PAUSES_S, math.inf):  # the endless pause makes the third try the last
        try:
            pooch.retrieve(url, f"sha256:{sha256}", target.name, target.parent, downloader=downloader)
            return
        except (OSError, ValueError) as error:
            wait_s = _wait_s(error, pause_s)
            if wait_s > _LONGEST_WAIT_S:
                host = urlsplit(url).hostname or url
                cause = _cause(error, host, target.parent)
                again = f"Then run `walkedu fetch {name}` again; finished files are kept."
                raise DataError(f"Could not download {name}: {cause} {again}") from None
            time.sleep(wait_s)
