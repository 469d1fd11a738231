"""
Beside pyRiemann and nolds
==========================

The featurizers are ordinary transformers, so they join others in a ``FeatureUnion``. Any function
from a signal to a number can be a feature too. This example needs nolds; its EEG is simulated.
"""

import warnings
from functools import partial

import matplotlib.pyplot as plt
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import FeatureUnion, make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_eegdyn import NonlinearFeaturizer
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.plotting import plot_comparison

with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "pkg_resources")  # nolds 0.6.2 imports it.
    import nolds

data = make_eeg(n_subjects=8, n_trials=12, n_channels=6, duration=2, random_state=0)

hurst = partial(nolds.hurst_rs, nvals=[16, 32, 64, 128], fit="poly")
views = {
    "nonlinear": NonlinearFeaturizer(["SpEn", "FD", ("Hurst", hurst)]),
    "covariance": make_pipeline(Covariances("oas"), TangentSpace()),
}
views["union"] = FeatureUnion(list(views.items()))

methods = {
    name: make_pipeline(view, StandardScaler(), LogisticRegression())
    for name, view in views.items()
}
result = evaluate(methods, data, protocols="subject", folds=4)
print(result.headline)

plot_comparison(result)
plt.show()
