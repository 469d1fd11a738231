"""
The local-subset method
=======================

Zangeneh Soroush et al. (2018) keep the channels that lie over strong sources, search a tree for
the features that tell arousal and valence, and fuse two networks by Dempster's rule. The EEG here
is simulated.
"""

# %%
# Train on some subjects, test on the others
# ------------------------------------------
import matplotlib.pyplot as plt
from sklearn.metrics import balanced_accuracy_score

from sklearn_eegdyn import make_local_subset_pipeline
from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.plotting import plot_feature_tree, plot_scalp_map

data = make_eeg(n_subjects=12, n_trials=16, n_channels=19, duration=3, random_state=0)
train, test = data.subset(data.groups <= 9), data.subset(data.groups > 9)

pipeline = make_local_subset_pipeline(random_state=0).fit(train.X, train.y)
score = balanced_accuracy_score(test.y, pipeline.predict(test.X))
print(f"Balanced accuracy {score:.2f}, where chance is {1 / len(set(data.y)):.2f}")

# %%
# Each class's activity
# ---------------------
# A channel is kept if it is active in every class.
selector = pipeline["channels"]
print("Kept:", *selector.get_feature_names_out(data.ch_names))

figure, axes = plt.subplots(1, 4, figsize=(10, 2.8), layout="constrained")
for ax, label, activity in zip(axes, selector.classes_, selector.activity_, strict=True):
    last = ax is axes[-1]
    plot_scalp_map(activity, data.ch_names, label="Activity", limits=(0, 1), colorbar=last, ax=ax)
    ax.set_title(label)
plt.show()

# %%
# The feature tree for valence
# ----------------------------
# Its scores are those of the search, on the training rows. The thresholds are in standard
# deviations.
names = pipeline[:-1].get_feature_names_out(data.ch_names)
member = pipeline["classify"].named_estimators_["valence"]
plot_feature_tree(member["select"], feature_names=names)
plt.show()
