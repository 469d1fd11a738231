"""The keywords that every reader takes, declared once."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar, cast

from ._cleaner import notching_alike
from ._cutting import Cutting
from ._preparation import Preparation

_Reader = TypeVar("_Reader", bound=Callable[..., Any])
_Options = TypeVar("_Options", Preparation, Cutting)

SHARED_OPTIONS: dict[str, Any] = {
    "stimuli": None,
    **{field.name: field.default for kind in (Preparation, Cutting) for field in fields(kind)},
}


def with_shared_options(reader: _Reader) -> _Reader:
    """Spell out a reader's ``**options`` in its signature, and at ``{options}`` in its docstring.

    The reader passes them to a collector of its own, since it may be called a second time.
    """
    signature = inspect.signature(reader)
    own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
    shared = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
        for name, default in SHARED_OPTIONS.items()
    ]
    reader.__signature__ = signature.replace(parameters=[*own, *shared])  # type: ignore[attr-defined]
    if reader.__doc__:
        reader.__doc__ = reader.__doc__.replace("{options}", ", ".join(SHARED_OPTIONS))
    return cast(_Reader, notching_alike(reader))


def take_options(kind: type[_Options], options: dict[str, Any]) -> _Options:
    """Return the object for its share of a reader's keywords, or raise if one is unknown."""
    for name in options.keys() - SHARED_OPTIONS.keys():
        raise TypeError(f"The reader got an unexpected keyword argument {name!r}")
    return kind(**{f.name: options[f.name] for f in fields(kind) if f.name in options})
