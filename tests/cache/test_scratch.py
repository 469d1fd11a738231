import pickle
import sqlite3
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn._cache import TrialCache, _scratch, run_memory

VALUES = np.array([[1.0, np.nan]])


def test_a_copy_of_the_memory_shares_the_entries_until_the_run_ends():
    with run_memory(None) as memory:
        travelled = pickle.loads(pickle.dumps(memory))
        TrialCache.open(memory, np.ptp).put("key", (VALUES, "flat"))
        assert TrialCache.open(travelled, np.ptp).get("other") is None
        values, cause = TrialCache.open(travelled, np.ptp).get("key")
    assert_array_equal(values, VALUES)
    assert cause == "flat"
    assert TrialCache.open(travelled, np.ptp) is None
    assert not Path(memory.location).exists()


def test_a_full_disk_is_a_warning():
    with run_memory(None) as memory:
        cache = TrialCache.open(memory, np.ptp)
        cache._store._database.execute("PRAGMA max_page_count = 3")
        with pytest.warns(UserWarning, match="read-only or full"):
            cache.put("key", (np.zeros(100_000), ""))


def test_a_file_system_without_locks_gets_joblibs_store(monkeypatch):
    def refuse(file):
        raise sqlite3.OperationalError("database is locked")

    monkeypatch.setattr(_scratch, "_connect", refuse)
    with run_memory(None) as memory:
        TrialCache.open(memory, np.ptp).put("key", (VALUES, ""))
        assert_array_equal(TrialCache.open(memory, np.ptp).get("key")[0], VALUES)
