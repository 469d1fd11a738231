"""Repairs that mix channels: the average reference and interpolation."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import channel_key, check_channel_names, check_positive, find_channels, some
from ._flat import find_flat, hold_flat
from ._signals import as_signals

_FEWEST_SOURCES = 4
# Caps numbered A1 to H32 have a C3 and an F7 too, which are not those of the 10-20 system.
_LEAST_PLACED = 0.6
_REFERENCES = {"", "A1", "A2", "M1", "M2", "LE", "RE", "AV", "AVG", "AR", "CAR"}


def average_reference(
    X: ArrayLike, sfreq: float, *, exclude: Iterable[int] = ()
) -> NDArray[np.float64]:
    """Subtract the mean over the channels from each of them.

    A flat stretch stays flat, so that a dead electrode does not pass for a live one.

    Parameters
    ----------
    X : array-like of shape (..., n_channels, n_times)
        A recording, or trials.
    sfreq : float
        The sampling rate in Hz.
    exclude : sequence of int
        The positions of channels to leave out of the mean.

    Returns
    -------
    ndarray of shape (..., n_channels, n_times)

    Examples
    --------
    >>> average_reference([[1, 2, 6], [3, 0, 2]], 128).tolist()
    [[-1.0, 1.0, 2.0], [1.0, -1.0, -2.0]]
    """
    signals = as_signals(X)
    used = np.ones(signals.shape[-2], bool)
    used[list(exclude)] = False
    if used.sum() < 2:
        raise ValueError(
            f"An average reference needs two sound channels or more, not {used.sum()}. "
            "Leave out --reference (reference= in Python)."
        )
    mean = signals.mean(axis=-2, keepdims=True, dtype=np.float64, where=used[:, None])
    referenced = np.subtract(signals, mean, order="C")
    rows = signals.reshape(-1, signals.shape[-1])
    flats = find_flat(rows, check_positive("sfreq", sfreq))
    hold_flat(referenced.reshape(rows.shape), flats, rows)
    return referenced


def interpolate_channels(
    X: ArrayLike, ch_names: Sequence[str], bads: Iterable[str]
) -> NDArray[np.float64]:
    """Replace channels by MNE's spherical splines through the others (Perrin et al. 1989).

    Parameters
    ----------
    X : array-like of shape (..., n_channels, n_times)
        A recording, or trials.
    ch_names : sequence of str
        The channels' names, which give their places in the 10-05 system.
    bads : sequence of str
        The channels to replace.

    Returns
    -------
    ndarray of shape (..., n_channels, n_times)

    Examples
    --------
    >>> X = np.array([[1.0, 2.0]] * 4 + [[0.0, 0.0]])
    >>> interpolate_channels(X, ["Fz", "C3", "C4", "Pz", "Cz"], ["Cz"])[-1].round(6).tolist()
    [1.0, 2.0]
    """
    repaired = as_signals(X).astype(np.float64)
    names = check_channel_names(ch_names, repaired.shape[-2])
    targets = sorted(set(find_channels([bads] if isinstance(bads, str) else bads, names)))
    if not targets:
        return repaired
    placed = placed_channels(names)
    if lost := [names[at] for at in targets if not placed[at]]:
        raise ValueError(
            f"Cannot interpolate {some(lost)}: the names do not tell where the electrodes lie. "
            "Name the channels by the 10-05 system."
        )
    sources = [at for at in np.flatnonzero(placed) if at not in targets]
    if len(sources) < _FEWEST_SOURCES:
        raise ValueError(
            f"Interpolation needs {_FEWEST_SOURCES} sound channels or more, not {len(sources)}."
        )
    weights = np.zeros((len(targets), len(names)))
    weights[:, sources] = _weights(*(tuple(_site(names[i]) for i in s) for s in (sources, targets)))
    filled = np.einsum("tc,...cs->...ts", weights, repaired)
    repaired[..., targets, :] = filled
    return repaired


def placed_channels(ch_names: Sequence[str]) -> NDArray[np.bool_]:
    """Say which channels have a known place; none if most names are of another system."""
    sites = [_site(name) for name in ch_names]
    placed = np.array([site in _places() and sites.count(site) == 1 for site in sites])
    return placed & (placed.sum() > _FEWEST_SOURCES) & (placed.mean() >= _LEAST_PLACED)


def repairable(ch_names: Sequence[str], bad: NDArray[np.bool_]) -> list[str]:
    """Return the bad channels that the others can stand in for.

    These are none if more than a quarter are bad, the limit of Bigdely-Shamlo et al. (2015).
    """
    if not 0 < 4 * bad.sum() <= len(bad):
        return []
    placed = placed_channels(ch_names)
    if (placed & ~bad).sum() < _FEWEST_SOURCES:
        return []
    return [ch_names[at] for at in np.flatnonzero(bad & placed).tolist()]


def _site(name: str) -> str:
    """``C3-A2`` lies at C3, but a bipolar ``Fp1-F3`` lies at no one site."""
    site, _, reference = (channel_key(part) for part in channel_key(name).partition("-"))
    return site if reference in _REFERENCES else ""


@cache
def _places() -> dict[str, NDArray[Any]]:
    from mne.channels import get_builtin_montages, make_standard_montage

    kind = "spherical_1005" if "spherical_1005" in get_builtin_montages() else "standard_1005"
    named = make_standard_montage(kind).get_positions()["ch_pos"]
    points = np.array(list(named.values()))
    sphere = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(sphere, (points**2).sum(axis=1), rcond=None)[0][:3]
    return {name.upper(): point - centre for name, point in named.items()}


@lru_cache(maxsize=256)
def _weights(sources: tuple[str, ...], targets: tuple[str, ...]) -> NDArray[np.float64]:
    """Interpolation is linear, so what MNE makes of the identity is its matrix."""
    import mne

    sites = [*sources, *targets]
    raw = mne.io.RawArray(np.eye(len(sites)), mne.create_info(sites, 1.0, "eeg"), verbose="error")
    places = {site: _places()[site] for site in sites}
    raw.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"), verbose="error")
    raw.info["bads"] = list(targets)
    raw.interpolate_bads(origin=(0.0, 0.0, 0.0), verbose="error")
    return raw.get_data()[len(sources) :, : len(sources)]
