"""Surrogates by the iterative amplitude-adjusted Fourier transform."""

import math
from numbers import Integral
from typing import Any

import numpy as np
import xxhash
from numpy.typing import ArrayLike, NDArray
from scipy.fft import irfft, rfft

from ..._utils import check_integer
from .._core import Batch, as_real_array, batches, check_flag
from ._preparation import (
    Signal,
    log_spectrum,
    matched_stretch,
    standardised,
    undistorted,
)

_MAX_ROUNDS = 100
# Carrying on in the direction of the last round comes closer, in a fraction of the rounds.
_MOMENTUM = 0.7
# The rounds end when one changes the spectrum's error by less than this share.
_SETTLED = 0.002
# Surrogates are iterated together, as many as stay in the processor's cache.
_SAMPLES_AT_ONCE = 2**15
# Over the root of the length, an excess of log power about as large as its own sampling error.
_CLOSE_ENOUGH = 1.5


def draw_seed(random_state: Any) -> int:
    """Return the one number that all signals' surrogates are drawn from."""
    if isinstance(random_state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(random_state.bytes(8))
    if random_state is None:
        return draw_seed(np.random.default_rng())
    if isinstance(random_state, Integral):
        return check_integer("random_state", random_state, 0)
    raise ValueError(f"random_state must be an integer, a generator or None, got {random_state!r}.")


def _orders(rows: NDArray[np.float64]) -> NDArray[np.int64]:
    """Return nearly the indices that sort standardised rows, which are overwritten."""
    # Positive floats sort as their bits do, and the lowest bits can carry the index.
    n_times = rows.shape[1]
    index_bits = (1 << n_times.bit_length()) - 1
    rows += 2 * math.sqrt(n_times)
    keys = rows.view(np.int64)
    keys &= ~index_bits
    keys |= np.arange(n_times)
    keys.sort(axis=1)
    keys &= index_bits
    return keys


def _iterate(
    x: Signal, shuffled: NDArray[np.float64], max_rounds: int, stop_early: bool
) -> NDArray[np.int64]:
    """Return, for each shuffle of ``x``, the times at which the sorted values come to lie."""
    values, amplitudes = np.sort(x), np.abs(rfft(x))
    limit = log_spectrum(amplitudes).mean() + _CLOSE_ENOUGH / math.sqrt(x.size)
    found, misses = np.empty(shuffled.shape, np.int64), np.full(len(shuffled), np.inf)
    active = np.arange(len(shuffled))
    spectra = ahead = rfft(shuffled)
    for _ in range(max_rounds):
        orders = _orders(irfft(ahead * (amplitudes / np.maximum(np.abs(ahead), 1e-100)), x.size))
        found[active] = orders
        rows = shuffled[: len(active)]
        for row, order in zip(rows, orders, strict=True):
            row[order] = values
        before, spectra = spectra, rfft(rows)
        sizes = np.abs(spectra)
        miss = np.linalg.norm(sizes - amplitudes, axis=1)
        going = np.abs(miss - misses) > _SETTLED * miss + 1e-9
        if stop_early:
            # Further rounds would make the surrogates more regular than a linear signal is.
            going &= log_spectrum(sizes).mean(axis=1) > limit
        if not going.any():
            break
        ahead, misses = spectra + _MOMENTUM * (spectra - before), miss
        if not going.all():
            active, spectra, ahead, misses = (a[going] for a in (active, spectra, ahead, misses))
    return found


def _fill(out: NDArray[Any], batch: Batch, seed: int, undistort: bool, max_rounds: int) -> None:
    """Write surrogates of each signal into ``out``, which is (n, n_signals, n_times)."""
    step = max(1, _SAMPLES_AT_ONCE // batch.n_times)
    for s, signal in enumerate(batch.signals):
        if batch.flat[s]:
            out[:, s] = batch.original[s]
            continue
        # Its ups and downs tell a signal from the others, in any unit and any company.
        course = xxhash.xxh3_64_intdigest(np.packbits(signal[1:] > signal[:-1]).data)
        rng = np.random.default_rng([seed, course])
        x = undistorted(standardised(signal)) if undistort else standardised(signal)
        values = np.sort(batch.original[s])
        for start in range(0, len(out), step):
            some = out[start : start + step, s]
            shuffled = np.array([rng.permutation(x) for _ in some])
            np.put_along_axis(some, _iterate(x, shuffled, max_rounds, undistort), values, axis=1)


def with_surrogates(
    signals: NDArray[np.float64], n: int, seed: int, match_ends: bool, undistort: bool
) -> NDArray[np.float64]:
    """Return the signals, or their matched stretches, followed by ``n`` surrogates of them."""
    if match_ends:
        signals = np.array([matched_stretch(signal) for signal in signals])
    stack = np.empty((n + 1, *signals.shape))
    stack[0] = signals
    _fill(stack[1:], Batch(signals), seed, undistort, _MAX_ROUNDS)
    return stack


def make_surrogates(
    x: ArrayLike,
    n: int,
    *,
    random_state: Any = None,
    undistort: bool = False,
    max_iter: int = _MAX_ROUNDS,
) -> NDArray[np.float64]:
    """IAAFT surrogates: the same values, nearly the same spectrum (Schreiber and Schmitz, 1996).

    A shuffled copy is given, in turn, the signal's Fourier amplitudes and, by rank, its values,
    until its spectrum comes no closer; momentum shortens the way. A signal's surrogates depend on
    it and on ``random_state`` alone, not on its unit or on the other signals, so relations between
    channels are lost.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    n : int
        The number of surrogates of each.
    random_state : int or numpy.random.Generator or numpy.random.RandomState, optional
        Makes the result repeatable.
    undistort : bool
        Whether to match the spectrum of the rising function of the signal that is most nearly
        linear, and to stop as soon as that is met. The signal's own spectrum is then met less
        closely, but a test against these surrogates is not misled by a skewed distribution.
        :func:`surrogate_test` does this.
    max_iter : int
        The most rounds for one surrogate.

    Returns
    -------
    ndarray of shape (n, ..., n_times)

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(3, 500)).cumsum(axis=1)
    >>> surrogates = make_surrogates(x, 19, random_state=0)
    >>> surrogates.shape, bool((np.sort(surrogates) == np.sort(x)).all())
    ((19, 3, 500), True)
    """
    array, n = as_real_array(x), check_integer("n", n)
    options = draw_seed(random_state), check_flag("undistort", undistort)
    max_rounds = check_integer("max_iter", max_iter)
    out, start = np.empty((n, math.prod(array.shape[:-1]), array.shape[-1])), 0
    for batch in batches(array):
        _fill(out[:, start : start + batch.n_signals], batch, *options, max_rounds)
        start += batch.n_signals
    return out.reshape(n, *array.shape)
