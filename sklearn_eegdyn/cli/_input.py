"""The options that say what to read, shared by the subcommands."""

import argparse
import inspect
import re
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO

from .. import datasets
from ..datasets import SHARED_OPTIONS, EEGDataset, ReadingWarning, check_cuts
from ._preparation import add_preparation_arguments

_DATASETS = ("deap", "seed", "seed-iv", "dreamer", "gameemo")
# Each is a parameter, under the same name, of the readers that it applies to.
_OPTIONS = (
    *("pattern", "manifest", "events", "event_duration"),
    *("target", "levels", "threshold", "subjects", "keep_baseline"),
    *("sfreq", "channels", "key", "unit", "shared_channels"),
    *SHARED_OPTIONS,
)


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """Add PATH and the options for reading it."""
    parser.add_argument(
        "path",
        type=Path,
        metavar="PATH",
        help="a folder of recordings, a BIDS folder, or one file with its trials",
    )

    add_label_arguments(parser)
    add_hint_arguments(parser).add_argument(
        "--shared-channels",
        action="store_const",
        const=True,
        help="keep the channels that all files have",
    )
    add_preparation_arguments(parser)

    group = parser.add_argument_group("cutting")
    group.add_argument(
        "--window",
        type=float,
        metavar="SECONDS",
        help="cut the trials into windows, of at least 0.05 (default: crop all to the shortest)",
    )
    group.add_argument(
        "--overlap",
        type=float,
        metavar="FRACTION",
        help="of a window that it shares with the next, at most 0.99 (default: 0)",
    )
    group.add_argument(
        "--dtype", choices=("float64", "float32"), help="float32 takes half the memory"
    )


def add_label_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that say where subjects and labels are."""
    group = parser.add_argument_group("subjects and labels")
    source = group.add_mutually_exclusive_group()
    source.add_argument(
        "--pattern",
        help="a recording's path below PATH, with {subject}, {label}, {session}, {trial}, "
        "{stimulus} and *",
    )
    source.add_argument(
        "--manifest",
        metavar="FILE",
        help="a table with the columns file, subject, label, and optionally session, "
        "stimulus, start, stop",
    )
    source.add_argument(
        "--dataset",
        type=lambda name: name.lower().replace("_", "-"),
        choices=_DATASETS,
        metavar="NAME",
        help=f"a published data set: {', '.join(_DATASETS)}",
    )
    group.add_argument(
        "--events",
        nargs="?",
        const=True,
        metavar="A,B",
        help="make a trial of each event, or of those named, with its text as the label",
    )
    group.add_argument(
        "--event-duration",
        type=float,
        metavar="SECONDS",
        help="the length of those trials (default: the event's, or until the next trial)",
    )
    group.add_argument(
        "--target",
        metavar="NAME",
        help="the column with the labels, in participants.tsv, events.tsv, the manifest or the "
        "recording's own table; for a published data set, quadrant, emotion, or a rating such "
        "as valence",
    )
    group.add_argument(
        "--levels", type=int, choices=(2, 3), help="cut ratings into this many classes"
    )
    group.add_argument(
        "--threshold",
        type=_threshold,
        metavar="RATING",
        help="the lowest rating that is high, or two cuts such as 4,7 for three levels "
        "(default: by the scale)",
    )
    group.add_argument(
        "--stimuli",
        type=_stimuli,
        metavar="LIST",
        help="keep only these stimuli, such as 3,11,24-26 or forest,traffic",
    )

    group = parser.add_argument_group("published data sets")
    group.add_argument(
        "--subjects", type=_subjects, metavar="LIST", help="such as 1-8,12 (default: all)"
    )
    group.add_argument(
        "--keep-baseline", action="store_const", const=True, help="keep DEAP's first 3 s"
    )


def add_hint_arguments(parser: argparse.ArgumentParser) -> Any:
    """Add the options for what a file does not say, and return their group."""
    group = parser.add_argument_group("what the files do not say")
    group.add_argument("--sfreq", type=float, metavar="HZ", help="the sampling rate")
    group.add_argument(
        "--channels",
        metavar="FILE_OR_LIST",
        help="the channels to keep, also differences such as F3-F4; for files that do not name "
        "them, their names in order",
    )
    group.add_argument("--key", metavar="NAME", help="the matrix of a .mat file that has several")
    group.add_argument("--unit", help="V, mV, uV or nV (default: V or uV, by the values' size)")
    return group


def reader_of(args: argparse.Namespace) -> tuple[Any, dict[str, Any]]:
    """Return the reader that the arguments ask for, and the options to call it with."""
    # A reader cannot tell its default threshold from one that was given.
    check_cuts(args.levels or 2, args.threshold)
    name = "read_folder" if args.dataset is None else f"load_{args.dataset.replace('-', '_')}"
    reader = getattr(datasets, name)
    what = f"--dataset {args.dataset}" if args.dataset else "a folder"
    return reader, options_for(reader, args, what)


def load_dataset(args: argparse.Namespace, *, labelled: bool = True) -> EEGDataset:
    """Read what the options describe, if told so without labels. The caller shows the notes."""
    reader, options = reader_of(args)
    if args.dataset is None:
        options["labelled"] = labelled
    # The notes hold every one of these warnings.
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        return reader(args.path, **options)


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return those of the readers' options that were given."""
    return {name: value for name in _OPTIONS if (value := getattr(args, name, None)) is not None}


def options_for(reader: Any, args: argparse.Namespace, what: str) -> dict[str, Any]:
    """Return the options that were given, or raise if the reader would not heed one."""
    options = given_options(args)
    for name in options:
        if name not in inspect.signature(reader).parameters:
            raise ValueError(f"--{name.replace('_', '-')} does not apply to {what}. Leave it out.")
    return options


def print_lines(lines: Iterable[str], file: TextIO | None = None) -> None:
    """Print text that came from files, with its control characters made visible."""
    stream = file or sys.stdout
    encoding = stream.encoding or "utf-8"
    for line in lines:
        visible = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
        print(visible.encode(encoding, "backslashreplace").decode(encoding), file=stream)


def _subjects(text: str) -> list[int]:
    subjects: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,4})(?:-(\d{1,4}))?\s*", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise argparse.ArgumentTypeError(f"must be numbers such as 1-8,12, not {text!r}")
        subjects += range(int(match[1]), int(match[2] or match[1]) + 1)
    return subjects


def _stimuli(text: str) -> list[str]:
    stimuli: list[str] = []
    for part in filter(None, map(str.strip, text.split(","))):
        is_range = re.fullmatch(r"\d{1,4}-\d{1,4}", part)
        stimuli += map(str, _subjects(part)) if is_range else [part]
    return stimuli


def _threshold(text: str) -> float | tuple[float, ...]:
    try:
        cuts = tuple(map(float, text.split(",")))
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be such as 4.5 or 4,7, not {text!r}") from None
    return cuts[0] if len(cuts) == 1 else cuts
