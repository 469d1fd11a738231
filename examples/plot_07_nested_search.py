"""
Tuning inside nested validation
===============================

The best score of a search is flattered by having been picked. For an honest one, search inside
each training fold, and keep subjects apart in both loops. The EEG here is simulated.
"""

# %%
# With metadata routing, ``groups`` reaches the inner splitter as well as the outer one. The cache
# lets all folds and candidates share each trial's features.
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
from sklearn import config_context
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_eegdyn import NonlinearFeaturizer
from sklearn_eegdyn.datasets import make_eeg

data = make_eeg(n_subjects=9, n_trials=12, duration=3, random_state=0)
strengths = [0.01, 0.1, 1, 10, 100, 1000]

with TemporaryDirectory() as cache, config_context(enable_metadata_routing=True):
    pipeline = make_pipeline(
        NonlinearFeaturizer(["SpEn", "FD", "DeEn"], memory=cache),
        StandardScaler(),
        RidgeClassifier(),
    )
    grid = {"ridgeclassifier__alpha": strengths}
    search = GridSearchCV(pipeline, grid, scoring="balanced_accuracy", cv=GroupKFold(3))
    outer = cross_validate(
        search,
        data.X,
        data.y,
        params={"groups": data.groups},
        scoring="balanced_accuracy",
        cv=GroupKFold(3),
        return_estimator=True,
    )
print(f"Balanced accuracy on new subjects: {outer['test_score'].mean():.2f}")

# %%
# Each curve is one search. Its star is what the chosen setting then scored on the subjects that
# the search never saw; only the stars may be reported. With few subjects they scatter widely.
figure, ax = plt.subplots(figsize=(7, 4), layout="constrained")
for k, (fitted, score) in enumerate(zip(outer["estimator"], outer["test_score"], strict=True)):
    inner = fitted.cv_results_["mean_test_score"]
    ax.semilogx(strengths, inner, ".-", color=f"C{k}", label=f"fold {k + 1}: search")
    chosen = strengths[fitted.best_index_]
    ax.plot(chosen, score, "*", color=f"C{k}", markersize=14, label=f"fold {k + 1}: held out")
ax.set(xlabel="Ridge penalty", ylabel="Balanced accuracy on simulated data")
figure.legend(loc="outside right center", frameon=False)
plt.show()

# %%
# :func:`~sklearn_eegdyn.evaluation.evaluate` does this nesting for any search that it is given.
