"""What watches, loggers and spreadsheets write, and what the reader must make of each kind."""

import gzip
import io
import json
import pickle
import sqlite3
import tarfile
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from phone_exports import Dialect, as_file, as_zip, gravity, sensor_logger_tables, xyz

from walkedu import DataError, InputError
from walkedu.apps.cli import main
from walkedu.datasets import Walker, read_phone, simulate
from walkedu.datasets.phone import files
from walkedu.pedometer import count_steps
from walkedu.signals import GRAVITY

WALK = simulate([("still", 2), ("walk", 12)], 50, placement="pocket")
OTHER = simulate([("walk", 14)], 50, placement="wrist", walker=Walker.random(3))
T = WALK.time_s
G = WALK.acc / GRAVITY
DEG = np.degrees(WALK.gyr)
LINEAR = WALK.acc - gravity(WALK)
NS = 1_700_000_000 * 10**9 + np.round(T * 1e9).astype(np.int64)
MOMENTS = pd.Timestamp("2024-03-01 12:59:55") + pd.to_timedelta(T, "s").round("ms")


def csv(columns, above="", separator=",", header=True):
    return (above + pd.DataFrame(columns).to_csv(index=False, sep=separator, header=header)).encode()


def stamps(pattern):
    return MOMENTS.strftime(pattern).str.replace(r"(\d{3})\d{3}", r"\1", regex=True)


def assert_is(found, sensors="acc", walk=WALK, atol=0.03):
    assert (found.rate_hz, found.sensors) == (50, tuple(sensors.split())) and abs(len(found) - len(walk)) <= 1
    for sensor in found.sensors:
        assert np.allclose(getattr(found, sensor)[2:690], getattr(walk, sensor)[2:690], atol=atol), sensor


def interleaved(*tables):
    return pd.concat(map(pd.DataFrame, tables)).sort_index(kind="stable")


def core_motion(walk):
    pull = gravity(walk)
    return (
        xyz("rotationRate{A}", walk.gyr)
        | xyz("gravity{A}", -pull / GRAVITY)
        | xyz("acceleration{A}", (pull - walk.acc) / GRAVITY)
    )


