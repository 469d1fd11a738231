"""The same recording under two subjects, which would be both trained and tested on."""

import numpy as np
import xxhash
from scipy.spatial import KDTree

from ..._utils import some
from ...datasets import EEGDataset
from ._altered_copies import altered_copies

_SKETCH_SIZE = 16
# The distance between unit vectors that correlate at 0.9999.
_COPY_DISTANCE = np.sqrt(2 * (1 - 0.9999))


def find_copies(dataset: EEGDataset) -> list[str]:
    """Refuse a signal filed under two subjects, and flag one that is nearly the same."""
    subjects = dataset.groups
    found: dict[tuple[str, ...], tuple[int, int]] = {}
    for one, other in map(sorted, [*_equal_rows(dataset), *altered_copies(dataset)]):
        found.setdefault(tuple(sorted(map(str, subjects[[one, other]]))), (one, other))
    if not found:
        return []
    (one, other), *more = sorted(found.values())
    others = some(f"{subjects[a]} and {subjects[b]}" for a, b in more)
    return [
        f"Subjects {subjects[one]} and {subjects[other]} have nearly the same recording "
        f"({_places(dataset, one, other)}){f', as have {others}' if more else ''}. A copy inflates "
        "every score, even if it was filtered, re-referenced, rescaled or shifted: remove it."
    ]


def _places(dataset: EEGDataset, one: int, other: int) -> str:
    return f"{dataset.describe_row(one)} and {dataset.describe_row(other)}"


def _equal_rows(dataset: EEGDataset) -> list[list[int]]:
    """Return the rows that differ only in unit, offset or precision, however short they are."""
    subjects = dataset.groups
    projection = np.random.default_rng(0).normal(size=(dataset.X.shape[2], _SKETCH_SIZE))
    first_row: dict[int, int] = {}
    sketches = {}
    for row, signals in enumerate(dataset.X):
        if not np.ptp(signals, axis=-1).any():
            continue  # Flat padding is the same in everyone.
        twin = first_row.setdefault(xxhash.xxh3_128_intdigest(signals.tobytes()), row)
        if subjects[twin] != subjects[row]:
            raise ValueError(
                f"Subjects {subjects[twin]} and {subjects[row]} have the same recording "
                f"({_places(dataset, twin, row)}), so it would be both trained and tested on. "
                "Remove one copy."
            )
        sketches[row] = _sketch(signals, projection)
    if not sketches:
        raise ValueError("Every signal is flat. Check that the right channels were read.")

    rows = np.array(list(sketches))
    points = np.array(list(sketches.values()))
    distances, neighbours = KDTree(points).query(points, k=4, distance_upper_bound=_COPY_DISTANCE)
    close = np.isfinite(distances)
    pairs = np.column_stack([rows[close.nonzero()[0]], rows[neighbours[close]]])
    return pairs[subjects[pairs[:, 0]] != subjects[pairs[:, 1]]].tolist()


def _sketch(signals: np.ndarray, projection: np.ndarray) -> np.ndarray:
    """Return a short unit vector that a change of units, offset or precision leaves in place."""
    # Differences, since two drifting electrodes can look alike where their EEG does not.
    steps = np.diff(signals.astype(float), axis=-1, prepend=signals[:, :1])
    sketch = np.cos(np.arange(len(signals))) @ steps @ projection
    return sketch / (np.linalg.norm(sketch) or 1)
