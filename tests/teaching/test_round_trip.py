"""From each platform's download, through marking, back into its importer."""

import csv
import io
import shutil
import zipfile

import nbformat
import pytest
from classroom import as_bytes, cell, mark_by_hand, small_class, solved, table, walkedu, zipped
from importers import canvas_feedback, canvas_import, moodle_feedback, moodle_import

ENGLISH = {
    "id": "Identifier",
    "grade": "Grade",
    "modified": "Last modified (grade)",
    "comment": "Feedback comments",
    "prefix": "Participant ",
}
GERMAN = {
    "id": "ID",
    "grade": "Bewertung",
    "modified": "Zuletzt geändert (Bewertung)",
    "comment": "Feedback als Kommentar",
    "prefix": "Teilnehmer/in",
}
POLISH = {
    "id": "Identyfikator",
    "grade": "Ocena",
    "modified": "Ostatnia zmiana (ocena)",
    "comment": "Komentarz",
    "prefix": "Uczestnik ",
}


def work(root, wrong=False):
    notebook = solved(root, "quiz")
    if wrong:
        cell(notebook, "triple").source = "triple = abs  # <script>"
    return as_bytes(notebook)


def collected(root, files, marked):
    (root.parent / "download.zip").write_bytes(zipped(files))
    assert walkedu("grade", root, "--collect", root.parent / "download.zip") == 0
    for student in marked:
        mark_by_hand(root, student, 4)
    return root


