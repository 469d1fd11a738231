"""The methods, all with one signature."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._combi import solve_combi
from ._diagonalise import jacobi
from ._efica import solve_efica
from ._result import Separation
from ._statistics import cumulant_matrices, lagged_covariances
from ._wasobi import solve_wasobi
from ._whitening import Array, Unmixed, pooled, separate, unit_rows

_SOBI_LAGS = 100

_SHARED_DOC = """Parameters
    ----------
    X : array-like of shape (n_channels, n_times) or (n_trials, n_channels, n_times)
        Trials share one mixture, and each loses its own mean.
    n_components : int, optional
        The most sources to return. There are never more than the rank of the signals, which an
        average reference or a flat channel lowers.
    random_state : int, RandomState or Generator, optional
        Seeds :func:`infomax`, :func:`efica` and :func:`combi`; the others draw nothing.

    Returns
    -------
    Separation

    Examples
    --------
    >>> from sklearn_eegdyn.separation import amari_error
    >>> time = np.arange(2000)
    >>> mixing = np.array([[1.0, 0.6], [0.4, 1.0]])
    >>> X = mixing @ [np.sin(time / 3), time % 23]
    >>> amari_error(METHOD(X, random_state=0).unmixing, mixing) < 0.05
    True
    """


def _with_shared_doc(method: Callable[..., Separation]) -> None:
    shared = _SHARED_DOC.replace("METHOD", method.__name__)
    method.__doc__ = f"{inspect.getdoc(method)}\n\n{inspect.cleandoc(shared)}\n"


def sobi(X: ArrayLike, *, n_components: int | None = None, random_state: Any = None) -> Separation:
    """Separate sources that differ in their spectra (Belouchrani et al., 1997).

    It jointly diagonalises the covariances at 100 lags, or at a third of a trial if that is fewer.
    The sources may be Gaussian, but not white.
    """
    return separate(
        X, n_components, lambda white: Unmixed(jacobi(lagged_covariances(white, _SOBI_LAGS)[1:]))
    )


def jade(X: ArrayLike, *, n_components: int | None = None, random_state: Any = None) -> Separation:
    """Separate sources that are not Gaussian, by their cumulants (Cardoso and Souloumiac, 1993).

    The sources may be white. Memory grows with the fourth power of their number, so beyond about
    60 channels set ``n_components``.
    """
    return separate(X, n_components, lambda white: Unmixed(jacobi(cumulant_matrices(white))))


def infomax(
    X: ArrayLike, *, n_components: int | None = None, random_state: Any = None
) -> Separation:
    """Separate sources that are not Gaussian, by MNE's extended Infomax (Lee et al., 1999).

    This is the method that EEGLAB calls runica.
    """
    return separate(X, n_components, lambda white: _solve_infomax(white, _generator(random_state)))


def efica(X: ArrayLike, *, n_components: int | None = None, random_state: Any = None) -> Separation:
    """Separate sources that are not Gaussian, by an efficient FastICA (Koldovský et al., 2006).

    Its estimate of the interference assumes that successive samples are independent.
    """
    return separate(X, n_components, lambda white: solve_efica(white, _start(white, random_state)))


def wasobi(
    X: ArrayLike, *, n_components: int | None = None, random_state: Any = None
) -> Separation:
    """Separate sources by their spectra, with optimal weights (Tichavský and Yeredor, 2009).

    The weights and the estimate of the interference take each source for a Gaussian
    autoregressive process of order 10.
    """
    return separate(X, n_components, solve_wasobi)


def combi(X: ArrayLike, *, n_components: int | None = None, random_state: Any = None) -> Separation:
    """Separate a mixture of non-Gaussian and of coloured sources (Tichavský et al., 2006).

    It runs :func:`efica` and :func:`wasobi`. The one that expects the least interference in any
    source keeps those that beat the other's best, and both run again on the rest.
    """
    return separate(X, n_components, lambda white: solve_combi(white, _start(white, random_state)))


for _method in (sobi, jade, infomax, efica, wasobi, combi):
    _with_shared_doc(_method)


def _generator(random_state: Any) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31 - 1)
    return np.random.default_rng(random_state)


def _start(white: Array, random_state: Any) -> Array:
    return _generator(random_state).standard_normal((len(white), len(white)))


def _solve_infomax(white: Array, rng: np.random.Generator) -> Unmixed:
    from mne.preprocessing import infomax as mne_infomax

    samples = np.ascontiguousarray(pooled(white).T)
    seed_name = "rng" if "rng" in inspect.signature(mne_infomax).parameters else "random_state"
    rows = mne_infomax(
        samples,
        # By default MNE measures the kurtosis after every block, which takes nearly all its time.
        # A pass has the root of 3 N blocks, so this is about twice a pass.
        ext_blocks=int(len(samples) ** 0.5),
        w_change=1e-7,
        verbose=False,
        **{seed_name: int(rng.integers(2**31 - 1))},
    )
    return Unmixed(unit_rows(rows))
