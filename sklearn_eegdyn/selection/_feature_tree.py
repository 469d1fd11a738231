"""A fitted feature tree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class FeatureTree:
    """A node of a feature tree, with all that lies below it. Print it to read it.

    A node adds features for every leaf below, and then splits or is a leaf. Each leaf is a
    locality: its rows are compared on the features added on the way to it.

    Attributes
    ----------
    features : tuple of int
        The columns added here; there may be none.
    n_samples : int
        The rows of the search that reach this node.
    score : float
        The share of those rows' nearest neighbours that have their label. The search maximised
        it, so it overstates what new data will give.
    split : int or None
        The column that divides the rows; None in a leaf, as are the next three.
    threshold : float or None
        In the unit of that column.
    left, right : FeatureTree or None
        For the rows at or below the threshold, and for those above.
    feature_names : tuple of str
        The names of all columns: those of a data frame, or x0, x1, ...

    Examples
    --------
    >>> left, right = FeatureTree((1,), 50, 0.9), FeatureTree((2,), 50, 0.8)
    >>> tree = FeatureTree((), 100, 0.85, split=0, threshold=0.5, left=left, right=right)
    >>> print(tree.to_text(["gate", "alpha", "beta"]))
    split on gate (100 rows, score 0.850)
      gate <= 0.5: use alpha (50 rows, score 0.900)
      gate > 0.5: use beta (50 rows, score 0.800)
    """

    features: tuple[int, ...]
    n_samples: int
    score: float
    split: int | None = None
    threshold: float | None = None
    left: "FeatureTree | None" = None
    right: "FeatureTree | None" = None
    feature_names: tuple[str, ...] = field(default=(), repr=False)

    @property
    def children(self) -> tuple["FeatureTree", ...]:
        """The left and the right node, or nothing in a leaf."""
        return tuple(child for child in (self.left, self.right) if child is not None)

    @property
    def leaf_features(self) -> list[tuple[int, ...]]:
        """For each leaf from left to right, the columns added from this node down to it."""
        below = [features for child in self.children for features in child.leaf_features]
        return [tuple(sorted(self.features + features)) for features in below or [()]]

    @property
    def used_features(self) -> tuple[int, ...]:
        """The columns that are added or split on, here or below."""
        used = {*self.features, *(f for child in self.children for f in child.used_features)}
        return tuple(sorted(used if self.split is None else used | {self.split}))

    def apply(self, X: ArrayLike) -> NDArray[np.intp]:
        """Return the leaf of each row of X, as a position in ``leaf_features``."""
        table = np.asarray(X)
        if self.left is None or self.right is None:
            return np.zeros(len(table), dtype=np.intp)
        on_right = len(self.left.leaf_features) + self.right.apply(table)
        return np.where(table[:, self.split] <= self.threshold, self.left.apply(table), on_right)

    def to_text(self, feature_names: Sequence[str] | None = None) -> str:
        """Return a line for each node; ``feature_names`` replaces the names seen in ``fit``."""
        names: Any = self.feature_names if feature_names is None else list(feature_names)
        if self.feature_names and len(names) != len(self.feature_names):
            raise ValueError(
                f"feature_names must name all {len(self.feature_names)} columns, got {len(names)}."
            )
        return "\n".join(self._lines(names or {f: f"x{f}" for f in self.used_features}, "", False))

    def _lines(self, names: Any, condition: str, has_features: bool) -> Iterator[str]:
        steps = [f"use {', '.join(str(names[f]) for f in self.features)}"] if self.features else []
        if self.split is not None:
            steps.append(f"split on {names[self.split]}")
        action = "; ".join(steps) or ("stop" if has_features else "use the class frequencies")
        yield f"{condition}{action} ({self.n_samples} rows, score {self.score:.3f})"
        for child, sign in zip(self.children, ("<=", ">"), strict=False):
            branch = f"{names[self.split]} {sign} {self.threshold:.3g}: "
            for line in child._lines(names, branch, has_features or bool(self.features)):
                yield f"  {line}"

    def __str__(self) -> str:
        return self.to_text()
