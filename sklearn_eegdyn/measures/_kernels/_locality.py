"""How often a row's nearest neighbours in a table share its label."""

import numpy as np
from numpy.typing import NDArray

from ._compile import kernel


@kernel
def neighbour_hits(
    columns: NDArray[np.float32], labels: NDArray[np.int32], groups: NDArray[np.int32], k: int
) -> float:
    """Sum, over the rows, the share of the k nearest rows of other groups that have its label.

    ``columns`` is (n_features, n_rows). Rows that tie for the last places share them, so the order
    of the rows does not matter, and without any feature all rows are neighbours.
    """
    n_features, n_rows = columns.shape
    far = np.float32(np.inf)
    distances, nearest = np.empty(n_rows, np.float32), np.empty(k, np.float32)
    hits = 0.0
    for i in range(n_rows):
        group, label = groups[i], labels[i]
        for j in range(n_rows):
            distances[j] = far if groups[j] == group else np.float32(0)
        for f in range(n_features):
            column, own = columns[f], columns[f, i]
            for j in range(n_rows):
                distances[j] += (column[j] - own) * (column[j] - own)

        for place in range(k):
            nearest[place] = far
        radius = far
        for j in range(n_rows):
            if distances[j] < radius:
                # An insertion without branches, which the processor could not predict.
                carried = distances[j]
                for place in range(k):
                    nearest[place], carried = (
                        min(nearest[place], carried),
                        max(nearest[place], carried),
                    )
                radius = nearest[k - 1]

        inside = inside_hits = tied = tied_hits = 0
        for j in range(n_rows):
            closer, level, same = distances[j] < radius, distances[j] == radius, labels[j] == label
            inside += closer
            inside_hits += closer & same
            tied += level
            tied_hits += level & same
        if radius < far:
            hits += (inside_hits + (k - inside) * tied_hits / tied) / k
        elif inside:
            hits += inside_hits / inside
    return hits
