"""Peak memory of loading all of DEAP and of cutting windows, against the size of the result.

The files are random numbers in DEAP's layout, and take 3.3 GB of disk while this runs.
"""

import pickle
import struct
import tempfile
from pathlib import Path

import numpy as np

from ._harness import Row, in_fresh_process

_N_SUBJECTS = 32
_SHAPE = (40, 40, 8064)
_MEASURE = """
from benchmarks._harness import added_peak_memory
from sklearn_eegdyn.datasets import load_deap
{setup}
results = []
print(added_peak_memory(lambda: results.append({call})), results[0].X.nbytes)
"""


def run() -> list[Row]:
    """Measure each case in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        _write_deap(Path(folder))
        load = f"load_deap({folder!r}"
        return [
            _peak("Load all of DEAP", f"{load})", at_most=1.3),
            _peak("Load all of DEAP as float32", f"{load}, dtype='float32')", at_most=1.3),
            _peak(
                "Load all of DEAP as float32, in half-overlapping 10 s windows",
                f"{load}, dtype='float32', window=10, overlap=0.5)",
                at_most=1.3,
            ),
            _peak(
                "Cut 8 subjects into half-overlapping 10 s windows",
                "data.windows(10, overlap=0.5)",
                setup=f"data = {load}, subjects=range(1, 9))",
                at_most=1.01,
            ),
        ]


def _peak(work: str, call: str, *, at_most: float, setup: str = "") -> Row:
    peak, size = map(int, in_fresh_process(_MEASURE.format(setup=setup, call=call)).split())
    measured = f"{peak / size:.2f}× ({peak / 1e9:.2f} GB for an array of {size / 1e9:.2f} GB)"
    return Row(f"{work}: peak memory", measured, f"≤ {at_most:g}×", peak / size <= at_most)


def _write_deap(folder: Path) -> None:
    rng = np.random.default_rng(0)
    for subject in range(1, _N_SUBJECTS + 1):
        content = {"data": rng.random(_SHAPE), "labels": rng.uniform(1, 9, (_SHAPE[0], 4))}
        # Protocol 3 is protocol 2 plus an opcode for bytes; Python 2 stored them as strings.
        length = struct.pack("<I", content["data"].nbytes)
        pickled = pickle.dumps(content, protocol=3)
        pickled = pickled.replace(pickle.BINBYTES + length, pickle.BINSTRING + length, 1)
        (folder / f"s{subject:02}.dat").write_bytes(pickled)
