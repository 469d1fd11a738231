"""Every method by its command-line name."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sklearn.pipeline import Pipeline

from ._angle_space import make_angle_space_pipeline
from ._baselines import make_band_power_pipeline, make_majority_pipeline
from ._density import make_density_pipeline
from ._fused import make_fused_pipeline
from ._gabor import make_gabor_pipeline
from ._local_subset import make_local_subset_pipeline
from ._phase_covariance import make_filter_bank_pipeline, make_phase_covariance_pipeline
from ._symbolic import make_symbolic_pipeline
from ._tangent_space import make_tangent_space_pipeline

# Each factory is given those arguments of make_method that it names.
_FACTORIES: dict[str, Callable[..., Pipeline]] = {
    "angle-space": make_angle_space_pipeline,
    "symbolic": make_symbolic_pipeline,
    "density": make_density_pipeline,
    "local-subset": make_local_subset_pipeline,
    "gabor": make_gabor_pipeline,
    "majority": make_majority_pipeline,
    "band-power": make_band_power_pipeline,
    "tangent-space": make_tangent_space_pipeline,
    "fused": make_fused_pipeline,
    "filter-bank": make_filter_bank_pipeline,
    "phase-covariance": make_phase_covariance_pipeline,
}

#: The names that :func:`make_method` knows.
METHOD_NAMES = tuple(_FACTORIES)


def make_method(
    name: str,
    *,
    sfreq: float | None,
    ch_names: Sequence[str] | None = None,
    memory: Any = None,
    n_jobs: int | None = None,
    random_state: Any = None,
) -> Pipeline:
    """Build a method by its command-line name, with its default settings.

    Parameters
    ----------
    name : str
        One of ``METHOD_NAMES``.
    sfreq : float or None
        The sampling rate in Hz; None reads it from Epochs.
    ch_names : list of str, optional
        The channels of the signals. Some methods pick by name, and Epochs with other channels or
        another order are refused, also after a ``fit`` on a bare array.
    memory : str, path or joblib.Memory, optional
        Where to cache each trial's features.
    n_jobs : int, optional
        The number of threads.
    random_state : int, optional
        Makes the method repeatable.

    Returns
    -------
    sklearn.pipeline.Pipeline

    Examples
    --------
    >>> list(make_method("band-power", sfreq=128).named_steps)
    ['features', 'impute', 'scale', 'classify']
    """
    if name not in _FACTORIES:
        raise ValueError(f"Unknown method {name!r}. The methods are {', '.join(METHOD_NAMES)}.")
    offered = {
        "sfreq": sfreq,
        "ch_names": ch_names,
        "memory": memory,
        "n_jobs": n_jobs,
        "random_state": random_state,
    }
    taken = inspect.signature(_FACTORIES[name]).parameters
    pipeline = _FACTORIES[name](**{key: value for key, value in offered.items() if key in taken})
    for step in _first_steps(pipeline):
        step._expect(ch_names, sfreq)
    return pipeline


def _first_steps(estimator: Any) -> Iterator[Any]:
    """Yield the steps that are handed the signals."""
    if isinstance(estimator, Pipeline):
        yield from _first_steps(estimator[0])
    elif hasattr(estimator, "_expect"):
        yield estimator
    for _, member in getattr(estimator, "estimators", None) or ():
        yield from _first_steps(member)
