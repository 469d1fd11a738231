"""Standardise each subject's features on that subject's own trials."""

import warnings
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data


class SubjectScaler(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """Give each subject's features zero mean and unit variance, without their labels.

    People differ from each other more than their mental states do. Given ``groups``, this step
    removes that difference from new subjects too, using only their unlabelled trials. Without
    ``groups`` it uses the training statistics, as ``StandardScaler`` does.

    With ``groups`` a trial's output depends on the subject's other trials in the call, so pass all
    of them at once, with every class among them in about its usual share. It suits a session that
    is analysed after recording, and its scores must be reported as calibrated. Where each subject
    has one label it removes the very thing to be decoded.

    The step asks for ``groups`` in ``fit`` and ``transform`` by default, so a ``Pipeline`` passes
    them on once metadata routing is enabled. In cross-validation the default scorer then passes
    them for the test rows too (from scikit-learn 1.8), but a named scorer does not, so the two give
    different scores. Use :func:`~sklearn_eegdyn.evaluation.evaluate`, whose ``subject-calibrated``
    protocol adds this step. NaN is ignored, and stays NaN.

    Attributes
    ----------
    mean_, scale_ : ndarray of shape (n_features,)
        The mean and standard deviation of all training rows; the scale of a constant feature is 1.
    n_features_in_ : int
        The number of features seen in ``fit``.
    feature_names_in_ : ndarray of shape (n_features,)
        Their names, if they had any.

    Examples
    --------
    >>> X = [[1.0], [3.0], [100.0], [300.0]]
    >>> SubjectScaler().fit_transform(X, groups=["a", "a", "b", "b"]).ravel()
    array([-1.,  1., -1.,  1.])
    """

    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": True}
    __metadata_request__transform: ClassVar[dict[str, bool]] = {"groups": True}

    def fit(self, X: Any, y: Any = None, groups: Any = None) -> Self:
        """Learn the statistics that stand in where a subject's own are not to be had.

        Parameters
        ----------
        X : array-like of shape (n_trials, n_features)
            The training features.
        y : None
            Not used.
        groups : array-like of shape (n_trials,), optional
            The subject of each trial. Nothing is kept about a training subject.
        """
        X = validate_data(self, X, dtype=np.float64, ensure_all_finite="allow-nan")
        if groups is not None:
            _subject_codes(groups, len(X))
        mean, scale, _ = _statistics(X, np.zeros(len(X), dtype=int))
        self.mean_, self.scale_ = mean[0], scale[0]
        return self

    def transform(self, X: Any, groups: Any = None) -> np.ndarray:
        """Standardise the features.

        Parameters
        ----------
        X : array-like of shape (n_trials, n_features)
            The features.
        groups : array-like of shape (n_trials,), optional
            The subject of each trial. A subject with one trial gets the training statistics.

        Returns
        -------
        ndarray of shape (n_trials, n_features)
        """
        check_is_fitted(self)
        X = validate_data(self, X, reset=False, dtype=np.float64, ensure_all_finite="allow-nan")
        if groups is None:
            return (X - self.mean_) / self.scale_
        subjects = _subject_codes(groups, len(X))
        if n_lone := np.sum(np.bincount(subjects) == 1):
            warnings.warn(
                f"{n_lone} of the subjects have a single trial, too few to calibrate on. "
                "They are scaled by the training statistics.",
                stacklevel=2,
            )
        mean, scale, count = _statistics(X, subjects)
        mean, scale = np.where(count > 1, mean, self.mean_), np.where(count > 1, scale, self.scale_)
        return (X - mean[subjects]) / scale[subjects]

    def fit_transform(self, X: Any, y: Any = None, groups: Any = None) -> np.ndarray:
        """Fit, then standardise the same trials with the same ``groups``."""
        return self.fit(X, y, groups=groups).transform(X, groups=groups)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _subject_codes(groups: Any, n_trials: int) -> np.ndarray:
    groups = np.asarray(groups, dtype=object)
    if groups.shape != (n_trials,):
        raise ValueError(
            f"groups must name the subject of each of the {n_trials} trials, "
            f"but has shape {groups.shape}."
        )
    codes = pd.factorize(groups)[0]
    if codes.min() < 0:
        raise ValueError(f"groups has no subject for trial {codes.argmin()}. Give every trial one.")
    return codes


def _statistics(X: np.ndarray, subjects: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each subject's mean, scale and number of defined values, for each feature."""
    grouped = pd.DataFrame(X).groupby(subjects)
    mean, deviation = grouped.mean().to_numpy(), grouped.std(ddof=0).to_numpy()
    # Rounding in a constant feature must not be blown up to unit variance.
    varies = deviation > 100 * np.finfo(float).eps * np.abs(mean)
    return mean, np.where(varies, deviation, 1.0), grouped.count().to_numpy()
