"""
Conflict and ignorance in the ensemble
======================================

A probability near one half can mean two things: the members contradict each other (conflict), or
none of them knows (ignorance). Dempster-Shafer theory keeps the two apart.

Here each of two members sees one of two simulated features, so the whole plane can be drawn.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
from sklearn.compose import make_column_transformer
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import DempsterShaferEnsemble, EvidentialMLPClassifier

y = np.repeat(["calm", "tense"], 150)
X = np.random.default_rng(0).normal(np.where(y == "tense", 1, -1), 0.8, size=(2, 300)).T


def member(column):
    only = make_column_transformer(("passthrough", [column]))
    return make_pipeline(only, EvidentialMLPClassifier(threshold=0.5))


# The discount keeps either member from overruling the other by being certain.
members = [("first", member(0)), ("second", member(1))]
ensemble = DempsterShaferEnsemble(members, discount=0.1, random_state=0).fit(X, y)

# %%
# Ignorance is the mass that is left on the set of both classes.
steps = np.linspace(-2, 2, 101)
grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
panels = {
    "Probability of tense": ensemble.predict_proba(grid)[:, 1],
    "Conflict": ensemble.predict_conflict(grid),
    "Ignorance": ensemble.predict_ignorance(grid),
}

figure, axes = plt.subplots(1, 3, figsize=(10, 3.6), sharey=True, layout="constrained")
for ax, (title, values) in zip(axes, panels.items(), strict=True):
    image = ax.pcolormesh(steps, steps, values.reshape(101, 101), vmin=0, vmax=1)
    ax.set(title=title, xlabel="First feature", aspect="equal")
axes[0].set_ylabel("Second feature")
figure.colorbar(image, ax=axes, shrink=0.8)
plt.show()

# %%
# Belief and plausibility bound each probability; ignorance is the room between them.
for name, point in {"agreeing": [1, 1], "contradicting": [1, -1], "in between": [0, 0]}.items():
    row = np.array([point])
    low, high = ensemble.predict_belief(row)[0, 1], ensemble.predict_plausibility(row)[0, 1]
    conflict = ensemble.predict_conflict(row)[0]
    print(f"{name}: tense from {low:.2f} to {high:.2f}, conflict {conflict:.2f}")
