"""Make the QR code that holds our phyphox experiment: python tools/phyphox_code.py

The whole experiment is in the code, so the phone needs no network to load it.
"""

import io
import zipfile
import zlib
from pathlib import Path

import segno

ROOT = Path(__file__).resolve().parent.parent
EXPERIMENT = ROOT / "data" / "walkedu.phyphox"
PICTURE = ROOT / "docs" / "phyphox_code.png"


def payload() -> bytes:
    """As phyphox reads it: its name, a checksum, "part 0 of 1", and a zip of the file."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        text = EXPERIMENT.read_text(encoding="utf-8")
        compact = "".join(line.strip() for line in text.splitlines())  # a smaller code is easier to scan
        zipped.writestr(zipfile.ZipInfo("a.phyphox"), compact, zipfile.ZIP_DEFLATED, 9)
    content = archive.getvalue()
    return b"phyphox" + zlib.crc32(content).to_bytes(4, "big") + bytes([0, 1]) + content


if __name__ == "__main__":
    segno.make(payload(), error="l", mode="byte").save(
        str(PICTURE), scale=5
    )  # the apps need one segment of bytes
    print(f"{len(payload())} bytes in {PICTURE.name}. Now refresh the lessons that show it.")
