import numpy as np
import pytest
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from sklearn_eegdyn.datasets import EEGDataset


def _log_variance(X):
    return np.log(X.var(axis=-1))


@pytest.fixture(scope="session")
def make_model():
    """A quick pipeline on signals, of plain scikit-learn steps."""

    def make(classifier=None):
        classifier = RidgeClassifier() if classifier is None else classifier
        return make_pipeline(FunctionTransformer(_log_variance), StandardScaler(), classifier)

    return make


@pytest.fixture(scope="session")
def make_data():
    """Noise whose amplitude follows the subject and the label; a trial has two windows."""

    def make(n_subjects=8, n_trials=4, *, labels=None, effect=0.15, fingerprint=0.2, **fields):
        rng = np.random.default_rng(0)
        trials = np.repeat(np.arange(n_subjects * n_trials), 2)
        subjects, position = np.divmod(trials, n_trials)
        y = position % 2 if labels is None else labels(subjects, position)
        gain = rng.normal(0, fingerprint, (n_subjects, 6))[subjects]
        gain[:, 0] += effect * np.unique(y, return_inverse=True)[1]
        X = rng.normal(size=(len(y), 6, 128)) * np.exp(gain)[..., np.newaxis]
        if "stimuli" in fields:
            fields["stimuli"] = fields["stimuli"](subjects, position)
        return EEGDataset(X=X, y=y, groups=subjects, trials=trials, sfreq=128, **fields)

    return make
