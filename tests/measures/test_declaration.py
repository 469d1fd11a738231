"""One entry beside a function is all that a new measure takes."""

import inspect
import subprocess
import sys

import pytest

from sklearn_eegdyn import NonlinearFeaturizer
from sklearn_eegdyn.measures import MEASURES, PARAMETERS, nonlinear_measures

NEW_MEASURE = """
import importlib
import numpy as np
from sklearn.base import clone
from sklearn_eegdyn.features import _nonlinear
from sklearn_eegdyn.measures import nonlinear_measures
from sklearn_eegdyn.measures._core import Measure, Notes, declare, integer

def moments(batch, settings):
    return batch.measured((batch.signals[..., None] ** np.arange(1, settings.top + 1)).mean(axis=1))

def columns(settings):
    return [str(k + 1) for k in range(settings.top)]

top, notes = integer("top", 2, 1, "Highest."), Notes("About zero.", "Equals NumPy.")
declare(Measure("Mo", "moments", moments, moments, [top], columns, notes=notes))
featurizer = clone(importlib.reload(_nonlinear).NonlinearFeaturizer(["Mo", "SH"]).set_params(top=3))
assert featurizer.fit_transform([[[0, 2]]]).tolist() == [[1, 2, 4, 1]]
assert list(featurizer.get_feature_names_out(["Cz"])) == ["Cz__Mo1", "Cz__Mo2", "Cz__Mo3", "Cz__SH"]
assert "top : int, default=2" in featurizer.__doc__
assert nonlinear_measures([0, 2], ["SH", "Mo"])["Mo"].tolist() == [1, 2]
"""


def test_a_declared_measure_reaches_the_featurizer_and_the_function():
    done = subprocess.run([sys.executable, "-c", NEW_MEASURE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_the_featurizer_shows_every_name_and_parameter():
    assert set(PARAMETERS) <= set(inspect.signature(NonlinearFeaturizer).parameters)
    assert all(f'"{name}"' in NonlinearFeaturizer.__doc__ for name in MEASURES)


def test_an_unknown_parameter_is_named():
    with pytest.raises(TypeError, match="tolerence"):
        NonlinearFeaturizer(tolerence=0.1)
    with pytest.raises(TypeError, match="tolerence"):
        nonlinear_measures([1, 2, 3], tolerence=0.1)
