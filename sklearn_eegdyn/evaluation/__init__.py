"""Scores on people whom the model has never seen, with their uncertainty."""

from ._design import check_dataset
from ._evaluate import evaluate
from ._features import extract_features
from ._protocols import CALIBRATED, SHUFFLED, STIMULUS, SUBJECT
from ._result import EvaluationResult, Omission
from ._score import Score
from ._splitters import SubjectStimulusKFold
from ._statistics import Estimate
from ._warnings import EvaluationWarning

__all__ = [
    "Estimate",
    "EvaluationResult",
    "EvaluationWarning",
    "Omission",
    "Score",
    "SubjectStimulusKFold",
    "evaluate",
    "extract_features",
]
