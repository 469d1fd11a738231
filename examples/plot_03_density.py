"""
The density method
==================

Elamir et al. (2018) count how often a filtered signal visits each cell of its phase space, and
describe that image by its texture. The EEG here is simulated.
"""

# %%
# From a signal to an image
# -------------------------
import matplotlib.pyplot as plt

from sklearn_eegdyn import make_density_pipeline
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.plotting import plot_density_matrix, plot_phase_space

data = make_eeg(n_subjects=8, n_trials=12, duration=12, random_state=0)
pipeline = make_density_pipeline(sfreq=data.sfreq, ch_names=data.ch_names, band="beta")
filtered = 1e6 * pipeline[:2].fit_transform(data.X)
delay = pipeline["embed"].delay

figure, axes = plt.subplots(2, 2, figsize=(7.5, 6.5), layout="constrained")
for (left, right), trial in zip(axes, [0, 3], strict=True):
    x = filtered[trial, 0]
    plot_phase_space(x, delay=delay, linestyle="", ax=left).set_title(f"{data.y[trial]} trial")
    plot_density_matrix(x, delay=delay, ax=right).set_title("Its density matrix")
figure.suptitle("Simulated beta band at Fp1, in µV")
plt.show()

# %%
# Sensitivity and specificity on new subjects
# -------------------------------------------
result = evaluate({"density": pipeline}, data, protocols="subject", folds=4)
print(result.headline)
print(result["density"].classes.round(2))
