"""Zangeneh Soroush, Maghooli, Setarehdan and Motie Nasrabadi (2018)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...pipelines import make_local_subset_pipeline
from .._bench import Bench
from .._design import Cell, Finding, Paper, Split, Task

_SEPARATIONS = {"Runica": "infomax", "SOBI": "sobi", "COMBI": "combi", "JADE": "jade"}
_CLASSIFIERS = {"MLP": "mlp", "KNN": "knn", "Bayes": "bayes", "SVM": "svm", "modified DST": "dst"}
_TABLE_2 = {
    "MLP": (77.16, 79.57, 76.33, 80.28),
    "KNN": (79.11, 81.46, 77.16, 73.28),
    "Bayes": (82.57, 84.65, 78.24, 79.67),
    "SVM": (84.65, 86.78, 85.96, 83.13),
    "modified DST": (88.49, 90.54, 86.72, 89.32),
}
_N_CHANNELS = {"Runica": 14, "SOBI": 16, "COMBI": 17, "JADE": 15}
# The paper's Q1 to Q4, with each channel once.
_QUADRANTS = ("HAHV", "HALV", "LALV", "LAHV")
_TABLE_3 = {
    "Runica": (
        "Fp1 Fp2 Fz F4 F3 F8 Cz C4 C3 Pz P3 T4",
        "Pz P4 P3 F4 O1 T4 F3",
        "T3 T4 C3 T6 P3 T5 P4 F4 O1",
        "P3 T4 F4 Pz P4 O1 O2 T6 T5 F3",
        "F3 F4 O1 T4",
    ),
    "SOBI": (
        "Fp1 Fz F4 F3 F8 Cz P4 Pz P3 O2",
        "Pz P4 P3 O2 Cz F3",
        "F3 T4 C3 T6 P3 T5 Cz O2",
        "P3 Cz Pz P4 O1 O2 T6 T5 F3",
        "Cz O2 F3",
    ),
    "COMBI": (
        "Fp1 Fp2 Fz F4 O1 F8 Cz C4 C3 Pz P3 T4",
        "Pz P4 P3 O1 T4 F3 Fp1",
        "T3 T4 C3 T6 P3 T5 P4 O1 Fp1",
        "P3 Fp1 Pz P4 O1 O2 T4 T5 F3",
        "O1 Fp1 T4",
    ),
    "JADE": (
        "F3 Fp2 Fz F4 F8 Cz C4 C3 Pz P3 O1 T4",
        "Pz P4 P3 O1 T4 F3",
        "T3 T4 C3 T6 P3 T5 F4 F3 O1",
        "P3 F4 Pz P4 O1 O2 T4 T5 F3",
        "F3 O1 T4",
    ),
}
_TABLE_4 = {
    "HAHV": (407, 23, 17, 11),
    "HALV": (8, 268, 13, 7),
    "LALV": (9, 8, 236, 7),
    "LAHV": (10, 3, 5, 248),
}


def _describe(bench: Bench) -> Iterator[Finding]:
    cells = {cell.condition["separation"]: cell for cell in bench.cells}
    data = bench.dataset(bench.cells[0].task)
    selectors = {
        name: bench.model(cell)["channels"].fit(data.X, data.y) for name, cell in cells.items()
    }
    names = np.array(data.ch_names)
    kept = {
        name: {
            **{c: " ".join(names[row]) for c, row in zip(s.classes_, s.passed_, strict=True)},
            "kept": " ".join(names[s.selected_]),
            "number": len(s.selected_),
        }
        for name, s in selectors.items()
    }
    published = pd.DataFrame(_TABLE_3, index=[*_QUADRANTS, "kept"]).T.assign(number=_N_CHANNELS)
    yield Finding(
        "Table 3: the channels that pass in each class",
        "table",
        "Those that pass in every class are kept, and at least three. The paper's number is from "
        "its Table 2, and disagrees with its own lists.",
        pd.DataFrame(kept).T,
        published[[*sorted(_QUADRANTS), "kept", "number"]],
    )
    maps = {
        name: pd.DataFrame(selector.activity_, index=selector.classes_, columns=names)
        for name, selector in selectors.items()
    }
    for name, activity in maps.items():
        text = "The scalp maps of each class's sources, averaged by their power."
        yield Finding(f"Figs. 4 and 7: activity by {name}", "maps", text, activity)
    text = "The activity that SOBI finds, summed over each lobe's channels."
    yield Finding("Fig. 8: each lobe's share of the activity", "lobes", text, maps["SOBI"])


PAPER = Paper(
    name="local-subset",
    citation="Zangeneh Soroush, Maghooli, Setarehdan and Motie Nasrabadi (2018)",
    factory=make_local_subset_pipeline,
    cells=tuple(
        Cell(
            "Table 2: four separations by five classifiers",
            {"separation": separation, "classifier": classifier},
            Task("quadrant"),
            {"separation": _SEPARATIONS[separation], "classifier": _CLASSIFIERS[classifier]},
            {"score": _TABLE_2[classifier][column]},
            _TABLE_4 if (separation, classifier) == ("SOBI", "modified DST") else None,
        )
        for column, separation in enumerate(_SEPARATIONS)
        for classifier in _CLASSIFIERS
    ),
    split=Split("ten folds of shuffled trials", 10),
    settings={"rule": "extremes"},
    costly_features=True,
    choices=(
        "Channels are chosen by the paper's own rule, which keeps the least active too. Its "
        "threshold was tuned for the score and is not given; ours is each class's mean.",
        "Channels and features are chosen in each training fold. The paper has one list of "
        "channels for all trials.",
        "It does not say which features the four plain classifiers got, nor their settings. Ours "
        "get both subsets.",
        "Runica is Infomax. The confusion matrix is the paper's Table 4.",
        "The times and p-values of its Table 2 are left out. The intervals say how far two cells "
        "can be told apart.",
    ),
    describe=_describe,
)
