"""The catalogue of field sets, their cache and their download. Only ``fetch`` uses the network."""

import hashlib
import json
import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import platformdirs

from walkedu.bundled import bundled_folder
from walkedu.errors import DataError
from walkedu.validation import one_of

_GITHUB = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class FieldSet:
    """Where a public data set lives, and the SHA-256 of each file that walkedu uses."""

    summary: str
    megabytes: int
    repository: str
    commit: str
    licence: str
    credit: str
    sha256: dict[str, str]


def catalogue() -> dict[str, FieldSet]:
    entries = json.loads((bundled_folder("data") / "catalogue.json").read_text(encoding="utf-8"))
    return {name: FieldSet(**entry) for name, entry in entries.items()}


def field_set(name: str) -> FieldSet:
    sets = catalogue()
    one_of(name, "The data set", sets)
    return sets[name]


def data_home() -> Path:
    """The cache: ``WALKEDU_DATA`` if set, else the user's cache folder."""
    chosen = os.environ.get("WALKEDU_DATA")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("walkedu", appauthor=False)


def lacking_files(name: str) -> list[str]:
    """The files of a set that are absent from the cache or fail their checksum."""
    folder = data_home() / name
    try:
        return [
            file
            for file, sha256 in field_set(name).sha256.items()
            if not (folder / file).is_file()
            or hashlib.sha256((folder / file).read_bytes()).hexdigest() != sha256
        ]
    except OSError as error:
        raise DataError(
            f"Cannot read {folder} ({error.strerror}). Set WALKEDU_DATA to a readable folder."
        ) from None


def cached_files(name: str, suffix: str = "") -> list[Path]:
    """The checked files of a set whose names end in ``suffix``, in catalogue order."""
    folder = data_home() / name
    if lacking := lacking_files(name):
        raise DataError(
            f"{len(lacking)} file(s) of {name} are missing or damaged in {folder}. "
            f"Run `walkedu fetch {name}`, or set WALKEDU_DATA to a folder that holds the set."
        )
    return [folder / file for file in field_set(name).sha256 if file.endswith(suffix)]


def fetch(name: str, *, progress: bool = True) -> Path:
    """Download what the cache lacks of a field set, and return the set's folder.

    Files come from GitHub at the pinned commit, or from ``WALKEDU_MIRROR`` under the same paths.
    """
    import pooch
    import requests
    from tqdm import tqdm

    entry, folder, lacking = field_set(name), data_home() / name, lacking_files(name)
    host = os.environ.get("WALKEDU_MIRROR", "").rstrip("/") or _GITHUB
    pooch.get_logger().setLevel("WARNING")
    for file in tqdm(lacking, desc=name, unit="file", disable=not (progress and lacking)):
        url = f"{host}/{entry.repository}/{entry.commit}/{quote(file)}"
        target = folder / file
        try:
            pooch.retrieve(url, f"sha256:{entry.sha256[file]}", target.name, target.parent)
        except requests.HTTPError as error:
            raise DataError(
                f"The server refused {file} of {name} ({error}). Try again later; finished files are kept."
            ) from None
        except requests.RequestException:
            raise DataError(
                f"Could not download {name}: {host} is out of reach, so you may be offline. Connect and run "
                f"`walkedu fetch {name}` again; finished files are kept. The lessons run without this set."
            ) from None
        except OSError as error:
            raise DataError(
                f"Cannot write to {folder} ({error}). Set WALKEDU_DATA to a writable folder."
            ) from None
        except ValueError:
            raise DataError(
                f"{url} did not deliver the file with the pinned SHA-256, so it was discarded. "
                "A proxy or a Wi-Fi login page may be in the way; try another network."
            ) from None
    return folder