ACTIGRAPH = "--- Data File Created By ActiGraph GT3X+ ActiLife v6 date format M/d/yyyy at 50 Hz Filter Normal ---\nStart Time 12:59:55\nCurrent Battery Voltage: 4.00  Mode = 12\n-----\n"
HYPERIMU = "@ HyperIMU\n@ Date:Thu May 21 15:07:17 GMT+02:00 2020, Sampling Rate:20ms\n\n"
ISO = stamps("%Y-%m-%d %H:%M:%S.%f")
ROTATION_VECTOR = xyz("MPL_Rotation_Vector.{a}", WALK.true_orientation[:, 1:])
# Each layout's content, and the sensors and the app that it must give.
LAYOUTS = {
    "ActiGraph": (
        csv({"Timestamp": stamps("%m/%d/%Y %H:%M:%S.%f")} | xyz("Accelerometer {A}", G), ACTIGRAPH),
        "acc",
        "ActiGraph",
    ),
    "ActiGraph without times": (csv(xyz("Accelerometer {A}", G), ACTIGRAPH), "acc", "ActiGraph"),
    "ActiGraph without a header": (csv(xyz("{a}", G), ACTIGRAPH, header=False), "acc", "ActiGraph"),
    "Axivity": (
        csv({"Time": ISO} | xyz(" Accel-{A} (g)", G) | xyz(" Gyro-{A} (d/s)", DEG)),
        "acc gyr",
        "plain table",
    ),
    "Axivity without a header": (
        csv({"": ISO} | xyz("a{a}", G) | xyz("g{a}", DEG), header=False),
        "acc gyr",
        "plain table",
    ),
    "HyperIMU": (
        csv(
            ROTATION_VECTOR | xyz("lsm6_gyroscope.{a}", WALK.gyr) | xyz("bmi_accelerometer.{a}", WALK.acc),
            HYPERIMU,
        ),
        "acc gyr",
        "HyperIMU",
    ),
    "WitMotion": (
        csv(
            {"time": ISO, "DeviceName": "WT1", "ChipTime()": "null"}
            | xyz("Acc{A}(g)", G)
            | xyz("As{A}(°/s)", DEG)
            | xyz("Angle{A}(°)", DEG)
            | xyz("H{A}(uT)", WALK.mag),
            separator="\t",
        ),
        "acc gyr mag",
        "WitMotion",
    ),
    "WitMotion in Chinese": (
        csv(
            {"时间": ISO, "设备名称": "WT1"}
            | xyz("加速度{A}(g)", G)
            | xyz("角速度{A}(°/s)", DEG)
            | xyz("角度{A}(°)", DEG),
            separator="\t",
        )
        .decode()
        .encode("gb18030"),
        "acc gyr",
        "WitMotion",
    ),
    "MakeCode": (
        b"sep=\t\ntime (source1)\tx\ttime (source1)\ty\ttime (source1)\tz\n"
        + csv(
            np.column_stack([T, 1000 * G[:, 0], T, 1000 * G[:, 1], T, 1000 * G[:, 2]]),
            separator="\t",
            header=False,
        ),
        "acc",
        "MakeCode",
    ),
    "a watch in Sensor Logger": (
        csv({"time": NS, "seconds_elapsed": T} | core_motion(WALK)),
        "acc gyr",
        "Sensor Logger",
    ),
    "Core Motion": (
        csv({"timestamp": T} | xyz("acc{A}", -LINEAR / GRAVITY) | xyz("grav{A}", -gravity(WALK) / GRAVITY)),
        "acc",
        "plain table",
    ),
    "yaw, pitch and roll": (
        csv(
            {"Time since start in ms": 1000 * T}
            | xyz("ACCELEROMETER {A} (m/s²)", WALK.acc)
            | dict(
                zip(
                    [f"GYROSCOPE {name} (rad/s)" for name in ("Yaw", "Pitch", "Roll")],
                    WALK.gyr.T,
                    strict=True,
                )
            )
        ),
        "acc gyr",
        "AndroSensor",
    ),
    "a row for each sensor": (
        csv(
            interleaved(
                *(
                    {"time": T, "sensor": name} | xyz("{a}", values)
                    for name, values in [
                        ("gyroscope", WALK.gyr),
                        ("TYPE_ACCELEROMETER", WALK.acc),
                        ("light", G),
                    ]
                )
            )
        ),
        "acc gyr",
        "plain table",
    ),
    "Android's sensor numbers": (
        csv(
            interleaved(
                *(
                    {"ts": NS, "type": number} | {f"value{n}": v[:, n] for n in range(3)}
                    for number, v in [(4, WALK.gyr), (1, WALK.acc)]
                )
            )
        ),
        "acc gyr",
        "plain table",
    ),
    "a row of units": (
        b"t,ax,ay,az\n[ms],[g],[g],[g]\n" + csv(np.column_stack([1000 * T, G]), header=False),
        "acc",
        "plain table",
    ),
    "a chip's counts": (csv({"millis": 1000 * T} | xyz("A{a}", np.round(4096 * G))), "acc", "plain table"),
    "a clock under any name": (csv({"Aeg": T} | xyz("acc_{a}_raw", WALK.acc)), "acc", "plain table"),
    "a preamble with axes": (
        csv({"t": T} | xyz("{a}", G), "Range x,Range y,Range z\n8,8,8\n" + "Note:,none\n" * 90),
        "acc",
        "plain table",
    ),
    "JSON lines": (
        "\n".join(
            json.dumps({"time": t, "acc": list(acc)}) for t, acc in zip(T, WALK.acc, strict=True)
        ).encode(),
        "acc",
        "plain table",
    ),
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout, pack):
    content, sensors, app = LAYOUTS[layout]
    found = read_phone(as_file(tmp_path, pack(content)))
    assert_is(found, sensors)
    assert found.source == app


def test_makecodes_axes_are_aligned_by_their_own_clocks(tmp_path):
    late = np.roll(np.column_stack([T, 1000 * G[:, 1]]), -5, axis=0)
    late[-5:] = np.nan
    rows = np.column_stack([T, 1000 * G[:, 0], late, T, 1000 * G[:, 2]])
    content = b"time (source1),x,time (source1),y,time (source1),z\n" + csv(rows, header=False)
    assert_is(read_phone(as_file(tmp_path, content)), atol=0.3)


