"""The channels over the strongest sources."""

import warnings
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import check_is_fitted, column_or_1d

from .._estimator import SignalTransformer, with_names
from .._utils import check_choice, check_fraction, check_integer
from ..separation import combi, infomax, jade, sobi
from ._labels import encode_labels

_METHODS = {"sobi": sobi, "infomax": infomax, "jade": jade, "combi": combi}
# SOBI's 100 lags need this many samples in a row.
_SHORTEST_STRETCH = 300
_RULES = ("strongest", "extremes")


def _sample_stretches(
    data: NDArray[Any], trials: NDArray[np.intp], max_samples: int | None
) -> NDArray[np.float32]:
    """Take a stretch from as many of the trials as the budget allows, each at unit power."""
    n_times = data.shape[2]
    budget = max_samples or len(trials) * n_times
    length = min(n_times, budget, max(budget // len(trials), _SHORTEST_STRETCH))
    count = min(len(trials), budget // length)
    chosen = trials[np.arange(count) * len(trials) // count]
    starts = np.linspace(0, n_times - length, count).astype(int)
    stretches = np.array(
        [data[t, :, start : start + length] for t, start in zip(chosen, starts, strict=True)],
        dtype=np.float64,
    )
    stretches -= stretches[..., :1].copy()
    stretches -= stretches.mean(axis=2, keepdims=True)
    # Otherwise one loud person or one artefact would draw the map for all.
    size = stretches.std(axis=(1, 2), keepdims=True)
    # Rounding makes volts and microvolts the same numbers, which an iterative method needs.
    return (stretches / np.where(size > 0, size, 1)).astype(np.float32)


def _activity(mixing: NDArray[np.float64]) -> NDArray[np.float64]:
    """Average the magnitudes of the unit maps by their sources' power, the largest to be 1."""
    # A column's length is its source's amplitude: once makes the map a unit, twice is the power.
    activity = np.abs(mixing) @ np.linalg.norm(mixing, axis=0)
    return (activity / activity.max()).round(9)


class SourceChannelSelector(SignalTransformer):
    """Keep the channels that lie over strong sources in every class.

    Each class's trials are separated into sources. A channel's activity is the mean magnitude of
    the sources' scalp maps there, weighted by their power (Zangeneh Soroush et al., 2018). Blinks
    and muscles are strong sources too, so clean the signals first.

    Parameters
    ----------
    method : {"sobi", "infomax", "jade", "combi"}
        The function of :mod:`sklearn_eegdyn.separation` to use.
    threshold : float or "mean"
        The activity, from 0 to 1, that a channel must reach in every class. "mean" is each
        class's mean over the channels that are not flat, which keeps about half of them.
    rule : {"strongest", "extremes"}
        ``"extremes"`` is the paper's own rule. The activity is scaled from -1 to 1 between its
        least and greatest value in any class, and ``threshold`` applies to the absolute value.
        That keeps the least active channels as well as the most active.
    min_channels : int
        If fewer pass, those whose lowest score is highest make up the number; with a warning
        if none passes. A channel that is flat throughout is never kept.
    n_components : int or None
        The most sources to separate in a class.
    max_samples : int or None
        The most time samples to use of a class, in stretches spread over its trials. It bounds
        the cost of ``fit``.
    random_state : int, RandomState or None
        Seeds "infomax" and "combi".

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
    activity_ : ndarray of shape (n_classes, n_channels)
        Each class's activity map: 1 at its most active channel, 0 at a flat one.
    scores_ : ndarray of shape (n_classes, n_channels)
        What the threshold applies to: the activity, or what ``rule="extremes"`` makes of it.
    passed_ : ndarray of bool, of shape (n_classes, n_channels)
        Which channels pass in each class.
    thresholds_ : ndarray of shape (n_classes,)
        The score that counted as passing in each class.
    selected_ : ndarray of int
        The channels kept, in the order of the input.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(10, 6, 200))
    >>> X[:, [1, 4]] += 5 * np.sin(np.arange(200) / 2)
    >>> SourceChannelSelector(min_channels=1).fit(X, [0, 1] * 5).selected_.tolist()
    [1, 4]
    """

    rule = "strongest"  # For pickles without it.

    def __init__(
        self,
        method: str = "sobi",
        *,
        threshold: float | str = "mean",
        rule: str = "strongest",
        min_channels: int = 3,
        n_components: int | None = 32,
        max_samples: int | None = 50_000,
        random_state: Any = None,
    ) -> None:
        self.method = method
        self.threshold = threshold
        self.rule = rule
        self.min_channels = min_channels
        self.n_components = n_components
        self.max_samples = max_samples
        self.random_state = random_state

    def fit(self, X: Any, y: Any) -> Self:
        """Choose among the channels of X (n_trials, n_channels, n_times) for the labels y."""
        self._check_parameters()
        if y is None:
            raise ValueError("The selector requires y to be passed, but the target y is None.")
        self.__dict__.pop("selected_", None)
        signals = self._read_for_fit(X)
        y = column_or_1d(y, warn=True)
        if len(y) != len(signals.data):
            raise ValueError(f"X has {len(signals.data)} trials, but y has {len(y)} labels.")
        self.classes_, labels = encode_labels(y, self)

        seed = check_random_state(self.random_state).randint(2**31 - 1)
        maps = []
        for k, label in enumerate(self.classes_):
            try:
                maps.append(self._class_activity(signals.data, np.flatnonzero(labels == k), seed))
            except ValueError as error:
                raise ValueError(f"In class {label}: {error}{signals.axes_hint}") from error
        self.activity_ = np.array(maps)
        if self.threshold == "mean":
            self.thresholds_ = np.array(
                [
                    row[alive].mean()
                    for row, alive in zip(self.scores_, self.activity_ > 0, strict=True)
                ]
            )
        else:
            self.thresholds_ = np.full(len(maps), float(self.threshold))
        self.selected_ = self._choose()
        return self

    @property
    def scores_(self) -> NDArray[np.float64]:
        """Each class's score of each channel, from 0 to 1."""
        if self.rule == "strongest":
            return self.activity_
        # A flat channel is no inactive region, and must not set the scale.
        alive = self.activity_ > 0
        low, high = self.activity_[alive].min(), self.activity_.max()
        scaled = 2 * (self.activity_ - low) / ((high - low) or 1) - 1
        return np.where(alive, np.abs(scaled), 0).round(9)

    @property
    def passed_(self) -> NDArray[np.bool_]:
        """Which channels reach the threshold in each class."""
        return self.activity_.any(axis=0) & (self.scores_ >= self.thresholds_[:, None])

    def transform(self, X: Any) -> NDArray[Any]:
        """Return the chosen channels, (n_trials, n_selected, n_times)."""
        signals = self._read(X)
        names = [signals.ch_names[i] for i in self.selected_] if signals.ch_names else None
        return with_names(np.take(signals.data, self.selected_, axis=1), names, signals.sfreq)

    def get_support(self, indices: bool = False) -> NDArray[Any]:
        """Return a mask of the channels kept, or their positions."""
        check_is_fitted(self)
        mask = np.isin(np.arange(self._n_channels), self.selected_)
        return np.flatnonzero(mask) if indices else mask

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return the names of the channels kept; ``input_features`` names all channels."""
        return super().get_feature_names_out(input_features)[self.selected_]

    def _check_parameters(self) -> None:
        check_choice("method", self.method, _METHODS)
        check_choice("rule", self.rule, _RULES)
        if self.threshold != "mean":
            check_fraction('threshold, unless "mean",', self.threshold)
        check_integer("min_channels", self.min_channels)
        for name in ("n_components", "max_samples"):
            if getattr(self, name) is not None:
                check_integer(name, getattr(self, name))

    def _class_activity(
        self, data: NDArray[Any], trials: NDArray[np.intp], seed: int
    ) -> NDArray[np.float64]:
        if data.shape[1] == 1:
            return np.ones(1)
        stretches = _sample_stretches(data, trials, self.max_samples)
        found = _METHODS[self.method](stretches, n_components=self.n_components, random_state=seed)
        return _activity(found.mixing)

    def _choose(self) -> NDArray[np.intp]:
        alive = self.activity_.any(axis=0)
        passes = self.passed_.all(axis=0)
        count = min(max(passes.sum(), self.min_channels), alive.sum())
        if not passes.any():
            warnings.warn(
                f"No channel passes the threshold in every class; the {count} that come nearest "
                "are kept. Lower threshold to keep more.",
                UserWarning,
                stacklevel=3,
            )
        return np.sort(np.lexsort((-self.scores_.min(axis=0), ~passes, ~alive))[:count])

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "selected_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags
