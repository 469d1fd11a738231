"""Two steps without which surrogates differ from a linear signal too."""

import math

import numpy as np
import scipy  # its subpackages are slow to import, and this loads them on first use
from numpy.typing import NDArray
from scipy.fft import dct, idct, next_fast_len, rfft
from scipy.special import ndtri

Signal = NDArray[np.float64]

_KEPT_SHARE = 0.85
# The ends are compared over this many samples, so that their slopes match too.
_JOINT = 3
_KNOTS = (3, 5, 9, 17, 33)
_BINS_A_BLOCK = 8
# Only below this log flatness does the ranks' noise stand out from a spectrum. Polishing flatters
# any signal a little, so it must gain more than that.
_NARROW, _LEAST_GAIN = -3.0, 0.3
_POLISHING_ROUNDS, _POLISHING_MOMENTUM = 40, 0.9


def standardised(x: Signal) -> Signal:
    """Return rows with mean 0 and deviation 1."""
    centred = x - x.mean(axis=-1, keepdims=True)
    return centred / centred.std(axis=-1, keepdims=True)


def log_spectrum(amplitudes: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the log power in blocks of neighbouring frequencies, 0 Hz left out."""
    blocks = np.arange(1, amplitudes.shape[-1], _BINS_A_BLOCK)
    return np.log(np.add.reduceat(amplitudes**2, blocks, axis=-1) + 1e-20)


def _normal_scores(x: Signal) -> Signal:
    _, where, counts = np.unique(x, return_inverse=True, return_counts=True)
    return ndtri((counts.cumsum() - counts / 2) / x.size)[where]


def matched_length(n_times: int) -> int:
    """Return the length of the stretch that `matched_stretch` keeps."""
    length = next_fast_len(math.ceil(_KEPT_SHARE * n_times), real=True)
    return length if n_times - length > _JOINT else n_times


def matched_stretch(x: Signal) -> Signal:
    """Return the stretch whose end leads most smoothly into its start.

    The Fourier transform joins the two, and would spread a jump there over a surrogate as noise
    (Schreiber and Schmitz, 2000).
    """
    length = matched_length(x.size)
    if length == x.size:
        return x
    scores = _normal_scores(x)
    jumps = (scores[length:] - scores[:-length]) ** 2
    start = np.convolve(jumps, np.ones(_JOINT), "valid").argmin() + _JOINT // 2
    return x[start : start + length]


def _log_flatness(signals: NDArray[np.float64]) -> NDArray[np.float64]:
    spectra = log_spectrum(np.abs(rfft(signals * np.hanning(signals.shape[-1]))))
    return spectra.mean(axis=-1) - np.log(np.exp(spectra).mean(axis=-1))


def _polished(x: Signal, guess: Signal) -> Signal:
    """Return a rising function of ``x`` with less of the floor of noise that ``guess`` has.

    In turn, the floor is filtered away and the values are put back in the order of ``x``.
    """
    _, level, counts = np.unique(x, return_inverse=True, return_counts=True)
    firsts, taper, before = counts.cumsum() - counts, np.hanning(x.size), guess
    for _ in range(_POLISHING_ROUNDS):
        power = np.exp(log_spectrum(np.abs(rfft(guess * taper))))
        centres = (np.arange(power.size) + 0.5) * _BINS_A_BLOCK + 0.5
        gains = np.interp(np.arange(x.size) / 2, centres, power / (power + 10 * np.median(power)))
        smooth = idct(gains * dct(guess + _POLISHING_MOMENTUM * (guess - before)))
        values = np.add.reduceat(np.sort(smooth), firsts) / counts
        before, guess = guess, standardised(values[level])
    return guess


def undistorted(x: Signal) -> Signal:
    """Return the rising function of a standardised signal that is most like a linear one.

    Any distortion of a linear Gaussian signal whitens its spectrum, so the least white of several
    candidates is taken. They run from the signal itself, through ever closer fits to a normal
    distribution, to the normal scores of its ranks, which undo any distortion but add noise.
    Beside a narrow band that noise would roughen the surrogates, and is polished away.
    """
    if x.size // 2 <= _BINS_A_BLOCK:
        return x  # a spectrum of one block cannot tell the candidates apart
    scores = _normal_scores(x)
    levels, first = np.unique(x, return_index=True)
    targets = scores[first]
    candidates = [x, scores]
    for n_knots in _KNOTS:
        knots = np.unique(targets.searchsorted(np.linspace(targets[0], targets[-1], n_knots)))
        candidates.append(scipy.interpolate.PchipInterpolator(levels[knots], targets[knots])(x))
    signals = standardised(np.array(candidates))
    flatness = _log_flatness(signals)
    best = signals[flatness.round(9).argmin()]
    if flatness.min() > _NARROW:
        return best
    polished = _polished(x, best)
    return polished if _log_flatness(polished) < flatness.min() - _LEAST_GAIN else best