def test_polars_g_is_gauss_for_the_magnetometer(tmp_path):
    sensors = {"ACC": ("mg", 1000 * G), "GYRO": ("dps", DEG), "MAGN": ("G", WALK.mag / 100)}
    time = {"Phone timestamp": ISO, "sensor timestamp [ns]": NS}
    export = {
        f"Polar_{name}.txt": csv(time | xyz(f"{{A}} [{unit}]", values), separator=";")
        for name, (unit, values) in sensors.items()
    }
    assert_is(read_phone(as_zip(tmp_path, export)), "acc gyr mag")


def test_an_sqlite_export(tmp_path):
    with closing(sqlite3.connect(tmp_path / "walk.sqlite")) as database:
        for name, table in sensor_logger_tables(WALK, False).items():
            pd.DataFrame(table).to_sql(name, database, index=False)
    found = read_phone(tmp_path / "walk.sqlite")
    assert_is(found, "acc gyr pressure")
    assert b"SECRET" not in pickle.dumps(found)


def test_a_watch_beside_the_phone_is_named_and_can_be_chosen(tmp_path):
    tables = sensor_logger_tables(WALK, False) | {
        "WristMotion": {"time": NS, "seconds_elapsed": T} | core_motion(OTHER),
        "Pedometer": {"time": NS, "steps": 0},
    }
    export = as_zip(
        tmp_path, {f"{name}.csv": csv(table) for name, table in tables.items()} | {"Microphone.m4a": b"1"}
    )
    phone = read_phone(export)
    assert_is(phone, "acc gyr pressure")
    assert "watch" in phone.warnings[0] and "--device" in phone.warnings[0]
    assert all(name in phone.notes[-1] for name in ("Location.csv", "Pedometer.csv", "Microphone.m4a"))
    assert_is(read_phone(export, device="watch"), "acc gyr", OTHER)
    with pytest.raises(DataError, match="'phone', 'watch'"):
        read_phone(export, device="shoe")


def two_devices(column, first, second, gap_s=0.0):
    return [
        {"time": T + gap_s * late} | ({column: name} if column else {}) | xyz("{a}", walk.acc)
        for late, (name, walk) in enumerate([(first, WALK), (second, OTHER)])
    ]


@pytest.mark.parametrize(
    ("table", "device"),
    [
        (interleaved(*two_devices("DeviceName", "WT1(SECRET)", "WT2(SECRET)")), "wt2"),
        (pd.concat(map(pd.DataFrame, two_devices("device_id", 7, 8))), "8"),
        (interleaved(*two_devices("Fuss", "L", "R", 0.01)), "R"),
        (interleaved(*two_devices("", "", "", 0.01)), "even"),
        ({"time": T} | xyz("thigh_acc_{a}", WALK.acc) | xyz("wrist_acc_{a}", OTHER.acc), "wrist"),
    ],
    ids=["named", "in blocks", "under any heading", "unmarked", "side by side"],
)
def test_two_devices_never_become_one_signal(tmp_path, table, device):
    path = as_file(tmp_path, csv(table))
    with pytest.raises(DataError, match=rf"(?i)several devices.*{device}.*--device"):
        read_phone(path)
    found = read_phone(path, device=device)
    assert_is(found, walk=OTHER)
    assert "Left out 1 other device(s)." in found.notes and b"SECRET" not in pickle.dumps(found)


def test_rows_of_other_sensors_are_listed_and_spellings_are_merged(tmp_path):
    names = np.resize(["Accelerometer", "accelerometer "], len(T))
    table = interleaved(
        {"time": T, "sensor": names} | xyz("{a}", G), {"time": T, "sensor": "light"} | xyz("{a}", DEG)
    )
    found = read_phone(as_file(tmp_path, csv(table)))
    assert_is(found)
    assert "light" in found.notes[-1]


def test_a_flickering_label_is_no_device(tmp_path):
    labels = np.random.default_rng(0).choice(["high", "low"], len(T))
    columns = {"time": T, "type": np.where(T < 2, "rest", "walk"), "confidence": labels} | xyz("{a}", G)
    assert_is(read_phone(as_file(tmp_path, csv(columns))))


