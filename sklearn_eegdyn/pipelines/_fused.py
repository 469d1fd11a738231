"""Three views of the signals, fused by Dempster's rule."""

from typing import Any

import numpy as np
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline

from ..classifiers import ClassRuns, DempsterShaferEnsemble
from ..features import BandPowerFeaturizer, CovarianceTangents, NonlinearFeaturizer
from ._steps import balanced_logistic, shrinkage_grid, view_pipeline

# No view is fully trusted, so none can overrule the other two by being certain.
_DISCOUNT = 0.1


def make_fused_pipeline(
    *,
    sfreq: float | None = None,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> Pipeline:
    """A spectral, a spatial and a nonlinear view, each with its own classifier.

    Each view's shrinkage is tuned inside the training data for honest probabilities. A view that
    does not carry over to other people then says nearly nothing, and leaves the decision to the
    others. :func:`~sklearn_eegdyn.evaluation.evaluate` makes that tuning subject-wise; elsewhere
    it cuts each class into three runs of rows, so keep a subject's rows together.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz; by default that of the Epochs.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads for the features.
    random_state : int, optional
        Seeds any member that is replaced by one that draws random numbers.

    Returns
    -------
    sklearn.pipeline.Pipeline
        One step, ``classify``: a :class:`~sklearn_eegdyn.DempsterShaferEnsemble` of pipelines.

    Examples
    --------
    >>> [name for name, _ in make_fused_pipeline(sfreq=128)["classify"].estimators]
    ['spectral', 'spatial', 'nonlinear']
    """
    shared = {"memory": memory, "n_jobs": n_jobs}
    views = {
        "spectral": BandPowerFeaturizer(sfreq, **shared),
        "spatial": CovarianceTangents(sfreq, by_band=True, mean="logeuclid", **shared),
        "nonlinear": NonlinearFeaturizer(["SpEn", "FD", "DeEn"], **shared),
    }
    ensemble = DempsterShaferEnsemble(
        [
            (name, view_pipeline(featurizer, _tuned_logistic()))
            for name, featurizer in views.items()
        ],
        masses="posterior",
        discount=_DISCOUNT,
        random_state=random_state,
    )
    return Pipeline([("classify", ensemble)])


def _tuned_logistic() -> GridSearchCV:
    return GridSearchCV(
        balanced_logistic(),
        shrinkage_grid(10_000, 1000, 100, 10, 1),
        scoring=_balanced_log_likelihood,
        cv=ClassRuns(3),
    )


def _balanced_log_likelihood(model: Any, X: Any, y: Any) -> float:
    """Score probabilities with every class counting the same; smoother than accuracy."""
    y = np.asarray(y)
    logs = np.log(np.maximum(model.predict_proba(X), np.finfo(float).eps))
    means = [logs[y == label, k].mean() for k, label in enumerate(model.classes_) if label in y]
    return float(np.mean(means)) if means else 0.0
