"""Other libraries, called so that they compute what we do, with our default parameters.

Each is imported when it is called, so that one that is missing costs only its own rows.
"""

import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

RADII = np.geomspace(0.1, 0.5, 10)


def antropy_sample_entropy(x: np.ndarray) -> float:
    import antropy

    return antropy.sample_entropy(x, 2)


def antropy_approximate(x: np.ndarray) -> float:
    import antropy

    return antropy.app_entropy(x, 2)


def antropy_multiscale(x: np.ndarray) -> list[float]:
    import antropy

    means = (x[: len(x) // s * s].reshape(-1, s).mean(axis=1) for s in range(1, 6))
    return [antropy.sample_entropy(m, 2, tolerance=float(0.2 * x.std())) for m in means]


def neurokit_refined(x: np.ndarray) -> np.ndarray:
    """The same counts as ours, but pooled in another way."""
    import neurokit2

    options = {"scale": [1, 2, 3, 4, 5], "dimension": 2, "tolerance": 0.2 * x.std()}
    return neurokit2.entropy_multiscale(x, method="RCMSEn", **options)[1]["Value"]


def neurokit_fuzzy(x: np.ndarray) -> float:
    import neurokit2

    return neurokit2.entropy_fuzzy(x, dimension=2, tolerance=0.2 * x.std())[0]


def tsdynamics_three(x: np.ndarray) -> list[float]:
    """CD, LLE, DET, L and ENT."""
    from tsdynamics import analysis

    points = sliding_window_view(x, 3)
    sums = analysis.correlation_sum(points, RADII * x.std(), theiler=0).sums
    exponent = analysis.lyapunov_from_data(
        x, dt=1, dimension=3, delay=1, theiler=10, k_max=19, method="rosenstein", fit=(0, 19)
    )
    plot = analysis.rqa(points, threshold=0.5 * x.std())
    slope = np.polyfit(np.log(RADII[sums > 0]), np.log(sums[sums > 0]), 1)[0]
    return [slope, exponent.lyapunov, plot.DET, plot.L, plot.ENTR]


def _accrqa(name: str, x: np.ndarray, entropy: bool) -> np.ndarray:
    import accrqa

    metric, platform = accrqa.accrqaDistance("euclidean"), accrqa.accrqaCompPlatform("cpu")
    found = getattr(accrqa, name)(
        x, 1, 3, 2, float(0.5 * x.std()), metric, entropy, platform, False
    )
    return found.ravel()


def accrqa_diagonal(x: np.ndarray) -> np.ndarray:
    """RR and ENT, on which its counting the main diagonal as a line matters least."""
    return _accrqa("DET", x, True)[[4, 3]]


def accrqa_vertical(x: np.ndarray) -> np.ndarray:
    """LAM, TT and Vmax."""
    return _accrqa("LAM", x, False)[:3]


def neurokit_pyunicorn(x: np.ndarray) -> list[float]:
    """CD, LLE, DET, L and ENT."""
    import neurokit2
    from pyunicorn.timeseries import RecurrencePlot

    # NeuroKit2 takes a number of radii but not their values.
    module = sys.modules[neurokit2.fractal_correlation.__module__]
    module._fractal_correlation_get_r = lambda *_: RADII * x.std()
    plot = RecurrencePlot(
        x / x.std(), dim=3, tau=1, metric="euclidean", threshold=0.5, silence_level=2
    )
    return [
        neurokit2.fractal_correlation(x, delay=1, dimension=3)[0],
        neurokit2.complexity_lyapunov(x, delay=1, dimension=3, separation=10)[0],
        plot.determinism(2),
        plot.average_diaglength(2),
        plot.diag_entropy(2),
    ]


def nolds_two(x: np.ndarray) -> list[float]:
    """CD and LLE; nolds has no recurrence measures."""
    import nolds

    return [
        nolds.corr_dim(x, 3, rvals=RADII * x.std(), fit="poly"),
        nolds.lyap_r(x, emb_dim=3, lag=1, min_tsep=10, trajectory_len=20, fit="poly"),
    ]


def mne_sample_entropy(trial: np.ndarray) -> np.ndarray:
    from mne_features import univariate

    return univariate.compute_samp_entropy(trial)


def mne_higuchi(trial: np.ndarray) -> np.ndarray:
    from mne_features import univariate

    return univariate.compute_higuchi_fd(trial, kmax=10)


def mne_band_power(trial: np.ndarray) -> np.ndarray:
    from mne_features import univariate

    return univariate.compute_pow_freq_bands(
        128.0,
        trial,
        freq_bands=np.array([1.0, 4, 8, 13, 30, 45]),
        normalize=False,
        psd_params={"welch_n_fft": 256, "welch_n_per_seg": 256, "welch_n_overlap": 128},
    )
