"""Two steps without which surrogates differ from a linear signal too."""

import math

import numpy as np
import scipy  # its subpackages are slow to import, and this loads them on first use
from numpy.typing import NDArray
from scipy.fft import next_fast_len, rfft
from scipy.special import ndtri

Signal = NDArray[np.float64]

_KEPT_SHARE = 0.85
# The ends are compared over this many samples, so that their slopes match too.
_JOINT = 3
_KNOTS = (3, 5, 9, 17, 33)
_BINS_A_BLOCK = 8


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


def undistorted(x: Signal) -> Signal:
    """Return the rising function of a standardised signal that is most like a linear one.

    Any distortion of a linear Gaussian signal whitens its spectrum, so the least white of several
    candidates is taken. They run from the signal itself, through ever closer fits to a normal
    distribution, to the normal scores of its ranks, which undo any distortion but add noise.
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
    spectra = log_spectrum(np.abs(rfft(signals * np.hanning(x.size))))
    flatness = spectra.mean(axis=1) - np.log(np.exp(spectra).mean(axis=1))
    return signals[flatness.round(9).argmin()]
