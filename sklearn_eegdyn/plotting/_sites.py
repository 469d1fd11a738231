"""Where on the head a channel lies, by its name."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._utils import channel_key

# The rows of the 10-05 system.
_LOBES = {
    "frontal": "FP|AFP|AF|AFF|F|FFC|N",
    "central": "FC|FCC|C|CCP|CP",
    "temporal": "FFT|FT|FTT|T|TTP|TP|TPP",
    "parietal": "CPP|P|PPO",
    "occipital": "PO|POO|O|OI|I|CB",
}
LOBES = tuple(_LOBES)

# Caps numbered A1 to H32 have a C3 and an F7 too, which are not those of the 10-20 system.
_LEAST_SHARE = 0.6
_LEAST_FOR_A_MAP = 4
# Fpz, T7, Oz and T8 lie four fifths of the way from the vertex to the nasion or the ear.
_RING = 0.8


def find_lobes(ch_names: Sequence[str]) -> list[str] | None:
    """Return the lobe under each channel, or "other"; None if the names are of another system."""
    lobes = [_lobe(_site(name)) for name in ch_names]
    known = [lobe for lobe in lobes if lobe]
    if not known or len(known) < _LEAST_SHARE * len(lobes):
        return None
    return [lobe or "other" for lobe in lobes]


def find_positions(ch_names: Sequence[str]) -> NDArray[np.float64] | None:
    """Return (x, y) on a head of radius 1, NaN where unknown; None if too few are known."""
    sites = [_site(name) for name in ch_names]
    table, uses = _positions(), Counter(sites)
    placed = [site in table and uses[site] == 1 for site in sites]
    if sum(placed) < max(_LEAST_FOR_A_MAP, _LEAST_SHARE * len(sites)):
        return None
    return np.array(
        [table[site] if ok else (np.nan, np.nan) for site, ok in zip(sites, placed, strict=True)]
    )


def _site(name: str) -> str:
    """``C3-A2`` lies at C3, but a bipolar ``Fp1-F3`` lies at no one site."""
    site, _, reference = (channel_key(part) for part in channel_key(name).partition("-"))
    return "" if _lobe(reference) else site


def _lobe(site: str) -> str | None:
    for lobe, rows in _LOBES.items():
        if re.fullmatch(f"({rows})(Z|[1-9]|10)H?", site):
            return lobe
    return None


@cache
def _positions() -> dict[str, NDArray[np.float64]]:
    """Project MNE's 10-05 montage so that distances from the vertex are kept."""
    from mne.channels import get_builtin_montages, make_standard_montage

    kind = "spherical_1005" if "spherical_1005" in get_builtin_montages() else "standard_1005"
    named = make_standard_montage(kind).get_positions()["ch_pos"]
    sites = {name.upper(): point for name, point in named.items() if _lobe(name.upper())}
    points = np.array(list(sites.values()))
    sphere = np.column_stack([2 * points, np.ones(len(points))])
    x, y, z = (points - np.linalg.lstsq(sphere, (points**2).sum(axis=1), rcond=None)[0][:3]).T
    flat = dict(
        zip(sites, np.arctan2(np.hypot(x, y), z) * np.exp(1j * np.arctan2(y, x)), strict=True)
    )
    ring = np.array([flat[site] for site in ("FPZ", "T7", "OZ", "T8")])
    scale = _RING / np.abs(ring - ring.mean()).mean()
    moved = {site: (point - ring.mean()) * scale for site, point in flat.items()}
    return {site: np.array([point.real, point.imag]) for site, point in moved.items()}
