"""The terms in which a paper's experiments are declared."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd
from sklearn.pipeline import Pipeline

from ..datasets import EEGDataset

if TYPE_CHECKING:
    from ._bench import Bench

ACCURACY = "accuracy"
BALANCED = "balanced accuracy"
ONE_AGAINST_REST = "one-against-rest accuracy"


class Task(NamedTuple):
    """Which rows are classified, and by which labels."""

    #: On DEAP: quadrant, emotion, arousal or valence. None is the recordings' own labels.
    target: str | None
    #: Only so many of the classes, in their order.
    n_classes: int | None = None
    #: The length in seconds of the windows that the trials are cut into.
    window: float | None = None


class Split(NamedTuple):
    """A paper's protocol: folds of whole trials, or with ``n_folds=None`` a fold a subject."""

    description: str
    n_folds: int | None
    only_first: bool = False


@dataclass(frozen=True)
class Cell:
    """One figure of a paper, and what it takes to compute ours."""

    table: str
    #: What sets the cell apart in its table, as words under headings.
    condition: Mapping[str, str]
    task: Task
    #: Arguments of the paper's factory, and ``step__parameter`` of what that builds.
    settings: Mapping[str, Any] = field(default_factory=dict)
    #: In per cent, as printed. ``score`` is in the paper's metric.
    published: Mapping[str, float] = field(default_factory=dict)
    #: For each true class, how often each class was predicted, in the order of the keys.
    #: Empty where the paper has such a table but we lack its figures.
    confusion: Mapping[str, tuple[int, ...]] | None = None
    #: The cell's place on a curve: the axis, the series and the position.
    sweep: tuple[str, str, float] | None = None


class Finding(NamedTuple):
    """A table or figure of a paper that is no score. It describes all rows, none held out.

    Attributes
    ----------
    title : str
        Which table or figure it is.
    kind : {"table", "p-values", "maps", "lobes"}
        How the report shows it. The last two have a row for each class and a column for each
        channel, which are drawn on the head or summed by lobe.
    text : str
        What the values are.
    table : pandas.DataFrame
        Ours.
    published : pandas.DataFrame or None
        The paper's, on DEAP.
    """

    title: str
    kind: str
    text: str
    table: pd.DataFrame
    published: pd.DataFrame | None = None


#: A sentence on what had to change, and the settings that do it.
Adaptation = tuple[str, Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A paper's grid of experiments."""

    name: str
    citation: str
    factory: Callable[..., Pipeline]
    cells: tuple[Cell, ...]
    split: Split
    metric: str = ACCURACY
    #: For every cell.
    settings: Mapping[str, Any] = field(default_factory=dict)
    #: None is all of them.
    channels: tuple[str, ...] | None = None
    #: The length of its trials.
    seconds: float = 60.0
    #: Longer trials are cropped where they would give more stretches of ``seconds`` than this.
    most_stretches: int | None = None
    #: For the target "emotion": DEAP's videos with each tag, of which the first at hand is used.
    videos: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    #: Keywords of `load_deap`.
    reading: Mapping[str, Any] = field(default_factory=dict)
    #: What its figures were measured on, where that is not DEAP.
    own_recordings: str | None = None
    #: Whether a trial's features take longer to compute than to read from the cache.
    costly_features: bool = False
    #: What the paper leaves open, and what we chose.
    choices: tuple[str, ...]
    adapt: Callable[[EEGDataset], Iterable[Adaptation]] = lambda dataset: ()
    describe: Callable[["Bench"], Iterable[Finding]] = lambda bench: ()
