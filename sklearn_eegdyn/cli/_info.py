"""``eegdyn info``: show what was understood of the files, before a long run."""

import argparse
import warnings
from collections import Counter
from typing import Any

from .._utils import count, some
from ..datasets import ReadingWarning, Recording, is_one_file, read_with_sidecars, to_raw
from ..decoding import describe_model, is_model_file
from ..quality import check
from ._input import add_input_arguments, given_options, load_dataset, print_lines

# Any other option asks for trials.
_OPTIONS_OF_A_FILE = {"sfreq", "channels", "key", "unit"}
_MOST_EVENTS_SHOWN = 30


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "info",
        help="show what is understood of a folder, a file or a model",
        description="Show the subjects, labels, channels, rate and durations of a folder of "
        "recordings, as evaluate and extract would read it. PATH may also be one file, or a "
        "model file, whose input and score are shown.",
    )
    add_input_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Read the folder or file and describe it."""
    options = given_options(args)
    if is_model_file(args.path):
        if options or args.dataset:
            raise ValueError(f"{args.path} is a model, which takes no options. Leave them out.")
        print_lines(describe_model(args.path))
        return 0
    one_file = is_one_file(args.path)
    if one_file and args.dataset is None and options.keys() <= _OPTIONS_OF_A_FILE:
        with warnings.catch_warnings(action="ignore", category=ReadingWarning):
            recording = read_with_sidecars(args.path, **options)
        if not recording.trials:
            print_lines(_describe_recording(recording))
            return 0
    print_lines(load_dataset(args, labelled=not one_file).summary().split("\n"))
    return 0


def _describe_recording(recording: Recording) -> list[str]:
    names, n_times = recording.ch_names, recording.data.shape[-1]
    paused = f", and {count(len(recording.pauses), 'pause')}" if recording.pauses else ""
    events = [f"{text}: {n}" for text, n in Counter(m.text for m in recording.annotations).items()]
    if len(events) > _MOST_EVENTS_SHOWN:
        events[_MOST_EVENTS_SHOWN - 1 :] = [some(events[_MOST_EVENTS_SHOWN - 1 :], 1)]
    return [
        f"Channels  {len(names)}: {', '.join(names)}",
        *([f"Bad       {', '.join(recording.bads)}"] if recording.bads else []),
        f"Rate      {recording.sfreq:g} Hz",
        f"Duration  {n_times / recording.sfreq:g} s, {n_times} samples{paused}",
        *(f"Event     {event}" for event in events),
        *(f"Quality   {line}" for line in check(to_raw(recording)).summary()),
        *(f"Note      {note}" for note in recording.notes),
    ]
