"""The cache saves work, and nothing that happens to it changes a value."""

import errno
import importlib
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from functools import partial, update_wrapper, wraps

import joblib
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats
from sklearn.base import clone
from sklearn.linear_model import RidgeClassifier
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from sklearn_eegdyn import (
    AngleSpaceFeaturizer,
    DelayEmbedder,
    NonlinearFeaturizer,
    UndefinedFeatureWarning,
)
from sklearn_eegdyn._cache import _keys
from sklearn_eegdyn._cache._run_memory import RunMemory
from sklearn_eegdyn._estimator import _trials
from sklearn_eegdyn.measures import _battery

X = np.random.default_rng(0).normal(size=(12, 2, 200))

# Each trial is a block of its own, and the run goes on for a minute unless it is stopped.
SLOW_RUN = """
import sys, time
import numpy as np
from sklearn_eegdyn import NonlinearFeaturizer
from sklearn_eegdyn.measures import _battery

def slowly(*arguments, measure=_battery.measure_named):
    time.sleep(float(sys.argv[2]))
    return measure(*arguments)

_battery.measure_named = slowly
X = np.random.default_rng(0).normal(size=(int(sys.argv[3]), 1, 70_000))
values = NonlinearFeaturizer([np.max], memory=sys.argv[1], n_jobs=2).fit_transform(X)
assert np.array_equal(values, X.max(axis=2))
"""


@pytest.fixture
def computed(monkeypatch):
    """The number of trials in each block that is computed."""
    sizes, extract_block = [], _trials._extract_block

    def counting(extract, block, where):
        sizes.append(len(block))
        return extract_block(extract, block, where)

    monkeypatch.setattr(_trials, "_extract_block", counting)
    return sizes


def features(memory, data=X, **params):
    return NonlinearFeaturizer(memory=memory, **params).fit_transform(data)


def entries(folder):
    return sorted(folder.rglob("output.pkl"))


def test_a_grid_search_extracts_each_trial_once(tmp_path, computed):
    featurizer = AngleSpaceFeaturizer(memory=joblib.Memory(tmp_path, verbose=0))
    pipeline = make_pipeline(DelayEmbedder(2, 3), featurizer, RidgeClassifier())
    GridSearchCV(pipeline, {"ridgeclassifier__alpha": [1, 10]}, cv=3).fit(X, np.arange(12) % 2)
    assert sum(computed) == len(X)


def test_a_run_shares_channels_between_selections(tmp_path, monkeypatch):
    measured, measure_named = [], _battery.measure_named

    def counting(batch, *arguments):
        measured.append((~batch.flat).sum())
        return measure_named(batch, *arguments)

    data = np.random.default_rng(1).normal(size=(4, 3, 200))
    data[2, 1] = 0
    featurizer = NonlinearFeaturizer(["FD", "SpEn"], memory=RunMemory(tmp_path))
    expected = features(None, data, features=["FD", "SpEn"], on_undefined="ignore").reshape(4, 3, 2)
    monkeypatch.setattr(_battery, "measure_named", counting)
    for channels in ([0, 1], [2, 1], [0, 2, 1]):
        with pytest.warns(UndefinedFeatureWarning, match="trial 2, .*flat"):
            values = clone(featurizer).fit_transform(data[:, channels])
        assert_array_equal(values, expected[:, channels].reshape(4, -1))
    assert sum(measured) == 11
    assert not pickle.loads(pickle.dumps(featurizer)).memory.channels


def test_content_parameters_and_code_are_the_key(tmp_path, computed, monkeypatch):
    features(tmp_path)
    features(str(tmp_path), np.asfortranarray(X[::-1]), n_jobs=2, on_undefined="raise")
    assert sum(computed) == 12
    changed = X.copy()
    changed[7, 1, 199] += 1e-9
    features(tmp_path, changed)
    assert sum(computed) == 13
    features(tmp_path, radius=0.6)
    assert sum(computed) == 25
    monkeypatch.setattr(_keys, "code_version", lambda: "another release")
    features(tmp_path)
    assert sum(computed) == 37


def test_the_same_bytes_in_another_shape_are_another_trial(tmp_path):
    for data in (X, X.reshape(12, 1, 400), X.view(np.int64)):
        assert_array_equal(
            features(tmp_path, data, features="FD"), features(None, data, features="FD")
        )
    for delay in (1, 2):
        points = DelayEmbedder(2, delay).fit_transform(X)
        cached = AngleSpaceFeaturizer(memory=tmp_path).fit_transform(points)
        assert_array_equal(cached, AngleSpaceFeaturizer().fit_transform(points))


def test_callables_are_told_apart(tmp_path, computed):
    def sample(index):
        return lambda x: x[index]

    callables = [lambda x: x[0], lambda x: x[1], sample(2), sample(3), partial(np.take, indices=4)]
    for index, function in 2 * list(enumerate(callables)):
        assert_array_equal(features(tmp_path, features=[function]), X[..., index])
    assert sum(computed) == 5 * len(X)


def test_a_wrapper_is_more_than_what_it_wraps(tmp_path):
    class Sample:
        def __init__(self, index):
            update_wrapper(self, np.take)
            self.index = index

        @wraps(np.take)
        def __call__(self, x):
            return x[self.index]

    def through(function):
        return lambda x: function(x)

    for index in (0, 1):
        bound = update_wrapper(partial(np.take, indices=index), np.take)
        for wrapper in (Sample(index), Sample(index).__call__, through(bound)):
            assert_array_equal(features(tmp_path, features=[wrapper]), X[..., index])


