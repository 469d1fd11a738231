"""The declared parameters of the measures, as parameters of an estimator."""

import inspect
import textwrap
from typing import Any, TypeVar

from ..measures import MEASURES, PARAMETERS, Settings

_Estimator = TypeVar("_Estimator", bound=type)


def settings_of(estimator: Any) -> Settings:
    """Collect those of an estimator's parameters that belong to the measures."""
    values = {name: getattr(estimator, name) for name in PARAMETERS if hasattr(estimator, name)}
    return Settings(**values | {"sfreq": getattr(estimator, "sfreq_", None)})


def set_measure_parameters(estimator: Any, given: dict[str, Any]) -> None:
    """Store the keywords of a constructor unchanged, as scikit-learn asks."""
    for name in given.keys() - PARAMETERS.keys():
        raise TypeError(f"{type(estimator).__name__} got an unexpected keyword argument {name!r}")
    for name, parameter in PARAMETERS.items():
        setattr(estimator, name, given.get(name, parameter.default))


def with_measure_parameters(cls: _Estimator) -> _Estimator:
    """Spell out a constructor's ``**parameters`` in its signature and the class's docstring.

    scikit-learn reads the signature for ``get_params``, cloning and searches.
    """
    constructor = vars(cls)["__init__"]
    own = [p for p in inspect.signature(constructor).parameters.values() if p.kind != p.VAR_KEYWORD]
    positional = [p for p in own if p.kind != p.KEYWORD_ONLY]
    declared = [
        inspect.Parameter(p.name, inspect.Parameter.KEYWORD_ONLY, default=p.default)
        for p in PARAMETERS.values()
    ]
    constructor.__signature__ = inspect.Signature([*positional, *declared, *own[len(positional) :]])
    for parameter in declared:
        # An estimator that was pickled before a parameter existed finds its default here.
        setattr(cls, parameter.name, parameter.default)
    if cls.__doc__:
        names = ", ".join(f'"{name}" ({measure.title})' for name, measure in MEASURES.items())
        entries = "\n".join(map(_document, PARAMETERS))
        cls.__doc__ = inspect.cleandoc(cls.__doc__).format(
            measures=_paragraph(f"{names}.").lstrip(), parameters=entries
        )
    return cls


def _document(name: str) -> str:
    parameter = PARAMETERS[name]
    users = ", ".join(key for key, measure in MEASURES.items() if parameter in measure.parameters)
    meaning = _paragraph(f"{parameter.meaning} For {users}." if users else parameter.meaning)
    return f"{name} : {parameter.kind}, default={parameter.default!r}\n{meaning}"


def _paragraph(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 92), "    ")
