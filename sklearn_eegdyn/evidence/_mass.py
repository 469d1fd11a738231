"""Mass functions on sets of classes."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils import check_fraction


class MassFunction:
    """One mass function for each sample, over a shared list of focal sets (Shafer, 1976).

    Only the sets that carry mass are stored, so the cost does not grow as 2 to the number of
    classes.

    Parameters
    ----------
    classes : iterable
        The frame of discernment.
    focal_sets : iterable of iterables
        Non-empty sets of classes.
    masses : array-like of shape (n_samples, n_focal_sets) or (n_focal_sets,)
        Not negative; each row sums to one.

    Attributes
    ----------
    classes : tuple
    focal_sets : tuple of frozenset
    masses : ndarray of shape (n_samples, n_focal_sets)

    Examples
    --------
    >>> m = MassFunction("abc", [{"a"}, {"a", "b"}], [0.6, 0.4])
    >>> m.belief().tolist(), m.plausibility().tolist(), m.pignistic().tolist()
    ([[0.6, 0.0, 0.0]], [[1.0, 0.4, 0.0]], [[0.8, 0.2, 0.0]])
    """

    def __init__(
        self, classes: Iterable[Any], focal_sets: Iterable[Iterable[Any]], masses: ArrayLike
    ) -> None:
        self.classes = tuple(c.item() if isinstance(c, np.generic) else c for c in classes)
        self.focal_sets = tuple(self._subset(focal) for focal in focal_sets)
        self.masses = np.array(masses, dtype=np.float64, ndmin=2)
        if len(set(self.classes)) < len(self.classes):
            raise ValueError(f"The classes must differ, got {self.classes}.")
        if not all(self.focal_sets) or len(set(self.focal_sets)) < len(self.focal_sets):
            raise ValueError("The focal sets must differ, and none may be empty.")
        if self.masses.ndim != 2 or self.masses.shape[1] != len(self.focal_sets):
            raise ValueError(
                f"masses must have a column for each of the {len(self.focal_sets)} focal sets, "
                f"got the shape {self.masses.shape}."
            )
        totals = self.masses.sum(axis=1, keepdims=True)
        if not (np.all(self.masses >= 0) and np.allclose(totals, 1, rtol=0, atol=1e-5)):
            raise ValueError("Masses must not be negative, and those of a sample must sum to one.")
        self.masses /= totals

    @classmethod
    def from_dict(cls, classes: Iterable[Any], masses: Mapping[Any, ArrayLike]) -> "MassFunction":
        """Build from ``{set of classes: mass}``; a mass is a number, or one for each sample."""
        return cls(classes, masses, np.stack(np.broadcast_arrays(*masses.values()), axis=-1))

    @classmethod
    def from_probabilities(cls, classes: Iterable[Any], probabilities: ArrayLike) -> "MassFunction":
        """Put probabilities of shape (n_samples, n_classes) on the single classes."""
        classes = tuple(classes)
        return cls(classes, [[c] for c in classes], probabilities)

    def mass(self, subset: Iterable[Any]) -> NDArray[np.float64]:
        """Return the mass on exactly this set of classes, for each sample."""
        wanted = self._subset(subset)
        return self._total([[focal == wanted] for focal in self.focal_sets])[:, 0]

    def belief(self, subset: Iterable[Any] | None = None) -> NDArray[np.float64]:
        """Return the mass that supports a set, or by default each class (a column each)."""
        sets = self._queried(subset)
        belief = self._total([[focal <= s for s in sets] for focal in self.focal_sets])
        return belief if subset is None else belief[:, 0]

    def plausibility(self, subset: Iterable[Any] | None = None) -> NDArray[np.float64]:
        """Return the mass that does not contradict a set or each class, shaped as `belief`."""
        sets = self._queried(subset)
        plausible = self._total([[bool(focal & s) for s in sets] for focal in self.focal_sets])
        return plausible if subset is None else plausible[:, 0]

    def pignistic(self) -> NDArray[np.float64]:
        """Return probabilities (n_samples, n_classes): each set's mass shared by its classes."""
        return self._total([[(c in f) / len(f) for c in self.classes] for f in self.focal_sets])

    def discount(self, rate: float) -> "MassFunction":
        """Move the share ``rate`` of all mass to the whole frame: 0 trusts fully, 1 not at all."""
        rate = check_fraction("A discount", rate)
        masses = dict(zip(self.focal_sets, (1 - rate) * self.masses.T, strict=True))
        if rate:
            frame = frozenset(self.classes)
            masses[frame] = masses.get(frame, 0.0) + rate
        return MassFunction.from_dict(self.classes, masses)

    def _subset(self, members: Iterable[Hashable]) -> frozenset[Any]:
        # A class's name would otherwise be read as the set of its letters.
        if not np.iterable(members) or (isinstance(members, str) and members in self.classes):
            members = [members]
        wanted = set(members)
        if not wanted <= set(self.classes):
            raise ValueError(f"{members!r} is not a set of the classes {self.classes}.")
        return frozenset(c for c in self.classes if c in wanted)

    def _queried(self, subset: Iterable[Any] | None) -> list[frozenset[Any]]:
        return [frozenset([c]) for c in self.classes] if subset is None else [self._subset(subset)]

    def _total(self, weights: ArrayLike) -> NDArray[np.float64]:
        return self.masses @ np.asarray(weights, dtype=np.float64)

    def __len__(self) -> int:
        return len(self.masses)

    def __repr__(self) -> str:
        return (
            f"<MassFunction: {len(self)} samples, {len(self.focal_sets)} focal sets, "
            f"classes {self.classes}>"
        )
