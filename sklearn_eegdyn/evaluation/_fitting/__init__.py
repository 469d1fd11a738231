"""Fitting a method in a fold: tuned by subject, calibrated if asked, here or in a worker."""

from ._fold import Fold, Outcome, Predictions, Rows, join_folds, run_fold
from ._opening import NoFeatureTableError
from ._reference import ReferenceCalibrated
from ._stages import features_are_ready, flat_steps, is_predictor, members, parts
from ._tuning import tune_by_subject
from ._workers import MOST_JOBS, Workers, check_jobs
