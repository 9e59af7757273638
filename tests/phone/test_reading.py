import json
import os
import pickle
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import phone_exports
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from phone_exports import Dialect, as_file, xyz

from walkedu import DataError, InputError, signals
from walkedu.datasets import load_class, read_phone, sample_export, simulate
from walkedu.datasets.phone import files
from walkedu.pedometer import count_steps

WALK = simulate([("still", 1), ("walk", 5)], 50, placement="pocket")
LONG = simulate([("walk", 40)], 100)
SAMPLES = Path(os.environ.get("WALKEDU_PHONE_SAMPLES", "unset"))
CASES = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8")) if SAMPLES.is_dir() else {}

dialects = st.builds(
    Dialect,
    separator=st.sampled_from([",", ";", "\t"]),
    decimal=st.sampled_from([".", ","]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.booleans(),
    empty_rows=st.booleans(),
)


@pytest.mark.parametrize("write", phone_exports.WRITERS, ids=lambda write: write.__name__)
@settings(max_examples=12)
@given(dialect=dialects)
def test_a_walk_comes_back_from_every_app_in_every_dialect(write, dialect):
    with tempfile.TemporaryDirectory() as folder:
        found = read_phone(write(WALK, Path(folder), dialect))
    app, sensors = phone_exports.WRITERS[write]
    assert found.source == app
    assert found.rate_hz == 50
    assert found.sensors == ("acc", *sensors.split())
    assert found.warnings == ()
    for sensor in found.sensors:
        assert np.allclose(getattr(found, sensor)[:299], getattr(WALK, sensor)[:299], atol=5e-3)
    assert b"SECRET" not in pickle.dumps(found) and b"48.123" not in pickle.dumps(found)


@pytest.mark.parametrize(
    "case", CASES or [pytest.param(None, marks=pytest.mark.skip("needs WALKEDU_PHONE_SAMPLES"))]
)
def test_real_exports(case):
    expected = CASES[case]
    if "refusal" in expected:
        cause = {"sampled": "2 Hz, too slow", "no": "no time column.*--rate", "MAT": "export CSV"}[
            expected["refusal"].split()[0]
        ]
        with pytest.raises(DataError, match=cause):
            read_phone(SAMPLES / expected["open"])
        return
    found = read_phone(SAMPLES / expected["open"])
    assert found.duration_s == pytest.approx(expected["duration_s"], abs=0.1)
    assert found.has_gravity == expected["has_gravity"]
    if stated := expected.get("steps_stated_by_recorder"):
        assert count_steps(found).steps == pytest.approx(stated, rel=0.1, abs=3)


KINDS = json.loads((SAMPLES / "cases" / "cases.json").read_text(encoding="utf-8")) if SAMPLES.is_dir() else []


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, id=case["path"]) for case in KINDS]
    or [pytest.param(None, marks=pytest.mark.skip("needs WALKEDU_PHONE_SAMPLES"))],
)
def test_sample_files_of_each_kind(case):
    found = read_phone(SAMPLES / "cases" / case["path"])
    expected = case["expected"]
    assert found.duration_s == pytest.approx(expected["duration_s"], abs=0.5)
    assert found.rate_hz == expected["rate_hz"]
    assert found.has_gravity == expected["has_gravity"]
    assert set(found.sensors) >= set(expected.get("sensors", []))
    assert count_steps(found).steps == pytest.approx(expected["steps"], abs=3)


def table(path, time, acc=LONG.acc, name="walk.csv"):
    return as_file(path, Dialect().encode({"time": time} | xyz("{a}", acc[: len(time)])), name)


def test_80_hz_in_whole_milliseconds_is_80_hz(tmp_path):
    assert read_phone(table(tmp_path, np.floor(np.arange(800) * 12.5) / 1000)).rate_hz == 80


def test_a_gap_is_reported_and_holds_no_steps(tmp_path):
    found = read_phone(table(tmp_path, LONG.time_s + 4 * (LONG.time_s >= 20)))
    steps_s = count_steps(found).steps_s
    assert "4.0 s, from 20.0 s" in found.warnings[0]
    assert len(steps_s) > 65
    assert not ((steps_s > 20.3) & (steps_s < 23.7)).any()
    assert count_steps(found).walking_s < 41.5


def test_sensors_of_unequal_length_are_aligned_by_time(tmp_path):
    table(tmp_path, LONG.time_s[:1000], name="Accelerometer.csv")
    table(tmp_path, LONG.time_s[3:1000], LONG.gyr[3:], "Gyroscope.csv")
    assert np.allclose(read_phone(tmp_path).gyr[3:], LONG.gyr[3:1000], atol=1e-5)


def test_zero_samples_and_a_wild_stamp_are_dropped(tmp_path):
    time = LONG.time_s
    time[700] = 1e12
    acc = LONG.acc.copy()
    acc[[0, 900]] = 0
    found = read_phone(table(tmp_path, time, acc))
    assert np.allclose(found.acc, LONG.acc[1:], atol=0.5) and "wild" in found.warnings[0]


