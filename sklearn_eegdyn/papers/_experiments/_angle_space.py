"""Zangeneh Soroush, Maghooli, Setarehdan and Motie Nasrabadi (2019)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from sklearn.base import clone

from ...pipelines import make_angle_space_pipeline
from ...selection import SourceChannelSelector
from .._bench import Bench
from .._design import Cell, Finding, Paper, Split, Task

_CLASSIFIERS = {
    "MLP": {"classify__bayes": "drop"},
    "Bayes": {"classify__mlp": "drop"},
    "both, by Dempster's rule": {},
}
_FEATURES = {"before selection": {"select": "passthrough"}, "after selection": {}}
_PUBLISHED = {("after selection", "both, by Dempster's rule"): {"score": 91.37}}
_TABLE_3 = (
    ("CDA", "Fp1", 0.0103),
    ("FDL", "FC6", 0.0126),
    ("RRA", "O1", 0.0147),
    ("DETL", "Fp2", 0.0163),
    ("SHL", "Fp1", 0.0176),
    ("LLEA", "T7", 0.0189),
    ("LA", "FC2", 0.0219),
    ("DETA", "O2", 0.0233),
    ("FDA", "C3", 0.0246),
    ("RRL", "P3", 0.0252),
    ("FDL", "Fp2", 0.0288),
    ("DETL", "PO4", 0.0311),
    ("ENTA", "T7", 0.0320),
    ("LLEL", "Fp2", 0.0326),
    ("CDL", "F7", 0.0427),
    ("LLEA", "Fp1", 0.0439),
    ("ENTL", "FC5", 0.0454),
    ("CDA", "T8", 0.0462),
    ("CDA", "O1", 0.0473),
    ("SHL", "AF4", 0.0485),
)
_N_BEST, _N_NAMED = 100, 5


def _ranking(rows: object) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["feature", "channel", "p"])
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="rank"))


def _describe(bench: Bench) -> Iterator[Finding]:
    cell = bench.cells[-1]
    data, table = bench.dataset(cell.task), bench.features(cell)
    places = [name.rpartition("__")[::2] for name in table.columns]
    selector = clone(bench.model(cell)["select"]).fit(table.to_numpy(), data.y)
    yield Finding(
        "Table 3: the most significant features",
        "p-values",
        "One-way ANOVA over the classes, less the features that repeat a better one. The p-values "
        f"are not corrected: of {table.shape[1]} features of pure noise, about "
        f"{table.shape[1] / 20:.0f} would fall below 0.05. It treats the rows as independent, "
        "which one person's are not.",
        _ranking([(*places[f][::-1], selector.pvalues_[f]) for f in selector.selected_]),
        _ranking(_TABLE_3),
    )

    n_best = min(_N_BEST, max(1, table.shape[1] // 4))
    best = {
        label: np.argsort(-selector.fit(table.to_numpy(), data.y == label).scores_, kind="stable")
        for label in np.unique(data.y)
    }
    named = {
        label: [f"{places[f][1]} at {places[f][0]}" for f in order[:_N_NAMED]]
        for label, order in best.items()
    }
    yield Finding(
        "The best features of each class",
        "table",
        "By ANOVA of the class against all others. With two classes the lists are the same.",
        pd.DataFrame(named).rename(index=lambda rank: rank + 1).rename_axis("rank"),
    )
    counts = {
        label: pd.Series([places[f][0] for f in order[:n_best]]).value_counts()
        for label, order in best.items()
    }
    yield Finding(
        "Fig. 7: each lobe's share of the best features",
        "lobes",
        f"Where the {n_best} best features of each class lie.",
        pd.DataFrame(counts).reindex(data.ch_names).fillna(0).T,
    )
    sources = SourceChannelSelector("sobi", threshold=0.0).fit(data.X, data.y)
    yield Finding(
        "Fig. 8: activity in each class",
        "maps",
        "The scalp maps of the sources that SOBI finds, averaged by their power.",
        pd.DataFrame(sources.activity_, index=sources.classes_, columns=data.ch_names),
    )


PAPER = Paper(
    name="angle-space",
    citation="Zangeneh Soroush, Maghooli, Setarehdan and Motie Nasrabadi (2019)",
    factory=make_angle_space_pipeline,
    cells=tuple(
        Cell(
            "Fig. 6: before and after feature selection",
            {"features": features, "classifier": classifier},
            Task("quadrant"),
            _FEATURES[features] | _CLASSIFIERS[classifier],
            _PUBLISHED.get((features, classifier), {}),
        )
        for features in _FEATURES
        for classifier in _CLASSIFIERS
    ),
    split=Split("ten folds of shuffled trials", 10),
    costly_features=True,
    choices=(
        "The paper's text gives one score. Its Fig. 6 compares classifiers before and after "
        "selection: we take those to be these three, and lack the figure's values.",
        "The delay and the selection are learned in each training fold. The paper has one list of "
        "features for all trials.",
        "It does not say how it ranked features for a single class. We test each against the rest, "
        "and take the best 100, or a quarter where there are fewer than 400.",
    ),
    describe=_describe,
)
