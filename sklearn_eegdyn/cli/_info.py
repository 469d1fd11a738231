"""``eegdyn info``: show what was understood of the files, before a long run."""

import argparse
import warnings
from collections import Counter
from typing import Any

from ..datasets import ReadingWarning, read_recording
from ._input import add_input_arguments, load_dataset, options_for, print_lines

_RECORDINGS_THAT_ARE_FOLDERS = (".mff", ".ds", ".mefd")


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "info",
        help="show what is understood of a folder or a file",
        description="Show the subjects, labels, channels, rate and durations of a folder of "
        "recordings, as evaluate and extract would read it. PATH may also be one file.",
    )
    add_input_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Read the folder or file and describe it."""
    one_file = args.path.is_file() or args.path.suffix.lower() in _RECORDINGS_THAT_ARE_FOLDERS
    if one_file and args.dataset is None:
        print_lines(_describe_recording(args))
    else:
        print_lines(load_dataset(args).summary().split("\n"))
    return 0


def _describe_recording(args: argparse.Namespace) -> list[str]:
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        raw = read_recording(args.path, **options_for(read_recording, args, "a single file"))
    events = Counter(map(str, raw.annotations.description))
    return [
        f"Channels  {len(raw.ch_names)}: {', '.join(raw.ch_names)}",
        f"Rate      {raw.info['sfreq']:g} Hz",
        f"Duration  {raw.n_times / raw.info['sfreq']:g} s, {raw.n_times} samples",
        *(f"Event     {text}: {number}" for text, number in events.items()),
        *(f"Note      {note}" for note in (raw.info["description"] or "").splitlines()),
    ]