def test_stale_rows_do_not_count_as_samples(tmp_path):
    found = read_phone(table(tmp_path, np.arange(900) / 150, np.repeat(WALK.acc, 3, axis=0)))
    assert found.rate_hz == 50 and np.allclose(found.acc[:290], WALK.acc[:290], atol=1e-4)


def test_without_gravity_steps_are_counted_and_attitude_says_why_not():
    found = read_phone(sample_export("physics_toolbox_no_gravity"))
    assert not found.has_gravity and count_steps(found).steps > 30
    with pytest.raises(InputError, match="lack gravity"):
        signals.madgwick(found.acc, 0 * found.acc, 50)


@pytest.mark.parametrize(
    ("time", "message"),
    [
        ([0, 0.01, 0.02, 0, 0.01], "restarts after sample 3"),
        (np.r_[0:20:0.01, 5:25:0.01], "restarts"),
        ([f"{1000 + t:.2E}" for t in LONG.time_s], "rounded"),
        ([f"{1.7e12 + 1000 * t:.5E}" for t in LONG.time_s], "rounded"),
        (np.arange(500), "row numbers"),
        (np.r_[0:5:0.01, 1e6 : 1e6 + 5 : 0.01], "over the limit of 72"),
        (np.r_[0:5:0.01, 2e5 : 2e5 + 5 : 0.01], "hours of gaps"),
        (np.arange(100) * 0.5, "too slow"),
        ([0, 0.01], "only 2 row"),
    ],
)
def test_bad_clocks_are_explained(tmp_path, time, message):
    with pytest.raises(DataError, match=message):
        read_phone(table(tmp_path, time))


def test_a_rate_stands_in_for_missing_times(tmp_path):
    found = read_phone(as_file(tmp_path, Dialect().encode(xyz("{a}", WALK.acc))), rate_hz=50)
    assert np.allclose(found.acc, WALK.acc, atol=1e-5) and "evenly spaced" in found.warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "no acceleration"),
        ("a.csv", b"time,x,y,z\n", "no acceleration"),
        ("a.jpg", bytes(range(256)) * 9, "no acceleration"),
        ("a.csv", b"time,x,y,z\n" + b"0,01,0,5,0,2,9,8\n" * 9, "semicolons"),
        ("a.csv", b"time,x,x,y,z\n1,2,3,4,5\n", "two columns"),
        (
            "a.csv",
            b"time,x (ell),y (ell),z (ell)\n"
            + b"".join(b"0.0%d,%d,0,0\n" % (t, 3 * (-1) ** t) for t in range(9)),
            "unknown unit",
        ),
        ("a.zip", b"PK\3\4 cut short", "damaged"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0 cut short", "spreadsheet"),
        ("a.json", b'[{"sensor": ', "valid JSON"),
    ],
)
def test_bad_files_are_explained(tmp_path, name, content, message):
    with pytest.raises(DataError, match=message):
        read_phone(as_file(tmp_path, content, name))


def test_two_recordings_in_one_folder_are_not_mixed(tmp_path):
    for name in ("monday.csv", "tuesday.csv"):
        table(tmp_path, LONG.time_s, name=name)
    with pytest.raises(DataError, match="one export at a time"):
        read_phone(tmp_path)


def test_sizes_past_the_limits_are_refused_unread(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.csv", b"0" * 101 * 10**6)
    monkeypatch.setattr(files, "MAX_PACKING_RATIO", 100)
    for limit, message in [
        (None, "times its size"),
        ("MAX_UNPACKED_BYTES", "unpacked"),
        ("MAX_FILE_BYTES", r"a\.zip holds"),
    ]:
        if limit:
            monkeypatch.setattr(files, limit, 1000)
        with pytest.raises(DataError, match=message):
            read_phone(tmp_path / "a.zip")


def test_a_class_folder_gives_labelled_people_and_lists_every_fault(tmp_path):
    for person, label in [("Zoë", "Walk"), ("p2", "upstairs")]:
        (tmp_path / person / label).mkdir(parents=True)
        table(tmp_path / person / label, LONG.time_s)
        (tmp_path / person / label / ".DS_Store").touch()
    found = load_class(tmp_path, 50)
    assert {(r.walker, r.labels[0], round(r.duration_s), r.rate_hz) for r in found} == {
        ("Zoë", "walk", 34, 50),
        ("p2", "upstairs", 34, 50),
    }
    (tmp_path / "p2" / "stray.csv").touch()
    (tmp_path / "p2" / "upstairs" / "empty.csv").touch()
    with pytest.raises(DataError, match=r"(?s)2 export.*p2/stray.csv.*p2/upstairs/empty.csv"):
        load_class(tmp_path, 50)
