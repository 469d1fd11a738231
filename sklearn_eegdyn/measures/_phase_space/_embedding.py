"""The delay embedding."""

from typing import Any

from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from ..._utils import check_integer, too_short
from .._core import as_real_array


def delay_embedding(x: ArrayLike, *, dimension: int = 2, delay: int = 1) -> NDArray[Any]:
    """View signals as trajectories: point i is x[i], x[i + delay], ... (Takens, 1981).

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    dimension, delay : int
        The number of coordinates, and the samples between two of them.

    Returns
    -------
    ndarray of shape (..., n_times - (dimension - 1) * delay, dimension)
        A read-only view: nothing is copied.

    Examples
    --------
    >>> delay_embedding([0, 1, 2, 3], delay=2).tolist()
    [[0, 2], [1, 3]]
    """
    array = as_real_array(x)
    needed = (check_integer("dimension", dimension) - 1) * check_integer("delay", delay) + 1
    if array.shape[-1] < needed:
        raise ValueError(
            f"For dimension={dimension} and delay={delay}, {too_short(needed, array.shape[-1])}."
        )
    return sliding_window_view(array, needed, axis=-1)[..., ::delay]
