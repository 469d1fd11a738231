"""The options that say how the work is done. None but the seed changes a result."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from joblib import parallel_config

from ..evaluation import MOST_JOBS

_CONNECT_SECONDS = 10


def add_compute_arguments(parser: argparse.ArgumentParser) -> None:
    """Add ``--seed``, ``--jobs``, ``--cache`` and ``--scheduler``."""
    group = parser.add_argument_group("computing")
    group.add_argument(
        "--seed",
        type=whole_number(lambda seed: 0 <= seed < 2**32, "from 0 to 4294967295"),
        default=0,
        metavar="N",
        help="the same seed gives the same results (default: 0)",
    )
    group.add_argument(
        "--jobs",
        type=whole_number(
            lambda jobs: 0 < abs(jobs) <= MOST_JOBS, f"of cores up to {MOST_JOBS}, or -1 for all"
        ),
        default=-1,
        metavar="N",
        help="cores to use (default: -1, which is all)",
    )
    group.add_argument(
        "--cache",
        metavar="DIR",
        help="keep each trial's features here, so that a later or interrupted run resumes",
    )
    group.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="compute on a Dask cluster, such as tcp://127.0.0.1:8786",
    )


def whole_number(allowed: Callable[[int], bool], which: str) -> Callable[[str], int]:
    """Return an argument type for the integers that pass a test; ``which`` describes them."""

    def parse(text: str) -> int:
        try:
            if allowed(number := int(text)):
                return number
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"must be a whole number {which}, not {text!r}")

    return parse


@contextmanager
def compute_backend(args: argparse.Namespace) -> Iterator[None]:
    """Send joblib's work in the block to the Dask cluster, if one is named."""
    if args.cache is not None and Path(args.cache).exists() and not Path(args.cache).is_dir():
        raise ValueError(f"--cache {args.cache} is a file. Name a folder.")
    if args.scheduler is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(args.scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise OSError(
            f"No Dask scheduler answers at {args.scheduler} ({error}). "
            "Start one with 'dask scheduler', and give the address that it prints."
        ) from None
    with client:
        if not client.nthreads():
            raise OSError(
                f"The cluster at {args.scheduler} has no workers. "
                f"Start some with 'dask worker {args.scheduler}'."
            )
        with parallel_config(backend="dask"):
            yield
