"""How far a signal's measure stands from its surrogates': in deviations, and by rank."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._utils import Measured, check_choice, check_integer
from .._battery import Feature, check_settings, measure_features
from .._core import MEASURES, Batch, apply_measure, check_flag, check_length, measure_all
from ._iaaft import draw_seed, with_surrogates

_ALTERNATIVES = ("two-sided", "less", "greater")
# Values that agree to this share differ by the order of a sum alone.
_TIE = 1e-12


class SurrogateTest(NamedTuple):
    """The result of :func:`surrogate_test`; each field has a value for each signal."""

    #: The measure of the signal, or of the stretch of it that was tested.
    statistic: Any
    #: The chance of a rank this extreme, if the signal is linear.
    pvalue: Any
    #: The distance from the surrogates' mean, in their standard deviations.
    distance: Any


def _first_causes(found: Measured) -> Measured:
    """Return the first row, undefined wherever any row is."""
    missing = np.isnan(found.values)
    causes = found.causes[missing.argmax(axis=0), np.arange(missing.shape[1])]
    for column in np.flatnonzero(missing.any(axis=0) & ~missing[0]):
        causes[column] = f"in a surrogate, {causes[column]}"
    return Measured(np.where(missing.any(axis=0), np.nan, found.values[0]), causes)


def distances(found: Measured) -> Measured:
    """Return how many standard deviations of the other rows the first lies from their mean."""
    (own, causes), others = _first_causes(found), found.values[1:]
    spread = others.std(axis=0, ddof=1)
    same = ~np.isnan(own) & (spread <= _TIE * np.abs(others).max(axis=0))
    distance = Measured((own - others.mean(axis=0)) / spread, causes)
    return distance.blank((same, "all surrogates have the same value"))


def _pvalues(found: Measured, alternative: str) -> Measured:
    (own, causes), values = _first_causes(found), found.values
    margin = _TIE * np.abs(own)
    less, greater = (values <= own + margin).mean(axis=0), (values >= own - margin).mean(axis=0)
    both = np.minimum(2 * np.minimum(less, greater), 1)
    pvalues = dict(zip(_ALTERNATIVES, (both, less, greater), strict=True))[alternative]
    return Measured(np.where(np.isnan(own), np.nan, pvalues), causes)


def surrogate_test(
    x: ArrayLike,
    measure: Feature = "SpEn",
    *,
    n_surrogates: int = 99,
    alternative: str = "two-sided",
    match_ends: bool = True,
    undistort: bool = True,
    random_state: Any = None,
    on_undefined: str = "warn",
    **parameters: Any,
) -> SurrogateTest:
    """Test whether a signal is more than filtered noise (Theiler et al., 1992).

    The null hypothesis is stationary linear Gaussian noise, seen through any rising function. If k
    of n surrogates from :func:`make_surrogates` have a measure as low as the signal's, the p-value
    for "less" is (k + 1) / (n + 1). The two-sided one is twice the smaller of the two. An artifact
    or a change of state rejects the hypothesis too: rejection is no proof of chaos.

    Parameters
    ----------
    x : array-like of shape (..., n_times)
        Signals along the last axis.
    measure : str or callable
        A name that :class:`~sklearn_eegdyn.NonlinearFeaturizer` takes, or a function from one
        signal to one number.
    n_surrogates : int
        A two-sided test needs 39 to reach p = 0.05.
    alternative : {"two-sided", "less", "greater"}
        On which side of its surrogates the signal is expected.
    match_ends : bool
        Whether to test only that stretch, 85 % of the signal or a little more, whose ends meet
        most smoothly. A jump between them would turn into noise in the surrogates.
    undistort : bool
        As in :func:`make_surrogates`. Without it, skewed linear noise is mostly rejected.
    random_state : int or numpy.random.Generator or numpy.random.RandomState, optional
        Makes the result repeatable.
    on_undefined : {"warn", "raise", "ignore"}
        What to do where the result is NaN.
    **parameters
        The measure's parameters, as in :func:`nonlinear_measures`.

    Returns
    -------
    SurrogateTest
        Each field is a float, or an array of shape (...); for a measure with several values, or
        in several bands, of shape (..., n_values).

    Examples
    --------
    >>> x = [0.4]
    >>> for _ in range(500):
    ...     x.append(4 * x[-1] * (1 - x[-1]))
    >>> print(surrogate_test(x, "PeEn", random_state=0).pvalue)
    0.02
    """
    names = [] if callable(measure) else [check_choice("measure", measure, MEASURES)]
    settings = check_settings(names, parameters)
    check_choice("alternative", alternative, _ALTERNATIVES)
    n, seed = check_integer("n_surrogates", n_surrogates, 2), draw_seed(random_state)
    options = check_flag("match_ends", match_ends), check_flag("undistort", undistort)

    def test(signal: NDArray[np.float64]) -> Measured:
        stack = with_surrogates(signal[None], n, seed, *options)[:, 0]
        found = measure_all(stack, lambda batch: measure_features(batch, [measure], settings))
        own = Measured(found.values[0], found.causes[0])
        return Measured.stack([own, _pvalues(found, alternative), distances(found)])

    def test_each(batch: Batch) -> Measured:
        if any(MEASURES[name].pairwise for name in names):
            check_length(batch.n_times, settings.max_samples)
        return Measured.rows([test(signal) for signal in batch.original])

    values = apply_measure("surrogate_test", x, test_each, on_undefined)
    fields = np.moveaxis(values, -1, 0)
    return SurrogateTest(*(fields[..., 0] if fields.shape[-1] == 1 else fields))
