"""``walkedu grade --gradebook``: the filled copy of a platform's file, and the feedback zip, in ``upload/``."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from walkedu.apps.teaching.class_folder import ClassFolder
from walkedu.apps.teaching.lateness import LatePolicy
from walkedu.apps.teaching.platforms import Column, Row, columns_in
from walkedu.apps.teaching.reports import feedback_notebook, feedback_page
from walkedu.apps.teaching.results import NOT_RUN, Result
from walkedu.apps.teaching.roster import CANVAS, DEFAULT_GROUP, HandIn, Roster
from walkedu.apps.teaching.sheets import Sheet, number
from walkedu.errors import DataError


def match(
    sheet: Sheet, roster: Roster, handed_in: Mapping[str, Sequence[str]], title: str | None
) -> list[Column]:
    """``handed_in`` has each assignment's students. Moodle tells lateness only here, so the roster learns it."""
    columns = columns_in(sheet, {name: roster.hand_ins.get(name, {}) for name in handed_in}, title)
    for column in columns:
        own = roster.hand_ins.get(column.assignment, {})
        for student in (student for student in handed_in[column.assignment] if student not in own):
            rows = [
                row for row in column.rows if student in (row.id * (column.platform == CANVAS), *row.aliases)
            ]
            column.rows_of |= {student: rows} if len(rows) == 1 else {}
        for student, rows in column.rows_of.items():
            if column.platform != CANVAS:
                known = own.get(student) or HandIn(column.platform, rows[0].id, student)
                roster.note(column.assignment, student, replace(known, late=max(row.late for row in rows)))
    roster.save()
    return columns


def _held_back(result: Result) -> str:
    if result.status in NOT_RUN:
        return f"it is {result.status.replace('_', ' ')}" if result.status != "error" else "grading failed"
    if result.awaiting:
        return f"{result.awaiting:g} point(s) await your mark"
    return "an answer has changed since you marked it" * result.needs_another_look


def _enter(sheet: Sheet, column: Column, row: Row, result: Result) -> Iterator[str]:
    old, most = sheet.rows[row.place][column.place].strip(), number(column.maximum) or 0
    if not row.is_open or (old and number(old) is None and old != "-"):
        yield f"Left as it is: {row.name}, whose grade is {old if row.is_open else 'locked'}."
        return
    mark = round(max(0, result.final_score) / result.max_score * most, 2)
    if mark > most and column.platform != CANVAS:
        yield f"{row.name} earned {mark:g}, but Moodle takes at most {most:g}."
        mark = most
    text = f"{mark:.2f}"
    has_comma = re.search(r",\d+$", column.maximum) or (sheet.separator == ";" and "." not in column.maximum)
    sheet.set(row.place, column.place, text.replace(".", ",") if has_comma else text)
    if number(old) not in (None, mark):
        yield f"Changed: {row.name}, from {old} to {text}."
    if result.late:
        yield f"Late: {row.name}. {result.lateness}"
        if (
            result.penalty_percent
            and column.comments is not None
            and not sheet.rows[row.place][column.comments].strip()
        ):
            sheet.set(row.place, column.comments, result.lateness)


def _fill(sheet: Sheet, column: Column, results: Mapping[str, Result], policy: LatePolicy) -> Iterator[str]:
    if not number(column.maximum) or not all(result.max_score for result in results.values()):
        raise DataError(
            f"{column.assignment} is worth no points, here or in {sheet.name}. Give it a maximum in both."
        )
    claims: dict[int, list[str]] = {row.place: [] for row in column.rows}
    for student, rows in column.rows_of.items():
        for row in rows if student in results else ():
            claims[row.place].append(student)
    for row in column.rows:
        if len(students := claims[row.place]) > 1:
            yield f"No mark: {row.name} has the work of {' and '.join(students)}. Enter the right one by hand."
        elif students and (reason := _held_back(results[students[0]])):
            yield f"No mark yet: {row.name} ({students[0]}), since {reason}."
        elif students:
            result = results[students[0]]
            late = result.late if column.platform == CANVAS else row.late
            percent = policy.percent(column.assignment, (result.student, row.id)) * bool(late)
            yield from _enter(sheet, column, row, replace(result, late=late, penalty_percent=percent))
    if idle := [row.name for row in column.rows if not claims[row.place]]:
        yield f"In {sheet.name}, with no work here: {'; '.join(idle)}."
    if lost := [student for student in results if student not in column.rows_of]:
        yield f"Handed in, with no row in {sheet.name}: {'; '.join(lost)}."


def _feedback(
    column: Column, results: Mapping[str, Result], own: Mapping[str, HandIn], remarks: list[str]
) -> bytes | None:
    files = {}
    for student, result in results.items():
        hand_in = own.get(student)
        if not hand_in or hand_in.platform != column.platform:
            remarks.append(
                f"No feedback in the zip for {student}, whose work was not collected from this platform."
            )
        elif hand_in.id == DEFAULT_GROUP:
            remarks.append(
                f"Moodle's feedback zip cannot reach {student}. Upload feedback/{student}/index.html by hand."
            )
        elif hand_in.platform != CANVAS:
            name = re.sub(r"[_/\\]", " ", hand_in.name).lstrip(".~ ") or "Student"
            files[f"{name}_{hand_in.id}_assignsubmission_file_/feedback.html"] = feedback_page(
                student, [result]
            )
        elif (
            hand_in.file_id
        ):  # Canvas shows it under the name of the student's own file, so it must be a notebook
            files[
                f"{'anon' if hand_in.anonymous else 'student'}_{hand_in.id}_{hand_in.file_id}_feedback.ipynb"
            ] = feedback_notebook(result)
        else:
            remarks.append(
                f"No feedback in the zip for {student}: Canvas needs a file's id. If they uploaded one, --collect the download again."
            )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text.encode(errors="replace"), zipfile.ZIP_DEFLATED)
    return content.getvalue() if files else None


def write_uploads(
    folder: ClassFolder,
    sheet: Sheet,
    columns: Sequence[Column],
    results: Sequence[Result],
    roster: Roster,
    policy: LatePolicy,
) -> list[str]:
    """Returns what the instructor must know before uploading, which is also saved beside the files."""
    lines, upload = [], folder.root / "upload"
    for column in columns:
        own = {
            r.student: r
            for r in results
            if r.assignment == column.assignment and (folder.submitted / r.student / r.assignment).exists()
        }
        remarks = [*column.remarks, *_fill(sheet, column, own, policy)]
        if content := _feedback(column, own, roster.hand_ins.get(column.assignment, {}), remarks):
            folder.publish(upload / f"{column.assignment}-feedback.zip", content)
            remarks.append(f"Its feedback is upload/{column.assignment}-feedback.zip.")
        lines += [f"{column.assignment}:", *(f"  {remark}" for remark in remarks)]
    done = {column.assignment for column in columns}
    others = [
        name
        for name, own in roster.hand_ins.items()
        if name not in done and any(h.platform == CANVAS for h in own.values())
    ]
    if others and columns[0].platform == CANVAS:
        lines.append(f"Not entered: {', '.join(others)}. To name a column, give --assignment and --column.")
    stem = Path(sheet.name).stem
    folder.publish(upload / f"{stem}-filled.csv", sheet.as_bytes())
    lines.append(f"Import upload/{stem}-filled.csv.")
    folder.publish(upload / f"{stem}-notes.txt", "\n".join([*lines, ""]).encode(errors="replace"))
    return lines
