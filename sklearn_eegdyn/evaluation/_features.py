"""A method's features as a table, for statistics or classifiers elsewhere."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils import get_tags

from .._estimator import with_names
from ..datasets import EEGDataset
from ..pipelines import make_symbolic_pipeline
from ._design import check_dataset
from ._fitting import check_jobs, features_are_ready, flat_steps, is_predictor, members
from ._methods import build_method, check_method
from ._warnings import Notice, noticing


def extract_features(
    method: Any,
    dataset: EEGDataset,
    *,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: int | None = None,
) -> pd.DataFrame:
    """Compute a method's features for every row of a data set.

    The method runs up to where it would impute, scale, select or classify. No step sees a label,
    and one that needs labels, such as the channel selector of ``local-subset``, is passed over,
    so the table is safe to cross-validate on. What needs no labels, such as an embedding delay,
    is learned from all rows. ``symbolic``, which classifies whole sequences, gives its histogram
    of two-symbol words.

    Parameters
    ----------
    method : str or estimator
        A name from :data:`sklearn_eegdyn.pipelines.METHOD_NAMES`, a pipeline or a transformer.
    dataset : EEGDataset
        The signals.
    memory : str, path or joblib.Memory, optional
        Where each trial's features are cached.
    n_jobs : int, optional
        The number of trials worked on at once.
    random_state : int, optional
        The seed of any step that draws random numbers.

    Returns
    -------
    pandas.DataFrame of shape (n_rows, 3 + n_features)
        The columns ``subject``, ``trial`` and ``label``, then the features. An undefined feature
        is NaN. An ensemble of pipelines gives each member's features under the member's name.

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> data = make_eeg(n_subjects=2, n_trials=4, n_channels=2, duration=2, random_state=0)
    >>> list(extract_features("band-power", data).columns[:5])
    ['subject', 'trial', 'label', 'Fp1__delta', 'Fp1__theta']
    """
    check_dataset(dataset)
    check_method(method)
    check_jobs(n_jobs)
    if isinstance(method, str) and method == "symbolic":
        method = make_symbolic_pipeline(word_length=2)
    estimator = build_method(method, dataset, memory=memory, n_jobs=n_jobs, seed=random_state)
    signals = with_names(dataset.X, dataset.ch_names, dataset.sfreq)
    notices: list[Notice] = []
    with noticing(notices, np.arange(len(dataset))):
        features = _feature_table(estimator, signals, dataset.ch_names)
    for notice in notices:
        notice.warn(dataset)
    if features is None:
        name = method if isinstance(method, str) else type(method).__name__
        raise ValueError(f"{name} computes no features. Choose another method, such as band-power.")
    rows = pd.DataFrame({"subject": dataset.groups, "trial": dataset.trials, "label": dataset.y})
    return pd.concat([rows, features], axis=1)


def _feature_table(estimator: Any, X: Any, names: Sequence[str] | None) -> pd.DataFrame | None:
    for step in flat_steps(estimator):
        if features_are_ready(X, step):
            break
        if is_predictor(step):
            tables = {name: _feature_table(member, X, names) for name, member in members(step)}
            named = [t.add_prefix(f"{name}__") for name, t in tables.items() if t is not None]
            return pd.concat(named, axis=1) if named else None
        if not get_tags(step).target_tags.required:
            X = step.fit_transform(X, None)
            names = _names_out(step, names)
    if np.ndim(X) != 2:
        return None
    if names is None or len(names) != X.shape[1]:
        names = getattr(X, "columns", [f"x{column}" for column in range(X.shape[1])])
    return pd.DataFrame(np.asarray(X), columns=names)


def _names_out(step: Any, names: Sequence[str] | None) -> Sequence[str] | None:
    try:
        return step.get_feature_names_out(names)
    except AttributeError:  # The step, or a member of a union, does not name its output.
        return None