def sheet(root, rows, separator=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    (root.parent / "marks.csv").write_bytes(text.getvalue().encode(encoding))
    return root.parent / "marks.csv"


def filled(root):
    return (root / "upload" / "marks-filled.csv").read_bytes()


def copy_of(root, tmp_path):
    return shutil.copytree(root, tmp_path / "class")


@pytest.fixture(scope="module")
def canvas_class(tmp_path_factory):
    root = small_class(tmp_path_factory.mktemp("canvas") / "class")
    good, wrong = work(root), work(root, wrong=True)
    files = {
        "11_101_501_quiz.ipynb": good,
        "twinann_102_502_03_quiz.ipynb": wrong,
        "twinann_LATE_103_503_work.zip": zipped({"my work/quiz.ipynb": good}),
        "team1_104_504_quiz.ipynb": good,
        "slowsam_106_506_quiz.ipynb": good,
        "gonegus_999_507_quiz.ipynb": b"{",
        "textonly_107_text.html": "<p>Sorry</p>",
    }
    return collected(root, files, ["11", "twinann (102)", "twinann (103)", "team1"])


def canvas_rows(mark="."):
    people = [("=1+1", 101, "", ""), ("Twin, Ann", 102, "", "1.00"), ("Twin, Ann", 103, "", ""), ("A, Member", 104, "Team 1", ""),
              ("B, Member", 105, "Team 1", ""), ("Slow, Sam", 106, "", "3.00"), ("Text, Only", 107, "", ""), ("Ill, Zoë", 108, "", "EX")]  # fmt: skip
    return [
        ["Student", "ID", "SIS Login ID", "Section", "Teams", "Essay (54)", "Quiz (55)", "Current Score"],
        ["", "", "", "", "", "Manual Posting", "", ""],
        ["    Points Possible", "", "", "", "", f"5{mark}00", f"10{mark}00", "(read only)"],
        *(
            [name, number, f"l{number}", "S 1", team, f"4{mark}50", old.replace(".", mark), "90"]
            for name, number, team, old in people
        ),
    ]


BEFORE = {(str(number), "54"): 4.5 for number in range(101, 109)} | {
    ("102", "55"): 1,
    ("106", "55"): 3,
    ("108", "55"): "EX",
}


@pytest.mark.parametrize(
    ("separator", "mark", "encoding"), [(",", ".", "utf-8"), (";", ",", "utf-8-sig"), (",", ",", "utf-8")]
)
def test_canvas_takes_the_marks_in_its_own_dialect(canvas_class, tmp_path, capsys, separator, mark, encoding):
    root = copy_of(canvas_class, tmp_path)
    export = sheet(root, canvas_rows(mark), separator, encoding)
    original = export.read_bytes()
    assert walkedu("grade", root, "--gradebook", export) == 0
    marks = {"101": 10, "102": 7.14, "103": 10, "104": 10, "105": 10}
    assert canvas_import(filled(root), BEFORE) == {(number, "55"): score for number, score in marks.items()}
    before, after = original.split(b"\r\n"), filled(root).split(b"\r\n")
    assert export.read_bytes() == original and [
        row for row, pair in enumerate(zip(before, after, strict=True)) if len(set(pair)) > 1
    ] == [3, 4, 5, 6, 7]
    assert f"7{mark}14".encode() in after[4] and after[3].startswith(b"=1+1")
    printed = capsys.readouterr().out
    for words in (
        "Slow, Sam (slowsam), since 4 point(s) await",
        "no work here: Ill, Zoë",
        "no row in marks.csv: gonegus",
        "from 1",
        "Late: Twin, Ann",
    ):
        assert words in printed

    feedback = canvas_feedback(
        root / "upload" / "quiz-feedback.zip", {str(n + 400): str(n) for n in range(101, 107)}
    )
    assert sorted(feedback) == ["101", "102", "103", "104", "106"] and "still to be marked" in feedback["106"]
    notebook = nbformat.reads(feedback["102"], 4)
    assert [each.cell_type for each in notebook.cells if "<script>" in each.source] == [
        "raw"
    ] and "777" not in feedback["102"]


def test_a_late_penalty_keeps_the_raw_mark_is_remembered_and_has_exceptions(canvas_class, tmp_path, capsys):
    root = copy_of(canvas_class, tmp_path)
    export = sheet(root, canvas_rows())

    def late_mark(*flags):
        assert walkedu("grade", root, "--gradebook", export, *flags) == 0
        (row,) = [row for row in table(root / "grades.csv") if row["late"]]
        return row["score"], row["final_score"], canvas_import(filled(root), BEFORE)["103", "55"]

    assert (
        late_mark("--late-penalty", 20) == late_mark() == late_mark("--excuse", "nobody") == ("7", "5.6", 8)
    )
    assert "'nobody', who is not known" in capsys.readouterr().out
    assert "7 of 7, less 20%, gives 5.6" in (root / "feedback" / "twinann (103)" / "index.html").read_text(
        "utf-8"
    )
    assert late_mark("--excuse", 103, "--assignment", "quiz") == ("7", "7", 10)


def test_the_summary_puts_the_weakest_task_first(canvas_class):
    page = (canvas_class / "summary.html").read_text("utf-8")
    assert (
        page.index("triple") < page.index("double")
        and "4 of 5" in page
        and "1 × AssertionError" in page
        and "1 late" in page
    )


def test_unclear_or_foreign_files_are_refused_with_the_cure(canvas_class, tmp_path, capsys):
    root, rows = copy_of(canvas_class, tmp_path), canvas_rows()
    rows[0][6] = "Homework 1 (55)"
    cases = {
        "--column with one of: 'Essay (54)'": rows,
        "Points Possible": [rows[0], *rows[3:]],
        "neither Canvas": [["name", "mark"], ["Ann", "1"]],
    }
    for cure, content in cases.items():
        assert (
            walkedu("grade", root, "--gradebook", sheet(root, content)) == 1
            and cure in capsys.readouterr().err
        )
    assert walkedu("grade", root, "--gradebook", sheet(root, rows), "--column", "Homework 1") == 0
    assert canvas_import(filled(root), BEFORE)["101", "55"] == 10


def test_anonymous_work_is_explained_and_keeps_its_marks_when_its_name_is_known(tmp_path, capsys):
    root = small_class(tmp_path / "class")
    collected(root, {"LATE_anon_12345_501_quiz.ipynb": work(root)}, ["anon_12345"])
    export = sheet(root, canvas_rows())
    assert (
        walkedu("grade", root, "--gradebook", export) == 0 and "until it is posted" in capsys.readouterr().out
    )
    assert canvas_import(filled(root), BEFORE) == {} and list(
        canvas_feedback(root / "upload" / "quiz-feedback.zip", {"501": "12345"})
    ) == ["12345"]
    collected(root, {"11_LATE_101_501_quiz.ipynb": work(root)}, [])
    assert walkedu("grade", root, "--gradebook", export) == 0 and canvas_import(filled(root), BEFORE) == {
        ("101", "55"): 10
    }


def worksheet(words, people, mark=".", named=True, groups=False):
    local = {
        "Identifier": ["Full name", "Group", "Maximum grade", "Grade can be changed"],
        "ID": ["Vollständiger Name", "Gruppe", "Bestwertung", "Bewertung kann geändert werden"],
    }
    name, group, most, can = local.get(
        words["id"], ["Imię i nazwisko", "Grupa", "Ocena maksymalna", "Można zmienić"]
    )
    rows = [
        [words["id"], name, "Status", group, words["grade"], most, can, words["modified"], words["comment"]]
    ]
    rows += [
        [f"{words['prefix']}{number}", who, status, team, "", f"100{mark}00", is_open, "-", comment]
        for number, who, status, team, is_open, comment in people
    ]
    return [
        [cell for place, cell in enumerate(row) if (named or place != 1) and (groups or place != 3)]
        for row in rows
    ]


@pytest.fixture(scope="module")
def moodle_class(tmp_path_factory):
    root = small_class(tmp_path_factory.mktemp("moodle") / "class")
    good = work(root)
    files = {
        "=1+1_21_assignsubmission_file/quiz.ipynb": good,
        "Ann Twin_22_assignsubmission_file_/quiz.ipynb": work(root, wrong=True),
        "Ann Twin_23_assignsubmission_file_quiz.ipynb": good,
        "Lee Locked_24_assignsubmission_file/all.zip": zipped({"inner.zip": zipped({"quiz.ipynb": good})}),
    }
    return collected(root, files, ["=1+1", "Ann Twin (22)", "Ann Twin (23)", "Lee Locked"])


@pytest.mark.parametrize(
    ("words", "late", "no", "separator", "mark"),
    [
        (ENGLISH, "Submitted for grading - 2 hours late", "No", ",", "."),
        (GERMAN, "Zur Bewertung abgegeben - 2 Stunden später", "Nein", ";", ","),
    ],
)
def test_moodle_takes_the_marks_in_its_own_language(
    moodle_class, tmp_path, capsys, words, late, no, separator, mark
):
    root, comment = copy_of(moodle_class, tmp_path), 'Good; "very",\nindeed'
    people = [(21, "=1+1", late, "", "Yes", comment), (22, "Ann Twin", "", "", "Yes", ""), (23, "Ann Twin", late, "", "Yes", ""),
              (24, "Lee Locked", "", "", no, ""), (25, "No Show", "No submission - Assignment is overdue by: 2 days", "", "Yes", "")]  # fmt: skip
    export = sheet(root, worksheet(words, people, mark), separator, "utf-8-sig")
    assert walkedu("grade", root, "--gradebook", export, "--late-penalty", 10) == 0
    assert moodle_import(filled(root), words, 100, separator, mark) == {
        21: (90, comment),
        22: (71.43, ""),
        23: (90, "Handed in late: 7 of 7, less 10%, gives 6.3."),
        24: (None, ""),
        25: (None, ""),
    }
    assert "Lee Locked, whose grade is locked" in capsys.readouterr().out
    assert [(row["student"], row["late"][:2]) for row in table(root / "grades.csv")][:2] == [
        ("'=1+1", "2 "),
        ("Ann Twin (22)", ""),
    ]
    feedback = moodle_feedback(root / "upload" / "quiz-feedback.zip")
    assert (
        sorted(feedback) == [21, 22, 23, 24] and "&lt;script&gt;" in feedback[22] and "5 of 7" in feedback[22]
    )


def test_a_blind_worksheet_in_a_language_that_we_do_not_know(moodle_class, tmp_path):
    root = copy_of(moodle_class, tmp_path)
    rows = worksheet(POLISH, [(number, "", "", "", "Tak", "dobrze") for number in (22, 23)], ",", named=False)
    assert walkedu("grade", root, "--gradebook", sheet(root, rows)) == 0
    assert moodle_import(filled(root), POLISH, 100, decimal=",") == {
        22: (71.43, "dobrze"),
        23: (100, "dobrze"),
    }


def test_moodles_groups_reach_every_member_and_never_a_participant_of_their_number(tmp_path, capsys):
    root = small_class(tmp_path / "class")
    files = {"Team 1_7_assignsubmission_file/quiz.ipynb": work(root), "Default group_assignsubmission_file/quiz.ipynb": work(root, wrong=True),
             "Team 2-Cy_33_assignsubmission_file_/quiz.ipynb": work(root)}  # fmt: skip
    collected(root, files, ["Team 1", "Default group", "Team 2-Cy"])
    people = [
        (number, name, "", team, "Yes", "")
        for number, name, team in [
            (31, "Al", "Team 1"),
            (32, "Bo", "Team 1"),
            (33, "Cy", "Team 2"),
            (34, "Di", "Default group"),
            (7, "Ed", "Team 3"),
        ]
    ]
    assert walkedu("grade", root, "--gradebook", sheet(root, worksheet(ENGLISH, people, groups=True))) == 0
    assert {number: grade for number, (grade, _) in moodle_import(filled(root), ENGLISH, 100).items()} == {
        31: 100,
        32: 100,
        33: 100,
        34: 71.43,
        7: None,
    }
    assert (
        sorted(moodle_feedback(root / "upload" / "quiz-feedback.zip")) == [7, 33]
        and "cannot reach Default group" in capsys.readouterr().out
    )
    assert walkedu("grade", root, "--gradebook", sheet(root, worksheet(ENGLISH, people))) == 0
    assert moodle_import(filled(root), ENGLISH, 100)[7][0] is None


def test_an_answer_that_changed_after_its_mark_is_not_final(moodle_class, tmp_path, capsys):
    root = copy_of(moodle_class, tmp_path)
    again = solved(root, "quiz")
    cell(again, "why").source = "On second thoughts."
    collected(root, {"Ann Twin_22_assignsubmission_file/quiz.ipynb": as_bytes(again)}, [])
    assert (
        walkedu(
            "grade",
            root,
            "--gradebook",
            sheet(root, worksheet(ENGLISH, [(22, "Ann Twin", "", "", "Yes", "")])),
        )
        == 0
    )
    assert (
        moodle_import(filled(root), ENGLISH, 100)[22][0] is None
        and "changed since you marked" in capsys.readouterr().out
    )
    assert zipfile.is_zipfile(root / "upload" / "quiz-feedback.zip")
