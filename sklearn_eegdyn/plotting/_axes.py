"""What all the plots share."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._names import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HONEST = "#1f6fb2"
LEAKY = "#c62828"
GUIDE = "#808080"
SQUARE = (4.5, 4.5)
WIDE = (7.0, 2.8)


def get_axes(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    """Return the axes given, or those of a new pyplot figure of ``size`` inches."""
    from matplotlib.axes import Axes

    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise ValueError(f"ax must be one Matplotlib Axes or None, not {type(ax).__name__}.")
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def style(given: dict[str, Any], **defaults: Any) -> dict[str, Any]:
    """Return line properties in which the caller's win, also under aliases such as ``lw``."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    return defaults | normalize_kwargs(given, Line2D)


def name_rows(ax: Axes, names: Iterable[object]) -> None:
    """Put a name at each of y = 0, 1, ..., from the top down."""
    labels = [literal(name) for name in names]
    ax.set_yticks(range(len(labels)), labels)
    ax.set_ylim(max(len(labels), 1) - 0.5, -0.5)


def legend_below(ax: Axes, handles: list[Any], names: Iterable[object], columns: int) -> None:
    """Add a legend under the x label, where it covers neither data nor a title."""
    legend = ax.legend(
        handles,
        ["."] * len(handles),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4,
        ncols=columns,
        frameon=False,
        fontsize="small",
    )
    # Set afterwards, since Matplotlib before 3.10 drops a label that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(literal(name, 36))


def add_colorbar(ax: Axes, image: Any, label: str, **options: Any) -> None:
    """Add a colour bar as tall as the axes, without changing which axes are current."""
    from matplotlib.colorbar import Colorbar
    from matplotlib.transforms import ScaledTranslation, blended_transform_factory

    # Across it is measured in inches, so that it is as wide beside any axes.
    right_edge = ScaledTranslation(1, 0, ax.transAxes)  # type: ignore[arg-type]
    inches = ax.figure.dpi_scale_trans + right_edge
    beside = blended_transform_factory(inches, ax.transAxes)
    bar = Colorbar(ax.inset_axes((0.1, 0, 0.14, 1), transform=beside), image, **options)
    bar.set_label(label)
