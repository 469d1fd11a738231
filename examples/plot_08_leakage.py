"""
The leakage gap
===============

Shuffled windows put the same people in training and test. A model can then score by recognising
the person, and still know nothing that holds for anyone new.

In this simulated study the signals hold no trace of the labels: each subject was just given one.
"""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.plotting import plot_comparison

data = make_eeg(n_subjects=20, n_trials=4, duration=8, effect=0, fingerprint=2, random_state=0)
data = replace(data, y=np.where(data.groups % 2, "patient", "control"), stimuli=None)

methods = ["band-power", "tangent-space", "majority"]
result = evaluate(methods, data.windows(2), protocols=["subject", "shuffled"])
print(result.headline)

plot_comparison(result)
plt.show()
