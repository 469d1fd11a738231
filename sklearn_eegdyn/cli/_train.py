"""``eegdyn train``: fit a method on all the recordings, and write it to a model file."""

import argparse
import sys
import warnings
from pathlib import Path
from typing import Any

from .._utils import check_not_input, check_writable
from ..decoding import describe_model, train
from ..evaluation import EvaluationWarning
from ..plotting import write_reliability
from ._compute import add_compute_arguments, compute_backend
from ._evaluate import parse_folds
from ._input import add_input_arguments, load_dataset, print_lines
from ._methods import add_method_arguments, choose_methods


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "train",
        help="fit a method on all recordings, and keep it in a model file",
        description="Score a method on held-out subjects, calibrate its probabilities on them, "
        "fit it on everyone, and write a model file for 'eegdyn predict'.",
    )
    add_input_arguments(parser)
    group = parser.add_argument_group("training")
    add_method_arguments(group)
    group.add_argument(
        "--folds",
        type=parse_folds,
        default=5,
        metavar="N",
        help="folds of subjects for the score, or loso (default: %(default)s)",
    )
    group.add_argument(
        "--calibrate-on",
        metavar="LABEL",
        help="the class that a new person's reference recording will hold (default: all)",
    )
    group.add_argument(
        "--out",
        type=Path,
        default="model.eegdyn",
        metavar="FILE.eegdyn",
        help="the model file; its reliability curve goes beside it (default: %(default)s)",
    )
    add_compute_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Read the recordings, train, and write the model and its reliability curve."""
    check_writable(args.out)
    curve = args.out.with_name(f"{args.out.stem}-reliability.png")
    check_writable(curve)
    with compute_backend(args):
        dataset = load_dataset(args)
        check_not_input([args.out, curve], dataset.files)
        methods, record = choose_methods(args, dataset)
        print_lines([*dataset.summary().splitlines(), ""])
        sys.stdout.flush()
        # The cautions are printed with the score, where they cannot scroll away.
        with warnings.catch_warnings(action="ignore", category=EvaluationWarning):
            decoder = train(
                methods,
                dataset,
                folds=args.folds,
                calibrate_on=args.calibrate_on,
                memory=args.cache,
                n_jobs=args.jobs,
                random_state=args.seed,
                progress=sys.stderr.isatty(),
                settings=record,
            )
    decoder.save(args.out)
    write_reliability(decoder, curve)
    print_lines([*describe_model(args.out), "", f"Model: {args.out}", f"Reliability: {curve}"])
    return 0
