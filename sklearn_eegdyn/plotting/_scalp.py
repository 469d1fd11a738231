"""Pictures of where on the head something is."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from .._utils import bare_name, find_channels
from ..measures import as_real_array
from ._axes import GUIDE, add_colorbar, get_axes, legend_below, name_rows
from ._names import literal
from ._sites import LOBES, find_lobes, find_positions

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PIXELS = 96
# In head radii from the nearest electrode. Colour further out would be a guess.
_FADE = (0.75, 0.95)
_MOST_NAMED = 32
_STAR: dict[str, Any] = {
    "ls": "",
    "marker": "*",
    "ms": 10,
    "mfc": "gold",
    "mec": "black",
    "mew": 0.6,
}


def plot_scalp_map(
    values: ArrayLike,
    ch_names: Sequence[str],
    *,
    label: str = "",
    limits: tuple[float, float] | None = None,
    cmap: Any = None,
    colorbar: bool = True,
    show_names: bool | None = None,
    marked: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a value for each channel on the head, seen from above with the nose at the top.

    Positions come from the names, by the 10-05 system. A few unknown channels are listed under the
    map. Where many are unknown, or fewer than four are known, each channel gets a bar instead.

    Parameters
    ----------
    values : array-like of shape (n_channels,)
        A channel with NaN is marked with a cross.
    ch_names : list of str
        The channels' names.
    label : str
        What the values are.
    limits : (float, float), optional
        The ends of the scale. By default the range of the values, made symmetric about zero if
        they have both signs.
    cmap : str or matplotlib.colors.Colormap, optional
        By default blue to red if the scale spans zero, and otherwise white to blue.
    colorbar : bool
        Whether a map gets a colour bar.
    show_names : bool, optional
        Whether to name the electrodes on a map; by default up to 32 are.
    marked : array-like of bool, of shape (n_channels,), optional
        The channels that get a star, such as the significant ones.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> len(plot_scalp_map([1, 2, 4, 3], ["Fp1", "Fp2", "O1", "O2"]).images)
    1
    >>> len(plot_scalp_map([1, 2, 4, 3], ["ch1", "ch2", "ch3", "ch4"]).patches)
    4
    """
    numbers, names = as_real_array(values).astype(np.float64), _as_names(ch_names, "ch_names")
    if numbers.shape != (len(names),):
        raise ValueError(
            f"values must have one number for each of the {len(names)} channels, "
            f"got the shape {numbers.shape}."
        )
    stars = np.zeros(len(names), dtype=bool) if marked is None else np.asarray(marked)
    if stars.shape != numbers.shape or stars.dtype != bool:
        raise ValueError(f"marked must be True or False for each of the {len(names)} channels.")
    numbers[np.isinf(numbers)] = np.nan
    low, high = _default_limits(numbers) if limits is None else _check_limits(limits)
    colours = colour_scale((low, high), cmap)

    positions = find_positions(names)
    if positions is None:
        ax = get_axes(ax, (5, 1 + 0.22 * len(names)))
        ax.barh(range(len(names)), numbers, color=colours.to_rgba(numbers), ec=GUIDE, lw=0.5)
        if stars.any():
            ax.plot(numbers[stars], np.flatnonzero(stars), **_STAR)
        name_rows(ax, names)
        ax.set_xlabel(label)
        if limits is not None:
            ax.set_xlim(low, high)
        return ax

    ax = get_axes(ax, (5.6, 4))
    _draw_head(ax, positions, numbers, colours)
    if stars.any():
        ax.plot(*positions[stars].T, **_STAR)
    if len(names) <= _MOST_NAMED if show_names is None else show_names:
        _name_electrodes(ax, positions, names, colours.to_rgba(numbers))
    if unknown := [n for n, at in zip(names, positions, strict=True) if np.isnan(at).any()]:
        ax.set_xlabel(literal(f"Not on the map: {', '.join(unknown)}", 36), fontsize="x-small")
    if colorbar:
        add_colorbar(ax, colours, label)
    return ax


