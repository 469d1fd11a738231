"""The check of labels that the steps of the local-subset method share."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.multiclass import check_classification_targets


def encode_labels(y: NDArray[Any], owner: Any) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """Return the classes, and each row's position among them."""
    check_classification_targets(y)
    classes, labels, sizes = np.unique(y, return_inverse=True, return_counts=True)
    name = type(owner).__name__
    if len(classes) < 2:
        raise ValueError(f"{name} compares classes, but y has only one class.")
    if (sizes == 1).any():
        warnings.warn(
            f"{name}: class {', '.join(map(str, classes[sizes == 1]))} has only one trial, so "
            "what is learned of it is unreliable. Add trials or drop the class.",
            UserWarning,
            stacklevel=3,
        )
    return classes, labels
