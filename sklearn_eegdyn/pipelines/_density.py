"""The density-matrix method."""

from collections.abc import Sequence
from typing import Any

from sklearn.pipeline import Pipeline
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from .._utils import check_choice, check_positive
from ..classifiers import CappedNeighbors
from ..features import DensityGLCMFeaturizer
from ..preprocessing import BandpassFilter, ChannelPicker, DelayEmbedder, channels_at_hand
from ..selection import AnovaCorrSelector
from ._steps import impute_and_scale

_CHANNELS = ("Fp1", "Fp2", "Cz", "Fz", "F3", "F4")
_BANDS = {"beta": (13.0, 30.0), "gamma": (30.0, 75.0)}


def _picker(channels: Any, ch_names: Sequence[str] | None) -> ChannelPicker:
    if ch_names is None and channels is None:
        return ChannelPicker(_CHANNELS, on_missing="warn")
    if channels is None:
        channels = channels_at_hand(_CHANNELS, ch_names)
    return ChannelPicker(channels, ch_names=ch_names)


def _filter(band: str, sfreq: float | None) -> BandpassFilter:
    low, high = _BANDS[check_choice("band", band, _BANDS)]
    if sfreq is None:
        return BandpassFilter(low, high, past_nyquist="highpass")
    fits = high < check_positive("sfreq", sfreq) / 2
    return BandpassFilter(low, high if fits else None, sfreq=sfreq)


def make_density_pipeline(
    *,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    channels: Sequence[str] | Sequence[int] | None = None,
    band: str = "gamma",
    grid: str = "trial",
    classifier: str = "svm",
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> Pipeline:
    """The method of Elamir, Al-Atabany and Aldosouky (2018).

    The paper's embedding spans 141 samples, so the trials must be longer than that.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz; by default that of the Epochs.
    ch_names : list of str, optional
        The channels of an array. Epochs bring their own.
    channels : list of str or list of int, optional
        The channels to use, all of which must exist. By default Fp1, Fp2, Cz, Fz, F3 and F4; with a
        warning, those of them that there are, or all channels where none is.
    band : {"gamma", "beta"}
        30-75 Hz or 13-30 Hz. Where the upper edge is not below the Nyquist frequency, as for gamma
        at DEAP's 128 Hz, the filter is a high-pass.
    grid : {"trial", "learned"}
        Whether the grid spans each trial's own range, or one range for all that is learned from
        the training trials. Only the second sees amplitude.
    classifier : {"svm", "knn", "cart"}
        With scikit-learn's defaults, since the paper gives no settings. The SVM has a
        ``decision_function`` but no probabilities.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads for the features.
    random_state : int, optional
        Seeds the tree.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> list(make_density_pipeline(sfreq=128).named_steps)
    ['pick', 'filter', 'embed', 'features', 'impute', 'scale', 'select', 'classify']
    """
    classifiers = {
        "svm": SVC(),
        "knn": CappedNeighbors(),
        "cart": DecisionTreeClassifier(random_state=random_state),
    }
    return Pipeline(
        [
            ("pick", _picker(channels, None if ch_names is None else list(ch_names))),
            ("filter", _filter(band, sfreq)),
            ("embed", DelayEmbedder(21, 7)),
            ("features", DensityGLCMFeaturizer(grid=grid, memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            ("select", AnovaCorrSelector("all", alpha=0.05, max_correlation=1.0)),
            ("classify", classifiers[check_choice("classifier", classifier, classifiers)]),
        ]
    )
