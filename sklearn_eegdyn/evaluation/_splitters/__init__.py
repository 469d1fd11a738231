"""Folds that keep people, stimuli, sessions or trials apart."""

from ._folds import (
    Split,
    count_per,
    one_label_each,
    shuffled_splits,
    subject_splits,
    untrained_classes,
)
from ._order import earliest, rank_in_time
from ._same_people import SessionSplit, WithinSubjectKFold
from ._stimuli import SubjectStimulusKFold
from ._subjects import SubjectKFold, SubjectReferenceKFold, SubjectSubsetKFold
