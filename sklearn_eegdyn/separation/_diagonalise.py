"""Joint diagonalisation. pyRiemann's ``rjd`` is too slow for every fold, and it has no WEDGE."""

import math

import numpy as np

from .._compile import summing_kernel
from ._whitening import Array, unit_rows

_MOST_SWEEPS = 100
# In radians; far below the sampling error of any recording.
_SMALLEST_ANGLE = 1e-6


@summing_kernel
def _sweep(stack: Array, rows: Array) -> bool:
    """Rotate each pair of axes of ``stack`` (n, n, n_matrices); return whether any moved."""
    n, _, n_matrices = stack.shape
    moved = False
    for p in range(n - 1):
        for q in range(p + 1, n):
            on = off = 0.0
            for m in range(n_matrices):
                gap, cross = stack[p, p, m] - stack[q, q, m], 2 * stack[p, q, m]
                on += gap * gap - cross * cross
                off += 2 * gap * cross
            angle = math.atan2(off, on) / 4
            if abs(angle) < _SMALLEST_ANGLE:
                continue
            moved = True
            cos, sin = math.cos(angle), math.sin(angle)
            for i in range(n):
                rows[p, i], rows[q, i] = (
                    cos * rows[p, i] + sin * rows[q, i],
                    cos * rows[q, i] - sin * rows[p, i],
                )
            for by_column in range(2):
                for i in range(n):
                    u = stack[i, p] if by_column else stack[p, i]
                    v = stack[i, q] if by_column else stack[q, i]
                    for m in range(n_matrices):
                        u[m], v[m] = cos * u[m] + sin * v[m], cos * v[m] - sin * u[m]
    return moved


def jacobi(matrices: Array) -> Array:
    """Return the rotation R that makes each ``R @ M @ R.T`` most nearly diagonal.

    By the Jacobi angles of Cardoso and Souloumiac (1996).
    """
    stack = matrices.transpose(1, 2, 0).copy()
    rows = np.eye(len(stack))
    for _ in range(_MOST_SWEEPS):
        if not _sweep(stack, rows):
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
