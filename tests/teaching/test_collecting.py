import json

import pytest
from classroom import as_bytes, cell, handout, small_class, solved, table, walkedu, zipped

from walkedu.apps.teaching.class_folder import ClassFolder
from walkedu.apps.teaching.collecting import collect
from walkedu.apps.teaching.roster import Roster, parse_name


@pytest.fixture
def root(tmp_path):
    return small_class(tmp_path / "class")


def download(root, files):
    (root.parent / "download.zip").write_bytes(zipped(files))
    return root.parent / "download.zip"


def placed(root):
    return {
        path.relative_to(root / "submitted").as_posix()
        for path in root.glob("submitted/**/*")
        if path.is_file()
    }


def test_moodle_and_canvas_files_find_their_student_and_assignment(root):
    assert walkedu("assign", root, "--lessons", 0) == 0
    quiz, lesson = as_bytes(solved(root, "quiz")), as_bytes(handout(root, "00_start_here"))
    files = {
        "Zoe\u0308 N_11_assignsubmission_file_/mine.ipynb": quiz,
        "Zoe\u0308 N_11_assignsubmission_file_/data/walk.csv": "1",
        "A B_12_assignsubmission_file_quiz.ipynb": lesson,
        "Twin_13_assignsubmission_file/quiz.ipynb": quiz,
        "Twin_14_assignsubmission_file/quiz.ipynb": b"{",
        "cd_LATE_21_9001_quiz-1.ipynb": quiz,
        "__MACOSX/._cd_LATE_21_9001_quiz-1.ipynb": "",
    }
    unplaced = [
        "readme.txt",
        "ef_22_9002_photo.png",
        "gh_23_9003_work.zip",
        "../../ij_24_9004_quiz.ipynb",
        "/kl_25_9005_quiz.ipynb",
        "M_15_assignsubmission_file_/..\\..\\..\\..\\quiz.ipynb",
    ]
    folder = ClassFolder(root)
    assert collect(folder, download(root, files | dict.fromkeys(unplaced, quiz))) == 5
    assert placed(root) == {
        "Zoë N/quiz/mine.ipynb",
        "Zoë N/quiz/data/walk.csv",
        "A B/00_start_here/quiz.ipynb",
        "Twin (13)/quiz/quiz.ipynb",
        "Twin (14)/quiz/quiz.ipynb",
        "cd/quiz/quiz-1.ipynb",
    }
    assert len(folder.notices) == len(unplaced)
    assert {path.name for path in root.parent.iterdir()} == {"class", "download.zip"}


def test_a_resubmission_is_graded_and_the_first_version_stays(root):
    first = solved(root, "quiz")
    cell(first, "triple").source = "triple = abs"
    versions = [
        {"ab_1_10_quiz.ipynb": as_bytes(first)},
        {"ab_1_11_quiz-1.ipynb": as_bytes(solved(root, "quiz"))},
    ]
    for files, score in zip([*versions, versions[0]], "133", strict=True):
        assert walkedu("grade", root, "--collect", download(root, files)) == 0
        assert table(root / "grades.csv")[0]["score"] == score
    collect(ClassFolder(root), download(root, {"ab_2_12_quiz.ipynb": as_bytes(first)}))
    assert placed(root) == {
        "ab/quiz/quiz.ipynb",
        "ab/quiz/resubmitted-1/quiz-1.ipynb",
        "ab (2)/quiz/quiz.ipynb",
    }


