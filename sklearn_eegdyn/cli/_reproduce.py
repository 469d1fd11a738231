"""``eegdyn reproduce``: run a paper's own experiments."""

import argparse
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._utils import check_not_input, check_writable
from ..evaluation import EvaluationWarning
from ..papers import PAPER_NAMES, find_paper, holds_deap, reproduce
from ..plotting import write_reproduction_report
from ._compute import add_compute_arguments, compute_backend
from ._evaluate import parse_folds
from ._input import add_input_arguments, load_dataset, print_lines
from ._methods import add_set_argument, as_argument

_REPORT = "report.html"
_OUTPUT_FILES = ("results.csv", _REPORT)
_CELL_FAILED = 1


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "reproduce",
        help="run a paper's own experiments",
        description="Run a paper's grid of experiments under its own protocol and on new subjects. "
        "A folder of DEAP's files is recognised, and read as the paper read it. Other recordings "
        "keep their labels. Finished cells are kept in --cache, by default DIR/cache.",
    )
    parser.add_argument(
        "paper",
        type=as_argument(find_paper),
        metavar="PAPER",
        help=f"one of {', '.join(PAPER_NAMES)}",
    )
    add_input_arguments(parser)
    group = parser.add_argument_group("reproduction")
    add_set_argument(group)
    group.add_argument(
        "--folds",
        type=parse_folds,
        default=5,
        metavar="N",
        help="folds for the score on new subjects, or loso (default: %(default)s)",
    )
    group.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help=f"the folder for {' and '.join(_OUTPUT_FILES)} (default: eegdyn-PAPER)",
    )
    add_compute_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Read the recordings, run the grid and report."""
    out = args.out or Path(f"eegdyn-{args.paper.name}")
    outputs = [out / name for name in _OUTPUT_FILES]
    for path in outputs:
        check_writable(path)
    if args.dataset == "deap" or (
        not (args.dataset or args.pattern or args.manifest) and holds_deap(args.path)
    ):
        _read_as_the_paper(args)
    with compute_backend(args):
        dataset = load_dataset(args)
        check_not_input(outputs, dataset.files)
        print_lines(dataset.summary().splitlines())
        sys.stdout.flush()
        # Flags and failures are printed with the scores, where they cannot scroll away.
        with warnings.catch_warnings(action="ignore", category=EvaluationWarning):
            result = reproduce(
                args.paper.name,
                dataset,
                settings=args.settings,
                folds=args.folds,
                memory=args.cache or out / "cache",
                n_jobs=args.jobs,
                random_state=args.seed,
                progress=sys.stderr.isatty(),
            )
    result = replace(result, command=args.command_line)
    if result.best is None and not result.failures:
        raise ValueError(f"These recordings allow no cell of the grid. {result.cells[0].reason}")
    print_lines(["", *str(result).splitlines(), ""])
    print_lines([f"eegdyn: failed: {failure}" for failure in result.failures], sys.stderr)
    # With nothing to show, the files of an earlier run are worth more.
    if result.best is not None:
        print_lines([f"Table: {result.save(out)[0]}"])
        print_lines([f"Report: {write_reproduction_report(result, out / _REPORT)}"])
    return _CELL_FAILED if result.failures else 0


def _read_as_the_paper(args: argparse.Namespace) -> None:
    for name in ("target", "levels", "threshold"):
        if getattr(args, name) is not None:
            raise ValueError(
                f"On DEAP the labels are the paper's, so leave --{name} out. For other labels, use "
                f"'eegdyn evaluate --dataset deap --methods {args.paper.name}'."
            )
    args.dataset = "deap"
    for name, value in args.paper.reading.items():
        if getattr(args, name) is None:
            setattr(args, name, value)
