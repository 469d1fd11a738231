"""The local-subset method."""

from typing import Any

from sklearn.pipeline import Pipeline

from ..classifiers import DempsterShaferEnsemble, EvidentialMLPClassifier
from ..features import NonlinearFeaturizer
from ..selection import LocalSubsetSelector, SourceChannelSelector
from ._steps import impute_and_scale


def make_local_subset_pipeline(
    *,
    separation: str = "sobi",
    k: int = 10,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> Pipeline:
    """The method of Zangeneh Soroush, Maghooli, Setarehdan and Motie Nasrabadi (2018).

    The two members of the ensemble are named ``arousal`` and ``valence``. With the labels HAHV,
    HALV, LAHV and LALV each selects features for its half of the label. With any other labels
    they take disjoint subsets.

    Parameters
    ----------
    separation : {"sobi", "infomax", "jade", "combi"}
        How the sources are found from which the channels are chosen.
    k : int
        The number of features of each member.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads for the features.
    random_state : int, optional
        Seeds the separation, the searches and the networks.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> list(make_local_subset_pipeline().named_steps)
    ['channels', 'features', 'impute', 'scale', 'classify']
    """
    members = [(target, _member(target, k)) for target in ("arousal", "valence")]
    return Pipeline(
        [
            ("channels", SourceChannelSelector(separation, random_state=random_state)),
            ("features", NonlinearFeaturizer(memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            ("classify", DempsterShaferEnsemble(members, random_state=random_state)),
        ]
    )


def _member(target: str, k: int) -> Pipeline:
    return Pipeline(
        [("select", LocalSubsetSelector(k, target=target)), ("classify", EvidentialMLPClassifier())]
    )
