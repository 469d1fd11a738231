"""Parse the command line, run a subcommand, and turn whatever goes wrong into one line."""

import argparse
import os
import re
import shlex
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from tqdm import tqdm

from .._version import __version__
from ..measures import when_compiling
from . import _check, _compare, _demo, _evaluate, _extract, _info, _predict, _reproduce, _train
from ._input import print_lines
from ._interrupt import insistent_interrupt

_SUBCOMMANDS = (_demo, _info, _check, _evaluate, _compare, _extract, _train, _predict, _reproduce)
_COMPILING = "compiling the measures for this processor, which later runs reuse"
_USER_ERROR = 2
# What a shell reports for SIGINT and SIGPIPE.
_INTERRUPTED = 130
_BROKEN_PIPE = 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        stop = "" if message.endswith((".", "?")) else "."
        raise ValueError(f"{message}{stop} See '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``eegdyn`` command and return its exit status.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments after the command's name; by default those of the process.

    Returns
    -------
    int
        0 for success, 1 if a method failed, 2 for a mistake in the input, 130 after Ctrl-C.
    """
    arguments = _unquoted([str(argument) for argument in (sys.argv[1:] if argv is None else argv)])
    try:
        args = _build_parser().parse_args(arguments)
        args.command_line = shlex.join(["eegdyn", *arguments])
        with insistent_interrupt(), _plain_warnings(), when_compiling(lambda: _say(_COMPILING)):
            status = args.run(args)
        sys.stdout.flush()
    except SystemExit as stop:  # after --help or --version
        return int(stop.code or 0)
    except KeyboardInterrupt:
        _say("interrupted")
        return _INTERRUPTED
    except BrokenPipeError:
        # Otherwise Python would complain once more as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _BROKEN_PIPE
    except (ValueError, OSError) as error:
        _say(f"error: {error}")
        return _USER_ERROR
    except MemoryError:
        _say("error: Out of memory. Use fewer channels or subjects, or a lower sampling rate.")
        return _USER_ERROR
    return status


def _unquoted(arguments: list[str]) -> list[str]:
    """Heed single quotes, which Windows' cmd.exe leaves on a value and splits at its spaces."""
    values = re.findall(r"(--[\w-]+=)?'([^']+)'\0|([^\0]*)\0", "".join(f"{a}\0" for a in arguments))
    return [option + quoted.replace("\0", " ") + plain for option, quoted, plain in values]


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="eegdyn",
        description="Decode emotions and mental states from EEG, and test on unseen people.",
    )
    parser.add_argument("--version", action="version", version=f"eegdyn {__version__}")
    subparsers = parser.add_subparsers(title="commands", required=True)
    for command in _SUBCOMMANDS:
        command.add_parser(subparsers)
    return parser


@contextmanager
def _plain_warnings() -> Iterator[None]:
    seen = set()

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            _say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def _say(message: str) -> None:
    # This takes a progress bar off the line first.
    with tqdm.external_write_mode(file=sys.stderr):
        print_lines([f"eegdyn: {' '.join(message.split())}"], sys.stderr)
