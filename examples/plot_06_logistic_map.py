"""
Angle space on the route to chaos
=================================

The logistic map, r(n + 1) = A r(n) (1 - r(n)), doubles its period as A grows, until it turns
chaotic. In angle space a cycle is a few points, chaos a thin curve and noise a cloud. The layout
follows Fig. 5 of Zangeneh Soroush et al. (2019); all the series are simulated.
"""

import matplotlib.pyplot as plt
import numpy as np

from sklearn_eegdyn import plotting


def logistic_map(growth, n_samples=300, n_transient=1000):
    series = [np.full(np.shape(growth), 0.4)]
    for _ in range(n_transient + n_samples):
        series.append(growth * series[-1] * (1 - series[-1]))
    return np.array(series[-n_samples:])


# The paper takes 3.63 for its 8-cycle, but the map has period 6 there.
growths = {"4-cycle": 3.5, "8-cycle": 3.56, "Chaos": 3.9}
series = {f"{name}, A = {growth}": logistic_map(growth) for name, growth in growths.items()}
series["White noise"] = np.random.default_rng(0).normal(0.5, 0.2, size=300)

figure = plt.figure(figsize=(10, 9.5), layout="constrained")
top, bottom = figure.subfigures(2, height_ratios=[1, 3])

ax = top.subplots()
sweep = np.linspace(3, 4, 1000)
ax.plot(np.tile(sweep, 300), logistic_map(sweep).ravel(), ",", color="black", alpha=0.15)
ax.vlines(list(growths.values()), 0, 1, ["C0", "C1", "C2"])
ax.set(xlabel="A", ylabel="r", xlim=(3, 4), ylim=(0, 1), title="Bifurcation diagram")

axes = bottom.subplots(4, 4, height_ratios=[2, 2, 1, 1])
for k, (name, x) in enumerate(series.items()):
    colour = f"C{k}"
    plotting.plot_angle_space(x, delay=1, color=colour, ax=axes[0, k]).set_title(name)
    plotting.plot_angles(x, delay=1, color=colour, ax=axes[1, k])
    plotting.plot_angle_variability(x[:64], delay=1, color=colour, ax=axes[2, k]).set_xlabel("")
    plotting.plot_length_variability(x[:64], delay=1, color=colour, ax=axes[3, k])
plt.show()
