"""The covariance of the phase space across channels, and its baseline, the covariance by band."""

from typing import Any

from sklearn.pipeline import Pipeline

from ..classifiers import DempsterShaferEnsemble, HeldOutRidgeClassifier
from ..features import CovarianceFeaturizer
from ._steps import view_pipeline


def make_filter_bank_pipeline(
    *, sfreq: float | None = None, memory: Any = None, n_jobs: int | None = None
) -> Pipeline:
    """The covariance between channels in eight bands, into a linear ridge classifier."""
    featurizer = CovarianceFeaturizer(sfreq, memory=memory, n_jobs=n_jobs)
    return view_pipeline(featurizer, HeldOutRidgeClassifier())


def make_phase_covariance_pipeline(
    *, sfreq: float | None = None, memory: Any = None, n_jobs: int | None = None
) -> Pipeline:
    """The covariance of all channels' delay embedding, fused with their covariance by band.

    Each view has a ridge classifier with a Gaussian kernel, whose penalty and confidence are set
    inside the training data. :func:`~sklearn_eegdyn.evaluation.evaluate` makes that tuning
    subject-wise; elsewhere it cuts each class into five runs of rows, so keep a subject's rows
    together. Nothing in it is random.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz; by default that of the Epochs.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads for the features.

    Returns
    -------
    sklearn.pipeline.Pipeline
        One step, ``classify``: a :class:`~sklearn_eegdyn.DempsterShaferEnsemble` of pipelines.

    Examples
    --------
    >>> [name for name, _ in make_phase_covariance_pipeline(sfreq=128)["classify"].estimators]
    ['delay', 'band']
    """
    views = [
        (by, CovarianceFeaturizer(sfreq, by=by, memory=memory, n_jobs=n_jobs))
        for by in ("delay", "band")
    ]
    members = [(by, view_pipeline(view, HeldOutRidgeClassifier("rbf"))) for by, view in views]
    return Pipeline([("classify", DempsterShaferEnsemble(members, masses="posterior"))])
