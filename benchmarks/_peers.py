"""Other libraries, called so that they compute what we do, with our default parameters."""

import sys

import antropy
import neurokit2
import nolds
import numpy as np
from mne_features import univariate
from pyunicorn.timeseries import RecurrencePlot

RADII = np.geomspace(0.1, 0.5, 10)


def antropy_sample_entropy(x: np.ndarray) -> float:
    return antropy.sample_entropy(x, 2)


def neurokit_correlation_dimension(x: np.ndarray) -> float:
    # NeuroKit2 takes a number of radii but not their values.
    module = sys.modules[neurokit2.fractal_correlation.__module__]
    module._fractal_correlation_get_r = lambda *_: RADII * x.std()
    return neurokit2.fractal_correlation(x, delay=1, dimension=3)[0]


def neurokit_lyapunov(x: np.ndarray) -> float:
    return neurokit2.complexity_lyapunov(x, delay=1, dimension=3, separation=10)[0]


def pyunicorn_recurrence(x: np.ndarray) -> list[float]:
    plot = RecurrencePlot(
        x / x.std(), dim=3, tau=1, metric="euclidean", threshold=0.5, silence_level=2
    )
    lines = plot.determinism(2), plot.average_diaglength(2), plot.diag_entropy(2)
    return [plot.recurrence_rate(), *lines]


def fastest_three(x: np.ndarray) -> list[float]:
    """CD, LLE, RR, DET, L and ENT."""
    return [neurokit_correlation_dimension(x), neurokit_lyapunov(x), *pyunicorn_recurrence(x)]


def nolds_two(x: np.ndarray) -> list[float]:
    """CD and LLE; nolds has no recurrence measures."""
    return [
        nolds.corr_dim(x, 3, rvals=RADII * x.std(), fit="poly"),
        nolds.lyap_r(x, emb_dim=3, lag=1, min_tsep=10, trajectory_len=20, fit="poly"),
    ]


def mne_sample_entropy(trial: np.ndarray) -> np.ndarray:
    return univariate.compute_samp_entropy(trial)


def mne_higuchi(trial: np.ndarray) -> np.ndarray:
    return univariate.compute_higuchi_fd(trial, kmax=10)


def mne_band_power(trial: np.ndarray) -> np.ndarray:
    return univariate.compute_pow_freq_bands(
        128.0,
        trial,
        freq_bands=np.array([1.0, 4, 8, 13, 30, 45]),
        normalize=False,
        psd_params={"welch_n_fft": 256, "welch_n_per_seg": 256, "welch_n_overlap": 128},
    )
