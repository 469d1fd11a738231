"""Known systems and real EEG."""

import mne
import numpy as np
import pytest
from scipy.integrate import solve_ivp


@pytest.fixture(scope="session")
def henon():
    x = [0.1, 0.1]
    for _ in range(6000):
        x.append(1 - 1.4 * x[-1] ** 2 + 0.3 * x[-2])
    return np.array(x[100:])


@pytest.fixture(scope="session")
def logistic():
    x = [0.4]
    for _ in range(4000):
        x.append(4 * x[-1] * (1 - x[-1]))
    return np.array(x)


@pytest.fixture(scope="session")
def lorenz():
    def flow(_, p):
        return 10 * (p[1] - p[0]), p[0] * (28 - p[2]) - p[1], p[0] * p[1] - 8 / 3 * p[2]

    times = 10 + 0.05 * np.arange(20_000)
    return solve_ivp(flow, (0, times[-1]), [1, 1, 1], "LSODA", t_eval=times, rtol=1e-7).y[0]


@pytest.fixture(params=["noise", "henon", "integers", "eeg", "eeg ending flat"])
def signal(request):
    """Signals of 1,500 samples on which the references are exact."""
    rng = np.random.default_rng(0)
    if request.param == "noise":
        return rng.normal(size=1500)
    if request.param == "henon":
        return request.getfixturevalue("henon")[:1500]
    if request.param == "integers":
        return np.round(4 * rng.normal(size=1500))
    folder = request.getfixturevalue("data_dir")
    if request.param == "eeg":
        raw = mne.io.read_raw(folder / "eegmat/Subject01_1.edf", verbose="error")
        return raw.get_data()[3, 1000:2500]
    raw = mne.io.read_raw(folder / "formats/eegmat/Subject00_2.edf", verbose="error")
    x = raw.get_data()[3, -1500:]
    assert np.ptp(x[-100:]) == 0 < np.ptp(x)
    return x
