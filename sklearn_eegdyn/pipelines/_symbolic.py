"""The symbolic method."""

from sklearn.pipeline import Pipeline

from ..classifiers import CosineIndexClassifier
from ..features import SymbolicWordFeaturizer
from ..preprocessing import SphericalSymbolizer


def make_symbolic_pipeline(
    *,
    n_symbols: int | str = "auto",
    partition: str = "max-entropy",
    word_length: int | None = None,
    center: bool = False,
) -> Pipeline:
    """The method of Tavakkoli and Motie Nasrabadi (2022).

    It compares sequences sample by sample. It therefore needs trials locked to a stimulus, and
    where each class has its own stimuli it may recognise those and not the state they evoke.

    Parameters
    ----------
    n_symbols : int or "auto"
        The number of shells; the paper's entropy rule gives 8.
    partition : {"max-entropy", "uniform"}
        Whether the shells hold equally many points, or are equally wide.
    word_length : int, optional
        Compare histograms of words of this length in place of the sequences. That is not the
        paper's classifier, but it needs no lock to a stimulus.
    center : bool
        Whether to centre the sequences before the cosine. Do so unless the classes are equal.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> list(make_symbolic_pipeline().named_steps)
    ['symbolize', 'classify']
    """
    words = [] if word_length is None else [("features", SymbolicWordFeaturizer(word_length))]
    return Pipeline(
        [
            ("symbolize", SphericalSymbolizer(n_symbols, partition=partition)),
            *words,
            ("classify", CosineIndexClassifier(center=center)),
        ]
    )
