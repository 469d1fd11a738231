"""``eegdyn compare``: which measure differs between the classes, and where."""

import argparse
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._utils import check_not_input, check_writable
from ..evaluation import MOST_PERMUTATIONS, EvaluationWarning, compare_features, parse_setting
from ..measures import MEASURES, NINE_MEASURES
from ..plotting import write_comparison_report
from ._compute import add_compute_arguments, compute_backend, whole_number
from ._input import add_input_arguments, load_dataset, print_lines

_REPORT = "report.html"
_OUTPUT_FILES = ("comparison.csv", "subjects.csv", _REPORT)
_NAMES = {name.lower(): name for name in (*MEASURES, "band-power")}


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "compare",
        help="test which measure differs between the classes, and where",
        description="Test each measure at each channel, with the subject as the unit and p-values "
        "corrected over the whole table, and write a report.",
    )
    add_input_arguments(parser)
    group = parser.add_argument_group("comparison")
    group.add_argument(
        "--features",
        type=_feature_names,
        metavar="A,B",
        help=f"any of {', '.join(_NAMES.values())} (default: {','.join(NINE_MEASURES)})",
    )
    group.add_argument(
        "--set",
        dest="settings",
        action="append",
        metavar="parameter=value",
        help="change a parameter of the measures, such as tolerance=0.15; may be repeated",
    )
    group.add_argument(
        "--permutations",
        type=whole_number(
            lambda count: 100 <= count <= MOST_PERMUTATIONS, f"from 100 to {MOST_PERMUTATIONS}"
        ),
        default=5000,
        metavar="N",
        help="random labellings behind the p-values (default: %(default)s)",
    )
    group.add_argument(
        "--out",
        type=Path,
        default="eegdyn-comparison",
        metavar="DIR",
        help=f"the folder for {', '.join(_OUTPUT_FILES)} (default: %(default)s)",
    )
    add_compute_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Read the recordings, compare and report."""
    parameters = dict(map(parse_setting, args.settings or ()))
    if own := parameters.keys() & {"features", "permutations", "memory", "n_jobs", "random_state"}:
        raise ValueError(f"--set is for the measures' parameters; {min(own)} has its own option.")
    outputs = [args.out / name for name in _OUTPUT_FILES]
    for path in outputs:
        check_writable(path)
    with compute_backend(args):
        dataset = load_dataset(args)
        check_not_input(outputs, dataset.files)
        print_lines(dataset.summary().splitlines())
        # The cautions are printed with the table, where they cannot scroll away.
        with warnings.catch_warnings(action="ignore", category=EvaluationWarning):
            result = compare_features(
                dataset,
                features=args.features,
                permutations=args.permutations,
                memory=args.cache,
                n_jobs=args.jobs,
                random_state=args.seed,
                **parameters,
            )
    result = replace(result, command=args.command_line)
    print_lines(["", *str(result).splitlines(), ""])
    print_lines([f"Tables: {', '.join(map(str, result.save(args.out)))}"])
    print_lines([f"Report: {write_comparison_report(result, args.out / _REPORT)}"])
    return 0


def _feature_names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",") if name.strip()] or [text]
    for name in names:
        if name.lower() not in _NAMES:
            choices = ", ".join(_NAMES.values())
            raise argparse.ArgumentTypeError(f"unknown measure {name!r}; choose from {choices}")
    return list(dict.fromkeys(_NAMES[name.lower()] for name in names))
