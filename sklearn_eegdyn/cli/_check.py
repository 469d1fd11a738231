"""``eegdyn check``: show what is wrong with the recordings, by file and channel."""

import argparse
import warnings
from pathlib import Path
from typing import Any

from .._utils import check_not_input, check_writable
from ..datasets import ReadingWarning, check_folder, read_folder
from ..plotting import write_quality_report
from ..quality import QualityResult, check
from ._input import add_input_arguments, load_dataset, options_for, print_lines

_OUTPUT_FILES = ("quality.csv", "quality.html")
_MOST_LISTED = 20


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "check",
        help="find bad channels, bad stretches and mains hum",
        description="Judge each recording before any filter, and write a table and a report. PATH "
        "may be a folder or one file, and needs no labels.",
    )
    add_input_arguments(parser)
    parser.add_argument(
        "--out",
        type=Path,
        default="eegdyn-quality",
        metavar="DIR",
        help=f"the folder for {' and '.join(_OUTPUT_FILES)} (default: %(default)s)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Judge the recordings, write the files and print the findings."""
    table, report = outputs = [args.out / name for name in _OUTPUT_FILES]
    for path in outputs:
        check_writable(path)
    result = _check(args)
    check_not_input(outputs, result.files)
    write_quality_report(result, report)
    result.save(table)
    parts = {
        "Quality": result.summary(),
        "Findings": result.findings,
        "Worst": _worst_recordings(result),
        "Notes": dict.fromkeys([*result.notes, *result.cautions]),
        "Table": [table],
        "Report": [report],
    }
    print_lines(
        f"{'' if at else heading:<10}{line}"
        for heading, lines in parts.items()
        for at, line in enumerate(lines)
    )
    return 0


def _check(args: argparse.Namespace) -> QualityResult:
    if args.dataset is not None:
        return check(load_dataset(args))
    # The notes hold every one of these warnings.
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        return check_folder(args.path, **options_for(read_folder, args, "a folder"))


def _worst_recordings(result: QualityResult) -> list[str]:
    worst = result.recordings.query("badness >= 0.1")
    worst = worst.sort_values("badness", ascending=False, kind="stable")
    lines = [f"{file}: {said}" for file, said in zip(worst["file"], worst["findings"], strict=True)]
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = [f"and {len(lines) - _MOST_LISTED} more, which the table has"]
    return lines
