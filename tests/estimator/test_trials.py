"""The loop over trials."""

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from sklearn_eegdyn import NonlinearFeaturizer
from sklearn_eegdyn._estimator import _trials


@pytest.mark.parametrize("backend", ["sequential", "threading", "multiprocessing"])
def test_any_backend_gives_the_same_features(backend, monkeypatch):
    monkeypatch.setattr(_trials, "_BLOCKS_A_ROUND", 1)
    X = np.random.default_rng(0).normal(size=(9, 2, 100))
    featurizer = NonlinearFeaturizer(["FD", np.ptp]).fit(X)
    expected = featurizer.transform(X)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert_array_equal(featurizer.transform(X), expected)
