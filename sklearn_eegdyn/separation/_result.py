"""What a separation gives, and how good it is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Separation(NamedTuple):
    """Sources of unit variance, the one with the most power on the scalp first.

    ``unmixing @ X`` gives the sources, and ``mixing @ sources`` the signals again.

    Attributes
    ----------
    unmixing : ndarray of shape (n_sources, n_channels)
    mixing : ndarray of shape (n_channels, n_sources)
        Each column is a scalp map in the unit of the signals, with its largest entry positive.
    interference : ndarray of shape (n_sources, n_sources) or None
        From :func:`efica` and :func:`wasobi`: the expected power of source ``l`` that remains in
        estimate ``k``, relative to that estimate's own, at ``[k, l]``.
    """

    unmixing: NDArray[np.float64]
    mixing: NDArray[np.float64]
    interference: NDArray[np.float64] | None = None


def amari_error(unmixing: ArrayLike, mixing: ArrayLike) -> float:
    """Return how far ``unmixing @ mixing`` is from a scaled permutation (Amari et al., 1996).

    Each row and each column of its magnitudes is divided by its largest entry, and the other
    entries are averaged: 0 is a perfect separation, 1 the worst.

    Parameters
    ----------
    unmixing : array-like of shape (n_sources, n_channels)
        The estimate.
    mixing : array-like of shape (n_channels, n_sources)
        The truth.

    Examples
    --------
    >>> amari_error([[0, 2], [-1, 0]], np.eye(2)), amari_error(np.ones((2, 2)), np.eye(2))
    (0.0, 1.0)
    """
    unmixing, mixing = np.asarray(unmixing, dtype=float), np.asarray(mixing, dtype=float)
    if unmixing.ndim != 2 or unmixing.shape != mixing.shape[::-1]:
        raise ValueError(
            "unmixing must be (n_sources, n_channels) and mixing (n_channels, n_sources), got "
            f"{unmixing.shape} and {mixing.shape}."
        )
    gain = np.abs(unmixing @ mixing)
    n = len(gain)
    excess = sum(np.sum(gain.sum(axis) / gain.max(axis) - 1) for axis in (0, 1))
    return float(excess / max(2 * n * (n - 1), 1))
