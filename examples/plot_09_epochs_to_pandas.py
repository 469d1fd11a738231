"""
MNE Epochs in, a pandas table out
=================================

Epochs bring their own sampling rate and channel names, and the names reach the columns. The EEG
here is simulated.
"""

# %%
import matplotlib.pyplot as plt
from sklearn.pipeline import make_union

from sklearn_eegdyn import BandPowerFeaturizer, NonlinearFeaturizer
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.plotting import plot_scalp_map

data = make_eeg(n_subjects=4, n_trials=16, n_channels=19, duration=4, random_state=0)
epochs = data.to_epochs()  # Any mne.Epochs will do.

features = make_union(
    BandPowerFeaturizer(), NonlinearFeaturizer(["SpEn", "FD"]), verbose_feature_names_out=False
)
table = features.set_output(transform="pandas").fit_transform(epochs)
table.filter(like="O1__").head().round(2)

# %%
# From here on it is ordinary pandas. The maps show high less low arousal, in standard deviations.
high = data.ratings["arousal"] > 5
effect = (table[high].mean() - table[~high].mean()) / table.std()

figure, axes = plt.subplots(1, 3, figsize=(9, 3.2), layout="constrained")
for ax, feature in zip(axes, ["alpha", "beta", "SpEn"], strict=True):
    values = effect[[f"{channel}__{feature}" for channel in epochs.ch_names]]
    plot_scalp_map(values, epochs.ch_names, limits=(-2, 2), colorbar=ax is axes[-1], ax=ax)
    ax.set_title(feature)
figure.suptitle("High less low arousal in simulated EEG")
plt.show()
