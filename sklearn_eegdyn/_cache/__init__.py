"""The store of features, its keys, and the cache of one run."""

from ._run_memory import RunMemory
from ._scratch import run_memory
from ._store import TrialCache, check_memory
