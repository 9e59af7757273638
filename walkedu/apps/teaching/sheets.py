"""A CSV file that is written back byte for byte, except for the cells that were set."""

import codecs
import re
from pathlib import Path

from walkedu.errors import DataError

_LARGEST_BYTES = 50 * 10**6


def number(cell: str) -> float | None:
    """As both platforms read it: the last point or comma is the decimal mark."""
    found = re.fullmatch(r"(-?[\d.,' \xa0]*?\d)(?:[.,](\d+))?", cell.strip())
    return (
        float(re.sub(r"[^\d-]", "", found[1]) + "." + (found[2] or "0")) if found and len(cell) < 30 else None
    )


def _decoded(content: bytes) -> tuple[str, str]:
    marked = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}.get(content[:2], "utf-8")
    for encoding in (marked, "cp1252"):
        try:
            return content.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    return content.decode("latin-1"), "latin-1"


class Sheet:
    """``rows`` holds each cell's text."""

    def __init__(self, path: Path) -> None:
        try:
            with path.open("rb") as file:
                content = file.read(_LARGEST_BYTES + 1)
        except OSError as error:
            raise DataError(
                f"Cannot read {path} ({error.strerror}). Name the CSV file that the platform exported."
            ) from None
        if len(content) > _LARGEST_BYTES or content.startswith((b"PK", b"\xd0\xcf")):
            raise DataError(
                f"{path.name} is a spreadsheet, a zip or over 50 MB. Give the CSV file as the platform exported it."
            )
        text, self._encoding = _decoded(content)
        self.name, self._mark, text = (
            path.name,
            "\ufeff" * text.startswith("\ufeff"),
            text.removeprefix("\ufeff"),
        )
        self.separator = max(",;\t", key=re.sub(r'"[^"]*"', "", text[:20_000]).partition("\n")[0].count)
        self._raw: list[list[str]] = [[]]
        self._ends: list[str] = []
        for cell, end in re.findall(
            rf'("(?:[^"]|"")*+"[^{self.separator}\r\n]*|[^{self.separator}\r\n]*)({self.separator}|\r\n|\r|\n|\Z)',
            text,
        ):
            self._raw[-1].append(cell)
            if end != self.separator:
                self._ends.append(end)
                self._raw.append([])
        self._raw.pop()
        width = len(self._raw[0])
        unquoted = [
            [cell[1:-1].replace('""', '"') if cell.startswith('"') else cell for cell in row]
            for row in self._raw
        ]
        self.rows = [row + [""] * (width - len(row)) for row in unquoted]

    def set(self, row: int, column: int, text: str) -> None:
        raw = self._raw[row]
        raw += [""] * (column + 1 - len(raw))
        quoted = raw[column].startswith('"') or any(mark in text for mark in (self.separator, '"', "\n"))
        self.rows[row][column], raw[column] = text, '"{}"'.format(text.replace('"', '""')) if quoted else text

    def as_bytes(self) -> bytes:
        text = "".join(self.separator.join(row) + end for row, end in zip(self._raw, self._ends, strict=True))
        return (self._mark + text).encode(self._encoding)