def test_an_edited_module_is_recomputed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for index in (0, 1):
        (tmp_path / "lab.py").write_text(f"AT = {index}\ndef mine(x):\n    return x[AT]\n")
        monkeypatch.delitem(sys.modules, "lab", raising=False)
        mine = importlib.import_module("lab").mine
        assert_array_equal(features(tmp_path / "cache", features=[mine]), X[..., index])


LAB = """
import functools, sys
import numpy as np
import lab_settings

AT, TABLE = 0, {"at": np.zeros(1, int)}
def helper(): return AT
def from_module(module): return module.AT
def a_global(x): return x[AT]
def in_a_container(x): return x[TABLE["at"][0]]
def through_a_helper(x): return x[helper()]
def in_a_comprehension(x): return sum([x[AT] for _ in "."])
def of_another_module(x): return x[lab_settings.AT]
def of_a_module_passed_on(x): return x[from_module(lab_settings)]
def of_a_library(x): return x[sys.lab_at]
def imported_inside(x):
    from lab_settings import AT
    return x[AT]
def recursive(x, depth=2): return recursive(x, depth - 1) if depth else x[AT]
decorated = np.errstate(all="ignore")(a_global)
partial = functools.partial(recursive, depth=1)
class Picker:
    at = 0
    @property
    def place(self): return self.at
    def __call__(self, x): return x[self.place]
    @staticmethod
    def static(x): return x[AT]
    def method(self, x): return self.static(x)
instance, method = Picker(), Picker().method
"""


@pytest.mark.parametrize(
    "name",
    [
        *("a_global", "in_a_container", "through_a_helper", "in_a_comprehension", "recursive"),
        *("of_another_module", "of_a_module_passed_on", "of_a_library", "imported_inside"),
        *("decorated", "partial", "instance", "method"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_value_that_a_callable_reads_is_in_the_key(tmp_path, monkeypatch, computed, name):
    (tmp_path / "lab.py").write_text(LAB)
    (tmp_path / "lab_settings.py").write_text("AT = 0")
    monkeypatch.syspath_prepend(tmp_path)
    for module in ("lab", "lab_settings"):
        monkeypatch.delitem(sys.modules, module, raising=False)
    lab = importlib.import_module("lab")
    for at in (0, 1, 0, 1):
        lab.AT = lab.TABLE["at"][0] = lab.lab_settings.AT = lab.Picker.at = at
        monkeypatch.setattr(sys, "lab_at", at, raising=False)
        assert_array_equal(features(tmp_path, features=[getattr(lab, name)]), X[..., at])
    assert sum(computed) == 2 * len(X)


@pytest.mark.filterwarnings("error:Features are not")
def test_a_library_function_is_cached(tmp_path, computed):
    for _ in range(2):
        features(tmp_path, features=[stats.skew, np.ptp, lambda x: stats.iqr(np.sort(x))])
    assert sum(computed) == len(X)


def test_a_callable_that_reads_a_file_is_not_cached(tmp_path):
    path = tmp_path / "at.txt"
    for at in (0, 1):
        path.write_text(str(at))
        with pytest.warns(UserWarning, match="not being cached.* uses read_text"):
            values = features(tmp_path, features=[lambda x: x[int(path.read_text())]])
        assert_array_equal(values, X[..., at])


def test_a_callable_that_does_not_pickle_is_not_cached(tmp_path):
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="not being cached"):
        values = features(tmp_path, features=[lambda x: x[0] + lock.locked()])
    assert_array_equal(values, X[..., 0])


def test_cached_undefined_values_are_reported_again(tmp_path):
    for _ in range(2):
        with pytest.warns(
            UndefinedFeatureWarning, match="LLE of trial 0, channel 0: .* 30 samples"
        ):
            features(tmp_path, X[..., :30], features=["FD", "LLE"])


def test_damaged_entries_are_replaced(tmp_path, computed):
    expected = features(tmp_path)
    files = entries(tmp_path)
    flipped = bytearray(files[0].read_bytes())
    flipped[len(flipped) // 2] ^= 1
    files[0].write_bytes(flipped)
    files[1].write_bytes(files[1].read_bytes()[:50])
    files[2].write_bytes(b"")
    files[3].write_bytes(files[4].read_bytes())
    joblib.dump("something else", files[5])
    for _ in range(2):
        assert_array_equal(features(tmp_path), expected)
    assert sum(computed) == 12 + 5


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_folder_that_cannot_be_written_is_still_read(tmp_path, monkeypatch, computed, code):
    expected = features(None)
    features(tmp_path, X[:5])
    computed.clear()

    # Permissions would not stop a test that runs as root.
    def refuse(*args, **kwargs):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(joblib.numpy_pickle, "dump", refuse)
    with pytest.warns(Warning) as caught:
        assert_array_equal(features(tmp_path), expected)
    assert sum("read-only or full" in str(w.message) for w in caught) == 1
    assert sum(computed) == 7


def test_a_folder_that_cannot_be_made(tmp_path):
    (tmp_path / "file").touch()
    with pytest.warns(UserWarning, match="cannot be used"):
        assert_array_equal(features(tmp_path / "file" / "cache"), features(None))


def start(folder, pause, n_trials):
    command = [sys.executable, "-c", SLOW_RUN, str(folder), str(pause), str(n_trials)]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True)


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_stopped_run_is_resumed_by_two_at_once(tmp_path, how):
    run = start(tmp_path, 1, 120)
    while len(entries(tmp_path)) < 2 and run.poll() is None:
        time.sleep(0.02)
    run.send_signal(getattr(signal, how))
    run.communicate()
    kept = {path: path.stat().st_mtime_ns for path in entries(tmp_path)}
    assert 2 <= len(kept) < 30

    for run in [start(tmp_path, 0, 40), start(tmp_path, 0, 40)]:
        assert run.communicate()[1] == ""
        assert run.returncode == 0
    assert len(entries(tmp_path)) == 40
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
