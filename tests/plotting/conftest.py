"""Small evaluations, and axes that pyplot does not know."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from sklearn.linear_model import LogisticRegression

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import EvaluationWarning, evaluate
from sklearn_eegdyn.plotting import write_report


@pytest.fixture
def ax():
    return Figure(layout="constrained").add_subplot()


@pytest.fixture(scope="session")
def data():
    simulated = make_eeg(n_subjects=6, n_trials=8, duration=2, random_state=0)
    return replace(simulated, y=simulated.y.astype("U2"))


@pytest.fixture(scope="session")
def result(data):
    return evaluate(["majority", "band-power"], data, folds=2, permutations=2)


@pytest.fixture(scope="session")
def report(result, data, tmp_path_factory):
    return write_report(result, tmp_path_factory.mktemp("report") / "plain.html", dataset=data)


@pytest.fixture(scope="session")
def odd_names():
    return ["<b>&amp;</b>", r"$\frac{$", "_first", "喜び", "خوشحال", "long" * 40]


@pytest.fixture(scope="session")
def odd_data(odd_names):
    """Twenty classes, no electrode positions, and the odd names wherever a name can be."""
    simulated = make_eeg(n_subjects=4, n_trials=20, n_channels=6, duration=1, random_state=0)
    labels = np.array([*odd_names, *(f"class {k}" for k in range(14))])
    return replace(
        simulated,
        y=labels[simulated.stimuli - 1],
        groups=labels[simulated.groups - 1],
        ch_names=odd_names,
        stimuli=None,
        notes=("Dropped <i>caf\udce9.edf</i>\x1b.",),
    )


@pytest.fixture(scope="session")
def odd_result(odd_data):
    methods = {"band-power": "band-power", r"<u>$\x$</u>": "majority", "bad": LogisticRegression()}
    protocols = ["shuffled", "subject-stimulus"]
    with pytest.warns(EvaluationWarning):
        return evaluate(methods, odd_data, folds=2, protocols=protocols)
