import sys

import pytest

from sklearn_eegdyn.datasets import make_eeg
from sklearn_eegdyn.evaluation import evaluate
from sklearn_eegdyn.evaluation._configure import configure_methods, parse_setting

OWN = """
from sklearn.linear_model import RidgeClassifier
from sklearn.pipeline import Pipeline
from sklearn_eegdyn import BandPowerFeaturizer

def build(sfreq, alpha=1.0):
    return Pipeline([("power", BandPowerFeaturizer(sfreq)), ("ridge", RidgeClassifier(alpha))])

ready = build(128)
def nothing(): pass
def needy(size): pass
def broken(): return 1 / 0
"""


@pytest.fixture(scope="module")
def data():
    return make_eeg(n_subjects=6, n_trials=4, n_channels=2, duration=2, random_state=0)


@pytest.fixture
def own_module(tmp_path, monkeypatch):
    (tmp_path / "MyLab.py").write_text(OWN)
    (tmp_path / "faulty.py").write_text("\nimport not_installed_anywhere\n")
    (tmp_path / "json.py").write_text(OWN)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [path for path in sys.path if path])
    yield
    sys.modules.pop("MyLab", None)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("10", 10),
        ("1e-3", 0.001),
        ("auto", "auto"),
        ("max-entropy", "max-entropy"),
        ("none", None),
        ("False", False),
        ("Fp1,F3-F4", ["Fp1", "F3-F4"]),
        ("[Fp1]", ["Fp1"]),
        ("20,10", (20, 10)),
        ("{'a': (1, 4)}", {"a": (1, 4)}),
    ],
)
def test_values(text, value):
    assert parse_setting(f"step__name={text}") == ("step__name", value)


def test_a_setting_goes_to_all_that_have_it_and_an_addressed_one_wins(data):
    settings = ["angle-space:select__k=3", "select__k=7", "band=beta", "channels=[Fp1]"]
    methods, record = configure_methods(["angle-space", "density", "majority"], data, settings)
    assert methods["angle-space"]["select"].k == 3
    assert (methods["density"]["select"].k, methods["density"]["filter"].low) == (7, 13)
    assert methods["majority"] == "majority"
    assert "density: band='beta', in place of 'gamma'." in record


def test_setting_the_default_changes_no_prediction(data):
    methods, _ = configure_methods("gabor", data, {"select__n_components": 25})
    one, other = (evaluate(m, data, protocols="subject", folds=2) for m in (methods, "gabor"))
    assert one.predictions.equals(other.predictions)


@pytest.mark.parametrize(
    ("method", "setting", "message"),
    [
        ("angel-space", "select__k=1", "Did you mean angle-space"),
        ("angle-space", "selct__k=1", "Did you mean select__k"),
        ("angle-space", "alpha=1", "Did you mean select__alpha"),
        ("angle-space", "zzzzzz=1", "the steps are embed, features"),
        ("angle-space", "gabor:select__k=1", "not among the methods"),
        ("angle-space", "select__k", "step__parameter=value"),
        ("angle-space", "select__k=banana", "select__k: k.* must"),
        ("angle-space", "select=3", "is a step"),
        ("gabor", "classifier=svm", "classifier must be one of"),
        ("band-power", "classify__max_iter=-1", "'max_iter' parameter"),
    ],
)
def test_mistakes(data, method, setting, message):
    with pytest.raises(ValueError, match=message):
        configure_methods(method, data, [setting])


@pytest.mark.parametrize("name", ["MyLab:build", "MyLab:ready", "./MyLab.py:build"])
def test_own_estimator_from_the_current_folder(data, own_module, name):
    methods, record = configure_methods(name, data, [f"{name}:ridge__alpha=5"])
    assert (methods[name]["power"].sfreq, methods[name]["ridge"].alpha) == (128, 5)
    assert "MyLab.py (SHA-256" in record[0]
    assert sys.modules["MyLab"].ready["ridge"].alpha == 1


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("MyLib:build", "Did you mean MyLab"),
        ("MyLab:biuld", "Did you mean build"),
        ("MyLab:nothing", "returned NoneType"),
        ("MyLab:needy", "missing a required argument: 'size'"),
        ("MyLab:broken", r"ZeroDivisionError.*line 12 of MyLab.py"),
        ("faulty:build", r"not_installed_anywhere.*line 2 of faulty.py"),
        ("json:build", "Rename"),
        ("MyLab:", "mymodule:build"),
    ],
)
def test_mistakes_in_an_own_estimator(data, own_module, name, message):
    with pytest.raises(ValueError, match=message):
        configure_methods(name, data)
