import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from sklearn_eegdyn.datasets import Preparation, Recording, Stretch

NAMES = ["Fz", "C3", "Cz", "C4", "Pz", "Oz"]
LOCAL = [
    {"band": (1, 40)},
    {"notch": [28, 50]},
    {"reference": "average"},
    {"resample": 64},
    {"band": (0.5, 30), "notch": [50], "reference": "average", "resample": 256},
]


@pytest.fixture
def recording():
    data = np.random.default_rng(0).normal(size=(6, 30 * 128))
    return Recording(data=data, ch_names=NAMES, sfreq=128.0)


@pytest.mark.parametrize("steps", [*LOCAL, {"band": (0, 40)}, {"resample": 100}])
def test_a_flat_stretch_stays_flat(recording, steps):
    recording.data[2, 1280:1920] = 7
    prepared = Preparation(**steps).apply(recording)
    assert np.ptp(prepared.data[2, prepared.sample_at(10) : prepared.sample_at(15)]) == 0


@pytest.mark.parametrize("steps", LOCAL)
def test_the_context_is_enough(recording, steps):
    preparation = Preparation(**steps)
    margin = int(np.ceil(preparation.context(128) * 32)) / 32
    whole = preparation.apply(recording)
    first, end = recording.sample_at(14 - margin), recording.sample_at(16 + margin)
    part = preparation.apply(replace(recording, data=recording.data[:, first:end]))
    assert_allclose(
        part.data[:, part.sample_at(margin) : part.sample_at(margin + 2)],
        whole.data[:, whole.sample_at(14) : whole.sample_at(16)],
        atol=1e-4,
    )


@pytest.mark.parametrize("steps", LOCAL)
def test_no_step_reaches_across_a_pause(recording, steps):
    recording.pauses = [Stretch(10, 5), Stretch(15 + 1 / 128, 0)]
    before = Preparation(**steps).apply(recording)
    recording.data[:, 1280:] += 1000
    after = Preparation(**steps).apply(recording)
    assert_array_equal(*(r.data[:, : r.sample_at(10)] for r in (before, after)))
    assert np.isfinite(after.data).all()


@pytest.mark.parametrize("steps", [*LOCAL, {}, {"clean": True}, {"clean": True, "notch": False}])
def test_json_gives_the_same_steps(steps):
    preparation = Preparation(**steps)
    assert Preparation.from_dict(json.loads(json.dumps(preparation.to_dict()))) == preparation


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"band": [0.00001, 45]}, "--band.*0.01 Hz or more"),
        ({"band": [0, 1e-9]}, "--band"),
        ({"band": [1, float("inf")]}, "--band"),
        ({"band": [float("nan"), 4]}, "--band"),
        ({"band": "14"}, "--band"),
        ({"band": 4}, "--band"),
        ({"resample": 1e9}, "--resample"),
        ({"resample": 10**400}, "--resample"),
        ({"resample": 0.001}, "--resample"),
        ({"notch": 0}, "--notch"),
        ({"notch": [50] * 1000}, "--notch"),
        ({"notch": {"a": 1}}, "--notch"),
        ({"reference": "Cz"}, "--reference"),
        ({"reject": "no"}, "True or False"),
        ({"ica": True}, "Unknown step"),
        ([], "table of steps"),
    ],
)
def test_what_is_no_preparation_is_refused(values, message):
    with pytest.raises(ValueError, match=message):
        Preparation.from_dict(values)


@pytest.mark.parametrize(
    ("steps", "message"), [({"band": (1, 63.99999)}, "--band"), ({"resample": 40000}, "--resample")]
)
def test_what_does_not_fit_the_rate_is_refused(recording, steps, message):
    with pytest.raises(ValueError, match=message):
        Preparation(**steps).apply(recording)


def test_a_marked_channel_spoils_neither_the_average_nor_itself(recording):
    other = replace(recording, data=recording.data.copy(), bads=["Cz"])
    other.data[2] *= 2
    recording.bads = ["Cz"]
    for steps, rows in (({}, [0, 1, 3, 4, 5]), ({"interpolate": True}, slice(None))):
        preparation = Preparation(reference="average", **steps)
        assert_allclose(*(preparation.apply(r).data[rows] for r in (recording, other)))


def test_interpolation_needs_places_unless_it_comes_with_clean(recording):
    recording.ch_names = list("abcdef")
    recording.data[0] = 0
    assert Preparation(clean=True).apply(recording).bads == ["a"]
    with pytest.raises(ValueError, match=r"--interpolate.*10-05"):
        Preparation(interpolate=True).apply(recording)
