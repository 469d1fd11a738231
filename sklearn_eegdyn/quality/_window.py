"""The verdict on one window, where there is no recording to compare it with."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._utils import check_channel_names, check_positive, some
from ._assessment import CHANNEL_FAULTS, STRETCH_FAULTS, assess
from ._result import OUTLYING_SIZE
from ._signals import as_signals


class WindowVerdict(NamedTuple):
    """What :func:`judge_window` found. As text it reads ``dead Cz; bursts F7, F8``."""

    #: The channels with each fault that was found.
    faults: dict[str, list[str]]
    #: Whether ``reject`` would leave the window out.
    rejected: bool

    def __str__(self) -> str:
        return "; ".join(f"{fault} {some(names)}" for fault, names in self.faults.items())


def judge_window(
    window: ArrayLike,
    sfreq: float,
    ch_names: Sequence[str] | None = None,
    *,
    amplitude: float | None = None,
) -> WindowVerdict:
    """Judge one unfiltered window by itself.

    The limits are those of :func:`check`, but what is usual is taken from the window's own
    seconds and channels. A fault that fills all of it alike shows only through ``amplitude``.
    Blinks and hum are not reported.

    Parameters
    ----------
    window : array-like of shape (n_channels, n_times)
        The signals.
    sfreq : float
        The sampling rate in Hz.
    ch_names : sequence of str, optional
        The channels' names.
    amplitude : float, optional
        The amplitude to expect, such as :attr:`QualityResult.amplitude` of the training data.
        A window five times larger or smaller has the fault ``size``.

    Returns
    -------
    WindowVerdict

    Examples
    --------
    >>> window = np.random.default_rng(0).normal(size=(3, 512))
    >>> window[1] = 0
    >>> print(judge_window(window, 128, ["Fz", "Cz", "Pz"]))
    dead Cz
    """
    signals = as_signals(window)
    if signals.ndim != 2:
        raise ValueError(f"A window has the shape (n_channels, n_times), not {signals.shape}.")
    names = check_channel_names(ch_names, len(signals))
    found = assess([signals], check_positive("sfreq", sfreq), names)
    masks = {fault: found.status == fault for fault in CHANNEL_FAULTS}
    masks |= {fault: found.faults[fault].any(axis=0) & ~found.bad for fault in STRETCH_FAULTS[:4]}
    if amplitude is not None and abs(np.log(found.size / amplitude)) >= np.log(OUTLYING_SIZE):
        masks["size"] = ~found.bad
    faults = {fault: [names[at] for at in np.flatnonzero(mask)] for fault, mask in masks.items()}
    return WindowVerdict({f: own for f, own in faults.items() if own}, bool(found.spoilt.any()))
