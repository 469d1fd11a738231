"""``eegdyn predict``: apply a model file to recordings, a labelled folder or a live stream."""

import argparse
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from .._utils import check_not_input, check_writable, write_tables
from ..datasets import is_one_file, list_recordings
from ..decoding import PROBABILITY, Decoder, load, summarize
from ..plotting import write_reliability, write_timeline
from ._input import add_hint_arguments, add_label_arguments, given_options, print_lines, reader_of

_DEFAULT_OUT = Path("eegdyn-predictions")
_OUTPUTS = ("predictions.csv", "summary.csv", "timeline.png", "reliability.png")
_HINTS = ("sfreq", "channels", "key", "unit")
_MOST_ROWS_SHOWN = 40


def add_parser(subparsers: Any) -> None:
    """Add the subcommand."""
    parser = subparsers.add_parser(
        "predict",
        help="apply a model file to new recordings, or to a live stream",
        description="Give a class and probabilities for each window of new recordings. With "
        "options that say where the labels are, also score the model on them.",
    )
    parser.add_argument("model", type=Path, metavar="MODEL", help="what 'eegdyn train' wrote")
    recordings = parser.add_argument(
        "recordings", type=Path, nargs="+", metavar="RECORDING", help="files, or folders of them"
    )
    # With nargs="*", argparse would take no recording that follows an option.
    recordings.required = False
    group = parser.add_argument_group("predicting")
    group.add_argument(
        "--calibrate",
        type=Path,
        nargs="+",
        action="extend",
        metavar="FILE",
        help="earlier recordings of the same person to calibrate on; 'eegdyn info MODEL' says what "
        "they must hold",
    )
    group.add_argument(
        "--overlap",
        type=float,
        metavar="FRACTION",
        help="of a window that it shares with the next (default: as in training)",
    )
    group.add_argument(
        "--trust",
        type=lambda text: [name.strip() for name in text.split(",")],
        action="extend",
        default=[],
        metavar="module.Name",
        help="types of your own that the model may use; their code is run",
    )
    group.add_argument(
        "--score",
        action="store_true",
        help="score a folder whose files hold their own labels, such as BIDS",
    )
    group.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help=f"the folder for the tables and the timeline (default: {_DEFAULT_OUT}; live: none)",
    )

    group = parser.add_argument_group("live")
    source = group.add_mutually_exclusive_group()
    source.add_argument("--lsl", metavar="NAME", help="read this Lab Streaming Layer stream")
    source.add_argument(
        "--replay",
        nargs="?",
        const=True,
        type=Path,
        metavar="FILE",
        help="play a recording as if it were live",
    )
    group.add_argument(
        "--speed", type=float, metavar="TIMES", help="of --replay, or inf (default: 1, real time)"
    )
    group.add_argument(
        "--wait",
        type=float,
        metavar="SECONDS",
        help="for the stream to appear or to come back, before ending (default: 30)",
    )
    add_label_arguments(parser)
    add_hint_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Open the model, and decode what the arguments name."""
    args.recordings = args.recordings or []
    options = given_options(args)
    options.pop("overlap", None)
    hints = {name: options.pop(name) for name in _HINTS if name in options}
    live, labelled = args.lsl is not None or args.replay is not None, args.score or bool(options)
    labelled = labelled or args.dataset is not None
    if isinstance(args.replay, Path):
        args.recordings.append(args.replay)
    _check_choices(args, hints, live, labelled)
    outputs = _outputs(args.out or (None if live else _DEFAULT_OUT))
    files = [] if labelled else _files(args.recordings, outputs)
    references = _files(args.calibrate or [], outputs)
    check_not_input(outputs, [args.model, *args.recordings, *files, *references])
    if args.manifest is not None:
        check_not_input(outputs, [args.manifest])

    if args.trust:
        sys.path.append(str(Path.cwd()))  # Where --method mymodule:build found it.
    decoder = load(args.model, trusted=args.trust)
    if references:
        if same := [file for file in files if any(map(file.samefile, references))]:
            raise ValueError(
                f"{same[0]} is both predicted and calibrated on, which flatters the result. "
                "Calibrate on a separate, earlier recording."
            )
        decoder = decoder.calibrate(references, **hints)
    if live:
        _follow(decoder, args, hints, outputs)
    elif labelled:
        _score(decoder, args, outputs)
    else:
        tables = {
            name: decoder.predict(file, overlap=args.overlap, **hints)
            for name, file in tqdm(_named(files), disable=not sys.stderr.isatty(), leave=False)
        }
        rows = pd.concat(tables, names=["recording", None]).reset_index("recording")
        shown = [rows] * (len(rows) <= _MOST_ROWS_SHOWN)
        _report(rows.reset_index(drop=True), outputs, [*shown, summarize(rows)])
        print_lines(["", *_own_score(decoder)])
    return 0


def _own_score(decoder: Decoder) -> list[str]:
    """Return what the model scored in training, which says how far to believe the rows."""
    score = decoder.score or "With a reference, its score and probabilities were not measured."
    return [f"The model, {decoder.method}, in training:", *str(score).splitlines()]


def _check_choices(
    args: argparse.Namespace, hints: dict[str, Any], live: bool, labelled: bool
) -> None:
    n_given = len(args.recordings)
    mistakes = {
        "--calibrate takes all the files after it. Name the recording to predict before it.": (
            args.lsl is None and not n_given and args.calibrate
        ),
        "Name a recording or a folder after the model, or a stream with --lsl.": (
            args.lsl is None and not n_given
        ),
        "--lsl reads a stream, not a file. Leave one out.": args.lsl is not None and n_given,
        "--replay plays one recording. Name one.": args.replay is not None and n_given != 1,
        "A live run has no labels. Leave out the options for them.": live and labelled,
        "Labels are read from one folder or file. Name one.": labelled and n_given > 1,
        "--calibrate is for one person. To score it, use 'eegdyn evaluate --protocols "
        "subject-reference'.": labelled and args.calibrate,
        "--speed is for --replay. Leave it out.": args.speed is not None and args.replay is None,
        "--wait is for --lsl. Leave it out.": args.wait is not None and args.lsl is None,
        "An LSL stream states its own rate, and has no key. Leave out --sfreq and --key.": (
            args.lsl is not None and not args.calibrate and hints.keys() & {"sfreq", "key"}
        ),
    }
    for message, made in mistakes.items():
        if made:
            raise ValueError(message)


def _outputs(out: Path | None) -> list[Path]:
    """Return the files to write; ``NAME.csv`` is the table itself, with the others beside it."""
    if out is None:
        return []
    paths = [out / name for name in _OUTPUTS]
    if out.suffix.lower() == ".csv":
        paths = [out, *(out.with_name(f"{out.stem}-{name}") for name in _OUTPUTS[1:])]
    for path in paths:
        check_writable(path)
    return paths


def _files(paths: list[Path], outputs: list[Path]) -> list[Path]:
    """Return each file once; in a folder, the tables of an earlier run are no recordings."""
    written = {path.resolve() for path in outputs}
    found: dict[Path, Path] = {}
    for path in paths:
        if not path.exists():
            raise FileNotFoundError(f"There is no file or folder {path}. Check the path.")
        for file in [path] if is_one_file(path) else list_recordings(path):
            if file == path or file.resolve() not in written:
                found.setdefault(file.resolve(), file)
    return list(found.values())


def _named(files: list[Path]) -> list[tuple[str, Path]]:
    """Call the files by their names, or by their paths where two names are alike."""
    unique = len({file.name for file in files}) == len(files)
    return [(file.name if unique else str(file), file) for file in files]


def _score(decoder: Decoder, args: argparse.Namespace, outputs: list[Path]) -> None:
    reader, options = reader_of(args)
    score = decoder.evaluate(args.recordings[0], reader=reader, **options)
    assert score.predictions is not None
    _report(score.predictions, outputs, [summarize(score.predictions)])
    write_reliability(score, outputs[3])
    print_lines([f"Reliability: {outputs[3]}", "", *_own_score(decoder)])
    print_lines(["", "On these recordings:", *str(score).splitlines()])


def _follow(
    decoder: Decoder, args: argparse.Namespace, hints: dict[str, Any], outputs: list[Path]
) -> None:
    """Print each row as it comes. The files, if wanted, are written however the run ends."""
    given = {
        name: value for name in ("speed", "wait") if (value := getattr(args, name)) is not None
    }
    if args.lsl is None:
        name = args.recordings[0].name
        tables = decoder.replay(args.recordings[0], overlap=args.overlap, **given, **hints)
    else:
        name, told = args.lsl, {key: hints[key] for key in ("channels", "unit") if key in hints}
        tables = decoder.listen(name, overlap=args.overlap, **given, **told)
    # The standard output is a table, which another program may read.
    print_lines(_own_score(decoder), sys.stderr)
    kept: list[tuple[Any, ...]] = []
    columns = None
    try:
        for table in tables:
            text = table.to_csv(index=False, header=columns is None, float_format="%.10g")
            columns = table.columns
            if outputs:
                kept += table.itertuples(index=False, name=None)
            print_lines(text.splitlines())
            sys.stdout.flush()
    finally:
        if kept:
            rows = pd.DataFrame(kept, columns=columns)
            rows.insert(0, "recording", name)
            _report(rows, outputs, [], sys.stderr)
    if columns is None:
        raise ValueError(
            f"{name} ended before it filled a window of {decoder.window:g} s. Check the sender."
        )


def _report(
    rows: pd.DataFrame, outputs: list[Path], shown: list[pd.DataFrame], file: Any = None
) -> None:
    table, summary, timeline, _ = outputs
    write_tables({table.name: rows, summary.name: summarize(rows)}, table.parent)
    write_timeline(rows, timeline)
    for frame in shown:
        formats = {name: "{:.2f}".format for name in frame if name.startswith(PROBABILITY)}
        formats |= {"start": "{:g}".format, "stop": "{:g}".format, "distance": "{:.1f}".format}
        print_lines([*frame.to_string(index=False, formatters=formats).splitlines(), ""], file)
    print_lines([f"Tables: {table}, {summary}", f"Timeline: {timeline}"], file)
