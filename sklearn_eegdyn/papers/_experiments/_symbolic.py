"""Tavakkoli and Motie Nasrabadi (2022)."""

from collections.abc import Iterator

import numpy as np

from ...datasets import EEGDataset
from ...pipelines import make_symbolic_pipeline
from .._design import Adaptation, Cell, Paper, Split, Task

# In the order in which the paper adds them.
_VIDEOS = {"happy": (11, 14), "sad": (24,), "joy": (3,), "terrible": (31,), "mellow": (26,)}
_ACCURACY = {2: 98.44, 3: 93.75, 4: 89.06, 5: 85.0}
_CONFUSION: dict[int, dict[str, tuple[int, ...]]] = {
    2: {"happy": (32, 0), "sad": (1, 31)},
    3: {"happy": (32, 0, 0), "sad": (0, 30, 2), "joy": (4, 0, 28)},
    4: {
        "happy": (29, 0, 3, 0),
        "sad": (0, 29, 2, 1),
        "terrible": (1, 2, 29, 0),
        "joy": (3, 0, 2, 27),
    },
    5: {},
}


def _adapt(dataset: EEGDataset) -> Iterator[Adaptation]:
    if np.ptp(np.unique(dataset.y, return_counts=True)[1]):
        yield (
            "The paper's classes are equal and these are not, so the sequences are centred: the "
            "plain cosine would favour the largest class.",
            {"center": True},
        )
    if dataset.stimuli is None or len(np.unique(dataset.trials)) < len(dataset):
        yield (
            "The method compares trials sample by sample, but nothing says that these rows are "
            "locked to a stimulus. If they are not, expect chance.",
            {},
        )


PAPER = Paper(
    name="symbolic",
    citation="Tavakkoli and Motie Nasrabadi (2022)",
    factory=make_symbolic_pipeline,
    cells=(
        *(
            Cell(
                "Tables 1 to 4: shells of equal count",
                {"classes": f"{n} classes", "partition": "maximum entropy"},
                Task("emotion", n),
                {"partition": "max-entropy"},
                {"score": accuracy},
                _CONFUSION[n],
            )
            for n, accuracy in _ACCURACY.items()
        ),
        *(
            Cell(
                "The same with shells of equal width",
                {"classes": f"{n} classes", "partition": "uniform"},
                Task("emotion", n),
                {"partition": "uniform"},
            )
            for n in _ACCURACY
        ),
    ),
    split=Split("one subject left out", None),
    seconds=63.0,
    videos=_VIDEOS,
    reading={"target": "emotion", "keep_baseline": True},
    choices=(
        "The paper's counts imply one video an emotion, but it names none. We go by DEAP's tags: "
        "happy 11 (or 14, if 11 is not read), sad 24, joy 3, terrible 31 and mellow 26.",
        "Its trials have 8,064 samples, so they include DEAP's 3 s before each video.",
        "It describes both partitions, and gives scores only for maximum entropy.",
        "Its confusion matrices are Tables 5 to 8. We lack the figures of the last.",
    ),
    adapt=_adapt,
)
