"""From the caller's list of features to a table, and to the words that describe it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...datasets import EEGDataset
from ...features import BandPowerFeaturizer, NonlinearFeaturizer
from ...measures import MEASURES, NINE_MEASURES, PARAMETERS, check_bands
from .._features import extract_features

_BAND_POWER = "band-power"
_NOT_OF_THE_VALUES = ("max_samples", "sfreq")


def choose_featurizers(features: Any, parameters: Mapping[str, Any]) -> list[Any]:
    """Return the transformers; all names and callables go into one, and share their work."""
    if features is None:
        features = NINE_MEASURES
    elif isinstance(features, Mapping):
        features = features.items()
    elif isinstance(features, str) or hasattr(features, "fit") or not np.iterable(features):
        features = [features]
    items = [BandPowerFeaturizer() if item == _BAND_POWER else item for item in features]
    featurizers = [item for item in items if hasattr(item, "fit")]
    if unknown := parameters.keys() - PARAMETERS.keys():
        raise ValueError(f"No measure has the parameter {min(unknown)}: {', '.join(PARAMETERS)}.")
    if named := [item for item in items if not hasattr(item, "fit")]:
        return [NonlinearFeaturizer(named, **parameters), *featurizers]
    if parameters or not featurizers:
        raise ValueError(f"Name a measure{' for those parameters' if parameters else ''}.")
    return featurizers


def measure_cells(featurizers: list[Any], dataset: EEGDataset, **options: Any) -> pd.DataFrame:
    """Return the means of each subject's rows in each class, sorted by subject."""
    tables = [extract_features(one, dataset, **options).iloc[:, 3:] for one in featurizers]
    rows = pd.concat(tables, axis=1).astype(float)
    if rows.columns.has_duplicates:
        raise ValueError(
            f"The feature {rows.columns[rows.columns.duplicated()][0]} is there twice."
        )
    return rows.groupby([dataset.groups, dataset.y]).mean().rename_axis(["subject", "label"])


def split_name(column: str, ch_names: list[str]) -> tuple[str, str]:
    """Return the channel, empty if the name has none, and the feature."""
    for channel in ch_names:
        before, found, after = f"__{column}".partition(f"__{channel}__")
        if found:
            return channel, f"{before}__{after}".lstrip("_")
    return "", column


def describe(featurizers: list[Any], dataset: EEGDataset) -> str:
    """Return sentences on the preparation, the features and each parameter that they depend on."""
    parts = []
    for featurizer in featurizers:
        asked = getattr(featurizer, "features", None) or NINE_MEASURES
        shown = " ".join(repr(featurizer).split())
        if isinstance(featurizer, NonlinearFeaturizer) and all(f in list(MEASURES) for f in asked):
            shown = _describe_measures(featurizer, list(asked))
        elif isinstance(featurizer, BandPowerFeaturizer) and shown == repr(BandPowerFeaturizer()):
            bands = check_bands(None, dataset.sfreq).items()
            edges = ", ".join(f"{name} {low:g} to {high:g} Hz" for name, (low, high) in bands)
            shown = f"each channel's log power ({edges})"
        parts.append(shown)
    steps = []
    if (preparation := dataset.preparation) is not None:
        steps = ["Interpolated bad channels."] * preparation.interpolate + preparation.describe()
        steps += ["Left out segments with artefacts."] * preparation.reject
    done = [f"We {step[0].lower()}{step[1:]}" for step in steps]
    return " ".join([*done, f"From each segment we computed {'; and '.join(parts)}."])


def _describe_measures(featurizer: NonlinearFeaturizer, names: list[str]) -> str:
    used = [parameter.name for name in names for parameter in MEASURES[name].parameters]
    values = {name: getattr(featurizer, name) for name in PARAMETERS}
    changed = [name for name, value in values.items() if value is not PARAMETERS[name].default]
    settings = [
        f"{name} = {_plain(PARAMETERS[name].check(name, values[name]))}"
        for name in dict.fromkeys(used + changed)
        if name not in _NOT_OF_THE_VALUES
    ]
    titles = ", ".join(f"{MEASURES[name].title} ({name})" for name in names)
    units = "radii and tolerances in standard deviations, delays in samples"
    return f"each channel's {titles}" + (
        f", with {', '.join(settings)} ({units})" if settings else ""
    )


def _plain(value: Any) -> str:
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_plain, value))})"
    if value is None:
        return "automatic"
    return f"{value:.3g}" if isinstance(value, float) else str(value)
