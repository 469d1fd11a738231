"""The Gabor method and its three siblings."""

from collections.abc import Sequence
from typing import Any

from sklearn.pipeline import Pipeline

from .._utils import check_choice
from ..classifiers import IPSOClassifier, PNNClassifier
from ..features import GaborSDFeaturizer, WaveletFeaturizer
from ..preprocessing import ChannelPicker
from ..selection import CappedPCA
from ._steps import impute_and_scale

_FEATURIZERS = {"gabor": GaborSDFeaturizer, "wavelet": WaveletFeaturizer}
_CHANNELS = ("Fp1", "Fp2", "F3-F4")


def _picker(channels: Any, ch_names: Sequence[str] | None) -> ChannelPicker:
    if isinstance(channels, str) and channels == "paper":
        return ChannelPicker(_CHANNELS, ch_names=ch_names, on_missing="warn", bipolar=True)
    return ChannelPicker(channels, ch_names=ch_names, bipolar=True)


def make_gabor_pipeline(
    *,
    sfreq: float | None = None,
    ch_names: Sequence[str] | None = None,
    channels: str | Sequence[str] | None = None,
    features: str = "gabor",
    classifier: str = "pnn",
    n_components: int = 25,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> Pipeline:
    """The four methods of Nasehi and Pourghassem (2012); by default their best, Gabor with PNN.

    The paper classifies windows of 2.5 s, which ``dataset.windows(2.5)`` makes.

    Parameters
    ----------
    sfreq : float, optional
        The sampling rate in Hz; by default that of the Epochs.
    ch_names : list of str, optional
        The channels of an array, for ``channels``. Epochs bring their own.
    channels : "paper" or list of str, optional
        By default all are used. ``"paper"`` is Fp1, Fp2 and the bipolar F3-F4; with a warning,
        those of them that there are, or all channels where none is. A list may name such pairs too.
    features : {"gabor", "wavelet"}
        :class:`~sklearn_eegdyn.GaborSDFeaturizer` or :class:`~sklearn_eegdyn.WaveletFeaturizer`.
    classifier : {"pnn", "ipso"}
        :class:`~sklearn_eegdyn.PNNClassifier` or :class:`~sklearn_eegdyn.IPSOClassifier`.
    n_components : int
        The paper's R: the number of principal components, or as many as the training data have.
        A search tunes it as ``select__n_components``.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads for the features.
    random_state : int, optional
        Seeds the swarm.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> list(make_gabor_pipeline(sfreq=128).named_steps)
    ['features', 'impute', 'scale', 'select', 'classify']
    """
    featurizer = _FEATURIZERS[check_choice("features", features, _FEATURIZERS)]
    classifiers = {"pnn": PNNClassifier(), "ipso": IPSOClassifier(random_state=random_state)}
    return Pipeline(
        [
            *([] if channels is None else [("pick", _picker(channels, ch_names))]),
            ("features", featurizer(sfreq, memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            ("select", CappedPCA(n_components)),
            ("classify", classifiers[check_choice("classifier", classifier, classifiers)]),
        ]
    )
