"""How often the 95 % interval covers chance when the simulated labels mean nothing."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from sklearn_eegdyn import BandPowerFeaturizer
from sklearn_eegdyn.datasets import EEGDataset, make_eeg
from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate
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


def null_features(n_subjects: int, n_sessions: int = 1) -> np.ndarray:
    """Return standardised band powers of shape (n_subjects, n_rows, n_features)."""
    data = make_eeg(
        n_subjects,
        N_TRIALS,
        duration=2 * N_WINDOWS,
        effect=0,
        n_sessions=n_sessions,
        random_state=0,
    )
    features = BandPowerFeaturizer(data.sfreq).fit_transform(data.windows(2).X)
    features = (features - features.mean(axis=0)) / features.std(axis=0)
    return features.reshape(n_subjects, n_sessions * N_TRIALS * N_WINDOWS, -1)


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


class Discriminant(ClassifierMixin, BaseEstimator):
    """The same discriminant as an estimator."""

    def fit(self, X: np.ndarray, y: np.ndarray) -> "Discriminant":
        """Keep the rows."""
        self.X_, self.y_, self.classes_ = X, y, np.unique(y)
        return self

    def predict(self, X: np.ndarray) -> np.ndarray:
        """Return the nearest class."""
        return self.classes_[_shrunk_discriminant(self.X_, self.y_, X)]


def protocol_coverage(n_subjects: int, pool: np.ndarray, n_runs: int) -> pd.Series:
    """Return each protocol's coverage under `evaluate`, for a pool with two sessions."""
    rng = np.random.default_rng(0)
    trials = np.arange(n_subjects * pool.shape[1]) // N_WINDOWS
    subjects, sessions = np.divmod(trials // N_TRIALS, 2)
    design = {"y": trials % 2, "groups": subjects, "trials": trials, "sessions": sessions}
    # The features pass for one channel's samples, so that they are computed only once.
    model = make_pipeline(FunctionTransformer(lambda X: X[:, 0]), Discriminant())
    protocols = ["within-subject", "session"]
    if n_subjects > 1:
        protocols += ["subject-calibrated", "subject-reference", "learning-curve"]
    covered = []
    for _ in range(n_runs):
        X = np.vstack(pool[rng.choice(len(pool), n_subjects, replace=False)])[:, np.newaxis]
        data = EEGDataset(X=X, sfreq=128, **design)
        with warnings.catch_warnings(action="ignore", category=EvaluationWarning):
            result = evaluate(model, data, protocols=protocols, checks=False)
        estimates = {score.protocol: (score.estimate, score.chance) for score in result.scores}
        for point in result.curve[:-1]:
            estimates[f"learning curve at {point.n_subjects}"] = point.estimate, point.chance
            estimates[f"no gain from {point.n_subjects} to all"] = point.gain, 0
        spans = {name: (*found.interval(), truth) for name, (found, truth) in estimates.items()}
        covered.append({name: low <= truth <= high for name, (low, high, truth) in spans.items()})
    return pd.DataFrame(covered).mean()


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
    """Measure coverage for each design and protocol, then through the whole of `evaluate`."""
    pool, n_runs = null_features(n_subjects=400), 1000
    rows = []
    for design in DESIGNS:
        found = coverage(design, pool, n_runs)
        remark = f" (percentile bootstrap {found.bootstrap:.1%})"
        rows.append(_coverage_row(f"coverage of chance, {design}", found.ours, n_runs, remark))
    pool, n_runs = null_features(n_subjects=300, n_sessions=2), 300
    for n_subjects in (1, 6, 12):
        for protocol, share in protocol_coverage(n_subjects, pool, n_runs).items():
            work = f"coverage, {protocol}, {n_subjects} of the subjects in two sessions"
            rows.append(_coverage_row(work, share, n_runs))
    return rows + whole_evaluations(n_runs=100)
