"""
Choosing an embedding, and finding a scaling region
===================================================

The Lorenz system has the correlation dimension 2.07 and the Lyapunov exponent 0.91. Filtered noise
has neither, although :func:`~sklearn_eegdyn.measures.correlation_dimension` and
:func:`~sklearn_eegdyn.measures.lyapunov_exponent` give a number for any signal. The curves tell the
two apart. Both signals are simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import odeint
from scipy.signal import butter, sosfilt

from sklearn_eegdyn import measures, plotting


def lorenz(point, time):
    x, y, z = point
    return 10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z


sfreq = 50
white = np.random.default_rng(0).normal(size=21_000)
signals = {
    "Lorenz": odeint(lorenz, [1, 1, 1], np.arange(21_000) / sfreq)[1000:, 0],
    "Filtered noise": sosfilt(butter(2, 2, fs=sfreq, output="sos"), white)[1000:],
}

figure, axes = plt.subplots(4, 2, figsize=(9, 11), layout="constrained")
for column, (name, x) in zip(axes.T, signals.items(), strict=True):
    plotting.plot_mutual_information(x, max_delay=50, ax=column[0]).set_title(name)
    plotting.plot_false_neighbours(x, ax=column[1])
    plotting.plot_correlation_slope(x, ax=column[2])
    plotting.plot_divergence(x, sfreq=sfreq, ax=column[3])

# %%
# The fits give the same numbers without a figure, and NaN where there is no region.

for name, x in signals.items():
    dimension = measures.fit_correlation_dimension(x, on_undefined="ignore").slope
    exponent = measures.fit_lyapunov_exponent(x, on_undefined="ignore").slope * sfreq
    print(f"{name}: dimension {dimension:.2f}, exponent {exponent:.2f}")