def plot_lobe_shares(
    features: Iterable[str] | Mapping[Any, Iterable[str]],
    ch_names: Sequence[str],
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw each lobe's share of some features, beside its share of the electrodes.

    A lobe with many electrodes gets many features by chance, so read each bar against its mark.
    Channels whose names are not of the 10-05 system get a bar each.

    Parameters
    ----------
    features : list of str, or dict of such lists
        Names such as ``Fp1__CDA``, as ``get_feature_names_out`` gives them after a selector. A
        dict, with a list for each class for instance, gives a series for each key.
    ch_names : list of str
        All the channels that the features were chosen from.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = plot_lobe_shares(["Fz__CDA", "Fz__RRL", "Fz__MA", "Oz__CDA"], ["Fz", "Oz"])
    >>> [float(bar.get_width()) for bar in ax.patches]
    [0.75, 0.25]
    """
    from matplotlib.ticker import PercentFormatter

    names = _as_names(ch_names, "ch_names")
    series = features if isinstance(features, Mapping) else {"features": features}
    if not series:
        raise ValueError("features must hold at least one list of names.")
    lobes = find_lobes(names)
    regions = lobes or names
    rows = [lobe for lobe in (*LOBES, "other") if lobe in lobes] if lobes else names

    def shares(channels: Sequence[int]) -> list[float]:
        counts = Counter(regions[channel] for channel in channels)
        return [counts[row] / len(channels) for row in rows]

    widths = [
        shares([_channel_of(feature, names) for feature in _as_names(chosen, "features")])
        for chosen in series.values()
    ]
    ax = get_axes(ax, (5.5, 1.4 + len(rows) * (0.16 + 0.12 * len(series))))
    y, height = np.arange(len(rows)), 0.7 / len(series)
    bars = [ax.barh(y - 0.35 + (k + 0.5) * height, w, height) for k, w in enumerate(widths)]
    marks = ax.vlines(shares(range(len(names))), y - 0.45, y + 0.45, ax.xaxis.label.get_color())
    name_rows(ax, rows)
    ax.set_xlabel("Share")
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.locator_params(axis="x", steps=[1, 2, 5, 10])
    columns = 2 if len(series) < 3 else 3
    legend_below(ax, [*bars, marks], [*series, "electrodes"], columns)
    return ax


def colour_scale(limits: tuple[float, float], cmap: Any = None) -> Any:
    """Return the mapping from values to colours of a scalp map."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    if cmap is None:
        cmap = "RdBu_r" if limits[0] < 0 < limits[1] else "Blues"
    return ScalarMappable(Normalize(*limits), cmap)


def _as_names(names: Iterable[str], argument: str) -> list[str]:
    listed = [] if isinstance(names, str) or not np.iterable(names) else list(map(str, names))
    if not listed:
        raise ValueError(f"{argument} must be a list of at least one name, got {names!r}.")
    return listed


def _channel_of(feature: str, ch_names: list[str]) -> int:
    """Find the channel in ``Fp1__CDA``, also behind the prefix of a FeatureUnion."""
    exact = [at for at, name in enumerate(ch_names) if f"__{name}__" in f"__{feature}__"]
    if exact:
        return max(exact, key=lambda at: len(ch_names[at]))
    for part in feature.split("__"):
        try:
            return find_channels([part], ch_names)[0]
        except ValueError:
            continue
    raise ValueError(
        f"The feature {feature!r} names none of the channels. "
        "Get the names with get_feature_names_out(ch_names)."
    )


def _default_limits(values: NDArray[np.float64]) -> tuple[float, float]:
    defined = values[~np.isnan(values)]
    if not defined.any():
        return 0.0, 1.0
    low, high = float(defined.min()), float(defined.max())
    if low < 0 < high:
        return -max(-low, high), max(-low, high)
    return (low, high) if low < high else (min(low, 0.0), max(high, 0.0))


def _check_limits(limits: Any) -> tuple[float, float]:
    if np.shape(limits) != (2,) or not -np.inf < limits[0] < limits[1] < np.inf:
        raise ValueError(f"limits must be (low, high) with low below high, got {limits!r}.")
    return float(limits[0]), float(limits[1])


def _draw_head(ax: Axes, positions: NDArray[Any], values: NDArray[Any], colours: Any) -> None:
    from matplotlib.patches import Circle, Ellipse

    placed = ~np.isnan(positions[:, 0])
    used = placed & ~np.isnan(values)
    radius = max(1.0, np.hypot(*positions[placed].T).max() + 0.05)
    if used.any():
        steps = radius * ((np.arange(_PIXELS) + 0.5) * 2 / _PIXELS - 1)
        grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        field = RBFInterpolator(positions[used], values[used], kernel="multiquadric", epsilon=6)
        # Interpolation may overshoot, and must not show a value that no electrode has.
        surface = np.clip(field(grid), values[used].min(), values[used].max())
        opacity = np.interp(cdist(grid, positions[used]).min(axis=1), _FADE, (1, 0))
        image = ax.imshow(
            surface.reshape(_PIXELS, _PIXELS),
            alpha=opacity.reshape(_PIXELS, _PIXELS),
            cmap=colours.cmap,
            norm=colours.norm,
            origin="lower",
            extent=(-radius, radius, -radius, radius),
            interpolation="bilinear",
        )
        image.set_clip_path(Circle((0, 0), radius, transform=ax.transData))

    outline: dict[str, Any] = {"fill": False, "color": GUIDE, "linewidth": 1}
    ax.add_patch(Circle((0, 0), 1, **outline))
    for side in (-1, 1):
        ax.add_patch(Ellipse((side * 1.04, 0), 0.08, 0.32, **outline))
    ax.plot([-0.12, 0, 0.12], [0.993, 1.12, 0.993], color=GUIDE, linewidth=1)
    ax.plot(*positions[used].T, "o", color="black", mec="white", markersize=3, mew=0.5)
    ax.plot(*positions[placed & ~used].T, "x", color="black", markersize=5)
    edge = (-radius - 0.14, radius + 0.14)
    ax.set(xlim=edge, ylim=edge, xticks=[], yticks=[], aspect="equal", frame_on=False)


def _name_electrodes(
    ax: Axes, positions: NDArray[Any], names: list[str], backgrounds: NDArray[Any]
) -> None:
    for name, (x, y), (*rgb, opacity) in zip(names, positions, backgrounds, strict=True):
        if not np.isnan(x):
            is_dark = opacity > 0 and np.dot(rgb, (0.3, 0.59, 0.11)) < 0.45
            ax.annotate(
                literal(bare_name(name), 12),
                (x, y),
                (0, 3),
                textcoords="offset points",
                ha="center",
                color="white" if is_dark else "black",
                fontsize="x-small",
            )
