"""The check of the arrays that this package's functions take."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def as_signals(X: ArrayLike, ndim: int = 2) -> NDArray[Any]:
    """Return finite real signals with at least ``ndim`` axes, without copying an array."""
    signals = np.asarray(X)
    if signals.dtype.kind not in "biuf" or signals.ndim == 0 or signals.size == 0:
        raise ValueError(
            "Signals are real numbers with time as their last axis, not "
            f"{signals.dtype} of shape {signals.shape}."
        )
    if not (np.isfinite(signals.min()) and np.isfinite(signals.max())):
        where = [int(at) for at in np.argwhere(~np.isfinite(signals))[0]]
        raise ValueError(f"The signals hold NaN or inf at {where}. Repair or drop that part.")
    return signals.reshape((1,) * (ndim - signals.ndim) + signals.shape)
