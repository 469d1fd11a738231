"""Elamir, Al-Atabany and Aldosouky (2018)."""

from collections.abc import Iterator

import pandas as pd

from ...datasets import EEGDataset
from ...pipelines import make_density_pipeline
from ...selection import AnovaCorrSelector
from .._bench import Bench
from .._design import ONE_AGAINST_REST, Adaptation, Cell, Finding, Paper, Split, Task

_CHANNELS = ("Fp1", "Fp2", "Cz", "Fz", "F3", "F4")
_TABLES = {"gamma": (1, 3), "beta": (2, 4)}
_MEASURES = ("sensitivity", "specificity", "score")
_SCORES = {
    ("gamma", "arousal", "SVM"): (95.8, 95.8, 95.8),
    ("gamma", "arousal", "KNN"): (93.5, 94.9, 94.2),
    ("gamma", "arousal", "CART"): (91, 94, 92.5),
    ("gamma", "valence", "SVM"): (92, 96.4, 94.2),
    ("gamma", "valence", "KNN"): (90.5, 90.5, 90.25),
    ("gamma", "valence", "CART"): (96.9, 95, 95.8),
    ("beta", "arousal", "SVM"): (90, 93, 91.5),
    ("beta", "arousal", "KNN"): (94, 92, 93),
    ("beta", "arousal", "CART"): (93.4, 93.1, 93.2),
    ("beta", "valence", "SVM"): (92.4, 88.1, 90.25),
    ("beta", "valence", "KNN"): (91.4, 91.9, 91.65),
    ("beta", "valence", "CART"): (94, 91.2, 92.6),
}
_P_VALUES = {
    "gamma": {
        "contrast": (0.012, 0.0294, 0.6055, 0.0123, 0.019, 0.002),
        "correlation": (0.018, 0.2081, 3.4e-5, 0.0187, 0.48, 0.006),
        "energy": (0.011, 0.0209, 0.703, 0.0112, 0.013, 0.0001),
        "homogeneity": (0.044, 0.0943, 0.2628, 0.0441, 0.117, 0.02),
    },
    "beta": {
        "contrast": (0.023, 0.031, 0.598, 0.0351, 0.023, 0.005),
        "correlation": (0.038, 0.312, 1.3e-4, 0.0201, 0.51, 0.012),
        "energy": (0.068, 0.032, 0.693, 0.002, 0.020, 0.023),
        "homogeneity": (0.015, 0.11, 0.3012, 0.0501, 0.201, 0.102),
    },
}
_EMBEDDING_SPAN = 140


def _adapt(dataset: EEGDataset) -> Iterator[Adaptation]:
    if dataset.X.shape[2] < 2 * _EMBEDDING_SPAN:
        yield (
            "The paper's 21 dimensions would use up most of such short rows, so they are embedded "
            "in the two that are counted.",
            {"embed__dimension": 2},
        )
    if dataset.sfreq != 128:
        yield f"The delay stays 7 samples: {7000 / dataset.sfreq:.0f} ms here, 55 ms on DEAP.", {}


def _describe(bench: Bench) -> Iterator[Finding]:
    conditions = {(cell.settings["band"], cell.task.target): cell for cell in bench.cells}
    for (band, target), cell in conditions.items():
        table = bench.features(cell)
        p = AnovaCorrSelector(1, alpha=1.0).fit(table, bench.dataset(cell.task).y).pvalues_
        parts = zip(*(name.rpartition("__")[::2] for name in table), strict=True)
        channels, features = (list(dict.fromkeys(names)) for names in parts)
        yield Finding(
            f"Table {_TABLES[band][0]}: p-values in the {band} band" + f", {target}" * bool(target),
            "p-values",
            f"One-way ANOVA over the classes, not corrected: {(p < 0.05).sum()} of {len(p)} are "
            "below 0.05. It treats the rows as independent, which one person's are not.",
            pd.DataFrame(p.reshape(len(channels), -1).T, index=features, columns=channels),
            pd.DataFrame(_P_VALUES[band], index=_CHANNELS).T,
        )


PAPER = Paper(
    name="density",
    citation="Elamir, Al-Atabany and Aldosouky (2018)",
    factory=make_density_pipeline,
    cells=tuple(
        Cell(
            f"Table {_TABLES[band][1]}: the {band} band",
            {"band": band, "target": target, "classifier": classifier},
            Task(target),
            {"band": band, "classifier": classifier.lower()},
            dict(zip(_MEASURES, figures, strict=True)),
        )
        for (band, target, classifier), figures in _SCORES.items()
    ),
    split=Split("ten folds of shuffled trials, which we assume", 10),
    metric=ONE_AGAINST_REST,
    settings={"grid": "learned"},
    channels=_CHANNELS,
    reading={"channels": list(_CHANNELS), "target": "arousal", "levels": 3},
    choices=(
        "The paper does not say how it split its trials. We assume ten shuffled folds.",
        "Its accuracy, sensitivity and specificity are defined for two classes, and it has three. "
        "We take each class against the rest, and average. With three equal classes guessing "
        "then has an accuracy of 55.6 %, not 33.3 %.",
        "Ten of its twelve accuracies are the mean of its sensitivity and specificity. Its own "
        "formula, which we use, gives that mean for two classes of equal size, not for three.",
        "It does not say what the grid spans. By default we learn one range for each channel in "
        "each training fold.",
        "It has one table of p-values for each band, without saying for which rating.",
        "Where 75 Hz is past the Nyquist frequency, as on DEAP, gamma is all above 30 Hz.",
    ),
    adapt=_adapt,
    describe=_describe,
)
