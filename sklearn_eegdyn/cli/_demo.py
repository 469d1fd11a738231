"""``eegdyn demo``: the whole evaluation, on simulated EEG."""

import argparse
from typing import Any

from ..datasets import make_eeg
from ..evaluation import CALIBRATED, SHUFFLED, STIMULUS
from ._compute import compute_backend
from ._evaluate import add_evaluation_arguments, check_outputs, evaluate_and_report


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "demo",
        help="run an evaluation on simulated EEG",
        description="Run an evaluation on simulated EEG. It needs no files.",
    )
    add_evaluation_arguments(parser)
    parser.set_defaults(
        run=run, folds=3, out="eegdyn-demo", protocols=[SHUFFLED, CALIBRATED, STIMULUS]
    )


def run(args: argparse.Namespace) -> int:
    """Simulate, evaluate and report."""
    check_outputs(args)
    dataset = make_eeg(n_subjects=12, n_trials=8, duration=8, random_state=args.seed).windows(4)
    print(
        "The EEG of this demo is simulated: its scores show how the tool works, "
        "not what real recordings give.\n"
    )
    with compute_backend(args):
        return evaluate_and_report(dataset, args)
