"""What all estimators that take signals share."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from ._contract import (
    Kind,
    Signals,
    check_among_channels,
    check_same_channels,
    check_same_rate,
    read_signals,
    resolve_sfreq,
)


class SignalEstimator(BaseEstimator):
    """Remembers the channels and the rate in ``fit``, and holds later input to them.

    A subclass with an ``sfreq`` parameter finds the settled rate in ``sfreq_``.
    """

    _input_kind: ClassVar[Kind] = "signals"

    sfreq: float | None

    # What `make_method` was told of the input. It is no parameter, since no step should need one
    # to be guarded, but it survives cloning.
    _expected_channels: tuple[str, ...] | None = None
    _expected_rate: float | None = None

    def _expect(self, ch_names: Sequence[str] | None, sfreq: float | None) -> None:
        """Hold Epochs to these channels and this rate, even after a ``fit`` on a bare array."""
        self._expected_channels = None if ch_names is None else tuple(map(str, ch_names))
        self._expected_rate = sfreq

    def __sklearn_clone__(self) -> Self:
        twin = super().__sklearn_clone__()
        if self._expected_channels or self._expected_rate:
            twin._expect(self._expected_channels, self._expected_rate)
        return twin

    def _needs_rate(self) -> bool:
        return hasattr(self, "sfreq")

    def _read_for_fit(self, X: Any) -> Signals:
        signals = read_signals(X, self._input_kind)
        if signals.ch_names and self._expected_channels:
            check_among_channels(signals.ch_names, self._expected_channels, type(self).__name__)
        if self._needs_rate():
            self.sfreq_ = resolve_sfreq(self.sfreq, signals)
        else:
            self.__dict__.pop("sfreq_", None)
        self.n_features_in_ = signals.n_features
        self._n_channels = signals.data.shape[1]
        self._was_2d = signals.was_2d
        self._fitted_rate = getattr(self, "sfreq_", signals.sfreq or self._expected_rate)
        names = signals.columns if signals.was_2d else signals.ch_names
        if names is None:
            self.__dict__.pop("feature_names_in_", None)
        else:
            self.feature_names_in_ = np.asarray(names, dtype=object)
        return signals

    def _read(self, X: Any) -> Signals:
        check_is_fitted(self)
        signals = read_signals(X, self._input_kind)
        owner = type(self).__name__
        known = getattr(self, "feature_names_in_", self._expected_channels)
        if signals.ch_names and not self._was_2d and known is not None:
            check_same_channels(signals.ch_names, list(known), owner)
        n_channels = signals.data.shape[1]
        both_2d = signals.was_2d and self._was_2d
        if n_channels != self._n_channels or (both_2d and signals.n_times != self.n_features_in_):
            if both_2d:
                detail = "The features of a 2-D array are its time samples."
            elif signals.was_2d:
                detail = (
                    f"A 2-D array is one channel, where fit saw {self._n_channels}. If it is one "
                    "trial, pass X[None]."
                )
            else:
                detail = f"It has {n_channels} channels, where fit saw {self._n_channels}."
            raise ValueError(
                f"X has {signals.n_features} features, but {owner} is expecting "
                f"{self.n_features_in_} features as input. {detail}{signals.axes_hint}"
            )
        if self._fitted_rate is not None:
            check_same_rate(self._fitted_rate, signals)
        return signals

    def _channel_names(self, input_features: Sequence[str] | None = None) -> list[str]:
        """The channels' names for ``get_feature_names_out``: given, fitted, or x0, x1, ..."""
        check_is_fitted(self)
        fitted = None if self._was_2d else getattr(self, "feature_names_in_", None)
        if input_features is None:
            return [f"x{i}" for i in range(self._n_channels)] if fitted is None else list(fitted)
        names = [str(name) for name in input_features]
        if len(names) == self._n_channels:
            if fitted is not None:
                subject = "input_features is not equal to feature_names_in_"
                check_same_channels(names, list(fitted), subject)
            return names
        if len(names) == self.n_features_in_:
            # The columns of a 2-D array name its samples, not its one channel.
            return ["x0"]
        raise ValueError(
            "input_features should have length equal to the number of channels "
            f"({self._n_channels}), got {len(names)}."
        )

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "n_features_in_")

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.three_d_array = True
        return tags


class SignalTransformer(TransformerMixin, SignalEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """A step whose output still has a time axis, and so stays an array under ``set_output``.

    Its ``transform`` returns `with_names` of the result, so the next step knows the channels.
    """

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(auto_wrap_output_keys=None, **kwargs)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Accept the setting and keep arrays: a table cannot hold a time axis."""
        return self

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return the names of the channels that come out."""
        return np.asarray(self._channel_names(input_features), dtype=object)
