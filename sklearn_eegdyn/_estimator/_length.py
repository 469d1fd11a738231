"""For steps whose columns are tied to the length of a trial."""

from typing import Any

from sklearn.utils.validation import check_is_fitted, validate_data


def check_same_length(estimator: Any, found: int, fitted: int) -> None:
    """Raise unless trials are as long as in ``fit``."""
    if found != fitted:
        raise ValueError(
            f"{type(estimator).__name__}: the trials have a length of {found} samples, but in fit "
            f"it was {fitted}. Cut all trials to one length."
        )


def read_sequences(estimator: Any, X: Any) -> Any:
    """Check a table of sequences for a fitted estimator, with a word on their length."""
    check_is_fitted(estimator)
    try:
        return validate_data(estimator, X, reset=False)
    except ValueError as error:
        if "is expecting" not in str(error):
            raise
        raise ValueError(f"{error} The sequences must have the same length as in fit.") from None
