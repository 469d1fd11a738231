"""The rows that reach a node of a feature tree: their score, and which actions look promising."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..measures import neighbour_hits

Features = frozenset[int]

_N_BINS = 4
# Splits are ranked by the best feature on each side, sought among this many.
_MOST_PARTNERS = 256


def _purity(counts: NDArray[np.float32]) -> NDArray[np.float64]:
    """Gini purity of counts shaped (n_classes, ..., n_bins, n_features), summed over the bins."""
    exact = counts.astype(np.float64)
    return np.sum((exact**2).sum(axis=0) / np.maximum(exact.sum(axis=0), 1), axis=-2).round(6)


def _quartiles(columns: NDArray[np.float32]) -> NDArray[np.float32]:
    """Return the upper edges of all bins but the last, (n_bins - 1, n_features)."""
    return np.sort(columns, axis=1)[:, (columns.shape[1] - 1) * np.arange(1, _N_BINS) // _N_BINS].T


class Locality:
    """Some of the rows of a search. It remembers every score and every split."""

    def __init__(
        self,
        table: NDArray[np.float32],
        labels: NDArray[np.int32],
        groups: NDArray[np.int32],
        n_neighbors: int,
        rows: NDArray[np.intp],
    ) -> None:
        #: (n_features, n_rows), shared by all localities.
        self._table = table
        self._shared = table, labels, groups, n_neighbors
        self._labels, self._groups, self._k = labels[rows], groups[rows], n_neighbors
        self.rows = rows
        self._hits: dict[Features, float] = {}
        self._halves: dict[int, tuple[Locality, Locality]] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def hits(self, features: Features) -> float:
        """Return the score of a leaf here, times its number of rows."""
        if features not in self._hits:
            columns = self._table[sorted(features)].take(self.rows, axis=1)
            self._hits[features] = neighbour_hits(columns, self._labels, self._groups, self._k)
        return self._hits[features]

    def halves(self, feature: int) -> tuple["Locality", "Locality"]:
        """Return the rows on either side of the feature's median."""
        if feature not in self._halves:
            left = self._on_left(self._table[[feature]].take(self.rows, axis=1))[0]
            self._halves[feature] = (
                Locality(*self._shared, self.rows[left]),
                Locality(*self._shared, self.rows[~left]),
            )
        return self._halves[feature]

    @cached_property
    def ranked_features(self) -> list[int]:
        """The features that vary here, by how well their quartiles sort the classes."""
        columns = self._table.take(self.rows, axis=1)
        bins = self._bins(columns)
        purity = _purity(np.array([bins[..., rows].sum(axis=2) for rows in self._classes()]))
        order = np.argsort(-purity, kind="stable")
        return order[np.ptp(columns, axis=1)[order] > 0].tolist()

    def ranked_splits(self, min_leaf: int) -> list[int]:
        """The splits that leave enough rows, by how well one feature sorts each side.

        Looking one step ahead finds a feature that says nothing of the label on its own.
        """
        if len(self) < 2 * min_leaf or not self.ranked_features:
            return []
        order, smaller_side = self._split_ranking
        return order[smaller_side[order] >= min_leaf].tolist()

    @cached_property
    def _split_ranking(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        columns = self._table.take(self.rows, axis=1)
        left = self._on_left(columns)
        bins = self._bins(columns[self.ranked_features[:_MOST_PARTNERS]])
        cells = bins.reshape(-1, len(self)).astype(np.float32)
        sides = left.astype(np.float32)
        on_left = np.array([sides[:, rows] @ cells[:, rows].T for rows in self._classes()])
        totals = np.array([cells[:, rows].sum(axis=1) for rows in self._classes()])
        promise = sum(
            _purity(counts.reshape(*counts.shape[:2], _N_BINS, -1)).max(axis=1)
            for counts in (on_left, totals[:, None] - on_left)
        )
        n_left = left.sum(axis=1)
        return np.argsort(-promise, kind="stable"), np.minimum(n_left, len(self) - n_left)

    def _classes(self) -> list[NDArray[np.bool_]]:
        return [self._labels == label for label in np.unique(self._labels)]

    @staticmethod
    def _on_left(columns: NDArray[np.float32]) -> NDArray[np.bool_]:
        """Cut at the median; the rows equal to it go to the side that leaves the halves closer."""
        medians = _quartiles(columns)[_N_BINS // 2 - 1][:, None]
        below, above = columns < medians, columns > medians
        return np.where((below.sum(axis=1) > above.sum(axis=1))[:, None], below, ~above)

    @staticmethod
    def _bins(columns: NDArray[np.float32]) -> NDArray[np.bool_]:
        """Return which quartile holds each value, (n_bins, n_features, n_rows)."""
        position = (columns > _quartiles(columns)[..., None]).sum(axis=0, dtype=np.int8)
        return position == np.arange(_N_BINS, dtype=np.int8)[:, None, None]
