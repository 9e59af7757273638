"""The ``walkedu`` command. Each subcommand imports what it needs, so that ``--help`` is instant."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from walkedu import __version__
from walkedu.errors import InputError, WalkeduError

_TARGETS = ("casado", "ngo", "martinelli", "gu", "kim", "field")
_JUPYTER_SWITCHES = ("--no-browser", "--allow-root", "--debug", "-y")  # flags that take no value


def _lab(options: argparse.Namespace) -> None:
    from walkedu.apps.teaching import _restoring, updating
    from walkedu.apps.teaching.student_copy import lay_out, open_jupyterlab

    added = lay_out(options.folder)
    for line in _restoring.restore_damaged(options.folder):
        print(line)
    print(
        f"Your course is in {options.folder.resolve()} ({len(added)} file(s) added{'' if options.update else ', none overwritten'})."
    )
    if options.update:
        print(*list(updating.update(options.folder)) or ["It is up to date."], sep="\n")
    elif older := len(list(updating.changes(options.folder))):
        print(
            f"{older} of your notebooks are older than the course. Add --update to get the new ones; your edits are kept."
        )
    if not options.no_launch:
        print(
            "Starting JupyterLab. If no browser opens, use the link below. Stop it with Ctrl+C.", flush=True
        )
        open_jupyterlab(options.folder, options.jupyter_flags)


def _progress(options: argparse.Namespace) -> None:
    from walkedu.notebook._copy import copy_folder
    from walkedu.notebook._exercises.standing import Overview

    candidates = [options.folder] if options.folder else [copy_folder(), Path("my-course")]
    for folder in candidates:
        if (folder / "syllabus.ipynb").is_file():
            print(Overview(folder).text())
            return
    raise InputError(
        f"There is no copy of the course in {candidates[-1]}. Name yours, as in `walkedu progress DIR`, "
        "or make one with `walkedu lab`."
    )


def _analyze(options: argparse.Namespace) -> None:
    from walkedu import pedometer
    from walkedu.apps.analyze import report
    from walkedu.datasets import read_phone

    recording = read_phone(
        options.path, options.rate, unit=options.unit, columns=options.columns, device=options.device
    )
    count = pedometer.count_steps(recording)
    track = None
    if options.route or options.step_length is not None:
        from walkedu.navigation import StepModel, dead_reckon

        track = dead_reckon(
            recording, None if options.step_length is None else StepModel(options.step_length)
        )
        recording = replace(recording, warnings=recording.warnings + track.warnings)
    if options.report:
        report.write_report(options.report, recording, count, track)
    if options.json:
        print(json.dumps(pedometer.summary(recording, count) | (track.summary() if track else {}), indent=1))
    else:
        print(
            *report.summary_lines(recording, count, track),
            *(f"Warning: {warning}" for warning in recording.warnings),
            sep="\n",
        )


def _fetch(options: argparse.Namespace) -> None:
    from walkedu.datasets import downloads

    sets = {name: downloads.field_set(name) for name in options.names or downloads.catalogue()}
    if options.people and len(sets) > 1:
        raise InputError(
            "Each set numbers its own people. Name one set, as in: walkedu fetch motionsense --people 1 4"
        )
    for name, entry in sets.items():
        if options.list:
            state = "absent" if downloads.lacking_files(name, options.people) else "ready"
            print(f"{name:17} {state:6} {entry.megabytes_of(options.people):3.0f} MB  {entry.summary}")
        else:
            print(
                f"{name} is ready in {downloads.fetch(name, options.people)}\n  Credit: {entry.credit}\n  Licence: {entry.licence}"
            )


def _reproduce(options: argparse.Namespace) -> None:
    from walkedu.apps.papers.command import reproduce_command

    reproduce_command(options.target, options.size, options.out, options.jobs, options.dask, options.verdicts)


def _assign(options: argparse.Namespace) -> None:
    from walkedu.apps.teaching.commands import assign_command

    assign_command(options.folder, options.lessons)


def _grade(options: argparse.Namespace) -> None:
    from walkedu.apps.teaching.commands import grade_command

    grade_command(
        options.folder, options.collect, options.jobs, options.timeout, options.memory, options.force,
        gradebook=options.gradebook, assignment=options.assignment, column=options.column,
        late_percent=options.late_penalty, excused=options.excuse,
    )  # fmt: skip


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="walkedu", description="A course on recognising walking from inertial sensors."
    )
    parser.add_argument("--version", action="version", version=f"walkedu {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    lab = commands.add_parser(
        "lab",
        help="lay out your copy of the course and open it",
        epilog="Other flags go to JupyterLab, as in --port 9000.",
    )
    lab.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, default=Path("my-course"), help="default: my-course"
    )
    lab.add_argument("--no-launch", action="store_true", help="only lay out the files")
    lab.add_argument(
        "--update",
        action="store_true",
        help="renew unedited lessons, and put new versions beside edited ones",
    )
    lab.set_defaults(run=_lab)

    progress = commands.add_parser(
        "progress", help="show which exercises you have passed, and what comes next"
    )
    progress.add_argument(
        "folder", metavar="DIR", nargs="?", type=Path, help="default: the copy that you are in, or my-course"
    )
    progress.set_defaults(run=_progress)

    analyze = commands.add_parser(
        "analyze", help="count the steps in the export of a phone, a watch or a logger"
    )
    analyze.add_argument("path", metavar="PATH", type=Path, help="a file, folder or zip")
    analyze.add_argument(
        "--rate", metavar="HZ", type=float, help="the sampling rate, for a file without times"
    )
    analyze.add_argument(
        "--unit", action="append", default=[], help="overrule the file's units, as in g or mg,deg/s,ms"
    )
    analyze.add_argument(
        "--columns", metavar="TIME,X,Y,Z", help="by heading or by number; a gyroscope's three may follow"
    )
    analyze.add_argument("--device", metavar="NAME", help="which of several devices to read, such as watch")
    analyze.add_argument(
        "--route", action="store_true", help="also find the distance and the route, for a phone held in front"
    )
    analyze.add_argument(
        "--step-length", metavar="M", type=float, help="your usual step in metres, for --route"
    )
    analyze.add_argument("--json", action="store_true", help="print one JSON object")
    analyze.add_argument(
        "--report", metavar="FILE.html", type=Path, help="also write a page with the signal and the steps"
    )
    analyze.set_defaults(run=_analyze)

    fetch = commands.add_parser("fetch", help="download field sets into the cache (WALKEDU_DATA)")
    fetch.add_argument("names", metavar="NAME", nargs="*", help="default: all of them")
    fetch.add_argument("--people", metavar="N", type=int, nargs="+", help="only these people of one set")
    fetch.add_argument("--list", action="store_true", help="show the sets, and download nothing")
    fetch.set_defaults(run=_fetch)

    reproduce = commands.add_parser("reproduce", help="run a paper's comparisons, or the field scores")
    reproduce.add_argument(
        "target",
        metavar="PAPER",
        nargs="?",
        choices=_TARGETS,
        help=f"{', '.join(_TARGETS)}; default: all of them",
    )
    reproduce.add_argument(
        "--verdicts",
        action="store_true",
        help="test the paper's claims: tuned rivals, seeds and paired intervals",
    )
    size = reproduce.add_mutually_exclusive_group()
    for name, meaning in {"full": "use the paper's sizes", "tiny": "only check that the code runs"}.items():
        size.add_argument(
            f"--{name}", dest="size", action="store_const", const=name, default="default", help=meaning
        )
    reproduce.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("walkedu-results"), help="default: walkedu-results"
    )
    where = reproduce.add_mutually_exclusive_group()
    where.add_argument("--jobs", metavar="N", type=int, help="default: one for each core, up to 4")
    where.add_argument("--dask", metavar="ADDRESS", help="send the jobs to this Dask scheduler")
    reproduce.set_defaults(run=_reproduce)

    assign = commands.add_parser("assign", help="make editable exercises and hand-outs for a class")
    assign.add_argument("folder", metavar="CLASS_DIR", type=Path)
    assign.add_argument("--lessons", help="the lessons to add, as in 1-3,7 or primer,primer2,10 or all")
    assign.set_defaults(run=_assign)

    grade = commands.add_parser("grade", help="grade a class; this runs students' code with your rights")
    grade.add_argument("folder", metavar="CLASS_DIR", type=Path)
    grade.add_argument(
        "--collect", metavar="ZIP", type=Path, help="first sort in a Moodle or Canvas download"
    )
    grade.add_argument(
        "--gradebook",
        metavar="FILE",
        type=Path,
        help="fill a copy of Canvas's gradebook export or Moodle's worksheet",
    )
    grade.add_argument(
        "--column", metavar="TITLE", help="the assignment's column in Canvas, if its title does not tell"
    )
    grade.add_argument(
        "--late-penalty", metavar="PERCENT", type=float, help="of a late mark; kept in late.csv"
    )
    grade.add_argument(
        "--excuse",
        metavar="STUDENT",
        action="append",
        default=[],
        help="no penalty for this student or platform id",
    )
    grade.add_argument("--assignment", metavar="NAME", help="the one that these four flags are for")
    grade.add_argument("--jobs", metavar="N", type=int, help="default: as many as the cores and memory allow")
    grade.add_argument(
        "--timeout", metavar="SECONDS", type=float, default=60.0, help="for each cell (default: 60)"
    )
    grade.add_argument(
        "--memory", metavar="GB", type=float, default=2.0, help="for each notebook (default: 2)"
    )
    grade.add_argument("--force", action="store_true", help="run unchanged work again too")
    grade.set_defaults(run=_grade)
    return parser


def _split_off_jupyter_flags(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """argparse would take the 9000 of ``lab --port 9000`` for the folder."""
    ours: list[str] = []
    theirs: list[str] = []
    awaits_value = False
    for word in words:
        is_flag = word.startswith("-")
        is_ours = word in ("--no-launch", "--update", "-h", "--help") or not (is_flag or awaits_value)
        (ours if is_ours else theirs).append(word)
        awaits_value = is_flag and not is_ours and "=" not in word and word not in _JUPYTER_SWITCHES
    return ours, theirs


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    words, jupyter_flags = _split_off_jupyter_flags(words) if words[:1] == ["lab"] else (words, [])
    options = _parser().parse_args(words, argparse.Namespace(jupyter_flags=jupyter_flags))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page may lack a name's letters
    try:
        options.run(options)
    except WalkeduError as error:
        print(f"walkedu: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
