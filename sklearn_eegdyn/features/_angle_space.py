"""Features of the angle space."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._estimator import Extractor, Featurizer, Signals
from .._utils import FLAT, Measured, too_short
from ..measures import (
    MAX_SAMPLES,
    AngleSpace,
    Batch,
    Settings,
    angle_margin,
    angle_space,
    check_length,
    count_crossings,
    measure_named,
)
from ._measure_parameters import settings_of

# The order of the paper's Table 2; an A or an L after each says whose variability it describes.
_STEMS = ("CD", "FD", "LLE", "RR", "DET", "ENT", "L", "M", "V", "S", "K", "SH")
_MOMENTS = ("M", "V", "S", "K")
_SECTIONS = ("PSX", "PSY", "PSB1", "PSB2", "PSC")
_CIRCLE_RADIUS = 0.01
# Variability below this share of its scale is rounding noise, as on a sampled circle or line.
_STEADY = 1e-9


def _describe(
    variability: NDArray[np.float64], scale: Any, name: str, settings: Settings
) -> list[Measured]:
    steady = np.abs(variability).max(axis=1) <= _STEADY * scale
    batch = Batch(variability * ~steady[:, None])
    found = measure_named(batch, [stem for stem in _STEMS if stem not in _MOMENTS], settings)

    mean = batch.original.mean(axis=1)
    standard = (batch.signals - batch.signals.mean(axis=1, keepdims=True)) / batch.deviation[
        :, None
    ]
    squares = standard * standard
    found["S"] = batch.measured((squares * standard).mean(axis=1))
    found["K"] = batch.measured((squares * squares).mean(axis=1) - 3)
    for measured in found.values():
        measured.blank((batch.flat, f"the {name} variability is constant"))
    found["M"] = Measured.of(mean)
    found["V"] = Measured.of(np.ldexp(batch.deviation, batch.exponent) ** 2)
    return [found[stem] for stem in _STEMS]


def _extract(block: NDArray[Any], settings: Settings, signed: bool, sections: bool) -> Measured:
    n_trials, n_channels, n_points = block.shape[:3]
    n_features = 2 * len(_STEMS) + sections * len(_SECTIONS)
    if n_points < 5:
        return Measured.nowhere((n_trials, n_channels, n_features), too_short(5, n_points))
    angle, length = angle_space(block, signed=signed)
    space = AngleSpace(angle.reshape(-1, n_points - 2), length.reshape(-1, n_points - 2))
    longest_step = space.length.max(axis=1)
    columns = [
        *_describe(space.angle_variability, 1.0, "angle", settings),
        *_describe(space.length_variability, longest_step, "length", settings),
    ]
    signals = Batch(block[..., 0].reshape(n_trials * n_channels, -1))
    if sections:
        radius = _CIRCLE_RADIUS * np.ldexp(signals.deviation, signals.exponent)
        blur = np.broadcast_to(angle_margin(block), angle.shape).reshape(space.angle.shape)
        columns += map(Measured.of, count_crossings(space, radius, blur))
    features = Measured.stack(columns).blank((signals.flat[:, None], FLAT))
    return features.reshape(n_trials, n_channels, n_features)


class AngleSpaceFeaturizer(Featurizer):
    """The 24 angle-space features of Zangeneh Soroush et al. (2019), for each channel.

    Takes trajectories (n_trials, n_channels, n_points, dimension), or signals, which it embeds in
    two dimensions with delay 1. Twelve measures describe the angle variability (suffix A) and the
    length variability (suffix L) of :func:`~.measures.angle_space`: CD, FD, LLE, RR, DET, ENT and L
    as in :class:`NonlinearFeaturizer`, the mean M, variance V, skewness S, excess kurtosis K, and
    Shannon's entropy SH.

    Parameters
    ----------
    signed : bool
        Whether clockwise turns are negative.
    sections : bool
        Whether to add how often the path (L cos θ, L sin θ) crosses the x axis (PSX), the y axis
        (PSY), the rising and the falling bisector (PSB1, PSB2) and the circle of radius 0.01 signal
        deviations (PSC).
    dimension, delay : int
        The embedding of the two variabilities for CD, LLE and the recurrence measures. That of the
        signal is the business of the step before.
    radii, radius, theiler, min_line, lyapunov_theiler, horizon, k_max, bins, max_samples
        As in :class:`NonlinearFeaturizer`.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 2, 300))
    >>> featurizer = AngleSpaceFeaturizer().fit(X)
    >>> featurizer.transform(X).shape
    (5, 48)
    >>> featurizer.get_feature_names_out(["Fp1", "Fp2"])[:3].tolist()
    ['Fp1__CDA', 'Fp1__FDA', 'Fp1__LLEA']
    """

    _input_kind = "trajectories"

    def __init__(
        self,
        *,
        signed: bool = True,
        sections: bool = False,
        dimension: int = 3,
        delay: int = 1,
        radii: ArrayLike | None = None,
        radius: float = 0.5,
        theiler: int = 0,
        min_line: int = 2,
        lyapunov_theiler: int = 10,
        horizon: int = 20,
        k_max: int = 10,
        bins: int = 16,
        max_samples: int | None = MAX_SAMPLES,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.signed = signed
        self.sections = sections
        self.dimension = dimension
        self.delay = delay
        self.radii = radii
        self.radius = radius
        self.theiler = theiler
        self.min_line = min_line
        self.lyapunov_theiler = lyapunov_theiler
        self.horizon = horizon
        self.k_max = k_max
        self.bins = bins
        self.max_samples = max_samples
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def _feature_labels(self) -> list[str]:
        labels = [stem + source for source in "AL" for stem in _STEMS]
        return [*labels, *_SECTIONS] if self.sections else labels

    def _check_input(self, signals: Signals, *, fitting: bool) -> None:
        check_length(signals.n_times, self.max_samples)

    def _extractor(self) -> Extractor:
        return partial(
            _extract,
            settings=settings_of(self),
            signed=bool(self.signed),
            sections=bool(self.sections),
        )
