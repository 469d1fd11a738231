"""Folds that keep people and stimuli apart."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ._base import Splitter
from ._folds import Split, count_per, stratified_splits, subject_splits


class SubjectStimulusKFold(Splitter):
    """Hold out subjects and stimuli together.

    A model tested on new people who watched the same videos may recognise the video and not the
    emotion. Here the subjects are divided into folds, and so are the stimuli. Each pair of folds
    is one test set, and its training set shares neither a subject nor a stimulus with it.
    Every row is tested once.

    Parameters
    ----------
    n_splits : int, default=5
        The number of folds of subjects.
    n_stimulus_splits : int, default=3
        The number of folds of stimuli; fewer if some class has fewer stimuli.

    Examples
    --------
    ``groups`` has two columns, the subject and the stimulus:

    >>> import numpy as np
    >>> subjects, stimuli = np.repeat([1, 2], 4), np.tile([1, 2, 3, 4], 2)
    >>> y, groups = stimuli % 2, np.column_stack([subjects, stimuli])
    >>> SubjectStimulusKFold(n_splits=2).get_n_splits(None, y, groups)
    4
    """

    _beside_subject = "stimulus"

    def __init__(self, n_splits: int = 5, n_stimulus_splits: int = 3) -> None:
        self.n_splits = n_splits
        self.n_stimulus_splits = n_stimulus_splits

    def _split(self, y: np.ndarray, *groups: np.ndarray) -> Iterator[Split]:
        subjects, stimuli = (pd.factorize(column, sort=True)[0] for column in groups)
        stimuli_a_class = count_per(y, stimuli)
        if stimuli_a_class.min() < 2:
            raise ValueError(
                f"Class {stimuli_a_class.idxmin()} has only one stimulus, so recognising the "
                "stimulus cannot be told from decoding the class. That takes two stimuli a class."
            )
        n_stimulus_splits = min(self.n_stimulus_splits, stimuli_a_class.min())
        stimulus_splits = stratified_splits(y, stimuli, n_stimulus_splits)
        for seen_subjects, new_subjects in subject_splits(y, subjects, self.n_splits):
            for seen_stimuli, new_stimuli in stimulus_splits:
                train = np.intersect1d(seen_subjects, seen_stimuli)
                test = np.intersect1d(new_subjects, new_stimuli)
                if not len(test):
                    continue
                if len(np.unique(y[train])) < 2:
                    raise ValueError(
                        "Holding out subjects and stimuli together leaves fewer than two classes "
                        "to train on. That takes more subjects or more stimuli."
                    )
                yield train, test
