"""Seeded properties of the reader, and a bounded fuzz: any input gives a recording or our own error."""

import contextlib
import json
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from phone_exports import as_file, xyz

from walkedu import WalkeduError
from walkedu.datasets import read_phone, simulate
from walkedu.signals import GRAVITY

WALKS = [
    simulate([("still", 1), ("walk", 7)], rate_hz, placement=place)
    for rate_hz, place in [(25, "wrist"), (50, "pocket"), (100, "waist")]
]
ACC_UNITS = {
    "m/s^2": 1,
    "m/s²": 1,
    "g": GRAVITY,
    "G": GRAVITY,
    "mg": GRAVITY / 1000,
    "milli-g": GRAVITY / 1000,
}
GYR_UNITS = {
    "rad/s": 1,
    "rad/sec": 1,
    "deg/s": np.pi / 180,
    "dps": np.pi / 180,
    "°/s": np.pi / 180,
    "d/s": np.pi / 180,
}
TIME_UNITS = {"s": 1, "seconds": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "days": 86_400}
NAMES = [
    "walk.csv",
    "bangle_walk.csv",
    "gyro test.csv",
    "Magnus.txt",
    "watch.csv",
    "gravity.csv",
    "gps_walk.csv",
    "position 2.tsv",
    "linear.csv",
    "a.json",
    "b.zip",
    "data",
]
PREAMBLES = [
    "",
    "# made by a logger\n\n",
    "Axes: x, y, z\nRate; high\n",
    "Serial 12 34\nx y z\n-----\n" * 9,
    "[Header]\nname=me\n[Data]\n",
]


