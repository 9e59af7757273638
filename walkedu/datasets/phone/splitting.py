"""A table whose rows belong to several sensors or devices becomes one table for each."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from walkedu.datasets.phone.apps import kind_by_name
from walkedu.datasets.phone.headings import Heading, triples
from walkedu.datasets.phone.layouts import LABEL, SETTINGS
from walkedu.datasets.phone.tables import Table, as_floats
from walkedu.validation import Array, Indices

_MOST_LABELS, _ENOUGH_ROWS = 32, 5000
_SURELY_A_DEVICE = re.compile(
    r"^(device(id|name|address)?|mac|imu(id)?|subject(id)?|participant(id)?|user(id)?)$|^device.*名称"
)
_SHORT_NAMES = {"a": "acc", "g": "gyr", "m": "mag"}
_ANDROID_TYPES = {"1": "acc", "2": "mag", "4": "gyr", "9": "gravity", "10": "linear", "11": "orientation"}


def _are_interleaved(values: Array, codes: Indices) -> bool:
    """Whether a row is much more like the last one of its own label than like the row above it."""
    known = np.isfinite(values).all(axis=1)
    values, codes = values[known], codes[: len(values)][known]
    if np.sum(switches := np.diff(codes) != 0) < 10:
        return False
    across, within = (
        np.abs(np.diff(rows, axis=0)).sum(axis=1)
        for rows in (values, values[np.argsort(codes, kind="stable")])
    )
    return bool(np.quantile(across[switches], 0.25) > 3 * np.median(within) > 0)


def _sensor_names(heading: Heading, labels: list[str]) -> list[str] | None:
    if any(kind_by_name(label) is not None for label in labels):
        return labels
    short = _ANDROID_TYPES if heading.key.endswith("type") and "1" in labels else _SHORT_NAMES
    return (
        [short.get(label.lower(), "other") for label in labels]
        if len(set(short) & set(map(str.lower, labels))) > 1
        else None
    )


def split_rows(table: Table) -> Iterator[Table]:
    if not (groups := triples(table.columns)):
        yield table
        return
    axes = [heading for three in groups.values() for heading in three]
    values = np.column_stack([as_floats(table.columns[heading].head(_ENOUGH_ROWS)) for heading in axes[:3]])

    def part(rows: Array, without: Heading | None, **changes: str) -> Table:
        return replace(
            table, columns={h: column[rows] for h, column in table.columns.items() if h != without}, **changes
        )

    for heading, column in table.columns.items():
        if heading in axes or heading.is_time or heading.is_pressure or heading.key in SETTINGS:
            continue
        codes, found = pd.factorize(column)
        labels = [str(label).strip().removesuffix(".0")[:60] for label in found[: _MOST_LABELS + 1]]
        if len(labels) > _MOST_LABELS:
            continue
        if len(tidy := [label.lower().rstrip(".") for label in labels]) > len(
            set(tidy)
        ):  # one name, spelled twice
            merged, names_found = pd.factorize(pd.Index(tidy))
            codes, labels = np.where(codes < 0, -1, merged[codes]), list(names_found)
        switching = np.mean(np.diff(codes) != 0) > 0.05 if len(codes) > 1 else False
        if (switching or LABEL.search(heading.key)) and (names := _sensor_names(heading, labels)):
            for code, name in enumerate(names):
                name = name.replace("/", " ") + " (other)" * (kind_by_name(name) is None)
                yield from split_rows(part(codes == code, heading, name=f"{table.name}/{name}"))
            return
        named = _SURELY_A_DEVICE.search(heading.key) or (switching and LABEL.search(heading.key))
        if (
            np.sum(np.bincount(codes + 1)[1:] > 3) > 1
            and not table.device
            and (named or _are_interleaved(values, codes))
        ):
            for code, label in enumerate(labels):
                yield from split_rows(part(codes == code, heading, device=label))
            return
    turns = np.arange(len(table.columns[axes[0]])) % 2
    if table.device or not _are_interleaved(values, turns):
        yield table
    else:
        yield from (
            part(turns == turn, None, device=name) for turn, name in enumerate(("odd rows", "even rows"))
        )
