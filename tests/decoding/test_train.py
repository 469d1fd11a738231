import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from sklearn_eegdyn import BandPowerFeaturizer
from sklearn_eegdyn.datasets import EEGDataset, make_eeg
from sklearn_eegdyn.decoding import DecodingWarning, load, train
from sklearn_eegdyn.evaluation import evaluate


def test_the_score_is_that_of_evaluate(small):
    score = train("band-power", small, folds=2).score
    expected = evaluate("band-power", small, folds=2, protocols="subject")
    assert score.balanced_accuracy == expected["band-power"].balanced_accuracy
    assert (score.ci_low, score.ci_high) == expected["band-power"].interval()
    assert expected.flags and set(expected.flags) <= set(score.cautions)
    assert "simulated" in score.cautions[-1]


def test_an_overconfident_method_on_noise_is_made_modest():
    data = make_eeg(n_subjects=8, n_trials=16, n_channels=4, duration=2, effect=0, random_state=0)
    bold = make_pipeline(BandPowerFeaturizer(), LogisticRegression(C=1e4, max_iter=50))
    decoder = train(bold, data.subset(data.groups != data.groups[0]), folds=3)
    new = np.hstack(data.X[data.groups == data.groups[0]])
    rows = decoder.stream().push(new)
    assert rows.filter(like="probability_").max(axis=1).mean() < 0.33
    assert decoder.score.uncalibrated.error > 0.2 > decoder.score.calibrated.error
    assert "not clearly above chance" in decoder.summary()
    assert not hasattr(bold[-1], "coef_")


def test_a_method_without_probabilities_gets_graded_ones(read, signal):
    decoder = train(make_pipeline(BandPowerFeaturizer(), SVC()), read(), folds=2)
    rows = decoder.stream().push(signal(10, "rest"))
    assert rows.probability_rest.nunique() == 5 and (rows.probability_rest > 0.5).all()
    assert decoder.score.uncalibrated is None


def test_labels_keep_their_type(small, tmp_path):
    codes = np.unique(small.y, return_inverse=True)[1] * 5
    data = EEGDataset(X=small.X, y=codes, groups=small.groups, sfreq=128)
    train("band-power", data, folds=2).save(tmp_path / "m.eegdyn")
    decoder = load(tmp_path / "m.eegdyn")
    rows = decoder.stream().push(np.hstack(small.X[:8]))
    assert decoder.classes == [0, 5, 10, 15]
    assert rows.predicted.tolist() == decoder.estimator.predict(small.X[:8]).tolist()
    assert decoder.evaluate(data).balanced_accuracy > 0.5


def test_one_person_gets_a_model_that_says_so(small):
    decoder = train("band-power", small.subset(small.groups == small.groups[0]))
    assert decoder.score.protocol == "within-subject"
    assert "says nothing of others" in decoder.summary()


def test_bad_training(small):
    for method, message in [
        (None, "one method"),
        (["majority", "band-power"], "one method"),
        ("bandpower", "Unknown method"),
        (LogisticRegression(), "could not be scored"),
    ]:
        with pytest.raises(ValueError, match=message):
            train(method, small, folds=2)
    with pytest.raises(ValueError, match="no class calm"):
        train("band-power", small, calibrate_on="calm")


class TestReference:
    def test_it_removes_what_is_peculiar_to_a_person(self, decoder, signal, as_raw):
        gains = np.array([[3], [0.4], [2], [0.5], [3], [1], [0.3]])
        both = [signal(12, label, seed=at) for at, label in enumerate(("rest", "task"))]
        later = signal(8, "task", seed=9)
        usual = decoder.calibrate([as_raw(data) for data in both]).predict(as_raw(later))
        with pytest.warns(DecodingWarning, match="far"):
            person = decoder.calibrate([as_raw(gains * data) for data in both])
            rows = person.predict(as_raw(gains * later))
            streamed = person.stream().push(gains * later)
        assert_allclose(rows.probability_task, usual.probability_task)
        assert_allclose(rows.probability_task, streamed.probability_task)
        assert (rows.predicted == "task").all()
        assert person.score is None and "not measured" in person.summary()
        assert decoder.score is not None

    def test_with_sessions_it_has_its_own_score_and_can_be_saved(self, as_raw, tmp_path):
        data = make_eeg(4, 8, n_channels=3, duration=2, n_sessions=2, random_state=0)
        decoder = train("band-power", data, folds=2, calibrate_on="LALV")
        assert "class LALV alone" in decoder.summary()
        raw = as_raw(np.hstack(data.X[data.y == "LALV"][:4]), ch_names=data.ch_names)
        person = decoder.calibrate(raw)
        protocol = "subject-reference"
        expected = evaluate("band-power", data, folds=2, protocols=protocol, calibrate_on="LALV")
        assert person.score.balanced_accuracy == expected["band-power", protocol].balanced_accuracy
        person.save(tmp_path / "person.eegdyn")
        assert load(tmp_path / "person.eegdyn").predict(raw).equals(person.predict(raw))

    def test_it_is_refused_where_it_would_mislead(self, decoder, read, signal, as_raw):
        with pytest.raises(ValueError, match="2 usable windows"):
            decoder.calibrate(as_raw(signal(4, "rest")))
        with pytest.warns(DecodingWarning, match="must hold the classes rest, task alike"):
            decoder.calibrate(as_raw(signal(6, "rest")))
        data = read()
        patients = data.subset((data.groups.astype(int) % 2 == 0) == (data.y == "rest"))
        with pytest.raises(ValueError, match=r"cannot be calibrated.*one label"):
            train("band-power", patients, folds=3).calibrate(as_raw(signal(12, "rest")))
