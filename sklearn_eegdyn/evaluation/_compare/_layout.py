"""Who is compared with whom. A cell is one subject's mean in one class."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._utils import some

# Beside another part, one with fewer degrees of freedom would add more noise than evidence.
_LEAST_FREEDOM = 3


@dataclass(frozen=True)
class Part:
    """Cells that are compared in one way: within their subjects, or with all the others."""

    paired: bool
    cells: np.ndarray
    #: Labels are exchanged, and means taken off, within a block: a subject, or the whole part.
    blocks: np.ndarray
    #: (n_cells, n_classes), one-hot.
    classes: np.ndarray

    def centred(self, values: np.ndarray) -> np.ndarray:
        """Take each block's mean off the columns; NaN stays."""
        return values - pd.DataFrame(values).groupby(self.blocks).transform("mean").to_numpy()

    def within(self, kept: np.ndarray) -> "Part":
        """Return the part with only some of its cells."""
        return Part(self.paired, self.cells[kept], self.blocks[kept], self.classes[kept])

    @property
    def freedom(self) -> int:
        """The degrees of freedom that are left after the blocks' means."""
        return len(self.cells) - len(np.unique(self.blocks))

    @property
    def contrasts(self) -> int:
        """How many independent differences between the classes the part can show."""
        return int(np.linalg.matrix_rank(self.centred(self.classes))) if len(self.cells) else 0


@dataclass(frozen=True)
class Layout:
    """The parts that hold evidence, and what was left out."""

    parts: tuple[Part, ...]
    notes: tuple[str, ...]

    @property
    def design(self) -> str:
        """``paired``, ``between`` or ``mixed``."""
        if len(self.parts) == 2:
            return "mixed"
        return "paired" if self.parts[0].paired else "between"


def lay_out(cells: pd.MultiIndex) -> Layout:
    """Sort cells, indexed by subject and label, into a paired and a between-subject part."""
    subjects = pd.factorize(cells.get_level_values("subject"))[0]
    labels, names = pd.factorize(cells.get_level_values("label"), sort=True)
    classes, repeated = np.eye(len(names))[labels], np.bincount(subjects)[subjects] > 1
    parts = [
        Part(paired, np.flatnonzero(own), subjects[own] * paired, classes[own])
        for paired, own in ((True, repeated), (False, ~repeated))
    ]
    spare = [part.freedom - part.contrasts if part.contrasts else 0 for part in parts]
    least = max(1, min(max(spare), _LEAST_FREEDOM))
    used = [part for part, n in zip(parts, spare, strict=True) if n >= least]
    if (
        not used
        or np.linalg.matrix_rank(np.vstack([p.centred(p.classes) for p in used])) < len(names) - 1
    ):
        raise ValueError(
            f"There are too few subjects to compare the classes {some(names)}: the subject is the "
            "unit, however many windows each has. Add subjects, or leave out a rare class."
        )
    left_out = cells.delete(np.concatenate([part.cells for part in used]))
    who = some(left_out.get_level_values("subject").unique())
    why = "only one class" if used[0].paired else "several classes"
    note = f"Left out subject {who}: with {why}, unlike the others, and too few to compare apart."
    return Layout(tuple(used), (note,) if len(left_out) else ())
