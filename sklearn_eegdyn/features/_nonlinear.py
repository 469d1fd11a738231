"""Nonlinear measures of each channel."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from .._estimator import Extractor, Featurizer, Signals
from .._utils import check_choice
from ..measures import (
    MEASURES,
    NINE_MEASURES,
    Feature,
    band_suffixes,
    check_band_rate,
    check_length,
    feature_label,
    measure_all,
    measure_features,
    needs_rate,
)
from ._measure_parameters import set_measure_parameters, settings_of, with_measure_parameters


def _labelled(features: Any) -> dict[str, Feature]:
    if features is None:
        features = NINE_MEASURES
    elif isinstance(features, Mapping):
        features = list(features.items())
    elif isinstance(features, str) or not np.iterable(features):
        features = [features]
    labelled: dict[str, Feature] = {}
    for item in features:
        is_pair = isinstance(item, tuple) and len(item) == 2
        stem, feature = item if is_pair else (feature_label(item), item)
        if not callable(feature):
            check_choice("A feature that is not a callable", feature, MEASURES)
        label, number = str(stem), 1
        while label in labelled:
            number += 1
            label = f"{stem}_{number}"
        labelled[label] = feature
    if not labelled:
        raise ValueError("features must hold at least one name or callable.")
    return labelled


def _names(features: Any) -> list[str]:
    return [feature for feature in _labelled(features).values() if isinstance(feature, str)]


@with_measure_parameters
class NonlinearFeaturizer(Featurizer):
    """Nonlinear measures of each channel, from :mod:`sklearn_eegdyn.measures` or your own.

    Parameters
    ----------
    features : list of str, callable or (label, callable), optional
        By default the nine of Zangeneh Soroush et al. (2018): CD, FD, LLE, SpEn, RR, DET, L, ENT
        and DeEn. A callable such as ``nolds.dfa`` takes one signal and returns a number; a
        ``ValueError`` or ``ArithmeticError`` from it makes that value undefined. The names are
        {measures}
    {parameters}
    on_undefined : {{"warn", "raise", "ignore"}}
        What to do where a feature is NaN.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 2, 300))
    >>> featurizer = NonlinearFeaturizer(["SpEn", np.ptp]).fit(X)
    >>> featurizer.get_feature_names_out(["Fz", "Cz"]).tolist()
    ['Fz__SpEn', 'Fz__ptp', 'Cz__SpEn', 'Cz__ptp']
    >>> featurizer = NonlinearFeaturizer("PeEn", bands=["alpha", (13, 20)], sfreq=128).fit(X)
    >>> featurizer.get_feature_names_out(["Fz", "Cz"]).tolist()
    ['Fz__PeEn_alpha', 'Fz__PeEn_13-20Hz', 'Cz__PeEn_alpha', 'Cz__PeEn_13-20Hz']
    """

    _share_channels = True

    def __init__(
        self,
        features: Any = None,
        *,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
        **parameters: Any,
    ) -> None:
        self.features = features
        set_measure_parameters(self, parameters)
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    def _needs_rate(self) -> bool:
        return self.sfreq is not None or needs_rate(_names(self.features), settings_of(self))

    def _feature_labels(self) -> list[str]:
        settings = settings_of(self)
        return [
            label + band
            for band in band_suffixes(settings)
            for stem, f in _labelled(self.features).items()
            for label in (MEASURES[f].labels(stem, settings) if isinstance(f, str) else [stem])
        ]

    def _check_input(self, signals: Signals, *, fitting: bool) -> None:
        if any(MEASURES[name].pairwise for name in _names(self.features)):
            check_length(signals.n_times, settings_of(self).max_samples)

    def _extractor(self) -> Extractor:
        features = list(_labelled(self.features).values())
        settings = settings_of(self)
        check_band_rate(settings)
        measure = partial(measure_features, features=features, settings=settings)
        return partial(measure_all, measure=measure)
