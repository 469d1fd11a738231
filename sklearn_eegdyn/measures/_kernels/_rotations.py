"""Jacobi rotations of a stack of symmetric matrices."""

import math
from typing import Any

from ._compile import summing_kernel


@summing_kernel
def jacobi_sweep(stack: Any, rows: Any, smallest_angle: float) -> bool:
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
            if abs(angle) < smallest_angle:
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
