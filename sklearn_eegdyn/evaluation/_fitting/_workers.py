"""Running folds here, or in worker processes where that is quicker."""

import signal
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from multiprocessing import resource_tracker
from numbers import Integral
from typing import Any, TypeVar

from joblib import cpu_count, effective_n_jobs, parallel_config
from joblib.externals.loky.backend import resource_tracker as loky_tracker
from joblib.parallel import LokyBackend, get_active_backend
from sklearn.utils.parallel import Parallel, delayed
from threadpoolctl import ThreadpoolController

MOST_JOBS = 1024

# Each worker imports the libraries, and holds a fold's signals several times over.
_START_SECONDS = 3.0
_MOST_PROCESSES = 16
_SIGNAL_BYTES_IN_ALL_WORKERS = 2**30

Task = TypeVar("Task")


def check_jobs(n_jobs: Any) -> None:
    """Raise unless ``n_jobs`` is None or a number of jobs that a machine could run."""
    if n_jobs is not None and not (
        isinstance(n_jobs, Integral) and 0 < abs(int(n_jobs)) <= MOST_JOBS
    ):
        raise ValueError(
            f"n_jobs must be a number of jobs up to {MOST_JOBS}, or -1 for all cores, "
            f"not {n_jobs!r}."
        )


class Workers:
    """Runs tasks in this process, with threads for the features, until processes would pay.

    Fitting holds the GIL, so only processes speed it up. They are local, since the cached features
    are. Under a joblib backend of the caller's, such as a cluster, that gets the features instead.
    """

    def __init__(self, n_jobs: int | None, signal_bytes: int) -> None:
        self.n_jobs = n_jobs
        self.n_processes = self.n_threads = 1
        if isinstance(get_active_backend()[0], LokyBackend):
            n_cores = min(effective_n_jobs(n_jobs), cpu_count())
            room = _SIGNAL_BYTES_IN_ALL_WORKERS // signal_bytes
            self.n_processes = max(1, min(n_cores, room, _MOST_PROCESSES))
            self.n_threads = n_cores // self.n_processes
        self.started = False
        self._libraries = ThreadpoolController()

    def start(self) -> None:
        """Use the processes from now on, if there is more than one."""
        self.started = self.n_processes > 1

    def run(
        self,
        function: Callable[[Task, int | None], Any],
        tasks: Iterable[Task],
        n_tasks: int,
        n_slow: int = 0,
    ) -> Generator[tuple[Task, Any], None, None]:
        """Yield each task with ``function(task, n_threads)``, in order.

        The first ``n_slow`` tasks fill the cache, so their time says nothing of the others'.
        """
        tasks, spent = iter(tasks), 0.0
        for done, task in enumerate(tasks, start=1):
            if self.started:
                yield from self._in_processes(function, task, tasks)
                return
            start = time.perf_counter()
            outcome = self._here(function, task, self.n_jobs)
            if done > n_slow:
                spent += time.perf_counter() - start
                ahead = spent / (done - n_slow) * (n_tasks - done)
                if ahead * (1 - 1 / self.n_processes) > _START_SECONDS:
                    self.start()
            yield task, outcome

    def _here(self, function: Any, task: Any, n_threads: int | None) -> Any:
        # One BLAS thread rounds the same here as in a worker.
        with self._libraries.limit(limits=1):
            return function(task, n_threads)

    def _in_processes(
        self, function: Any, first: Task, tasks: Iterator[Task]
    ) -> Iterator[tuple[Task, Any]]:
        """Do the first task here while the workers start, and whatever they cannot do."""
        unfinished = deque([first])

        def calls() -> Iterator[Any]:
            for task in tasks:
                unfinished.append(task)
                yield delayed(function)(task, self.n_threads)

        try:
            with ExitStack() as stack:
                with _deaf_to_interrupts(), parallel_config("loky", inner_max_num_threads=1):
                    parallel = Parallel(self.n_processes, return_as="generator", batch_size=1)
                    outcomes = parallel(calls())
                    stack.callback(_close_quietly, outcomes)
                for outcome in chain([self._here(function, first, self.n_threads)], outcomes):
                    yield unfinished.popleft(), outcome
        except Exception:  # A method that does not pickle, or a worker that ran out of memory.
            self.started, self.n_processes = False, 1
            for task in chain(unfinished, tasks):
                yield task, self._here(function, task, self.n_jobs)


def _close_quietly(outcomes: Any) -> None:
    """Stop the workers as soon as the run is abandoned, without joblib's count of lost tasks."""
    with warnings.catch_warnings(action="ignore"):
        outcomes.close()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Workers started here never get Ctrl-C, and are stopped by joblib without a traceback each.

    They inherit the blocked signal. This process still gets it, at the latest after the block.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting these would lift the block.
    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
