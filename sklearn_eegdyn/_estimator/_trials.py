"""The one loop over trials: blocks, threads, the cache, and the report of undefined values."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import NDArray
from sklearn.utils.parallel import Parallel, delayed

from .._cache import RunMemory, TrialCache
from .._utils import NOT_FINITE, Measured, report_undefined
from ._contract import Signals

#: Takes a block of trials and gives values of shape (n_trials, n_channels, n_features). Signals
#: arrive as contiguous float64; trajectories as they are, since a copy would be far larger.
Extractor = Callable[[NDArray[Any]], Measured]

# Large enough to hide Python's overhead, small enough for memory to stay flat.
_BLOCK_SAMPLES = 2**17
_BLOCKS_A_ROUND = 16


def trial_blocks(data: NDArray[Any], trials: Sequence[int], n_workers: int = 1) -> Iterator[slice]:
    """Group sorted trial numbers into short runs, which can be sliced without a copy."""
    size = _BLOCK_SAMPLES // (data.shape[1] * data.shape[2])
    if n_workers > 1:
        size = min(size, math.ceil(len(trials) / (4 * n_workers)))
    start = None
    for position, trial in enumerate(trials):
        start = trial if start is None else start
        ends_run = position + 1 == len(trials) or trials[position + 1] != trial + 1
        if ends_run or trial + 1 - start >= size:
            yield slice(start, trial + 1)
            start = None


def _extract_block(
    extract: Extractor, block: NDArray[Any], where: slice
) -> tuple[slice, NDArray[np.float64], list[str]]:
    if block.ndim == 3:
        block = np.ascontiguousarray(block, dtype=np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        values, causes = extract(block)
    missing = ~np.isfinite(values)
    first = missing.reshape(len(block), -1).argmax(axis=1)
    causes = causes.reshape(len(block), -1)[np.arange(len(block)), first]
    return where, np.where(missing, np.nan, values), [cause or "" for cause in causes]


def _in_parallel(tasks: Iterable[Any], n_jobs: int | None) -> Iterator[Any]:
    """Yield the tasks' results in order, a few at a time, under any backend of joblib."""
    configured = partial(Parallel, n_jobs=n_jobs, prefer="threads", batch_size=1)
    try:
        run = configured(return_as="generator")
    except ValueError:
        # Some backends, such as multiprocessing, return only whole lists.
        tasks, size = iter(tasks), _BLOCKS_A_ROUND * effective_n_jobs(n_jobs)
        with configured() as run:
            while some := list(islice(tasks, size)):
                yield from run(some)
    else:
        yield from run(tasks)


def extract_trials(
    extract: Extractor,
    signals: Signals,
    labels: Sequence[str],
    *,
    owner: str,
    on_undefined: str,
    memory: Any,
    n_jobs: int | None,
    share_channels: bool = False,
    per_channel: bool = True,
) -> NDArray[np.float64]:
    """Return the features ``labels`` of each channel, as (n_trials, n_channels, n_features).

    ``share_channels`` lets a `RunMemory` keep them channel by channel: for a few costly features
    that depend on no other channel. Without ``per_channel`` the features belong to whole trials,
    and the extractor's values and the result are (n_trials, n_features).
    """
    data = signals.data
    values = np.empty((*data.shape[: 1 + per_channel], len(labels)))
    causes = [""] * len(data)

    cache = TrialCache.open(memory, extract)
    keys: dict[int, str] = {}
    pending: Sequence[int] = range(len(data))
    if cache is not None:
        for trial in pending:
            key = cache.key(data[trial : trial + 1])
            entry = cache.get(key)
            if entry is None:
                keys[trial] = key
            else:
                values[trial], causes[trial] = entry
        pending = list(keys)
        if share_channels and per_channel and isinstance(memory, RunMemory):
            extract = partial(memory.channels.recall, extract, cache.salt)

    if pending:
        blocks = trial_blocks(data, pending, effective_n_jobs(n_jobs))
        tasks = (delayed(_extract_block)(extract, data[where], where) for where in blocks)
        for where, block_values, block_causes in _in_parallel(tasks, n_jobs):
            values[where], causes[where] = block_values, block_causes
            # Stored as they arrive, so an interrupted run resumes; and stored here, so workers on
            # other machines need not see the folder.
            if cache is not None:
                for trial in range(where.start, where.stop):
                    cache.put(keys[trial], (values[trial], causes[trial]))

    missing = np.isnan(values)
    if missing.any():
        trial, *channel, feature = map(int, np.unravel_index(missing.argmax(), missing.shape))
        place = f", channel {signals.channel(*channel)}" if per_channel else ""
        report_undefined(
            f"{owner}: {missing.sum()} of {missing.size} values are undefined (NaN). The first is "
            f"{labels[feature]} of trial {trial}{place}: "
            f"{causes[trial] or NOT_FINITE}.{signals.axes_hint}",
            on_undefined,
        )
    return values
