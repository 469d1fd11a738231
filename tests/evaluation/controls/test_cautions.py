import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate

TIMES = np.arange(512) / 128
FAST = butter(4, 25, "highpass", fs=128, output="sos")
FAULTS = {
    "size of the signals": lambda X: 1000 * X,
    "faults of the electrodes.*Cz": lambda X: X * np.where(np.arange(8) == 5, 0.01, 1)[:, None],
    "faults of the electrodes.*--channels": lambda X: np.clip(X, -0.7 * X.std(), 0.7 * X.std()),
    "mains hum at 50 Hz.*--notch": lambda X: X + 0.3 * X.std() * np.sin(2 * np.pi * 50 * TIMES),
    "above 45 Hz.*--band": lambda X: (
        X + X.std() * sosfilt(FAST, np.random.default_rng(0).normal(size=X.shape))
    ),
}


@pytest.fixture(scope="module")
def sound():
    """Simulated people, half of whom are called patients for no reason."""
    data = make_eeg(20, 4, duration=4, effect=0, random_state=0)
    patient = np.unique(data.groups, return_inverse=True)[1] % 2 == 1
    return replace(data, y=np.where(patient, "patient", "control"), stimuli=None)


def run(data):
    return evaluate("band-power", data, protocols="subject")


def test_sound_recordings_get_no_caution(sound):
    assert run(sound).flags == ()


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_of_one_class_is_named_in_the_verdict(sound, cause):
    X = np.where((sound.y == "patient")[:, None, None], FAULTS[cause](sound.X), sound.X)
    with pytest.warns(EvaluationWarning) as caught:
        result = run(replace(sound, X=X))
    assert len(caught) == len(result.flags)
    assert re.search(f"Caution: The labels can be told from .*{cause}", result.headline)


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_that_both_classes_have_is_no_caution(sound, cause):
    spoilt = np.unique(sound.groups, return_inverse=True)[1] < 10
    X = np.where(spoilt[:, None, None], FAULTS[cause](sound.X), sound.X)
    assert not [flag for flag in run(replace(sound, X=X)).flags if "can be told" in flag]


def test_longer_trials_in_one_class_are_a_caution(sound):
    windows = sound.windows(1)
    kept = (windows.y == "patient") | (np.arange(len(windows)) % 4 < 2)
    with pytest.warns(EvaluationWarning, match="told from the length of the trials"):
        run(windows.subset(kept))
