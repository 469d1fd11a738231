"""Words in sequences of symbols."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import check_integer
from ._core import as_real_array

_BLOCK_SAMPLES = 2**17
# Each word becomes a column of a dense table.
_MOST_WORDS = 2**16


def _as_sequences(symbols: ArrayLike, length: int) -> NDArray[Any]:
    array = as_real_array(symbols)
    if array.shape[-1] < length or array.size == 0:
        raise ValueError(
            f"Words of {length} symbols do not fit into sequences of the shape {array.shape} "
            f"(n_features={array.shape[-1]}). Use shorter words or longer trials."
        )
    if not np.isfinite([array.min(), array.max()]).all():
        raise ValueError("The symbols contain NaN or inf.")
    return array


def _blocks(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    rows = array.reshape(-1, array.shape[-1])
    step = max(1, _BLOCK_SAMPLES // rows.shape[1])
    return (rows[start : start + step] for start in range(0, len(rows), step))


def _encode(rows: NDArray[Any], alphabet: NDArray[Any], length: int) -> NDArray[np.int64]:
    """Read each word as a number; a symbol outside the alphabet is one more digit."""
    base = len(alphabet) + 1
    if base**length >= 2**63:
        raise ValueError(f"Words of {length} out of {base - 1} symbols are too long. Shorten them.")
    digits = np.searchsorted(alphabet, rows)
    digits[alphabet.take(digits, mode="clip") != rows] = len(alphabet)
    n_words = rows.shape[1] - length + 1
    codes = np.zeros((len(rows), n_words), dtype=np.int64)
    for position in range(length):
        codes *= base
        codes += digits[:, position : position + n_words]
    return codes


def _distinct(parts: Iterator[NDArray[Any]]) -> NDArray[Any]:
    found = None
    for part in parts:
        found = np.unique(part if found is None else np.append(found, part))
        if len(found) > _MOST_WORDS:
            raise ValueError(
                f"The sequences hold more than {_MOST_WORDS:,} different words. Use shorter words "
                "or fewer symbols; signals must be turned into symbols first."
            )
    return np.asarray(found)


def find_words(symbols: ArrayLike, *, length: int = 2) -> NDArray[Any]:
    """List the different runs of ``length`` consecutive symbols.

    Parameters
    ----------
    symbols : array-like of shape (..., n_times)
        Sequences along the last axis, for example from :func:`spherical_symbols`.
    length : int
        The number of symbols in a word.

    Returns
    -------
    ndarray of shape (n_words, length)
        In dictionary order.

    Examples
    --------
    >>> find_words([1, 2, 1, 2, 2]).tolist()
    [[1, 2], [2, 1], [2, 2]]
    """
    array = _as_sequences(symbols, check_integer("length", length))
    alphabet = _distinct(_blocks(array))
    codes = _distinct(_encode(rows, alphabet, int(length)) for rows in _blocks(array))
    base = len(alphabet) + 1
    return alphabet[codes[:, None] // base ** np.arange(length)[::-1] % base]


def word_frequencies(symbols: ArrayLike, words: ArrayLike) -> NDArray[np.float64]:
    """The share of a sequence's positions at which each word starts; words may overlap.

    Parameters
    ----------
    symbols : array-like of shape (..., n_times)
        Sequences along the last axis.
    words : array-like of shape (n_words, length)
        The words to count, for example from :func:`find_words`.

    Returns
    -------
    ndarray of shape (..., n_words)
        The shares sum to one if ``words`` lists all that occur.

    Examples
    --------
    >>> word_frequencies([1, 2, 1, 2, 2], [[1, 1], [1, 2]]).tolist()
    [0.0, 0.5]
    """
    wanted = as_real_array(words)
    if wanted.ndim != 2 or wanted.size == 0:
        raise ValueError(f"words must have the shape (n_words, length), got {wanted.shape}.")
    length, alphabet = wanted.shape[1], np.unique(wanted)
    array = _as_sequences(symbols, length)
    known, columns = np.unique(_encode(wanted, alphabet, length).ravel(), return_inverse=True)
    shares = []
    for rows in _blocks(array):
        codes = _encode(rows, alphabet, length)
        slots = np.searchsorted(known, codes)
        is_known = known.take(slots, mode="clip") == codes
        slots += len(known) * np.arange(len(rows))[:, None]
        counts = np.bincount(slots[is_known], minlength=len(rows) * len(known))
        shares.append(counts.reshape(len(rows), -1)[:, columns] / codes.shape[1])
    return np.concatenate(shares).reshape(*array.shape[:-1], -1)
