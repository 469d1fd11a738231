"""
The symbolic method
===================

Tavakkoli and Motie Nasrabadi (2022) give each moment a symbol for how far it lies from the trial's
mean in channel space. A trial goes to the class whose mean sequence, its index, it resembles most.
The EEG here is simulated.
"""

# %%
# Sequences and indices
# ---------------------
import matplotlib.pyplot as plt

from sklearn_eegdyn import make_symbolic_pipeline
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.plotting import plot_symbols

data = make_eeg(n_subjects=12, n_trials=16, duration=2, random_state=0)
pipeline = make_symbolic_pipeline().fit(data.X, data.y)
symbols = pipeline["symbolize"].transform(data.X)
classifier = pipeline["classify"]

figure, (top, bottom) = plt.subplots(2, figsize=(8, 5), sharex=True, layout="constrained")
plot_symbols(symbols[0], sfreq=data.sfreq, ax=top).set(title="One simulated trial", xlabel="")
plot_symbols(classifier.indices_, sfreq=data.sfreq, ax=bottom)
bottom.set(title="The index of each class", ylabel="")
bottom.set_yticks(range(len(classifier.classes_)), classifier.classes_)
plt.show()

# %%
# It can recognise the stimulus
# -----------------------------
# Sequences are compared sample by sample. These signals hold no emotion at all, only each
# stimulus's own time course. A test on new subjects does not reveal that; one on new stimuli does.
no_emotion = make_eeg(12, 16, duration=2, effect=0, stimulus_effect=5, random_state=0)
result = evaluate("symbolic", no_emotion, protocols="subject-stimulus")
print(result.table[["protocol", "balanced_accuracy", "ci_low", "ci_high", "chance"]].round(2))
