"""A table whose rows belong to several sensors or devices becomes one table for each."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from walkedu.datasets.phone.apps import kind_by_name
from walkedu.datasets.phone.headings import Heading, triples
from walkedu.datasets.phone.layouts import LABEL, SETTINGS
from walkedu.datasets.phone.tables import Table, as_floats
from walkedu.validation import Array, Indices

_MOST_LABELS = 32  # a column with more different values names no sensors or devices
_ENOUGH_ROWS = 5000  # to tell whether rows take turns
_SURELY_A_DEVICE = re.compile(
    r"^(device(id|name|address)?|mac|imu(id)?|subject(id)?|participant(id)?|user(id)?)$|^device.*名称"
)
_SHORT_NAMES = {"a": "acc", "g": "gyr", "m": "mag"}
_ANDROID_TYPES = {"1": "acc", "2": "mag", "4": "gyr", "9": "gravity", "10": "linear", "11": "orientation"}


def _jumps(rows: Array) -> Array:
    """How much each row differs from the one above it."""
    return np.abs(np.diff(rows, axis=0)).sum(axis=1)


def _are_interleaved(values: Array, codes: Indices) -> bool:
    """Whether a row is much more like the last one of its own label than like the row above it."""
    known = np.isfinite(values).all(axis=1)
    codes = codes[: len(values)][known]
    values = values[known]
    switches = np.diff(codes) != 0
    if np.sum(switches) < 10:
        return False
    across_labels = _jumps(values)[switches]
    within_labels = _jumps(values[np.argsort(codes, kind="stable")])
    return bool(np.quantile(across_labels, 0.25) > 3 * np.median(within_labels) > 0)


def _labels(column: pd.Series) -> tuple[Indices, list[str]] | None:
    """Each row's code (-1 if it is empty), and the label of each code. None if there are too many."""
    codes, values = pd.factorize(column)
    if len(values) > _MOST_LABELS:
        return None
    labels = [str(value).strip().removesuffix(".0")[:60] for value in values]
    tidy = [label.lower().rstrip(".") for label in labels]
    if len(set(tidy)) == len(tidy):
        return codes, labels
    # One name is spelled in two ways.
    new_codes, merged_labels = pd.factorize(pd.Index(tidy))
    return np.where(codes < 0, -1, new_codes[codes]), list(merged_labels)


def _sensor_names(heading: Heading, labels: list[str]) -> list[str] | None:
    """The sensor that each label stands for, or None if they are not sensors."""
    if any(kind_by_name(label) is not None for label in labels):
        return labels
    meanings = _ANDROID_TYPES if heading.key.endswith("type") and "1" in labels else _SHORT_NAMES
    lower_labels = [label.lower() for label in labels]
    if len(set(meanings) & set(lower_labels)) < 2:  # a single one may be chance
        return None
    return [meanings.get(label, "other") for label in lower_labels]


def _part(table: Table, rows: NDArray[np.bool_], without: Heading | None) -> Table:
    """Some rows of ``table``, without the column that told them apart."""
    columns = {heading: column[rows] for heading, column in table.columns.items() if heading != without}
    return replace(table, columns=columns)


def _split_by_sensor(table: Table, heading: Heading, codes: Indices, names: list[str]) -> Iterator[Table]:
    for code, name in enumerate(names):
        suffix = " (other)" if kind_by_name(name) is None else ""
        part_name = f"{table.name}/{name.replace('/', ' ')}{suffix}"
        yield from split_rows(replace(_part(table, codes == code, heading), name=part_name))


def _split_by_device(table: Table, heading: Heading, codes: Indices, labels: list[str]) -> Iterator[Table]:
    for code, label in enumerate(labels):
        yield from split_rows(replace(_part(table, codes == code, heading), device=label))


def _split_by_column(table: Table, heading: Heading, values: Array) -> Iterator[Table] | None:
    """The parts of ``table`` if this column names sensors or devices, and else None."""
    found = _labels(table.columns[heading])
    if found is None:
        return None
    codes, labels = found
    switches_often = len(codes) > 1 and np.mean(np.diff(codes) != 0) > 0.05
    is_headed_as_label = LABEL.search(heading.key)

    if switches_often or is_headed_as_label:
        names = _sensor_names(heading, labels)
        if names:
            return _split_by_sensor(table, heading, codes, names)

    rows_per_label = np.bincount(codes + 1)[1:]  # without the empty cells
    if table.device or np.sum(rows_per_label > 3) < 2:
        return None
    names_devices = _SURELY_A_DEVICE.search(heading.key) or (switches_often and is_headed_as_label)
    if names_devices or _are_interleaved(values, codes):
        return _split_by_device(table, heading, codes, labels)
    return None


def split_rows(table: Table) -> Iterator[Table]:
    """One table for each sensor or device whose rows are in ``table``. Usually that is the table itself."""
    axes: list[Heading] = []
    for three in triples(table.columns).values():
        axes += three
    if not axes:
        yield table
        return
    values = np.column_stack([as_floats(table.columns[heading].head(_ENOUGH_ROWS)) for heading in axes[:3]])

    for heading in table.columns:
        if heading in axes or heading.is_time or heading.is_pressure or heading.key in SETTINGS:
            continue
        parts = _split_by_column(table, heading, values)
        if parts is not None:
            yield from parts
            return

    # No column tells them apart, but two devices may still take turns.
    turns = np.arange(len(table.columns[axes[0]])) % 2
    if table.device or not _are_interleaved(values, turns):
        yield table
    else:
        yield replace(_part(table, turns == 0, None), device="odd rows")
        yield replace(_part(table, turns == 1, None), device="even rows")
