import pytest
from sklearn.model_selection import GroupKFold, cross_val_score

from sklearn_eegdyn import make_angle_space_pipeline, make_method
from sklearn_eegdyn.datasets import make_eeg


@pytest.mark.parametrize(("effect", "low", "high"), [(1, 0.37, 1), (0, 0.13, 0.37)])
def test_decodes_new_simulated_subjects_only_if_there_is_an_effect(effect, low, high, tmp_path):
    # Chance is 0.25, and three standard errors of 128 trials are 0.12.
    data = make_eeg(effect=effect, random_state=0)
    pipeline = make_angle_space_pipeline(memory=tmp_path, random_state=0)
    scores = cross_val_score(pipeline, data.X, data.y, groups=data.groups, cv=GroupKFold(4))
    assert low < scores.mean() < high


def test_unknown_method_lists_the_known():
    with pytest.raises(ValueError, match=r"'angles'.*angle-space"):
        make_method("angles", sfreq=128)
