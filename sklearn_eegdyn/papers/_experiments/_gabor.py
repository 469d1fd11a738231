"""Nasehi and Pourghassem (2012)."""

from collections.abc import Iterator

from ...pipelines import make_gabor_pipeline
from .._design import BALANCED, Cell, Paper, Split, Task

_WINDOWS = (1.0, 2.5, 5.0)
_COMPONENTS = (15, 20, 25, 30)
# The number of the first table; the scores by L at R = 25; the best L; and there the scores by R.
_SWEEPS = {
    ("Gabor", "IPSO"): (3, (50.18, 57.20, 46.94), 2.5, (32.05, 38.25, 57.20, 51.30)),
    ("wavelet", "IPSO"): (5, (54.77, 49.35, 45.87), 1.0, (30.98, 54.77, 46.73, 48.42)),
    ("Gabor", "PNN"): (7, (52.25, 64.78, 49.85), 2.5, (34.57, 49.04, 64.78, 54.83)),
    ("wavelet", "PNN"): (9, (59.99, 51.10, 48.42), 1.0, (34.20, 47.50, 59.99, 50.92)),
}


def _cell(
    table: str, method: tuple[str, str], window: float, n: int, score: float, axis: str = ""
) -> Cell:
    features, classifier = method
    series = f"{features} with {classifier}"
    sweeps = {"L": ("window L (s)", series, window), "R": ("components R", series, n)}
    return Cell(
        table,
        {"method": series, "window": f"L = {window:g} s", "components": f"R = {n}"},
        Task("quadrant", window=window),
        {"features": features.lower(), "classifier": classifier.lower(), "n_components": n},
        {"score": score},
        sweep=sweeps.get(axis),
    )


def _cells() -> Iterator[Cell]:
    for method, (_, by_window, best, _) in _SWEEPS.items():
        title = "The four combinations, each at the paper's best window"
        yield _cell(title, method, best, 25, by_window[_WINDOWS.index(best)])
    for method, (number, by_window, best, by_components) in _SWEEPS.items():
        for window, score in zip(_WINDOWS, by_window, strict=True):
            yield _cell(f"Table {number}: the window", method, window, 25, score, "L")
        for n, score in zip(_COMPONENTS, by_components, strict=True):
            yield _cell(f"Table {number + 1}: the components", method, best, n, score, "R")


PAPER = Paper(
    name="gabor",
    citation="Nasehi and Pourghassem (2012)",
    factory=make_gabor_pipeline,
    cells=tuple(_cells()),
    split=Split("a random 80 % of the trials for training, the rest for test", 5, only_first=True),
    metric=BALANCED,
    channels=("Fp1", "Fp2", "F3-F4"),
    seconds=5.0,
    most_stretches=1500,
    reading={"channels": ["Fp1", "Fp2", "F3", "F4"]},
    own_recordings="ten people and six emotions, where chance is 16.7 %",
    choices=(
        "Its eq. 13 is plain accuracy, but its tables average the classes' accuracies. We follow "
        "the tables, which is balanced accuracy.",
        "Its test counts are the same for every window length, so we split whole trials, and "
        "score each window. One split of this size is noisy.",
        "Tables 6 and 10 are headed L = 2.5 s, but repeat figures of L = 1 s, which we use. "
        "Tables 5 and 6 disagree on R = 25.",
        "Five wavelet bands of three channels are 15 features, so R from 15 on changes nothing "
        "for them here. The paper does not say how it got 30.",
    ),
)
