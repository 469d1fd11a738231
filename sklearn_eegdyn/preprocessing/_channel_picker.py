"""Signals to some of their channels."""

import warnings
from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .._estimator import Signals, SignalTransformer, check_same_channels, with_names
from .._utils import bare_name, channel_key, check_choice, find_channels


def _electrodes(name: str, available: Sequence[str], bipolar: bool) -> list[str]:
    """Return the name, or the two electrodes of a bipolar pair that is no channel itself."""
    is_there = channel_key(name) in map(channel_key, available)
    pair = bare_name(name).split("-")
    return pair if bipolar and not is_there and len(pair) == 2 and all(pair) else [name]


def channels_at_hand(
    wanted: Sequence[str], available: Sequence[str] | None, *, bipolar: bool = False
) -> list[str] | None:
    """Return the wanted channels that there are, or None for all; warn unless none is missing."""
    keys = {channel_key(name) for name in available or ()}
    found = [
        name
        for name in wanted
        if keys >= set(map(channel_key, _electrodes(name, available or (), bipolar)))
    ]
    missing = ", ".join(name for name in wanted if name not in found)
    if available is None:
        message = f"An array has no channel names, so all channels are used in place of {missing}."
        warnings.warn(f"{message} Pass ch_names.", UserWarning, stacklevel=3)
    elif missing:
        used = f"only {', '.join(found)}" if found else f"all {len(available)} channels instead"
        warnings.warn(f"The signals lack {missing}; using {used}.", UserWarning, stacklevel=3)
    return found or None


def _as_list(value: Any) -> list[Any]:
    return [value] if isinstance(value, str) or not np.iterable(value) else list(value)


class ChannelPicker(SignalTransformer):
    """Keep some channels, in the order given.

    Names match whatever their case, an ``EEG`` prefix, a ``-REF`` suffix or trailing dots, and T3,
    T4, T5, T6 are T7, T8, P7, P8.

    Parameters
    ----------
    channels : list of str or list of int, optional
        The names or positions of the channels to keep; by default all.
    ch_names : list of str, optional
        The names of all channels of an array. Epochs bring their own.
    on_missing : {"raise", "warn"}
        What to do about a name that is not there. ``"warn"`` keeps the channels that are, or all
        where none is.
    bipolar : bool
        Whether a name such as ``F3-F4``, if no channel has it, means F3 less F4.

    Attributes
    ----------
    picks_ : ndarray of int
        The positions of the channels kept; for a bipolar pair, that of its first electrode.

    Examples
    --------
    >>> X = np.zeros((5, 3, 100))
    >>> picker = ChannelPicker(["cz", "T7"], ch_names=["Fp1", "T3", "Cz"]).fit(X)
    >>> picker.transform(X).shape, picker.get_feature_names_out().tolist()
    ((5, 2, 100), ['Cz', 'T3'])
    """

    # For pickles without them.
    bipolar = False
    #: Each bipolar output's position, with that of the channel that is subtracted there.
    _subtracted: tuple[tuple[int, int], ...] = ()

    def __init__(
        self,
        channels: Sequence[str] | Sequence[int] | None = None,
        *,
        ch_names: Sequence[str] | None = None,
        on_missing: str = "raise",
        bipolar: bool = False,
    ) -> None:
        self.channels = channels
        self.ch_names = ch_names
        self.on_missing = on_missing
        self.bipolar = bipolar

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the channels in signals (n_trials, n_channels, n_times)."""
        check_choice("on_missing", self.on_missing, ("raise", "warn"))
        signals = self._read_for_fit(X)
        self._names = self._all_names(signals)
        picks = self._find(signals.data.shape[1])
        if len(set(picks)) < len(picks):
            raise ValueError(f"channels names a channel twice: {self.channels!r}.")
        self.picks_ = np.array([pick[0] for pick in picks])
        self._subtracted = tuple((at, pick[1]) for at, pick in enumerate(picks) if len(pick) == 2)
        return self

    def transform(self, X: Any) -> NDArray[Any]:
        """Return the channels kept: a read-only view if they are neighbours, else a copy."""
        signals = self._read(X)
        if signals.ch_names and self._names:
            check_same_channels(signals.ch_names, self._names, type(self).__name__)
        if self._subtracted:
            # Integers would overflow.
            data = signals.data[:, self.picks_].astype(np.float64, copy=False)
            for at, reference in self._subtracted:
                data[:, at] -= signals.data[:, reference]
        elif (np.diff(self.picks_) == 1).all():
            data = signals.data[:, self.picks_[0] : self.picks_[-1] + 1]
            data.flags.writeable = False
        else:
            data = signals.data[:, self.picks_]
        if signals.was_2d:
            return data[:, 0]
        names = self._names or signals.ch_names
        return with_names(data, self._names_out(names) if names else None, signals.sfreq)

    def get_feature_names_out(self, input_features: Sequence[str] | None = None) -> NDArray[Any]:
        """Return the names of the channels kept; ``input_features`` names all."""
        names = self._channel_names(input_features)
        if self._names and input_features is None:
            names = list(self._names)
        elif self._names and not self._was_2d:
            check_same_channels(names, self._names, "input_features is not equal to ch_names")
        return np.asarray(self._names_out(names), dtype=object)

    def _names_out(self, names: Sequence[str]) -> list[str]:
        kept = [names[i] for i in self.picks_]
        for at, reference in self._subtracted:
            kept[at] = f"{bare_name(kept[at])}-{bare_name(names[reference])}"
        return kept

    def _all_names(self, signals: Signals) -> tuple[str, ...] | None:
        if self.ch_names is None:
            return signals.ch_names
        names = tuple(map(str, _as_list(self.ch_names)))
        if signals.ch_names:
            if list(map(channel_key, names)) != list(map(channel_key, signals.ch_names)):
                raise ValueError(
                    f"ch_names is {', '.join(names)}, but the Epochs have "
                    f"{', '.join(signals.ch_names)}. Leave ch_names out."
                )
        elif len(names) != signals.data.shape[1]:
            raise ValueError(
                f"ch_names has {len(names)} names, but X has {signals.data.shape[1]} channels."
                f"{signals.axes_hint}"
            )
        return signals.ch_names or names

    def _find(self, n_channels: int) -> list[tuple[int, ...]]:
        """Return the position of each output's channel, or of its two."""
        everything: list[tuple[int, ...]] = [(position,) for position in range(n_channels)]
        if self.channels is None:
            return everything
        wanted = _as_list(self.channels)
        if wanted and all(isinstance(c, Integral) and not isinstance(c, bool) for c in wanted):
            if not all(-n_channels <= position < n_channels for position in wanted):
                raise ValueError(
                    f"channels is {self.channels!r}, but X has the channels 0 to {n_channels - 1}."
                )
            return [everything[position] for position in wanted]
        if not wanted or not all(isinstance(name, str) for name in wanted):
            raise ValueError(f"channels must list names or positions, got {self.channels!r}.")
        if self.on_missing == "warn":
            wanted = channels_at_hand(wanted, self._names, bipolar=self.bipolar) or []
            if not wanted:
                return everything
        if self._names is None:
            raise ValueError("An array has no channel names. Pass ch_names, or pick by position.")
        groups = [_electrodes(name, self._names, self.bipolar) for name in wanted]
        positions = iter(find_channels([name for group in groups for name in group], self._names))
        return [tuple(next(positions) for _ in group) for group in groups]
