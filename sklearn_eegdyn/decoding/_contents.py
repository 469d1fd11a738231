"""All that a decoder knows: what training makes, and what the model file holds."""

import warnings
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._estimator import with_names
from ..exceptions import UndefinedFeatureWarning
from ._probabilities import support_of
from ._profile import Profile
from ._recipe import Recipe
from ._score import DecoderScore


class Model(NamedTuple):
    """A fitted classifier, the sharpness that calibrates it, and its score if it has one."""

    estimator: Any
    sharpness: float
    score: DecoderScore | None

    def support(self, windows: np.ndarray, recipe: Recipe) -> np.ndarray:
        """Return the support of each class for prepared windows."""
        # The rows name a flat channel, and a stream would repeat the warning for every window.
        with warnings.catch_warnings(action="ignore", category=UndefinedFeatureWarning):
            support = support_of(self.estimator, with_names(windows, recipe.ch_names, recipe.sfreq))
        if not np.isfinite(support).all():
            raise ValueError("The method gives NaN for a window. Let it impute undefined features.")
        return support

    def for_person(self, windows: np.ndarray, recipe: Recipe) -> "Model":
        """Return a model that takes a reference, calibrated on one person's prepared windows."""
        with warnings.catch_warnings(action="ignore", category=UndefinedFeatureWarning):
            person = self.estimator.calibrate(with_names(windows, recipe.ch_names, recipe.sfreq))
        return self._replace(estimator=person)


@dataclass(frozen=True, kw_only=True, eq=False)
class Description:
    """The plain facts, which can be shown without building any estimator."""

    method: str
    settings: tuple[str, ...]
    classes: list[Any]
    recipe: Recipe
    #: The training data in a sentence.
    trained_on: str
    #: What a person's reference recording must hold, or why the model can take none.
    reference: str
    reference_classes: list[Any]
    #: Whether the model is calibrated to one person.
    personal: bool = False
    versions: dict[str, str]


@dataclass(frozen=True, kw_only=True, eq=False)
class Contents:
    """The description with the fitted parts."""

    about: Description
    model: Model
    #: The model for people who give a reference recording, before it is calibrated to any.
    reference_model: Model | None
    profile: Profile
    #: Simulated windows, (n_windows, n_channels, n_times).
    probe: np.ndarray
    #: Checksums of the training subjects' names and trials, to notice a test on the same.
    seen: dict[str, np.ndarray]