@pytest.mark.parametrize(
    ("name", "number", "file", "marks"),
    [
        ("ab_101_503_03_walk.ipynb", "101", "03_walk.ipynb", ""),
        ("ab_LATE_101_603_2024_work-1.ipynb", "101", "2024_work-1.ipynb", "late"),
        ("anon_aB3xZ_503_03_walk.ipynb", "aB3xZ", "03_walk.ipynb", "anonymous"),
        ("LATE_anon_12345_503_work.ipynb", "12345", "work.ipynb", "anonymous late"),
        ("team_1_101_503_work.ipynb", "101", "work.ipynb", ""),
        ("ab_LATE_101_link.html", "101", "link.html", "late"),
        (
            "ab_101_503_Victim_22_assignsubmission_file_work.ipynb",
            "101",
            "Victim_22_assignsubmission_file_work.ipynb",
            "",
        ),
        ("all/Participant_21_assignsubmission_file/a/b.csv", "21", "a/b.csv", ""),
        (
            "A_21_assignsubmission_file/B_22_assignsubmission_file/w.ipynb",
            "21",
            "B_22_assignsubmission_file/w.ipynb",
            "",
        ),
        ("A_21_assignsubmission_onlinetext_/onlinetext.html", "21", "onlinetext.html", ""),
        ("Default group-Student A_21_assignsubmission_file_work.ipynb", "21", "work.ipynb", ""),
        ("Standardgruppe_assignsubmission_file/work.ipynb", "default", "work.ipynb", ""),
    ],
)
def test_every_naming_mode(name, number, file, marks):
    hand_in, own_name = parse_name(name)
    assert (hand_in.id, own_name, hand_in.anonymous, bool(hand_in.late)) == (
        number,
        file,
        "anonymous" in marks,
        "late" in marks,
    )


def test_a_student_is_their_id_through_new_names_files_and_members(root):
    quiz = as_bytes(solved(root, "quiz"))
    first = ["anon_aB3xZ_501_quiz.ipynb", "old_7_502_quiz.ipynb", "team1_8_503_quiz.ipynb"]
    second = ["LATE_anon_aB3xZ_601_quiz-1.ipynb", "new_7_602_quiz-1.ipynb", "team1_9_603_quiz-1.ipynb"]
    for names in (first, second):
        assert collect(ClassFolder(root), download(root, dict.fromkeys(names, quiz))) == 3
    assert sorted(path.name for path in (root / "submitted").iterdir()) == ["anon_aB3xZ", "old", "team1"]
    folder = ClassFolder(root)
    assert (
        collect(folder, download(root, {"old_7_550_quiz.ipynb": b"between"})) == 0
        and "later attempt" in folder.notices[0]
    )


def test_nested_zips_are_unpacked_within_limits_and_the_rest_is_listed(root):
    quiz, folder = as_bytes(solved(root, "quiz")), ClassFolder(root)
    inner = {
        "top/quiz.ipynb": quiz,
        "top/data/a.csv": "1",
        "top/../../evil.txt": "",
        "top/more.zip": zipped({"quiz.ipynb": b"2", "deep.zip": zipped({"a": ""})}),
    }
    files = {
        "ab_1_10_work.zip": zipped(inner),
        "cd_2_11_many.zip": zipped(dict.fromkeys(map(str, range(1001)), "")),
    }
    assert collect(folder, download(root, files)) == 1
    assert placed(root) == {"ab/quiz/quiz.ipynb", "ab/quiz/data/a.csv", "ab/quiz/work/top/more/quiz.ipynb"}
    assert [
        reason in " ".join(folder.notices) for reason in ("leads out", "only 2 deep", "over 1000 files")
    ] == [True] * 3


def test_the_register_of_format_1_keeps_its_folders(root):
    quiz = as_bytes(solved(root, "quiz"))
    old = {"canvas//501": "LATE_anon_Qr7Tk", "canvas//7": "ab", "moodle/quiz/22": "Twin (22)"}
    for student in old.values():
        (root / "submitted" / student / "quiz").mkdir(parents=True)
        (root / "submitted" / student / "quiz" / "quiz.ipynb").write_bytes(quiz)
    (root / ".walkedu" / "students.json").write_text(json.dumps(old))
    known = Roster(ClassFolder(root)).hand_ins["quiz"]
    assert [(each.id, each.late) for each in known.values()] == [("Qr7Tk", "yes"), ("7", ""), ("22", "")]
    again = [
        "LATE_anon_Qr7Tk_501_quiz.ipynb",
        "ab_7_502_quiz.ipynb",
        "Twin_22_assignsubmission_file/quiz.ipynb",
        "cd_501_503_quiz.ipynb",
    ]
    assert collect(ClassFolder(root), download(root, dict.fromkeys(again, quiz))) == 1
    assert {path.name for path in (root / "submitted").iterdir()} == {*old.values(), "cd"}
    assert Roster(ClassFolder(root)).hand_ins["quiz"]["ab"].file_id == "502"
