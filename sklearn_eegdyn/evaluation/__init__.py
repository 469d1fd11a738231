"""Scores on people whom the model has never seen, with their uncertainty."""

from ._compare import FeatureComparison, compare_features
from ._configure import (
    ConfiguredMethods,
    check_method_name,
    configure_methods,
    parse_setting,
    try_value,
)
from ._design import check_dataset
from ._evaluate import MOST_PERMUTATIONS, evaluate
from ._features import extract_features
from ._fitting import (
    MOST_JOBS,
    NoFeatureTableError,
    ReferenceCalibrated,
    check_jobs,
    tune_by_subject,
)
from ._headline import BASELINES, beats_chance, word_verdict
from ._methods import build_method, name_methods
from ._protocols import (
    CALIBRATED,
    CURVE,
    PROTOCOLS,
    REFERENCE,
    SESSION,
    SHUFFLED,
    STIMULUS,
    SUBJECT,
    WITHIN,
    reference_rows,
)
from ._provenance import summarise, versions
from ._result import EvaluationResult, Omission
from ._score import Score
from ._splitters import (
    SessionSplit,
    SubjectKFold,
    SubjectReferenceKFold,
    SubjectStimulusKFold,
    SubjectSubsetKFold,
    WithinSubjectKFold,
    shuffled_splits,
    subject_splits,
)
from ._statistics import Estimate, estimate_accuracy
from ._user_methods import suggest
from ._warnings import EvaluationWarning, Notice, noticing, one_line, warning_once

__all__ = [
    "ConfiguredMethods",
    "Estimate",
    "EvaluationResult",
    "EvaluationWarning",
    "FeatureComparison",
    "Omission",
    "Score",
    "SessionSplit",
    "SubjectKFold",
    "SubjectReferenceKFold",
    "SubjectStimulusKFold",
    "SubjectSubsetKFold",
    "WithinSubjectKFold",
    "compare_features",
    "configure_methods",
    "evaluate",
    "extract_features",
]
