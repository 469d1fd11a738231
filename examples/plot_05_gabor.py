"""
The Gabor method
================

Nasehi and Pourghassem (2012) filter short windows with Gabor kernels or wavelets, reduce the
features by PCA, and classify them with a probabilistic network (PNN) or one that a particle swarm
trains (IPSO). The EEG here is simulated.
"""

# %%
# The four combinations, on new subjects
# --------------------------------------
from itertools import product

import matplotlib.pyplot as plt

from sklearn_eegdyn import make_gabor_pipeline
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.plotting import plot_comparison, plot_confusion

data = make_eeg(n_subjects=8, n_trials=16, duration=2.5, random_state=0)
methods = {
    f"{features} + {classifier}": make_gabor_pipeline(
        sfreq=data.sfreq, features=features, classifier=classifier
    )
    for features, classifier in product(["gabor", "wavelet"], ["pnn", "ipso"])
}
result = evaluate(methods, data, protocols="subject", folds=2)
print(result.headline)

figure, (left, right) = plt.subplots(
    1, 2, figsize=(9, 3.6), width_ratios=[3, 2], layout="constrained"
)
plot_comparison(result, ax=left)
plot_confusion(result["gabor + pnn"], ax=right)
plt.show()
