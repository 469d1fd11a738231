"""The input contract: the one place that unwraps Epochs, checks signals and tracks channels."""

import math
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_array

from .._utils import channel_key, check_positive, underlying_signals

DEFAULT_SFREQ = 128.0

Kind = Literal["signals", "trajectories"]


class NamedSignals(np.ndarray):
    """An array that takes the channel names and rate of Epochs to a pipeline's next step.

    Any array derived from it has neither, since its channels may be others.
    """

    ch_names: tuple[str, ...] | None = None
    sfreq: float | None = None

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        plain = np.asarray(array)
        return plain[()] if plain.ndim == 0 else plain

    def __reduce_ex__(self, protocol: Any) -> Any:
        return with_names, (np.asarray(self), self.ch_names, self.sfreq)


def with_names(data: NDArray[Any], ch_names: Sequence[str] | None, sfreq: float | None) -> Any:
    """Attach what is known of the channels and the rate; with nothing known, a plain array."""
    if ch_names is None and sfreq is None:
        return data
    named = data.view(NamedSignals)
    named.ch_names = None if ch_names is None else tuple(ch_names)
    named.sfreq = sfreq
    return named


@dataclass(frozen=True)
class Signals:
    """Checked input. ``data`` has a trial and a channel axis, and views the user's array."""

    data: NDArray[Any]
    ch_names: tuple[str, ...] | None
    sfreq: float | None
    #: The input was (n_trials, n_times), so scikit-learn counts its samples as the features.
    was_2d: bool = False
    #: The column names of a 2-D table.
    columns: tuple[str, ...] | None = None

    @property
    def n_features(self) -> int:
        return self.data.shape[2 if self.was_2d else 1]

    @property
    def n_times(self) -> int:
        return self.data.shape[2]

    def channel(self, index: int) -> str:
        """Name a channel for a message."""
        return self.ch_names[index] if self.ch_names else str(index)

    @property
    def axes_hint(self) -> str:
        """A sentence to end a message with where the shape suggests a mistake, else nothing."""
        n_channels = self.data.shape[1]
        if n_channels <= max(4 * self.n_times, 32):
            return ""
        return (
            f" X has {n_channels} channels but only {self.n_times} times: are the axes swapped? "
            "Signals are (n_trials, n_channels, n_times)."
        )


def is_epochs(X: Any) -> bool:
    """Whether ``X`` is `mne.Epochs`, which it cannot be unless the caller has imported MNE."""
    return "mne" in sys.modules and isinstance(X, sys.modules["mne"].BaseEpochs)


def _unwrap_epochs(parts: Sequence[Any]) -> Any:
    first = parts[0]
    for part in parts:
        if not is_epochs(part):
            raise ValueError("X mixes Epochs with other objects.")
        if part.ch_names != first.ch_names or part.info["sfreq"] != first.info["sfreq"]:
            raise ValueError("The Epochs in X differ in their channels or their sampling rate.")
        if len(part.times) != len(first.times):
            raise ValueError("The Epochs in X differ in length. Crop them to one length.")
    arrays = [part.get_data(copy=False, verbose=False) for part in parts]
    data = arrays[0] if len(arrays) == 1 else np.concatenate(arrays)
    # A trigger channel holds the labels.
    kept = [i for i, kind in enumerate(first.get_channel_types()) if kind != "stim"]
    if len(kept) < data.shape[1]:
        data = data[:, kept]
    return with_names(data, [first.ch_names[i] for i in kept], float(first.info["sfreq"]))


def _check_finite(signals: Signals) -> None:
    data = underlying_signals(signals.data)
    if data.dtype.kind != "f":
        return
    # A sum needs no array of flags. It can also overflow, so it only says where to look.
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.einsum(data, range(data.ndim), [0, 1])
    for trial, channel in np.argwhere(~np.isfinite(sums)):
        samples = data[trial, channel]
        if not np.isfinite(samples).all():
            raise ValueError(
                f"X contains {'NaN' if np.isnan(samples).any() else 'inf'} in trial {trial}, "
                f"channel {signals.channel(channel)}. Repair or drop that trial or channel."
            )