def read(content, name="walk.csv", in_folder=False, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = as_file(Path(folder), content, name)
        return read_phone(folder if in_folder else path, **options)


@settings(max_examples=150)
@given(
    walk=st.sampled_from(WALKS),
    units=st.tuples(*(st.sampled_from(list(names)) for names in (TIME_UNITS, ACC_UNITS, GYR_UNITS))),
    styles=st.tuples(*[st.sampled_from(["", " ({})", "[{}]", "_{}", " in {}"])] * 3),
    start_s=st.sampled_from([0, 86.4, 1_709_287_200]),
    stems=st.sampled_from(
        [
            ("acc_{a}", "gyr_{a}"),
            ("a{a}", "g{a}"),
            ("{A} acceleration", "{A} gyroscope"),
            ("Accel-{A}", "Gyro-{A}"),
        ]
    ),
    order=st.permutations(range(7)),
    preamble=st.sampled_from(PREAMBLES),
    separator=st.sampled_from(",;\t"),
    name=st.sampled_from(NAMES),
)
def test_units_clocks_preambles_order_and_names_change_nothing(
    walk, units, styles, start_s, stems, order, preamble, separator, name
):
    time_unit, acc_unit, gyr_unit = units
    time_style, acc_style, gyr_style = styles
    acc_stem, gyr_stem = stems
    columns = {"time" + time_style.format(time_unit): (start_s + walk.time_s) / TIME_UNITS[time_unit]}
    columns |= xyz(acc_stem + acc_style.format(acc_unit), walk.acc / ACC_UNITS[acc_unit])
    columns |= xyz(gyr_stem + gyr_style.format(gyr_unit), walk.gyr / GYR_UNITS[gyr_unit])
    text = preamble + pd.DataFrame(columns).iloc[:, order].to_csv(index=False, sep=separator)
    found = read(text.encode(), name)
    rows = len(walk) - 1
    assert found.rate_hz == walk.rate_hz and len(found) >= rows
    assert np.allclose(found.acc[:rows], walk.acc[:rows], atol=0.01)
    assert np.allclose(found.gyr[:rows], walk.gyr[:rows], atol=0.01)


@pytest.mark.parametrize("in_folder", [False, True])
@pytest.mark.parametrize("name", NAMES[:9])
def test_a_name_does_not_change_what_bare_columns_hold(name, in_folder):
    walk = WALKS[1]
    content = (
        pd.DataFrame({"time": walk.time_s} | xyz("{a}", walk.acc / GRAVITY)).to_csv(index=False).encode()
    )
    assert np.allclose(read(content, name, in_folder).acc, walk.acc, atol=1e-4)


def survives(content, **options):
    """Only our own errors may escape, and a recording that is returned is finite and of a believable rate."""
    with contextlib.suppress(WalkeduError):
        found = read(content, **options)
        assert 10 <= found.rate_hz <= 500 and np.isfinite(found.acc).all() and len(found) < 10**6


HEADINGS = [
    "time",
    "Time (s)",
    "t [ms]",
    "x",
    "y",
    "z",
    "ax",
    "ay",
    "az",
    "gx",
    "gy",
    "gz",
    "gravX",
    "gravY",
    "gravZ",
    "X (g)",
    "sensor",
    "device",
    "pressure",
    "event",
    "platform",
    "version",
    "",
    '"',
    "(",
    "时间",
]
CELLS = [
    "",
    "0",
    "1",
    "-1",
    "9.81",
    "0,5",
    "1e308",
    "1e-320",
    "NaN",
    "inf",
    "9" * 30,
    "acc",
    "gyro",
    "10:00:00",
    "59:59.9",
    "2024-03-01",
    "9999-12-31 23:59:59",
    "0001-01-01T00:00Z",
    '"',
    "\0",
    "٣",
    "True",
    "-",
    ":",
]
cells = st.sampled_from(CELLS) | st.text(max_size=6)


def damaged(rows, changes):
    rows = [list(row) for row in rows]
    for row, column, cell, span in changes:
        for line in rows[row % len(rows) :][:span]:
            line[column % len(line)] = cell
    return rows


changes = st.lists(
    st.tuples(st.integers(0, 99), st.integers(0, 9), cells, st.sampled_from([1, 1, 5, 99])), max_size=5
)


@settings(max_examples=250)
@given(
    extra=st.lists(st.sampled_from(HEADINGS), max_size=6),
    changes=changes,
    separator=st.sampled_from(",; \t"),
    length=st.sampled_from([1, 4, 6, 60]),
    flags=st.sampled_from(
        [{}, {}, {"rate_hz": 50}, {"columns": "1,2,3,4"}, {"device": "1"}, {"unit": "g,ms"}]
    ),
)
def test_fuzzed_tables(extra, changes, separator, length, flags):
    body = []
    for row, acc in enumerate(WALKS[1].acc[100 : 100 + length]):
        numbers = [f"{value:.3f}" for value in np.resize(acc, 3 + len(extra))]
        body.append([f"{row / 50}", *numbers])
    rows = damaged([["time", "x", "y", "z", *extra], *body], changes)
    survives("\n".join(map(separator.join, rows)).encode("utf-8", "replace"), **flags)


@settings(max_examples=250)
@given(
    pattern=st.sampled_from(
        [
            "{s}",
            "{ms}",
            "{s:.0f}",
            "{s:.1f}",
            "59:{s:06.3f}",
            "23:59:{s:06.3f}",
            "2024-03-01T10:00:{s:06.3f}+01:00 [X]",
            "1/2/24 1:2:{s:.3f} PM",
        ]
    ),
    step_s=st.sampled_from([0, 1e-9, 1e-4, 0.02, 0.5, -0.02]),
    changes=changes,
)
def test_fuzzed_clocks(pattern, step_s, changes):
    times = damaged([[pattern.format(s=row * step_s, ms=1000 * row * step_s)] for row in range(100)], changes)
    rows = [f"{time};{x};{y};{z}" for (time,), (x, y, z) in zip(times, WALKS[1].acc[100:], strict=False)]
    survives("\n".join(["time;x;y;z", *rows]).encode("utf-8", "replace"))


values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | cells,
    lambda inner: st.lists(inner, max_size=5) | st.dictionaries(st.sampled_from(HEADINGS), inner, max_size=6),
    max_leaves=20,
)


@settings(max_examples=100)
@given(
    content=st.binary(max_size=200),
    mark=st.sampled_from([b"", b"PK\3\4", b"\x1f\x8b", b"\xff\xfe", b"SQLite format 3\0", b"[{"]),
    value=values,
    odd=values,
)
def test_fuzzed_containers(content, mark, value, odd):
    survives(mark + content)
    survives(json.dumps(value).encode())
    survives(
        json.dumps(
            [{"time": row / 50, "x": odd if row == 3 else row % 3, "y": 0, "z": 9.8} for row in range(20)]
        ).encode()
    )
