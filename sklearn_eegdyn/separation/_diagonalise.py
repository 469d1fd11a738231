"""Joint diagonalisation. pyRiemann's ``rjd`` is too slow for every fold, and it has no WEDGE."""

import numpy as np

from ..measures import jacobi_sweep
from ._whitening import Array, unit_rows

_MOST_SWEEPS = 100
# In radians; far below the sampling error of any recording.
_SMALLEST_ANGLE = 1e-6


def jacobi(matrices: Array) -> Array:
    """Return the rotation R that makes each ``R @ M @ R.T`` most nearly diagonal.

    By the Jacobi angles of Cardoso and Souloumiac (1996).
    """
    stack = matrices.transpose(1, 2, 0).copy()
    rows = np.eye(len(stack))
    for _ in range(_MOST_SWEEPS):
        if not jacobi_sweep(stack, rows, _SMALLEST_ANGLE):
            break
    return rows


def wedge(matrices: Array, rows: Array, n_steps: int, weights: Array | None = None) -> Array:
    """Improve a diagonaliser that need not be orthogonal (Tichavský and Yeredor, 2009).

    ``weights`` has a matrix (n_matrices, n_matrices) for each pair of rows, in the order of
    ``triu_indices``. Without it this is U-WEDGE.
    """
    n = len(rows)
    first, second = np.triu_indices(n, 1)
    for _ in range(n_steps):
        current = rows @ matrices @ rows.T
        diagonals = np.einsum("mii->im", current)
        # To first order, entry (k, l) is the leak of l into k times l's diagonal, and the reverse.
        design = np.stack([diagonals[second], diagonals[first]], axis=1)
        weighted = design if weights is None else design @ weights
        normal = weighted @ design.swapaxes(1, 2)
        # Two sources with one spectrum leave this singular.
        normal *= 1 + 1e-9 * np.eye(2)
        leaks = np.linalg.solve(normal, weighted @ current[:, first, second].T[..., None])[..., 0]
        step = np.zeros((n, n))
        step[first, second], step[second, first] = leaks.T
        size = np.linalg.norm(step, 2)
        # A step of norm below one keeps the rows independent.
        rows = unit_rows(np.linalg.solve(np.eye(n) + step / max(1, 2 * size), rows))
        if size < _SMALLEST_ANGLE:
            break
    return rows
