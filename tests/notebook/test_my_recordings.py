import ast
import json
import re
import shutil
import zipfile
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from project import ROOT

from walkedu import DataError, InputError, datasets
from walkedu.apps.cli import main
from walkedu.notebook import MyRecordings, RecordingPicker, keep_walk, my_walk
from walkedu.notebook._copy import copy_folder
from walkedu.notebook._recordings import panel as panel_module
from walkedu.notebook._recordings import store

SAMPLE = datasets.sample_export()
WALK = datasets.simulate([("walk", 10)], 50)


def upload(button, **files):
    described = [
        {
            "name": name,
            "content": memoryview(content),
            "type": "",
            "size": 1,
            "last_modified": datetime(2026, 1, 1),
        }
        for name, content in files.items()
    ]
    button.set_trait("value", tuple(described))


@pytest.fixture
def panel(screen):
    return MyRecordings()


def test_a_recording_comes_back_as_it_was_kept_and_says_whose_it_is(capsys):
    read = datasets.read_phone(SAMPLE)
    keep_walk(read, "  Treppe  ä ", counted=51)
    mine = my_walk("treppe Ä")
    for sensor in read.sensors:
        assert np.array_equal(getattr(mine, sensor), getattr(read, sensor))
    assert (mine.rate_hz, mine.notes, mine.true_count) == (50, read.notes, 51)
    assert mine.is_mine and mine.between(1, 5).whose == "Your recording “Treppe ä”"
    assert (
        capsys.readouterr().out
        == f"{mine.whose}: 80 s of accelerometer, gyroscope, barometer. You counted 51 steps.\n"
    )


def test_a_stand_in_is_never_taken_for_ones_own(capsys):
    keep_walk(WALK, "stairs")
    other = my_walk("stair")
    assert (other.is_mine, other.source, other.whose) == (False, "hapt", "HAPT person 2 (a stand-in)")
    assert other.walker in datasets.HAPT_TEST_WALKERS and set(datasets.HAPT_WALKING) <= set(other.labels)
    assert "no recording called “stair”, only “stairs”" in capsys.readouterr().out
    assert my_walk("block", stand_in=WALK).whose == "A simulated walk (a stand-in)"
    with pytest.raises(InputError, match="not yours"):
        keep_walk(other.between(0, 9), "mine now")


def test_with_no_name_the_newest_is_given_and_nothing_is_replaced_unasked():
    keep_walk(WALK, "b")
    keep_walk(WALK[:100], "a")
    assert my_walk().name == "a"
    with pytest.raises(InputError, match="replace=True"):
        keep_walk(WALK[:50], "B")
    assert len(my_walk("b")) == len(WALK)
    keep_walk(WALK[:50], "B", replace=True)
    assert len(my_walk()) == 50 and len(store.entries()) == 2


def test_any_name_stays_inside_the_folder_and_apart_from_the_others(copy):
    names = ["../up", "..", "CON", "a/b", "a\\b", "a b", "散歩", "階段", "<b>x</b>", "=1+1"]
    for length, name in enumerate(names, 10):
        keep_walk(WALK[:length], name)
    assert [len(my_walk(name)) for name in names] == list(range(10, 20))
    assert {path.parent for path in copy.parent.rglob("*.npz")} == {copy / "my-recordings"}


@pytest.mark.parametrize("name", ["", " ", "x" * 41, "$x^$", "a\0", 3])
def test_an_unusable_name_is_explained(name):
    with pytest.raises(InputError, match="name"):
        keep_walk(WALK, name)


def test_no_place_is_kept(tmp_path):
    shutil.copyfile(datasets.sample_export("sensor_logger_hand"), export := tmp_path / "walk.zip")
    with zipfile.ZipFile(export, "a") as archive:
        archive.writestr("Place.csv", "time,latitude,longitude\n1,48.85837,2.29448\n2,48.85838,2.29449\n")
    keep_walk(replace(datasets.read_phone(export), waypoints=np.array([[0, 48.85837, 2.29448]])), "walk")
    with np.load(store.find("walk").path) as kept:
        assert (
            set(kept) <= {"about", "acc", "gyr", "mag", "pressure"} and "48.858" not in kept["about"].item()
        )


def test_format_1_opens_and_a_later_one_is_left_alone():
    about = {
        "format": 1, "name": "old", "added": 1.0, "counted": 3, "samples": 2, "rate_hz": 50.0,
        "source": "phyphox", "position": "", "notes": ["n"], "warnings": [],
    }  # fmt: skip
    store.folder().mkdir()
    np.savez(store.folder() / "renamed by hand.npz", about=json.dumps(about), acc=np.ones((2, 3)))
    assert my_walk("old").true_count == 3
    np.savez(store._path_of("new"), about=json.dumps({"format": 2}))
    with pytest.raises(DataError, match="newer walkedu"):
        my_walk("new")


