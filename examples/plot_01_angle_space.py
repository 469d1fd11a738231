"""
The angle-space method
======================

Zangeneh Soroush et al. (2019) describe a signal by how its path through phase space turns and how
long its steps are. The EEG here is simulated.
"""

# %%
# From a signal to its angle space
# --------------------------------
# The features describe the last two panels: the changes of the angle (AV) and of the length (LV).
import matplotlib.pyplot as plt
from sklearn.model_selection import GroupKFold, cross_val_score

from sklearn_eegdyn import make_angle_space_pipeline, plotting
from sklearn_eegdyn.datasets import make_eeg

channels = ["Fp1", "Fp2", "Cz", "T7", "T8", "Pz", "Oz"]
data = make_eeg(n_subjects=6, n_trials=12, ch_names=channels, duration=3, random_state=0)
x = 1e6 * data.X[2, channels.index("Oz")]

figure, axes = plt.subplot_mosaic(
    "PPSSAA;VVVLLL", figsize=(9, 5.5), height_ratios=[3, 2], layout="constrained"
)
plotting.plot_phase_space(x, ax=axes["P"]).set_title("Phase space")
plotting.plot_angle_space(x, ax=axes["S"]).set_title("Angle space")
plotting.plot_angles(x, ax=axes["A"]).set_title("Angle plot")
plotting.plot_angle_variability(x, sfreq=data.sfreq, ax=axes["V"])
plotting.plot_length_variability(x, sfreq=data.sfreq, ax=axes["L"])
figure.suptitle("Simulated EEG at Oz, in µV")
plt.show()

# %%
# The score on new subjects
# -------------------------
pipeline = make_angle_space_pipeline(random_state=0)
scores = cross_val_score(
    pipeline, data.X, data.y, groups=data.groups, cv=GroupKFold(3), scoring="balanced_accuracy"
)
print(f"Balanced accuracy {scores.mean():.2f}, where chance is {1 / len(set(data.y)):.2f}")

# %%
# Where the selected features lie
# -------------------------------
# This fit sees every subject, so the picture describes the data and tests nothing.
selected = pipeline.fit(data.X, data.y)[:-1].get_feature_names_out(data.ch_names)
plotting.plot_lobe_shares(selected, data.ch_names)
plt.show()
