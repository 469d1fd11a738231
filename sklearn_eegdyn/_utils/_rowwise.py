"""Matrix products in which a row's result does not depend on the other rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def row_products(rows: NDArray[Any], vectors: NDArray[Any]) -> NDArray[np.float64]:
    """Return ``rows @ vectors.T``.

    BLAS picks its order of summing from the shape of the whole product, so one large product
    rounds a row differently in different company. A stack of one-row products does not.
    """
    stacked = np.ascontiguousarray(rows, dtype=np.float64)[:, None, :]
    return (stacked @ np.ascontiguousarray(vectors, dtype=np.float64).T)[:, 0]


def unit_rows(rows: NDArray[Any]) -> NDArray[np.float64]:
    """Return a copy with each row scaled to length one; a row of zeros stays as it is."""
    unit = np.array(rows, dtype=np.float64, order="C")
    # Scaled once before squaring, which extreme values would not survive.
    largest = np.maximum(unit.max(axis=1), -unit.min(axis=1))[:, None]
    unit /= np.where(largest > 0, largest, 1)
    unit /= np.maximum(np.sqrt(np.square(unit).sum(axis=1, keepdims=True)), 1)
    return unit