@pytest.mark.parametrize("share", [0, 0.5])
def test_a_damaged_file_is_named_and_spoils_no_other(share, screen):
    keep_walk(WALK, "good")
    keep_walk(WALK, "bad")
    path = store.find("bad").path
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(DataError, match="damaged"):
        my_walk("bad")
    assert my_walk().name == "good" and "damaged" in MyRecordings()._list.children[1].children[0].value


def test_recordings_are_found_from_any_folder_of_the_copy_and_survive_an_update(tmp_path, monkeypatch):
    monkeypatch.delenv("WALKEDU_COPY")
    main(["lab", str(tmp_path / "mine"), "--no-launch"])
    monkeypatch.chdir(tmp_path / "mine" / "exercises")
    keep_walk(WALK, "walk")
    main(["lab", str(tmp_path / "mine"), "--no-launch", "--update"])
    monkeypatch.chdir(tmp_path / "mine")
    assert my_walk("walk").is_mine
    monkeypatch.chdir(ROOT / "course" / "exercises")
    assert copy_folder() == ROOT / "my-course"


def test_the_panel_adds_and_asks_before_it_replaces_or_deletes(panel):
    panel._counted.value = "51"
    upload(panel._upload, **{SAMPLE.name: SAMPLE.read_bytes()})
    assert "✓" in panel._status.value and my_walk("walk").true_count == 51

    other = datasets.sample_export("sensor_logger_hand")
    panel._path.value = f'"{other}"'
    assert "✗" in panel._status.value and my_walk("walk").source == "phyphox"
    panel._replace.click()
    assert (my_walk("walk").source, my_walk("walk").true_count) == ("Sensor Logger", None)

    _, counted, delete = panel._list.children[0].children
    counted.value = "forty"
    assert "not a number of steps" in panel._status.value
    counted.value = "40"
    delete.click()
    assert my_walk("walk").true_count == 40
    delete.click()
    assert store.entries() == [] and panel._list.children == ()


def test_the_same_file_or_name_can_be_given_again(panel, tmp_path):
    panel._path.value = str(tmp_path / "late.zip")
    assert "does not exist" in panel._status.value
    shutil.copyfile(SAMPLE, tmp_path / "late.zip")
    panel._path.value = str(tmp_path / "late.zip")
    for name in ("second", "third"):
        panel._name.value = name
        upload(panel._upload, **{SAMPLE.name: SAMPLE.read_bytes()})
    assert {entry.name for entry in store.entries()} == {"walk", "second", "third"}


def test_the_files_of_one_export_can_be_chosen_together(panel):
    with zipfile.ZipFile(SAMPLE) as archive:
        upload(panel._upload, **{name: archive.read(name) for name in archive.namelist()})
    assert my_walk("walk").sensors == ("acc", "gyr", "pressure")


def test_advice_points_at_the_boxes_and_following_it_works(panel):
    rows = "\n".join(",".join(f"{value:.4f}" for value in row) for row in WALK.acc)
    upload(panel._upload, **{"<i>.csv": f"x,y,z\n{rows}".encode()})
    assert (
        "Rate box" in panel._status.value
        and "--" not in panel._status.value
        and "<i>" not in panel._status.value
    )
    panel._rate.value = "fast"
    panel._again.click()
    assert "not a rate" in panel._status.value
    panel._rate.value = "50 Hz"
    panel._columns.value = "3,2,1"
    panel._again.click()
    np.testing.assert_allclose(my_walk("walk").acc, WALK.acc[:, ::-1], atol=1e-3)


def test_no_advice_of_the_reader_names_a_flag_in_the_panel():
    advice = [
        node.value
        for path in (ROOT / "walkedu" / "datasets" / "phone").glob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"--[a-z]", str(node.value))
    ]
    assert len(advice) > 8
    assert [
        text for text in map(panel_module._for_boxes, advice) if re.search(r"--[a-z]|= in Python", text)
    ] == []


def test_an_older_lessons_picker_does_not_take_an_upload_for_the_sample(screen):
    picker = RecordingPicker()
    assert picker.recording().name == "phyphox_pocket"
    upload(picker.button, **{SAMPLE.name: SAMPLE.read_bytes()})
    assert picker.recording().name != "phyphox_pocket"
    upload(picker.button, **{"notes.txt": b"hello"})
    with pytest.raises(DataError, match="no acceleration"):
        picker.recording()


def test_a_refusal_takes_two_lines_in_a_notebook():
    result = InteractiveShell().run_cell(
        "from walkedu import signals\ndef smooth(x):\n    return signals.lowpass(x, 0)\nsmooth([1.0] * 99)"
    )
    assert result.error_in_exec._render_traceback_() == [
        "✗ InputError: rate_hz must be a number above zero, but is 0.",
        "  in: return signals.lowpass(x, 0)",
    ]
