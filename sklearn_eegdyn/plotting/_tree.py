"""A picture of a feature tree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..selection import FeatureTree
from ._axes import GUIDE, get_axes
from ._names import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FONT_SIZE = 9.0


class _Box(NamedTuple):
    """A node and its place: leaves lie at x = 0, 1, ..., and the root at depth 0."""

    node: FeatureTree
    x: float
    depth: int
    parent: _Box | None


def plot_feature_tree(
    tree: Any, *, feature_names: Sequence[str] | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a feature tree: what each node adds, and what it splits on.

    A leaf uses all the features added on the way to it. The scores are those that the search
    maximised on the training rows, so they overstate what new data will give.

    Parameters
    ----------
    tree : FeatureTree, FeatureTreeClassifier or LocalSubsetSelector
        A tree, or a fitted estimator that has one.
    feature_names : list of str, optional
        The names of all columns; by default those seen in ``fit``.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = plot_feature_tree(FeatureTree((1,), 50, 0.9), feature_names=["alpha", "beta"])
    >>> print(ax.texts[0].get_text())
    + beta
    50 rows, score 0.90
    """
    root = getattr(tree, "tree_", tree)
    if not isinstance(root, FeatureTree):
        raise ValueError(
            "tree must be a FeatureTree, or a fitted FeatureTreeClassifier or LocalSubsetSelector, "
            f"not {type(tree).__name__}. Fit it first, or take the step out of its pipeline."
        )
    names = _column_names(root, feature_names)
    boxes = list(_place(root, 0, None))
    texts = [_describe(box.node, names) for box in boxes]
    n_leaves, n_levels = len(root.leaf_features), 1 + max(box.depth for box in boxes)
    # The inches that the largest box needs, with room for the branches.
    width = 0.3 + 0.075 * max(len(line) for lines in texts for line in lines)
    height = 0.6 + 0.16 * max(map(len, texts))
    ax = get_axes(ax, (max(5, 0.3 + width * n_leaves), 0.3 + height * n_levels))
    room = min(ax.bbox.width / width / n_leaves, ax.bbox.height / height / n_levels) / ax.figure.dpi
    text: dict[str, Any] = {"ha": "center", "va": "center", "color": "black"}
    text["fontsize"] = _FONT_SIZE * min(1, 1.2 * room)

    for (node, x, depth, parent), lines in zip(boxes, texts, strict=True):
        if parent is not None:
            fork = depth - 0.5
            ax.plot([parent.x, parent.x, x, x], [parent.depth, fork, fork, depth], color=GUIDE)
            condition = f"{'≤' if x < parent.x else '>'} {parent.node.threshold:.3g}"
            ax.text(x, fork, condition, bbox={"fc": "white", "ec": "none", "pad": 2}, **text)
        fill = "#f0f2f5" if node.children else "#dcebf8"
        frame = {"boxstyle": "round,pad=0.45", "facecolor": fill, "edgecolor": GUIDE}
        ax.text(x, depth, "\n".join(lines), bbox=frame, **text)
    ax.set(xlim=(-0.5, n_leaves - 0.5), ylim=(n_levels - 0.5, -0.5))
    ax.set_axis_off()
    return ax


def _column_names(tree: FeatureTree, given: Sequence[str] | None) -> Sequence[str]:
    n_columns = len(tree.feature_names) or 1 + max(tree.used_features, default=-1)
    if given is None:
        return tree.feature_names or [f"x{column}" for column in range(n_columns)]
    if len(given) < n_columns or (tree.feature_names and len(given) > n_columns):
        raise ValueError(f"feature_names must name all {n_columns} columns, got {len(given)}.")
    return list(given)


def _place(node: FeatureTree, first_leaf: int, parent: _Box | None) -> Iterator[_Box]:
    depth = 0 if parent is None else parent.depth + 1
    box = _Box(node, first_leaf + (len(node.leaf_features) - 1) / 2, depth, parent)
    yield box
    for child in node.children:
        yield from _place(child, first_leaf, box)
        first_leaf += len(child.leaf_features)


def _describe(node: FeatureTree, names: Sequence[str]) -> list[str]:
    lines = [f"+ {literal(names[column])}" for column in node.features]
    if not lines and not node.children:
        lines.append("adds no feature")
    lines.append(f"{node.n_samples} rows, score {node.score:.2f}")
    if node.split is not None:
        lines.append(f"split on {literal(names[node.split])}")
    return lines
