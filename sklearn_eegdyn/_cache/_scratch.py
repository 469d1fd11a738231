"""The cache of a run that was given no folder: one temporary file, which its workers share.

joblib's store makes a folder for each trial, and removing thousands takes longer than many methods.
"""

import pickle
import sqlite3
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ._run_memory import RunMemory, open_run_memory

_FILE = "features.sqlite"
_WAIT_SECONDS = 60


class ScratchMemory(RunMemory):
    """A `RunMemory` whose entries are in a `ScratchStore`."""

    def open_store(self) -> "ScratchStore | None":
        """Return the store, or None on another machine or once the run is over."""
        file = Path(self.location, _FILE)
        with suppress(sqlite3.Error):
            return ScratchStore(file) if file.exists() else None
        return None


class ScratchStore:
    """What `TrialCache` uses of joblib's store."""

    def __init__(self, file: Path) -> None:
        self.location, self._database = file, _connect(file)
        weakref.finalize(self, self._database.close)

    def load_item(self, path: list[str], verbose: int) -> Any:
        found = self._database.execute("SELECT item FROM items WHERE key = ?", path[-1:])
        return pickle.loads(found.fetchall()[0][0])

    def dump_item(self, path: list[str], item: Any, verbose: int) -> None:
        row = path[-1], pickle.dumps(item)
        with suppress(sqlite3.Error):
            self._database.execute("INSERT OR IGNORE INTO items VALUES (?, ?)", row)

    def contains_item(self, path: list[str]) -> bool:
        with suppress(sqlite3.Error):
            found = self._database.execute("SELECT 1 FROM items WHERE key = ?", path[-1:])
            return bool(found.fetchall())
        return False


@contextmanager
def run_memory(memory: Any) -> Iterator[Any]:
    """Yield the cache of one run: in the caller's folder, or else in one that is then removed."""
    if memory is not None:
        yield open_run_memory(memory)
        return
    with TemporaryDirectory(prefix="eegdyn-", ignore_cleanup_errors=True) as folder:
        try:
            database = _create(Path(folder, _FILE))
        except sqlite3.Error:  # Some network file systems cannot lock a file.
            yield open_run_memory(folder)
            return
        # While one connection stays open, the others come and go without tidying up.
        with closing(database):
            yield ScratchMemory(folder)


def _create(file: Path) -> sqlite3.Connection:
    database = _connect(file)
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("CREATE TABLE items (key TEXT PRIMARY KEY, item BLOB)")
    return database


def _connect(file: Path) -> sqlite3.Connection:
    database = sqlite3.connect(
        file, timeout=_WAIT_SECONDS, isolation_level=None, check_same_thread=False
    )
    database.execute("PRAGMA synchronous = OFF")
    return database
