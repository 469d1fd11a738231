"""The repairs that keep every row, as steps of a pipeline."""

import warnings
from collections.abc import Sequence
from typing import Any, Self

from numpy.typing import NDArray

from .. import quality
from .._estimator import check_same_channels
from .._utils import check_channel_names, check_positive, count
from ._signal_filter import SignalFilter

# The average needs a rate only to tell how long a flat stretch is: 32 samples, then.
_NOMINAL_RATE = 128


class NotchFilter(SignalFilter):
    """Remove mains hum, its harmonics and their aliases.

    The lines are found in ``fit``, in all training trials together, and then taken from every
    trial alike. See :func:`~sklearn_eegdyn.quality.remove_mains` for the filter.

    Parameters
    ----------
    mains : "auto" or float
        The mains frequency in Hz. "auto" takes 50, 60, both or neither, as the spectrum shows.
    sfreq : float, optional
        The sampling rate in Hz. By default that of the Epochs; for an array 128, with a warning.

    Attributes
    ----------
    frequencies_ : tuple of float
        The lines that are removed.

    Examples
    --------
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(4, 2, 1024))
    >>> notch = NotchFilter(sfreq=256).fit(X + 3 * np.sin(2 * np.pi * 60 * np.arange(1024) / 256))
    >>> notch.frequencies_
    (60.0, 120.0)
    """

    def __init__(self, mains: str | float = "auto", *, sfreq: float | None = None) -> None:
        self.mains = mains
        self.sfreq = sfreq

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the lines in signals (n_trials, n_channels, n_times)."""
        mains = (
            None if self.mains == "auto" else check_positive("mains, unless 'auto',", self.mains)
        )
        signals = self._read_for_fit(X)
        self.frequencies_ = quality.find_mains(signals.data, self.sfreq_, mains=mains)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Return the signals without the lines."""
        return self._apply(
            self._read(X), lambda x: quality.remove_mains(x, self.sfreq_, self.frequencies_)
        )


class AverageReference(SignalFilter):
    """Subtract the mean over the channels from each of them.

    A channel stays flat where it is flat for 32 samples or more, so that its features stay
    undefined. A single channel has no others to refer to, and is left as it is.

    Examples
    --------
    >>> AverageReference().fit_transform([[[1, 2, 6], [3, 0, 2]]]).tolist()
    [[[-1.0, 1.0, 2.0], [1.0, -1.0, -2.0]]]
    """

    def fit(self, X: Any, y: Any = None) -> Self:
        """Note the channels of signals (n_trials, n_channels, n_times)."""
        self._read_for_fit(X)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Return the signals against their average."""
        return self._apply(
            self._read(X),
            lambda x: quality.average_reference(x, _NOMINAL_RATE) if x.shape[1] > 1 else x,
        )


class ChannelInterpolator(SignalFilter):
    """Replace bad channels by spherical splines through the others.

    Parameters
    ----------
    bads : list of str, optional
        The channels to replace in every trial. By default each trial is judged by itself, as by
        :func:`~sklearn_eegdyn.quality.check`. Its bad channels are then kept, with a warning, if
        they are more than a quarter of all or their names do not tell their place.
    ch_names : list of str, optional
        The names of an array's channels in the 10-05 system. Epochs bring their own.
    sfreq : float, optional
        The sampling rate in Hz. By default that of the Epochs; for an array 128, with a warning.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(2, 1, 512)) + 0.1 * rng.normal(size=(2, 5, 512))
    >>> X[1, 4] = 0
    >>> step = ChannelInterpolator(ch_names=["Fz", "C3", "C4", "Pz", "Cz"], sfreq=128)
    >>> step.fit_transform(X)[:, 4].std(axis=-1).round().tolist()
    [1.0, 1.0]
    """

    def __init__(
        self,
        bads: Sequence[str] | None = None,
        *,
        ch_names: Sequence[str] | None = None,
        sfreq: float | None = None,
    ) -> None:
        self.bads = bads
        self.ch_names = ch_names
        self.sfreq = sfreq

    def fit(self, X: Any, y: Any = None) -> Self:
        """Note the channels of signals (n_trials, n_channels, n_times)."""
        signals = self._read_for_fit(X)
        given = signals.ch_names if self.ch_names is None else self.ch_names
        self._names = check_channel_names(given, signals.data.shape[1])
        if signals.ch_names:
            check_same_channels(signals.ch_names, self._names, "ch_names is not the Epochs'")
        if self.bads is not None:
            quality.interpolate_channels(signals.data[0], self._names, self.bads)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Return the signals with their bad channels replaced."""
        signals = self._read(X)
        if signals.ch_names and self.ch_names is not None:
            check_same_channels(signals.ch_names, self._names, type(self).__name__)
        kept: list[bool] = []
        repaired = self._apply(signals, lambda x: [self._repair(trial, kept) for trial in x])
        if any(kept):
            warnings.warn(
                f"Bad channels were kept in {count(sum(kept), 'trial')}, first in trial "
                f"{kept.index(True)}: they are over a quarter of all, or ch_names does not give "
                "five or more places of the 10-05 system.",
                UserWarning,
                stacklevel=2,
            )
        return repaired

    def _repair(self, trial: NDArray[Any], kept: list[bool]) -> NDArray[Any]:
        bads = self.bads
        if bads is None:
            bad = quality.assess([trial], self.sfreq_, self._names).bad
            bads = quality.repairable(self._names, bad)
            kept.append(bool(len(bads) < bad.sum()))
        return quality.interpolate_channels(trial, self._names, bads)