def test_a_brisk_swing_in_g_without_a_unit_or_a_rest(tmp_path):
    phase = 2 * np.pi * T
    swing = np.column_stack([1.45 + 0.5 * np.cos(2 * phase), 0.9 * np.sin(phase), 0.1 + 0 * T])
    assert np.allclose(
        read_phone(as_file(tmp_path, csv({"time": T} | xyz("{a}", swing)))).acc,
        GRAVITY * swing[:700],
        atol=0.01,
    )


def test_without_gravity_the_unit_is_in_doubt_and_the_flag_settles_it(tmp_path, capsys):
    path = as_file(tmp_path, csv({"time": T} | xyz("{a}", LINEAR / GRAVITY)))
    assert "could be g" in read_phone(path).warnings[0] and "--unit" in read_phone(path).warnings[0]
    assert np.allclose(read_phone(path, unit="g").acc, LINEAR, atol=0.01)
    assert main(["analyze", str(path), "--unit", "g", "--unit", "s", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["steps"] == pytest.approx(len(WALK.true_steps), abs=2)
    for unit, cure in [("furlong", "m/s2"), ("g,mg", "twice")]:
        with pytest.raises(InputError, match=cure):
            read_phone(path, unit=unit)


@pytest.mark.parametrize(
    ("heading", "values"), [("{a} (g)", WALK.acc), ("{a} (m/s^2)", G), ("{a} (m/s^2)", 1000 * G)]
)
def test_gravity_overrules_a_wrong_heading(tmp_path, heading, values):
    found = read_phone(as_file(tmp_path, csv({"time": T} | xyz(heading, values))))
    assert_is(found)
    assert "By its size" in found.warnings[0]


@pytest.mark.parametrize("heading", ["gyro_{a}", "gyro_{a} (rad/s)"])
def test_the_turning_of_gravity_finds_degrees_too_small_to_tell_by_size(tmp_path, heading):
    angle = 0.05 * np.sin(np.pi * T)
    acc = GRAVITY * np.column_stack([0 * T, np.sin(angle), np.cos(angle)])
    gyr = np.outer(0.05 * np.pi * np.cos(np.pi * T), [1, 0, 0])
    for values, is_converted in [(gyr, False), (np.degrees(gyr), True)]:
        found = read_phone(as_file(tmp_path, csv({"time": T} | xyz("acc_{a}", acc) | xyz(heading, values))))
        assert np.allclose(found.gyr, gyr, atol=1e-3) and bool(found.warnings) == is_converted


def test_a_gyroscope_in_counts_is_left_out_and_said_to_be(tmp_path):
    found = read_phone(as_file(tmp_path, csv({"time": T} | xyz("a{a}", G) | xyz("g{a}", 131 * DEG))))
    assert found.gyr is None and "counts" in found.warnings[0]


@pytest.mark.parametrize(
    "time",
    [
        stamps("%M:%S.%f"),
        stamps("%I:%M:%S.%f %p"),
        stamps("%Y-%m-%d %H:%M:%S.%f+0100 [Europe/Paris]"),
        stamps("%Y-%m-%d %H:%M:%S.%f UTC+01:00"),
        stamps("%a %b %d %H:%M:%S.%f CET %Y"),
        stamps("%d.%m.%Y %H:%M:%S,%f"),
        stamps("%Y-%m-%d %H-%M-%S_%f"),
        [f"2024-3-1 {m.hour}:{m.minute}:{m.second}:{m.microsecond // 1000}" for m in MOMENTS],
    ],
    ids=lambda time: time[1],
)
def test_clocks_in_words_across_the_hour(tmp_path, time):
    assert_is(read_phone(as_file(tmp_path, csv({"time": time} | xyz("{a}", G)))))


@pytest.mark.parametrize("tick_s", [0.1, 0.25, 1])
def test_rounded_times_keep_the_rate_and_are_mentioned(tmp_path, tick_s):
    rounded_s = np.floor((T + 0.33) / tick_s) * tick_s
    found = read_phone(as_file(tmp_path, csv({"time (s)": rounded_s} | xyz("{a}", G))))
    assert found.rate_hz == 50
    assert found.duration_s == pytest.approx(14, abs=0.3)
    assert "rounded" in found.warnings[0]


def test_a_clock_with_two_readings_says_so(tmp_path):
    path = as_file(tmp_path, csv({"time": np.arange(700) / 20 / 60 * 1.5} | xyz("{a}", G)))
    assert "could be min (13 Hz)" in read_phone(path).warnings[0]
    assert read_phone(path, unit="min").rate_hz == 13


def test_a_slow_barometer_shares_the_accelerations_time_unit(tmp_path):
    as_file(tmp_path, csv({"time": 1000 * T} | xyz("{a}", G)), "acc.csv")
    as_file(tmp_path, csv({"time": 1000 * T[::50], "pressure": 1000 + T[::50]}), "baro.csv")
    assert np.allclose(read_phone(tmp_path).pressure[:650], 1000 + T[:650])


def test_phyphoxs_pauses_are_listed_with_their_lengths(tmp_path):
    events = {
        "event": ["START", "PAUSE"] * 3,
        "experiment time": [0, 5, 5, 9, 9, 14],
        "system time": 1.7e9 + np.array([0, 5, 125, 129, 50129, 50134]),
    }
    export = {
        "Accelerometer.csv": csv({"Time (s)": T} | xyz("{A} (m/s^2)", WALK.acc)),
        "meta/time.csv": csv(events),
    }
    found = read_phone(as_zip(tmp_path, export))
    assert_is(found)
    assert "paused for 120 s at 5 s, 50000 s at 9 s" in found.warnings[0]


def test_every_gap_is_listed_keeps_its_place_and_holds_no_steps(tmp_path):
    found = read_phone(as_file(tmp_path, csv({"time": T + 3 * (T >= 6) + 120 * (T >= 10)} | xyz("{a}", G))))
    steps_s = count_steps(found).steps_s
    assert "3.0 s, from 6.0 s; 120.0 s, from 13.0 s" in found.warnings[0]
    assert found.duration_s == pytest.approx(137)
    assert len(steps_s) > 12 and not ((steps_s > 13.3) & (steps_s < 132.7)).any()


@pytest.mark.parametrize("columns", ["when,north,east,up,p,q,r", [2, 3, 4, 5, 6, 7, 8]])
def test_columns_name_what_no_heading_does(tmp_path, columns):
    headings = ["north (g)", "east (g)", "up (g)", "p", "q", "r"]
    sensors = dict(zip(headings, np.hstack([G, WALK.gyr]).T, strict=True))
    path = as_file(tmp_path, csv({"row": 0, "when": T} | sensors))
    with pytest.raises(DataError, match=r"Found no acceleration.*'when', 'north \(g\)'.*--columns"):
        read_phone(path)
    assert_is(read_phone(path, columns=columns), "acc gyr")
    with pytest.raises(DataError, match=r"under the columns a, b, c.*'when'"):
        read_phone(path, columns="a,b,c")
    with pytest.raises(InputError, match="x, y and z"):
        read_phone(path, columns="when,north")
    with pytest.raises(InputError, match="x, y and z"):
        read_phone(path, columns="00,1,2")


def test_a_gyroscope_alone_is_not_taken_for_acceleration(tmp_path):
    with pytest.raises(DataError, match=r"No gravity shows in Gyroscope.csv.*--unit"):
        read_phone(as_file(tmp_path, csv({"time": T} | xyz("{a}", WALK.gyr)), "Gyroscope.csv"))


def as_tar():
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("walk.csv"))
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"[" * 200_000 + b"]" * 200_000, "over 20 deep"),
        (b'{"a":' * 60_000, "over 20 deep"),
        (b"(" * 400_000, "no row of headings"),
        (b"time,y,z," + b"acceleration " * 20 + b"x\n1,2,3,4\n", "over 200 characters"),
        (
            b"time;x;y;z\n"
            + b"".join(b"0,%02d;0;0;%s\n" % (t, [b"990", b"1,023"][t // 9 % 2]) for t in range(99)),
            "thousands",
        ),
        (as_tar(), "tar archive. Unpack"),
        (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
        (b"MD\xfc\x03" + bytes(99), "OmGui"),
        (b"SQLite format 3\0" + bytes(99), "SQLite"),
        (gzip.compress(b"time,x,y,z\n" * 999)[:-9], "damaged gzip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(tmp_path, content, cause):
    with pytest.raises(DataError, match=cause):
        read_phone(as_file(tmp_path, content, "export"))


def test_a_gzip_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 5000)
    with pytest.raises(DataError, match="would unpack"):
        read_phone(as_file(tmp_path, gzip.compress(Dialect().encode({"time": np.zeros(9999)}))))
