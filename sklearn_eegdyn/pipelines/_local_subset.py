"""The local-subset method."""

from typing import Any

from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.svm import SVC

from .._utils import check_choice
from ..classifiers import (
    CappedNeighbors,
    DempsterShaferEnsemble,
    EvidentialMLPClassifier,
    paper_members,
)
from ..features import NonlinearFeaturizer
from ..selection import LocalSubsetSelector, SourceChannelSelector
from ._steps import impute_and_scale

_TARGETS = ("arousal", "valence")


def make_local_subset_pipeline(
    *,
    separation: str = "sobi",
    rule: str = "strongest",
    k: int = 10,
    classifier: str = "dst",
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
    rule : {"strongest", "extremes"}
        Whether the most active channels are kept or, as in the paper, the least active too.
    k : int
        The number of features of each member.
    classifier : {"dst", "mlp", "knn", "bayes", "svm"}
        The paper's evidential ensemble, or one of the four classifiers that it is compared with.
        Those get both subsets side by side, from a step named ``select``.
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
    plain = dict(paper_members(), knn=CappedNeighbors(), svm=SVC())
    plain["mlp"].set_params(random_state=random_state)
    if check_choice("classifier", classifier, ["dst", *plain]) == "dst":
        members = [(target, _member(target, k)) for target in _TARGETS]
        last = [("classify", DempsterShaferEnsemble(members, random_state=random_state))]
    else:
        subsets = [
            (target, LocalSubsetSelector(k, target=target, random_state=random_state))
            for target in _TARGETS
        ]
        last = [("select", FeatureUnion(subsets)), ("classify", plain[classifier])]
    return Pipeline(
        [
            ("channels", SourceChannelSelector(separation, rule=rule, random_state=random_state)),
            ("features", NonlinearFeaturizer(memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            *last,
        ]
    )


def _member(target: str, k: int) -> Pipeline:
    return Pipeline(
        [("select", LocalSubsetSelector(k, target=target)), ("classify", EvidentialMLPClassifier())]
    )
