"""The angle-space method."""

from typing import Any

from sklearn.pipeline import Pipeline

from ..classifiers import DempsterShaferEnsemble, paper_members
from ..features import AngleSpaceFeaturizer
from ..preprocessing import DelayEmbedder
from ..selection import AnovaCorrSelector
from ._steps import impute_and_scale


def make_angle_space_pipeline(
    *,
    delay: int | str = "auto",
    sections: bool = False,
    k: int = 20,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> Pipeline:
    """The method of Zangeneh Soroush, Maghooli, Setarehdan and Motie Nasrabadi (2019).

    Parameters
    ----------
    delay : int or "auto"
        The delay of the two-dimensional phase space, in samples.
    sections : bool
        Whether to add the five Poincaré counts to the 24 features.
    k : int
        The most features to keep.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads for the features.
    random_state : int, optional
        Seeds the MLP.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> list(make_angle_space_pipeline().named_steps)
    ['embed', 'features', 'impute', 'scale', 'select', 'classify']
    """
    return Pipeline(
        [
            ("embed", DelayEmbedder(2, delay)),
            ("features", AngleSpaceFeaturizer(sections=sections, memory=memory, n_jobs=n_jobs)),
            *impute_and_scale(),
            ("select", AnovaCorrSelector(k)),
            ("classify", DempsterShaferEnsemble(paper_members(), random_state=random_state)),
        ]
    )
