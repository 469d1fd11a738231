"""``eegdyn extract``: write a method's features as a table."""

import argparse
from pathlib import Path
from typing import Any

from .._utils import check_not_input, check_writable, write_table
from ..evaluation import extract_features
from ._compute import add_compute_arguments, compute_backend
from ._input import add_input_arguments, load_dataset, print_lines
from ._methods import add_method_arguments, choose_methods

_RECORDING_SUFFIXES = (".edf", ".bdf", ".fif", ".set", ".vhdr", ".eeg", ".mat", ".npy", ".dat")


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "extract",
        help="write a method's features as a table",
        description="Write a CSV table with a row for each trial or window: its subject, trial "
        "and label, and a named column for each feature.",
    )
    add_input_arguments(parser)
    group = parser.add_argument_group("features")
    add_method_arguments(group)
    group.add_argument("--out", required=True, type=Path, metavar="FILE.csv", help="the table")
    add_compute_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Read the recordings, compute the features and write them."""
    if args.out.suffix.lower() in _RECORDING_SUFFIXES:
        raise ValueError(f"{args.out} is named like a recording. Write the table to a .csv file.")
    check_writable(args.out)
    with compute_backend(args):
        dataset = load_dataset(args)
        check_not_input([args.out], dataset.files)
        if args.method == "symbolic" and args.settings:
            # As extract_features does for the bare name: whole sequences make no table.
            args.settings.insert(0, "word_length=2")
        methods, settings = choose_methods(args, dataset)
        (method,) = methods.values()
        table = extract_features(
            method, dataset, memory=args.cache, n_jobs=args.jobs, random_state=args.seed
        )
    write_table(table, args.out)
    n_features = len(table.columns.drop(["subject", "trial", "label"]))
    print_lines(
        [
            *dataset.notes,
            *settings,
            f"Wrote {len(table)} rows of {n_features} features to {args.out}.",
        ]
    )
    return 0
