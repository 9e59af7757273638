"""Canvas's and Moodle's importers, as their rules are known from the source. They share no code with walkedu."""

import csv
import io
import re
import zipfile


def _rows(content, separator):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=separator))


def canvas_import(content, scores):
    """``scores`` is {(user id, assignment id): score} before. Returns what the import would change."""
    head = "".join(content.decode("utf-8-sig").splitlines()[:3])
    header, *rows = _rows(content, ";" if head.count(";") > head.count(",") else ",")
    assert (
        header[0] in ("Student", "LastName")
        and header.index("ID") < header.index("Section") < len(header) - 1
    )
    changes = {}
    for row in rows:
        assert len(row) == len(header)
        if not row[0] or "Points Possible" in row[0]:
            continue
        for title, cell in zip(header, row, strict=True):
            if found := re.search(r"\((\d+)\)$", title):
                key = row[header.index("ID")], found[1]
                score = float(cell.replace(",", ".")) if re.fullmatch(r"[\d.,]+", cell) else cell or None
                if score != scores.get(key):  # a blank over a score is a change too
                    changes[key] = score
    return changes


def canvas_feedback(path, attachments):
    """``attachments`` is {file id: user or anonymous id}. Returns each accepted file by that id."""
    accepted = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            fields = [field for field in name.split("/")[-1].split("_") if field != "LATE"]
            owner, file_id = (
                fields[1:3] if fields[0] == "anon" else [field for field in fields if field.isdigit()][:2]
            )
            if attachments.get(file_id) == owner and not fields[-1].startswith("link"):
                accepted[owner] = archive.read(name).decode()
    return accepted


def moodle_import(content, words, maximum, separator=",", decimal="."):
    """``words`` are the language's headings and its prefix. Returns {participant: (grade, comment)}."""
    header, *rows = _rows(content, separator)
    assert {words["id"], words["grade"], words["modified"]} <= set(header) and {len(row) for row in rows} == {
        len(header)
    }
    taken = {}
    for row in (dict(zip(header, row, strict=True)) for row in rows):
        text = row[words["grade"]]
        grade = float(text.replace(decimal, ".")) if re.fullmatch(rf"\d+(\{decimal}\d+)?", text) else None
        taken[int(row[words["id"]][len(words["prefix"]) :])] = (
            grade if grade is not None and grade <= maximum else None,
            row[words["comment"]],
        )
    return taken


def moodle_feedback(path):
    accepted = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            found = [re.match(r"[^_]+_(\d+)_assignsubmission_file", part) for part in name.split("/")]
            if any(found) and not any(part.startswith((".", "~")) for part in name.split("/")):
                accepted[int(next(filter(None, found))[1])] = archive.read(name).decode()
    return accepted
