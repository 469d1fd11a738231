"""How often the 95 % interval covers chance when the simulated labels mean nothing."""

from typing import NamedTuple

import numpy as np

from sklearn_eegdyn import BandPowerFeaturizer
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.evaluation._splitters import subject_splits
from sklearn_eegdyn.evaluation._statistics import estimate_accuracy

from ._harness import Row

N_TRIALS, N_WINDOWS = 8, 2


class Design(NamedTuple):
    """A study: with ``between`` each subject has one label."""

    n_subjects: int
    n_classes: int = 2
    n_folds: int = 5
    between: bool = False

    def __str__(self) -> str:
        labels = "one a subject" if self.between else "all in each subject"
        return (
            f"{self.n_subjects} subjects, {self.n_classes} classes ({labels}), {self.n_folds} folds"
        )


class Coverage(NamedTuple):
    """The share of runs whose interval holds chance: ours, and a percentile bootstrap's."""

    ours: float
    bootstrap: float


DESIGNS = (
    Design(6),
    Design(12),
    Design(12, n_classes=4),
    Design(36),
    Design(20, n_folds=20),
    Design(10, between=True),
    Design(20, between=True),
    Design(40, between=True),
)


def null_features(n_subjects: int) -> np.ndarray:
    """Return standardised band powers of shape (n_subjects, n_rows, n_features)."""
    data = make_eeg(n_subjects, N_TRIALS, duration=2 * N_WINDOWS, effect=0, random_state=0)
    features = BandPowerFeaturizer(data.sfreq).fit_transform(data.windows(2).X)
    features = (features - features.mean(axis=0)) / features.std(axis=0)
    return features.reshape(n_subjects, N_TRIALS * N_WINDOWS, -1)


def coverage(design: Design, pool: np.ndarray, n_runs: int) -> Coverage:
    """Cross-validate many studies, each of subjects drawn from the pool."""
    rng = np.random.default_rng(0)
    n, chance = design.n_subjects, 1 / design.n_classes
    subjects, position = np.divmod(np.arange(n * pool.shape[1]), pool.shape[1])
    y = (subjects if design.between else position // N_WINDOWS) % design.n_classes
    splits = subject_splits(y, subjects, design.n_folds)
    intervals = []
    for _ in range(n_runs):
        X = np.vstack(pool[rng.choice(len(pool), n, replace=False)])
        hits = np.empty(len(y), dtype=bool)
        for train, test in splits:
            hits[test] = _shrunk_discriminant(X[train], y[train], X[test]) == y[test]
        resampled = rng.choice(hits.reshape(n, -1).mean(axis=1), (1000, n)).mean(axis=1)
        ours = estimate_accuracy(hits, y, [subjects]).interval()
        intervals.append([ours, np.quantile(resampled, [0.025, 0.975])])
    low, high = np.moveaxis(intervals, 2, 0)
    return Coverage(*np.mean((low <= chance) & (chance <= high), axis=0))


def _shrunk_discriminant(X: np.ndarray, y: np.ndarray, X_test: np.ndarray) -> np.ndarray:
    # In NumPy, since scikit-learn's input checks would take most of the time.
    centre = X.mean(axis=0)
    means = np.array([X[y == label].mean(axis=0) for label in np.unique(y)]) - centre
    weights = np.linalg.solve(np.cov(X.T) + np.eye(X.shape[1]), means.T)
    return np.argmax((X_test - centre) @ weights - np.diag(means @ weights) / 2, axis=1)


def whole_evaluations(n_runs: int) -> list[Row]:
    """Run `evaluate` itself on a new null simulation for each seed."""
    covered, claimed = [], []
    for seed in range(n_runs):
        data = make_eeg(12, N_TRIALS, duration=2, effect=0, random_state=seed)
        result = evaluate(["band-power", "tangent-space"], data, protocols="subject")
        table = result.table
        covered += list(
            (table["ci_low"] <= table["chance"]) & (table["chance"] <= table["ci_high"])
        )
        claimed.append(result.decodable)
    work = f"evaluate, two methods, {n_runs} null simulations of 12 subjects"
    share = float(np.mean(claimed))
    return [
        _coverage_row(f"{work}: coverage", float(np.mean(covered)), n_runs),
        Row(f"{work}: called decodable", f"{share:.1%}", "≤ 5%", share <= 0.05),
    ]


def _coverage_row(work: str, share: float, n_runs: int, remark: str = "") -> Row:
    least = 0.95 - 2 * np.sqrt(0.95 * 0.05 / n_runs)
    return Row(work, f"{share:.1%}{remark}", f"95% (≥ {least:.1%})", bool(share >= least))


def run() -> list[Row]:
    """Measure coverage for each design, then through the whole of `evaluate`."""
    pool, n_runs = null_features(n_subjects=400), 1000
    rows = []
    for design in DESIGNS:
        found = coverage(design, pool, n_runs)
        remark = f" (percentile bootstrap {found.bootstrap:.1%})"
        rows.append(_coverage_row(f"coverage of chance, {design}", found.ours, n_runs, remark))
    return rows + whole_evaluations(n_runs=100)
