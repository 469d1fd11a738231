"""The measures that compare no pairs, and the surrogates, each beside its fastest peer."""

from collections.abc import Callable
from functools import partial

import antropy
import lzcomplexity
import neurokit2
import nolds
import numpy as np
import ordpy
from MFDFA import MFDFA, singspect
from mne_connectivity import wsmi
from numpy.testing import assert_allclose

from sklearn_eegdyn import measures

from ._harness import Row, best_time, real_eeg, speed_up

N_CHANNELS, N_TIMES = 32, 8064
_Q, _SCALES = np.array([-5.0, -3, -1, 1, 3, 5]), np.geomspace(16, N_TIMES / 4, 27).astype(int)


def _each(function: Callable) -> Callable:
    return lambda trial: [function(x) for x in trial]


def _lempel_ziv(x: np.ndarray) -> float:
    # Its count leaves out an unfinished phrase, but its boundaries do not.
    bounds = lzcomplexity.factorization(((x > np.median(x)).view(np.uint8) + 48).tobytes())[1]
    return (len(bounds) - 1) * np.log2(x.size) / x.size


def _multifractal(x: np.ndarray) -> np.ndarray:
    return singspect.hurst_exponents(*MFDFA(x, _SCALES, 1, _Q), _Q, [None, None])[1]


def _symbolic_information(trial: np.ndarray) -> np.ndarray:
    pairs = np.triu_indices(len(trial), 1)
    return wsmi(trial[None], 3, 1, indices=pairs, sfreq=128, verbose=False).get_data()[0]


#: Ours and the peer's, as functions of (n_channels, n_times), with its own batching if it has any.
_CONTESTS = {
    "Permutation entropy, against antropy": (
        measures.permutation_entropy,
        partial(antropy.perm_entropy, normalize=True),
    ),
    "The same weighted, against ordpy": (
        partial(measures.permutation_entropy, weighted=True),
        _each(ordpy.weighted_permutation_entropy),
    ),
    "Dispersion entropy, against NeuroKit2": (
        measures.dispersion_entropy,
        _each(lambda x: neurokit2.entropy_dispersion(x, dimension=2)[0]),
    ),
    "Spectral entropy, against antropy": (
        partial(measures.spectral_entropy, sfreq=128),
        partial(antropy.spectral_entropy, sf=128, method="welch", normalize=True),
    ),
    "SVD entropy, against antropy": (
        measures.svd_entropy,
        _each(partial(antropy.svd_entropy, normalize=True)),
    ),
    "Lempel-Ziv, against lzcomplexity": (measures.lempel_ziv_complexity, _each(_lempel_ziv)),
    "DFA, against antropy": (measures.dfa_exponent, _each(antropy.detrended_fluctuation)),
    "Hurst, against nolds": (measures.hurst_exponent, _each(partial(nolds.hurst_rs, fit="poly"))),
    "Multifractal DFA, against MFDFA": (
        lambda trial: measures.multifractal_dfa(trial, q=_Q, scales=_SCALES).exponents,
        _each(_multifractal),
    ),
    "Hjorth, against antropy": (measures.hjorth_parameters, antropy.hjorth_params),
    "Katz, against antropy": (measures.katz_dimension, antropy.katz_fd),
    "Petrosian, against antropy": (measures.petrosian_dimension, antropy.petrosian_fd),
    "wSMI, against mne-connectivity": (
        lambda trial: measures.symbolic_mutual_information(trial)[np.triu_indices(len(trial), 1)],
        _symbolic_information,
    ),
}
# NeuroKit2 mixes bits and nats.
_OTHER_VALUES = {"Dispersion entropy, against NeuroKit2"}


def _contest(work: str, trial: np.ndarray) -> Row:
    ours, theirs = _CONTESTS[work]
    expected = theirs(trial)
    if work not in _OTHER_VALUES:
        assert_allclose(ours(trial), expected, rtol=1e-6, atol=1e-9, err_msg=work)
    slow = best_time(partial(theirs, trial), 1, warm_up=False)
    peer = slow if slow > 0.1 else best_time(partial(theirs, trial), 10)
    return speed_up(f"{work}, {N_CHANNELS} channels", best_time(partial(ours, trial), 10), peer, 1)


def _surrogates(signals: np.ndarray) -> list[Row]:
    def ours(n: int) -> np.ndarray:
        return measures.make_surrogates(signals, n, random_state=0)

    def theirs() -> list[np.ndarray]:
        return [neurokit2.signal_surrogate(x, "IAAFT", random_state=0) for x in signals]

    def miss(surrogates: np.ndarray) -> float:
        wanted, found = np.abs(np.fft.rfft([signals, surrogates]))
        return np.mean(np.linalg.norm(found - wanted, axis=1) / np.linalg.norm(wanted, axis=1))

    peer, n = best_time(theirs, 2) / len(signals), len(signals)
    return [
        speed_up("One surrogate, against NeuroKit2", best_time(partial(ours, 1), 2) / n, peer, 3),
        speed_up("Each of 19", best_time(partial(ours, 19), 1, warm_up=False) / n / 19, peer, 3),
        Row("Their spectra's error", f"{miss(ours(1)[0]):.3%} against {miss(theirs()):.3%}"),
    ]


def run() -> list[Row]:
    # In microvolts: in volts, NeuroKit2's absolute tolerance stops its surrogates far too soon.
    trial = 1e6 * real_eeg(N_CHANNELS, N_TIMES)
    return [*(_contest(work, trial) for work in _CONTESTS), *_surrogates(trial[::4])]
