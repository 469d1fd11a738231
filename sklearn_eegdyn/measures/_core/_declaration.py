"""A measure is declared once, beside its function.

`NonlinearFeaturizer`, `nonlinear_measures` and the manual's table are made from these entries.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._utils import check_integer, check_positive


class Parameter(NamedTuple):
    """A parameter under its name in the featurizer. Measures that share one share its value."""

    name: str
    default: Any
    #: Takes the name and a value, and returns a plain Python value, so kernels compile only once.
    check: Callable[[str, Any], Any]
    kind: str
    meaning: str


def integer(name: str, default: int, least: int, meaning: str) -> Parameter:
    """Return a parameter that is a whole number of at least ``least``."""
    return Parameter(name, default, partial(check_integer, minimum=least), "int", meaning)


def check_flag(name: str, value: Any) -> bool:
    """Return ``value`` if it is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, got {value!r}.")
    return bool(value)


def flag(name: str, default: bool, meaning: str) -> Parameter:
    """Return a parameter that is True or False."""
    return Parameter(name, default, check_flag, "bool", meaning)


def optional(check: Callable[[str, Any], Any]) -> Callable[[str, Any], Any]:
    """Return a check that lets None pass too."""
    return lambda name, value: None if value is None else check(name, value)


class Settings:
    """A checked value for every declared parameter, as attributes."""

    def __init__(self, **values: Any) -> None:
        vars(self).update(_DEFAULTS)
        for name, value in values.items():
            if name not in PARAMETERS:
                raise TypeError(
                    f"No measure has the parameter {name!r}. There are {', '.join(PARAMETERS)}."
                )
            setattr(self, name, PARAMETERS[name].check(name, value))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"No measure declares the parameter {name!r}.")


class Notes(NamedTuple):
    """What the manual's table says of a measure."""

    #: The choices that its definition leaves open.
    convention: str
    #: What it is tested against, and where other libraries differ.
    others: str


@dataclass(frozen=True)
class Measure:
    """All that the package knows about one named measure."""

    name: str
    title: str
    #: The public function, which the manual links to.
    function: Callable[..., Any]
    #: Takes a `Batch` and `Settings`, and returns a `Measured` with a row for each signal.
    compute: Callable[..., Any]
    parameters: Sequence[Parameter] = ()
    #: For a measure with several values: takes `Settings`, and returns a suffix for each column.
    columns: Callable[[Settings], Sequence[str]] | None = None
    #: Measures with the same ``compute`` share their work. It then also takes the names that are
    #: wanted of it, and returns a dict with a `Measured` for each.
    joint: bool = False
    #: Its time grows with the square of the length, so ``max_samples`` applies.
    pairwise: bool = False
    #: Takes `Settings`, and tells whether ``compute`` will read their ``sfreq``.
    needs_rate: Callable[[Settings], bool] | None = None
    #: Measures with the same notes share a row of the table.
    notes: Notes = field(kw_only=True)

    def labels(self, stem: str, settings: Settings) -> list[str]:
        """Name the measure's columns."""
        return [stem] if self.columns is None else [stem + end for end in self.columns(settings)]


MEASURES: dict[str, Measure] = {}
PARAMETERS: dict[str, Parameter] = {}
_DEFAULTS: dict[str, Any] = {}


def declare(measure: Measure) -> None:
    """Give a measure, and any parameter that is new, a place in the package."""
    if MEASURES.setdefault(measure.name, measure) is not measure:
        raise ValueError(f"The measure {measure.name} is declared twice.")
    for parameter in measure.parameters:
        declare_parameter(parameter)


def declare_parameter(parameter: Parameter) -> None:
    """Give a place to a parameter; one that no measure lists holds for them all."""
    if PARAMETERS.setdefault(parameter.name, parameter) is not parameter:
        raise ValueError(f"Two parameters are named {parameter.name}.")
    _DEFAULTS[parameter.name] = parameter.check(parameter.name, parameter.default)


declare_parameter(
    Parameter(
        "sfreq",
        None,
        optional(check_positive),
        "float or None",
        "The sampling rate in Hz, needed only where another parameter is in Hz or seconds. By "
        "default that of the Epochs; for an array 128, with a warning.",
    )
)