def read_signals(X: Any, kind: Kind = "signals") -> Signals:
    """Check any accepted form of input. Where ``kind`` is "trajectories", signals pass too."""
    if is_epochs(X):
        X = _unwrap_epochs([X])
    elif isinstance(X, list | tuple) and X and is_epochs(X[0]):
        X = _unwrap_epochs(X)
    elif hasattr(X, "info") and hasattr(X, "get_data"):
        raise ValueError(
            f"X is MNE's {type(X).__name__}, not Epochs. Cut it into trials first, for example "
            "with mne.make_fixed_length_epochs."
        )
    elif isinstance(X, list | tuple) and len({np.shape(trial) for trial in X}) > 1:
        raise ValueError("The trials in X differ in shape. Crop them or cut them into windows.")
    elif np.ma.is_masked(X):
        raise ValueError("X has masked samples. Fill them or cut them out first.")

    ch_names, sfreq = (X.ch_names, X.sfreq) if isinstance(X, NamedSignals) else (None, None)
    columns = tuple(getattr(X, "columns", ()))
    data = np.asarray(check_array(X, allow_nd=True, ensure_all_finite=False, input_name="X"))
    if data.dtype.kind not in "biuf":
        data = data.astype(np.float64)
    if data.ndim > (4 if kind == "trajectories" else 3) or data.size == 0:
        raise ValueError(
            f"X has the shape {data.shape}, but signals are (n_trials, n_channels, n_times)"
            + (", trajectories that and a dimension." if kind == "trajectories" else ".")
        )
    was_2d = data.ndim == 2
    named_columns = columns if columns and all(isinstance(c, str) for c in columns) else None
    signals = Signals(data[:, None] if was_2d else data, ch_names, sfreq, was_2d, named_columns)
    _check_finite(signals)
    return signals


def check_same_channels(found: Sequence[str], fitted: Sequence[str], subject: str) -> None:
    """Raise unless two lists name the same electrodes in the same order."""
    if [channel_key(name) for name in found] != [channel_key(name) for name in fitted]:
        raise ValueError(
            f"{subject}: the channels are {', '.join(found)}, but in fit they were "
            f"{', '.join(fitted)}. Pick the same channels in the same order."
        )


def check_among_channels(found: Sequence[str], expected: Sequence[str], subject: str) -> None:
    """Raise unless ``found`` follows ``expected``, which may also name a trigger channel."""
    remaining = map(channel_key, expected)
    if not all(channel_key(name) in remaining for name in found):
        raise ValueError(
            f"{subject}: the channels are {', '.join(found)}, but the method was made for "
            f"{', '.join(expected)}. Pick those channels in that order, or change ch_names."
        )


def resolve_sfreq(given: float | None, signals: Signals) -> float:
    """Settle the sampling rate in ``fit``, from the ``sfreq`` argument and the input."""
    if given is not None:
        check_same_rate(check_positive("sfreq", given), signals)
        return float(given)
    if signals.sfreq is None:
        warnings.warn(
            f"An array does not say its sampling rate, so {DEFAULT_SFREQ:g} Hz is assumed. "
            "Pass sfreq.",
            UserWarning,
            stacklevel=4,
        )
    return signals.sfreq or DEFAULT_SFREQ


def check_same_rate(sfreq: float, signals: Signals) -> None:
    """Raise if the input says that it has another sampling rate."""
    if signals.sfreq is not None and not math.isclose(sfreq, signals.sfreq, rel_tol=1e-6):
        raise ValueError(
            f"sfreq is {sfreq:g} Hz, but the Epochs are sampled at {signals.sfreq:g} Hz. "
            "Correct sfreq or resample the Epochs."
        )
