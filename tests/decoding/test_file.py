import io
import json
import os
import pickle
import re
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pytest
import skops.io
from sklearn.base import BaseEstimator
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

import sklearn_eegdyn
from sklearn_eegdyn import BandPowerFeaturizer
from sklearn_eegdyn.datasets import Preparation
from sklearn_eegdyn.decoding import describe_model, is_model_file, load, train
from sklearn_eegdyn.decoding._file import pack, slim, unpack
from sklearn_eegdyn.decoding._file._allowed import ALLOWED, stable_name
from sklearn_eegdyn.pipelines import METHOD_NAMES, make_method


@pytest.fixture(scope="module")
def saved(cleaning_decoder, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "model.eegdyn"
    assert cleaning_decoder.save(path) == []
    return path


@pytest.fixture
def altered(saved, tmp_path):
    """Return a function that copies the file with one member changed."""

    def alter(name, change):
        with ZipFile(saved) as old, ZipFile(tmp_path / "new.eegdyn", "w", ZIP_DEFLATED) as new:
            for member in old.namelist():
                content = old.read(member)
                if member == name and name.endswith(".json"):
                    change(parsed := json.loads(content))
                    content = json.dumps(parsed)
                elif member == name:
                    content = change(content)
                new.writestr(member, content)
        return tmp_path / "new.eegdyn"

    return alter


def step(schema, number):
    """The node of one step of the main pipeline."""
    pipeline = schema["content"]["estimators"]["content"]["main"]
    return pipeline["content"]["content"]["steps"]["content"][number]["content"][1]


def test_a_saved_model_is_the_same_model(cleaning_decoder, saved, signal, as_raw):
    opened, raw = load(saved), as_raw(signal(6, "rest", 200), 200)
    assert opened.predict(raw).equals(cleaning_decoder.predict(raw))
    assert opened.summary() == cleaning_decoder.summary() == "\n".join(describe_model(saved))
    assert opened.score.calibrated == cleaning_decoder.score.calibrated


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_every_method_is_stored_under_allowed_public_names(name, small, tmp_path):
    X, y = small.X[:16], small.y[:16]
    method = make_method(name, sfreq=128, memory=tmp_path / "cache-of-this-machine")
    members, foreign = pack(slim(method.fit(X, y)))
    assert foreign == [], "Add these to _file/_allowed.py."
    text = members["schema.json"].decode()
    assert not [module for module in re.findall('"__module__": "(.*?)"', text) if "._" in module]
    assert "cache-of-this-machine" not in text
    assert unpack(members, (), name).predict(X[:4]).tolist() == method.predict(X[:4]).tolist()


def test_every_allowed_name_exists_and_every_estimator_is_allowed():
    for (loader, stable), (module, name) in ALLOWED.items():
        found = getattr(__import__(module, fromlist=[name]), name)
        assert loader != "ObjectNode" or stable_name(loader, found.__module__, name) == stable
    for package in (sklearn_eegdyn, sklearn_eegdyn.preprocessing, sklearn_eegdyn.features):
        for kind in (getattr(package, name) for name in package.__all__):
            if isinstance(kind, type) and issubclass(kind, BaseEstimator):
                assert stable_name("ObjectNode", kind.__module__, kind.__name__), kind


def test_the_same_training_gives_the_same_bytes(small, tmp_path):
    for name in "ab":
        train("band-power", small, folds=2).save(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert is_model_file(tmp_path / "a") and not is_model_file(Path(__file__))


def test_a_failed_write_leaves_the_old_file(decoder, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError("No space left on device")

    (tmp_path / "model.eegdyn").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        decoder.save(tmp_path / "model.eegdyn")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


class TestOwnEstimators:
    def test_common_steps_and_searches_need_no_trust(self, small, tmp_path):
        search = GridSearchCV(LinearDiscriminantAnalysis("lsqr"), {"shrinkage": [0.1, 0.9]}, cv=2)
        method = make_pipeline(BandPowerFeaturizer(), StandardScaler(), search)
        assert train(method, small, folds=2).save(tmp_path / "m") == []
        assert load(tmp_path / "m").estimator[-1].shrinkage in (0.1, 0.9)

    def test_a_class_is_not_even_imported_until_it_is_trusted(self, small, tmp_path, monkeypatch):
        (tmp_path / "own_steps.py").write_text(
            "from sklearn.linear_model import LogisticRegression\n"
            "class Own(LogisticRegression):\n    pass\n"
        )
        monkeypatch.syspath_prepend(tmp_path)
        own = __import__("own_steps").Own
        decoder = train(make_pipeline(BandPowerFeaturizer(), own(max_iter=20)), small, folds=2)
        assert decoder.save(tmp_path / "m") == ["own_steps.Own"]
        assert isinstance(load(tmp_path / "m", trusted=[own]).estimator[-1], own)
        del sys.modules["own_steps"]
        with pytest.raises(ValueError, match=r"not trusted: own_steps\.Own"):
            load(tmp_path / "m")
        assert "--trust own_steps.Own" in "".join(describe_model(tmp_path / "m"))
        assert "own_steps" not in sys.modules
        assert load(tmp_path / "m", trusted=["own_steps.Own"]).classes == decoder.classes
        del sys.modules["own_steps"]
        (tmp_path / "own_steps.py").unlink()
        with pytest.raises(ValueError, match="cannot find"):
            load(tmp_path / "m", trusted="own_steps.Own")
        with pytest.raises(ValueError, match="trusted must list"):
            load(tmp_path / "m", trusted=True)

    def test_trees_need_trust(self, small, tmp_path):
        method = make_pipeline(BandPowerFeaturizer(), RandomForestClassifier(3))
        trusted = train(method, small, folds=2).save(tmp_path / "m")
        assert trusted == ["sklearn.tree._tree.Tree"]
        assert load(tmp_path / "m", trusted=trusted).method == "RandomForestClassifier"

    def test_a_lambda_is_refused_when_saving(self, small, tmp_path):
        steps = (
            BandPowerFeaturizer(),
            FunctionTransformer(lambda X: X),
            LinearDiscriminantAnalysis(),
        )
        with pytest.raises(ValueError, match="without lambdas"):
            train(make_pipeline(*steps), small, folds=2).save(tmp_path / "m")
        assert not list(tmp_path.iterdir())


class TestProbe:
    @pytest.mark.parametrize("where", ["features", "filter"])
    def test_a_library_that_answers_differently_is_refused(self, saved, monkeypatch, where):
        if where == "features":
            transform = BandPowerFeaturizer.transform
            monkeypatch.setattr(BandPowerFeaturizer, "transform", lambda *a: transform(*a) + 0.01)
        else:
            monkeypatch.setattr(Preparation, "apply", lambda self, recording: recording)
        with pytest.raises(ValueError, match="no longer answers as it did"):
            load(saved)

    def test_rounding_is_not(self, saved, monkeypatch):
        transform = BandPowerFeaturizer.transform
        monkeypatch.setattr(BandPowerFeaturizer, "transform", lambda *a: transform(*a) + 1e-7)
        assert load(saved).method == "band-power"

    def test_the_message_names_the_versions_to_go_back_to(self, altered):
        def change(facts):
            facts["versions"]["scikit-learn"] = "0.1"
            facts["models"]["main"]["sharpness"] *= 1.5

        with pytest.raises(ValueError, match=r"trained with scikit-learn 0\.1 \(here"):
            load(altered("eegdyn.json", change))

    def test_it_is_not_a_copy_of_any_recording(self, decoder, read):
        probe, X = decoder._contents.probe, read().X
        likeness = np.corrcoef(probe.reshape(len(probe), -1), X.reshape(len(X), -1))
        assert np.abs(likeness[: len(probe), len(probe) :]).max() < 0.5

    def test_a_parameter_that_the_file_lacks_gets_its_default(self):
        model = LogisticRegression().fit([[0], [1]], [0, 1])
        del model.tol
        assert unpack(pack(model)[0], (), "m").tol == LogisticRegression().tol


class TestDamage:
    def test_other_files(self, saved, tmp_path):
        whole = saved.read_bytes()
        for content in (
            b"",
            b"text",
            whole[:-1],
            whole[:5000],
            pickle.dumps({}),
            skops.io.dumps({}),
        ):
            (tmp_path / "m.eegdyn").write_bytes(content)
            with pytest.raises(ValueError, match="is damaged, or is no model file"):
                load(tmp_path / "m.eegdyn")
        with pytest.raises(FileNotFoundError, match="no model file"):
            load(tmp_path / "absent.eegdyn")

    def test_a_flipped_bit_is_refused_or_harmless(self, saved, tmp_path):
        whole, refused = saved.read_bytes(), 0
        for at in np.random.default_rng(0).integers(len(whole), size=40):
            (tmp_path / "m").write_bytes(whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1 :])
            try:
                load(tmp_path / "m").save(tmp_path / "again")
                assert (tmp_path / "again").read_bytes() == whole
            except ValueError as error:
                refused += "damaged" in str(error)
        assert refused > 30

    @pytest.mark.parametrize(
        ("change", "message"),
        [
            (lambda facts: facts.update(format=2), "newer format version 2.*upgrade"),
            (lambda facts: facts.update(format="1"), "no format version"),
            (lambda facts: facts.pop("recipe"), "damaged"),
            (lambda facts: facts["classes"].reverse(), "damaged"),
            (lambda facts: facts["recipe"]["channels"].reverse(), "no longer answers"),
            (lambda facts: facts["recipe"].update(n_times=10**12), "no longer answers"),
            (lambda facts: facts["recipe"]["preparation"].update(band=[1e-9, 4]), "damaged"),
            (lambda facts: facts.update(padding=" " * 2**25), "too large"),
        ],
    )
    def test_changed_facts(self, altered, change, message):
        with pytest.raises(ValueError, match=message):
            load(altered("eegdyn.json", change))

    @pytest.mark.parametrize(
        ("node", "message"),
        [
            ({"__module__": "pathlib", "__class__": "Path"}, r"not trusted: pathlib\.Path"),
            ({"__module__": "sklearn.cluster._kmeans", "__class__": "KMeans"}, "not trusted"),
            ({"__loader__": "ConstructorFromReduceNode"}, "not trusted"),
            ({"__id__": 1}, "one number"),
        ],
    )
    def test_changed_objects(self, altered, node, message):
        with pytest.raises(ValueError, match=message):
            load(altered("schema.json", lambda schema: step(schema, 2).update(node)))

    def test_a_file_cannot_name_a_cache_folder(self, altered, tmp_path):
        def change(schema):
            memory = step(schema, 0)["content"]["content"]["memory"]
            memory.update(content=json.dumps(str(tmp_path / "cache")), __id__=10**6)

        assert load(altered("schema.json", change)).estimator[0].memory is None
        assert not (tmp_path / "cache").exists()

    def test_sizes_are_bounded(self, altered):
        header = io.BytesIO()
        facts = {"descr": "<f8", "fortran_order": False, "shape": (10**11,)}
        np.lib.format.write_array_header_1_0(header, facts)
        with pytest.raises(ValueError, match="not what its header says"):
            load(altered("1.npy", lambda content: header.getvalue()))
        with pytest.raises(ValueError, match="far more than its size"):
            load(altered("1.npy", lambda content: bytes(10**8)))

    def test_an_svc_whose_arrays_disagree(self):
        model = SVC().fit([[0], [1], [2]], [0, 1, 1])
        model._dual_coef_ = model._dual_coef_[:, :1]
        with pytest.raises(ValueError, match="do not fit together"):
            unpack(pack(model)[0], (), "m")
