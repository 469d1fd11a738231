"""``eegdyn info``: show what was understood of the files, before a long run."""

from __future__ import annotations

import argparse
import warnings
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from ._input import add_input_arguments, load_dataset, options_for, print_lines

if TYPE_CHECKING:
    from ..datasets import EEGDataset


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
    from ..datasets._files import is_recording

    if args.dataset is None and is_recording(args.path):
        facts = _describe_recording(args)
    else:
        facts = _describe_dataset(load_dataset(args))
    lines = []
    for heading, values in facts.items():
        lines += [f"{'' if at else heading:<10}{value}" for at, value in enumerate(values)]
    print_lines(lines)
    return 0


def _describe_recording(args: argparse.Namespace) -> dict[str, list[str]]:
    from ..datasets import read_recording
    from ..datasets._files import ReadingWarning

    with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        raw = read_recording(args.path, **options_for(read_recording, args, "a single file"))
    events = Counter(map(str, raw.annotations.description))
    return {
        "Channels": [f"{len(raw.ch_names)}: {', '.join(raw.ch_names)}"],
        "Rate": [f"{raw.info['sfreq']:g} Hz"],
        "Duration": [f"{raw.n_times / raw.info['sfreq']:g} s, {raw.n_times} samples"],
        "Events": [f"{text}: {number}" for text, number in events.items()],
        "Notes": raw.info["description"].splitlines(),
    }


def _describe_dataset(dataset: EEGDataset) -> dict[str, list[str]]:
    from ..datasets._checks import count, some

    by_label = defaultdict(list)
    for label, subject, trial in zip(dataset.y, dataset.groups, dataset.trials, strict=True):
        by_label[label].append((subject, trial))
    subjects = list(dict.fromkeys(dataset.groups))
    n_rows, n_channels, n_times = dataset.X.shape
    return {
        "Subjects": [f"{len(subjects)}: {some(subjects, 12)}"],
        "Labels": [
            f"{label}: {count(len(rows), 'row')} from {count(len(set(rows)), 'trial')} of "
            f"{count(len(dict(rows)), 'subject')}"
            for label, rows in sorted(by_label.items())
        ],
        "Stimuli": [] if dataset.stimuli is None else [str(len(set(dataset.stimuli)))],
        "Channels": [f"{n_channels}: {', '.join(dataset.ch_names)}"],
        "Rate": [f"{dataset.sfreq:g} Hz"],
        "Rows": [f"{n_rows} of {n_times / dataset.sfreq:g} s, {dataset.X.nbytes / 1e6:.1f} MB"],
        "Notes": list(dataset.notes),
    }
