import zipfile

import pytest
from classroom import as_bytes, cell, handout, small_class, solved, table, walkedu

from walkedu.teaching.class_folder import ClassFolder
from walkedu.teaching.collecting import collect


@pytest.fixture
def root(tmp_path):
    return small_class(tmp_path / "class")


def download(root, files):
    with zipfile.ZipFile(root.parent / "download.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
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
