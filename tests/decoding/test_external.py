from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.metrics import balanced_accuracy_score

from sklearn_eegdyn.decoding import DecodingWarning

PATTERN = "{subject}_{label}.npy"


@pytest.fixture(scope="module")
def others(write_study):
    return write_study([1, 2, 3])


def test_a_labelled_folder_is_scored(cleaning_decoder, others, names):
    with pytest.warns(DecodingWarning, match="taken over from training"):
        score = cleaning_decoder.evaluate(others, pattern=PATTERN)
    rows = score.predictions
    assert score.balanced_accuracy == balanced_accuracy_score(rows.label, rows.predicted) > 0.9
    assert (score.protocol, score.n_subjects, score.cautions) == ("external", 3, ())
    own = rows[rows.recording == "2_task.npy"]
    alone = cleaning_decoder.predict(others / "2_task.npy", sfreq=128, channels=names)
    assert own.start.tolist() == alone.start.tolist()
    assert_allclose(own.probability_task, alone.probability_task, atol=1e-4)


def test_a_data_set_gets_the_steps_that_it_lacks(cleaning_decoder, read, others, names):
    expected = cleaning_decoder.evaluate(others, pattern=PATTERN, sfreq=128, channels=names)
    whole = cleaning_decoder.evaluate(read(others, window=None))
    assert_allclose(whole.predictions.distance, expected.predictions.distance, atol=1e-3)
    assert "filtered one by one" in cleaning_decoder.evaluate(read(others)).cautions[0]
    with pytest.raises(ValueError, match="was read with band"):
        cleaning_decoder.evaluate(read(others, band=(4, 30)))
    with pytest.raises(ValueError, match="window=2"):
        cleaning_decoder.evaluate(read(others, window=1))
    with pytest.raises(ValueError, match="model settles band"):
        cleaning_decoder.evaluate(others, pattern=PATTERN, band=(4, 30))


def test_a_score_on_the_training_data_is_called_inflated(decoder, read, others):
    data = read()
    renamed = replace(data, X=data.X * 2, groups=np.char.add("new", data.groups))
    assert "trained on 12 trials among these" in decoder.evaluate(renamed).cautions[0]
    namesakes = replace(read(others), groups=data.groups[:36])
    assert "same names" in decoder.evaluate(namesakes).cautions[0]


def test_labels_that_do_not_match(decoder, read, others):
    data = read(others)
    with pytest.raises(ValueError, match="model's classes are rest, task"):
        decoder.evaluate(replace(data, y=np.char.upper(data.y)))
    score = decoder.evaluate(replace(data, y=np.where(data.y == "task", "sleep", "rest")))
    assert score.n_rows == 18 and len(score.predictions) == 36
    assert "no class sleep" in str(score) and "No window has the class task" in str(score)
    assert "no interval" in str(decoder.evaluate(data.subset(data.groups == "1")))
