"""A little simulated signal whose answers are stored, to notice a model that has changed."""

import warnings
from dataclasses import replace

import numpy as np

from ._contents import Contents
from ._probabilities import probabilities_of
from ._profile import size_of
from ._recipe import Recipe
from ._windows import Windower

_N_WINDOWS = (3, 6)
_PREFERRED_VALUES = 2**16
_ROWS_A_WINDOW = 24
# The probe is also read as if it had been sampled faster, which tries the resampling.
_OTHER_RATE = 1.25
# Another processor's rounding moves an answer by far less, and any change of method by more.
_TOLERANCE = 1e-4


def simulate_probe(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return windows of noise with the mean spectra and correlations of the training rows.

    Each is a sum of many rows with their phases drawn at random, so it holds no one's waveform.
    Every other one mixes the classes: a classifier that is quite sure would hide a change in it.
    """
    rng = np.random.default_rng(0)
    n_windows = int(np.clip(_PREFERRED_VALUES // X[0].size, *_N_WINDOWS))
    probe = np.zeros((n_windows, *X.shape[1:]), dtype=np.float32)
    classes = np.unique(y)
    for at, window in enumerate(probe):
        chosen = y == classes[at // 2 % len(classes)] if at % 2 else np.ones(len(y), bool)
        rows = X[rng.choice(np.flatnonzero(chosen), _ROWS_A_WINDOW)].astype(np.float64)
        sizes = np.array([size_of(row) for row in rows])
        weights = np.divide(np.median(sizes), sizes, out=np.zeros_like(sizes), where=sizes > 0)
        spectra = np.fft.rfft(rows - rows.mean(axis=-1, keepdims=True))
        phases = np.exp(2j * np.pi * rng.random((len(rows), spectra.shape[-1])))
        mixed = np.einsum("r,rf,rcf->cf", weights, phases, spectra) / np.sqrt(len(rows))
        window[:] = np.fft.irfft(mixed, X.shape[-1])
    return probe


def answer_probe(contents: Contents) -> np.ndarray:
    """Return each model's support and probabilities for the probe, prepared as a recording is."""
    recipe = replace(contents.about.recipe, overlap=0.0)
    if contents.probe.shape[1:] != (len(recipe.ch_names), recipe.n_times):
        raise ValueError("the probe is not of the model's channels and window")
    signal = np.hstack(list(contents.probe)).astype(np.float64)
    with warnings.catch_warnings(action="ignore"):
        windows = np.stack([*_cut(signal, recipe, 1.0), *_cut(signal, recipe, _OTHER_RATE)])
        models = [contents.model]
        if contents.reference_model is not None:
            models.append(contents.reference_model.for_person(windows, recipe))
        answers = []
        for model in models:
            support = model.support(windows, recipe)
            answers += [support, probabilities_of(support, model.sharpness)]
    return np.stack(answers)


def change_in(answers: np.ndarray, stored: np.ndarray) -> float | None:
    """Return the largest difference between two sets of answers, or None if it is only rounding."""
    if answers.shape != stored.shape:
        raise ValueError("the probe has another number of answers")
    if np.allclose(answers, stored, rtol=_TOLERANCE, atol=_TOLERANCE):
        return None
    return float(np.abs(answers - stored).max())


def _cut(signal: np.ndarray, recipe: Recipe, speed: float) -> list[np.ndarray]:
    windower = Windower(recipe, speed * recipe.sfreq)
    windower.take(signal)
    return [window.prepared for window in windower.windows(at_end=True)]
