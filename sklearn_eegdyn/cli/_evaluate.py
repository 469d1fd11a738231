"""``eegdyn evaluate``: score methods on a folder of recordings."""

import argparse
import sys
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._utils import check_not_input, check_writable
from ..datasets import EEGDataset
from ..evaluation import CURVE, MOST_PERMUTATIONS, PROTOCOLS, EvaluationWarning, evaluate
from ..plotting import write_report
from ._compute import add_compute_arguments, compute_backend, whole_number
from ._input import add_input_arguments, load_dataset, print_lines
from ._methods import add_methods_arguments, choose_methods

_REPORT = "report.html"
_OUTPUT_FILES = ("results.csv", "predictions.csv", _REPORT)
_METHOD_FAILED = 1


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "evaluate",
        help="score methods on people they were not trained on",
        description="Score methods on people they were not trained on, and write a report.",
    )
    add_input_arguments(parser)
    add_evaluation_arguments(parser)
    parser.set_defaults(run=run, folds=5, out="eegdyn-results")


def add_evaluation_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that ``evaluate`` and ``demo`` share; each sets its own folds and out."""
    group = parser.add_argument_group("evaluation")
    add_methods_arguments(group)
    group.add_argument(
        "--protocols",
        type=_names,
        metavar="A,B",
        help=f"which of {', '.join(PROTOCOLS[1:])} to run beside subject, which always runs "
        "(default: all that the data allow, but not the learning curve, nor within-subject where "
        "it takes long)",
    )
    group.add_argument(
        "--calibrate-on",
        metavar="LABEL",
        help="under subject-reference, calibrate on this class of each person's first session "
        "alone, such as rest (default: on all of it)",
    )
    group.add_argument(
        "--learning-curve",
        nargs="?",
        const=True,
        default=False,
        type=_sizes,
        metavar="N,N",
        help="also train on fewer subjects, or on these numbers of them, to see whether more "
        "people would help",
    )
    group.add_argument(
        "--folds",
        type=parse_folds,
        metavar="N",
        help="folds of subjects, or loso to leave one subject out (default: %(default)s)",
    )
    group.add_argument(
        "--permutations",
        type=whole_number(
            lambda count: 0 <= count <= MOST_PERMUTATIONS, f"from 0 to {MOST_PERMUTATIONS}"
        ),
        default=0,
        metavar="N",
        help="refit N times with permuted labels, for a p-value (default: none)",
    )
    group.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help=f"the folder for {', '.join(_OUTPUT_FILES)} (default: %(default)s)",
    )
    add_compute_arguments(parser)


def run(args: argparse.Namespace) -> int:
    """Read the recordings, evaluate and report."""
    outputs = check_outputs(args)
    with compute_backend(args):
        dataset = load_dataset(args)
        check_not_input(outputs, dataset.files)
        return evaluate_and_report(dataset, args)


def check_outputs(args: argparse.Namespace) -> list[Path]:
    """Return the files to be written, or raise now and not after the run if they cannot be."""
    paths = [args.out / name for name in _OUTPUT_FILES]
    if args.learning_curve or CURVE in (args.protocols or ()):
        paths.append(args.out / "learning_curve.csv")
    for path in paths:
        check_writable(path)
    return paths


def evaluate_and_report(dataset: EEGDataset, args: argparse.Namespace) -> int:
    """Evaluate, write the files, print the scores, and return the exit status."""
    methods, settings = choose_methods(args, dataset)
    # The quality is printed with the scores, and need not be judged twice.
    print_lines([*replace(dataset, quality=None).summary().splitlines(), *settings])
    sys.stdout.flush()
    # Flags and failures are printed with the scores, where they cannot scroll away.
    with warnings.catch_warnings(action="ignore", category=EvaluationWarning):
        result = evaluate(
            methods,
            dataset,
            protocols=args.protocols,
            folds=args.folds,
            permutations=args.permutations,
            memory=args.cache,
            n_jobs=args.jobs,
            random_state=args.seed,
            progress=sys.stderr.isatty(),
            calibrate_on=args.calibrate_on,
            learning_curve=args.learning_curve,
        )
    result = replace(result, command=args.command_line, settings=settings)
    try:
        # With nothing to show, the files of an earlier run are worth more.
        written = result.save(args.out) if result.scores else []
    finally:
        print_lines(["", *str(result).splitlines(), ""])
    print_lines([f"eegdyn: failed: {failure}" for failure in result.failures], sys.stderr)
    if written:
        print_lines([f"Tables: {', '.join(map(str, written))}"])
        print_lines([f"Report: {write_report(result, args.out / _REPORT, dataset=dataset)}"])
    return _METHOD_FAILED if result.failures else 0


def _names(text: str) -> list[str]:
    return list(dict.fromkeys(name.strip().lower() for name in text.split(",") if name.strip()))


def _sizes(text: str) -> list[int]:
    size = whole_number(lambda count: count >= 2, "of subjects from 2")
    return [size(part) for part in text.split(",")]


def parse_folds(text: str) -> int | str:
    """Read the value of ``--folds``."""
    if text.lower() == "loso":
        return "loso"
    return whole_number(lambda count: count >= 2, "from 2, or loso")(text)
