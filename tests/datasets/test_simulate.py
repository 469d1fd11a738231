import numpy as np
import pytest
from scipy.signal import welch
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.pipelines._steps import balanced_logistic


def band_power(data):
    hertz, power = welch(data.X, data.sfreq, nperseg=128)
    bands = [(4, 8), (8, 13), (13, 30), (30, 48)]
    return np.log(np.hstack([power[..., (hertz >= a) & (hertz < b)].sum(-1) for a, b in bands]))


def amplitude_course(data):
    distance = np.linalg.norm(data.X - data.X.mean(-1, keepdims=True), axis=1)
    return np.log(distance / distance.mean(-1, keepdims=True)).reshape(len(data), -1, 8).mean(-1)


def accuracy(features, y, groups=None):
    model = make_pipeline(StandardScaler(), balanced_logistic())
    folds = 4 if groups is None else GroupKFold(4)
    return cross_val_score(model, features, y, groups=groups, cv=folds).mean()


def test_layout():
    data = make_eeg(3, 8, duration=2, random_state=0)
    assert data.X.shape == (24, 8, 256)
    assert data.simulated
    assert {"Fp1", "Fp2", "Fz", "F3", "F4", "Cz"} <= set(data.ch_names)
    assert 3e-6 < data.X.std() < 50e-6
    assert len(set(zip(data.stimuli, data.y, strict=True))) == 8
    high = data.ratings >= 5
    quadrants = [f"{'LH'[a]}A{'LH'[v]}V" for a, v in zip(high.arousal, high.valence, strict=True)]
    assert quadrants == data.y.tolist()


def test_seed_decides():
    first, again, other = (make_eeg(1, 2, duration=1, random_state=seed).X for seed in (1, 1, 2))
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("features", [band_power, amplitude_course])
def test_effect_carries_to_unseen_subjects_but_not_perfectly(features):
    data = make_eeg(random_state=0)
    assert 0.5 < accuracy(features(data), data.y, data.groups) < 0.97


@pytest.mark.parametrize("features", [band_power, amplitude_course])
def test_no_effect_is_chance(features):
    data = make_eeg(40, 16, duration=2, effect=0, random_state=0)
    standard_error = np.sqrt(0.25 * 0.75 / len(data))
    assert abs(accuracy(features(data), data.y, data.groups) - 0.25) < 3 * standard_error


def test_stimuli_alone_can_give_a_score():
    data = make_eeg(effect=0, stimulus_effect=2, random_state=0)
    assert accuracy(amplitude_course(data), data.y, data.groups) > 0.5


def test_fingerprint_identifies_subjects():
    marked, alike = (make_eeg(effect=0, fingerprint=size, random_state=0) for size in (1, 0))
    assert accuracy(band_power(marked), marked.groups) > 0.8
    assert accuracy(band_power(alike), alike.groups) < 0.25


@pytest.mark.parametrize("sfreq", [64, 128, 500])
def test_alpha_peak_at_any_rate(sfreq):
    data = make_eeg(4, 4, ch_names=["O1"], duration=2, sfreq=sfreq, random_state=0)
    hertz, power = welch(data.X, sfreq, nperseg=sfreq)
    assert 8 <= hertz[4 + power.mean(axis=(0, 1))[4:].argmax()] <= 12


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"n_subjects": 0}, "n_subjects"),
        ({"effect": -1}, "effect"),
        ({"n_channels": 33}, "ch_names"),
        ({"ch_names": ["ECG"]}, "10-10"),
        ({"duration": 0.001}, "two samples"),
    ],
)
def test_bad_options(options, cause, refused):
    refused(lambda: make_eeg(**options), cause)


def test_sessions_of_one_person_are_more_alike_than_two_people():
    data = make_eeg(6, 8, duration=2, n_sessions=2, fingerprint=2, random_state=0)
    assert data.groups.tolist() == np.repeat(range(1, 7), 16).tolist()
    assert data.sessions.tolist() == ([1] * 8 + [2] * 8) * 6
    assert data.stimuli.tolist() == [*range(1, 9)] * 12
    assert make_eeg(1, 1, duration=1).sessions is None

    def distances(data):
        power = np.log(data.X.std(axis=-1)).reshape(6, 2, 8, -1).mean(axis=2)
        return np.std(power[:, 0] - power[:, 1]), np.std(power[:-1, 0] - power[1:, 1])

    own, other = distances(data)
    assert own < other / 2
    drifting = make_eeg(6, 8, duration=2, n_sessions=2, session_effect=3, random_state=0)
    assert distances(drifting)[0] > 2 * own
