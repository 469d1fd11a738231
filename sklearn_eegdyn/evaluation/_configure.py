"""Methods by name, with settings by name: what ``--methods`` and ``--set`` do."""

import ast
import inspect
import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import clone

from .. import pipelines
from ..datasets import EEGDataset
from ._design import check_dataset
from ._user_methods import call_builder, find_builder, is_estimator, suggest
from ._warnings import one_line

_WORDS = {"none": None, "true": True, "false": False}
_FROM_THE_RUN = ("sfreq", "ch_names", "memory", "n_jobs", "random_state")


class ConfiguredMethods(NamedTuple):
    """What :func:`configure_methods` returns.

    Attributes
    ----------
    methods : dict
        Each method under its name, for :func:`evaluate`. A built-in method that no setting
        touched stays a name; the others are unfitted estimators.
    record : tuple of str
        A sentence for each setting with the value that it replaced, and for each method of your
        own with its file.
    """

    methods: dict[str, Any]
    record: tuple[str, ...]


def configure_methods(
    methods: str | Iterable[str] | None,
    dataset: EEGDataset,
    settings: Mapping[str, Any] | Iterable[str] | None = None,
    *,
    n_jobs: int | None = None,
    random_state: int | None = 0,
) -> ConfiguredMethods:
    """Build methods from their names, and change their parameters.

    Parameters
    ----------
    methods : str, list of str or None
        Built-in names, and ``"mymodule:build"`` for your own; None is every built-in method.
        The module is looked for in the current folder first, and may be a path to a ``.py`` file.
        ``build`` is an estimator, or a function or class that returns one. It is given those of
        ``sfreq``, ``ch_names``, ``n_jobs`` and ``random_state`` that it names.
    dataset : EEGDataset
        Gives the sampling rate and the channels.
    settings : dict, or list of ``"name=value"``, optional
        A name is ``step__parameter``, or an argument of the method's factory, such as ``band``.
        It goes to every method that has it; ``"angle-space:select__k"`` goes to that one alone,
        and wins. In text, a value is a number, a word, ``None``, ``True``, ``False``, a list with
        commas, or any Python literal.
    n_jobs, random_state : int, optional
        For the functions that ask for them.

    Returns
    -------
    ConfiguredMethods
        ``methods``, and the ``record`` of what was done.

    Raises
    ------
    ValueError
        For an unknown method or parameter, with the nearest right names, or a refused value.

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> data = make_eeg(n_subjects=2, n_trials=4, n_channels=2, duration=2, random_state=0)
    >>> methods, record = configure_methods(["angle-space", "majority"], data, ["select__k=10"])
    >>> methods["angle-space"]["select"].k, record
    (10, ('angle-space: select__k=10, in place of 20.',))
    """
    check_dataset(dataset)
    if methods is None:
        methods = pipelines.METHOD_NAMES
    names = [methods] if isinstance(methods, str) else methods
    names = list(dict.fromkeys(map(check_method_name, names)))
    if not isinstance(settings, Mapping):
        texts = [settings] if isinstance(settings, str) else settings or ()
        settings = dict(map(parse_setting, texts))
    wishes = [(*_address(key, names), value) for key, value in settings.items()]
    offered = {
        "sfreq": dataset.sfreq,
        "ch_names": list(dataset.ch_names),
        "n_jobs": n_jobs,
        "random_state": random_state,
    }

    built: dict[str, Any] = {}
    known: dict[str, list[str]] = {}
    record: list[str] = []
    for name in names:
        general = {key: value for target, key, value in wishes if target is None}
        own = {key: value for target, key, value in wishes if target == name}
        built[name], known[name], lines = _configure(name, general | own, offered)
        record += lines
    for target, key, _ in wishes:
        targets = names if target is None else [target]
        if key not in (choices := [each for name in targets for each in known[name]]):
            steps = dict.fromkeys(each.partition("__")[0] for each in choices if "__" in each)
            hint = suggest(key, choices) or f" Write step__parameter; the steps are {_or(steps)}."
            who = f"{targets[0]} has no" if len(targets) == 1 else "None of the methods has a"
            raise ValueError(f"{who} parameter {key!r}.{hint}")
    return ConfiguredMethods(built, tuple(record))


def check_method_name(name: str) -> str:
    """Return a built-in name in lower case, or ``module:build`` if that can be imported."""
    if not isinstance(name, str):
        raise ValueError(f"A method is named by a string here, not {type(name).__name__}.")
    if ":" in name:
        find_builder(name)
        return name
    if name.lower() not in pipelines.METHOD_NAMES:
        raise ValueError(
            f"unknown method {name!r}; choose from {', '.join(pipelines.METHOD_NAMES)}, or name "
            f"your own as mymodule:build.{suggest(name.lower(), pipelines.METHOD_NAMES)}"
        )
    return name.lower()


def parse_setting(text: str) -> tuple[str, Any]:
    """Return the name and the value in ``name=value``."""
    key, _, value = (part.strip() for part in text.partition("="))
    if not key or not value:
        raise ValueError(f"A setting is step__parameter=value, such as select__k=10, not {text!r}.")
    return key, _value(value)


def _value(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError):
        if "," in text or text[0] + text[-1] == "[]":
            return [_value(item.strip()) for item in text.strip("[]()").split(",") if item.strip()]
        return text


def _address(key: str, names: list[str]) -> tuple[str | None, str]:
    """Split a setting's name into the method that it is for, if any, and the parameter."""
    for name in sorted(names, key=len, reverse=True):
        if match := re.fullmatch(rf"{re.escape(name)}(?::|\.|__)(.+)", key, re.IGNORECASE):
            return name, match[1]
    target, colon, _ = key.rpartition(":")
    if colon:
        raise ValueError(
            f"The setting {key} is for {target}, which is not among the methods that run: "
            f"{', '.join(names)}.{suggest(target, names)}"
        )
    return None, key


def _configure(
    name: str, settings: dict[str, Any], offered: dict[str, Any]
) -> tuple[Any, list[str], list[str]]:
    """Return the method, the names that can be set on it, and the record of what was."""
    if ":" in name:
        factory, source = find_builder(name)
        if not (callable(factory) or is_estimator(factory)):
            raise ValueError(f"{name} is neither an estimator nor a function that returns one.")
    elif settings:
        factory = getattr(pipelines, f"make_{name.replace('-', '_')}_pipeline", None)
    else:
        return name, [], []
    takes = {} if factory is None or is_estimator(factory) else _arguments(factory)
    defaults = {key: value for key, value in takes.items() if key not in _FROM_THE_RUN}
    options = {key: value for key, value in settings.items() if key in defaults}
    arguments = {key: value for key, value in offered.items() if key in takes} | options

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if is_estimator(factory):
            estimator = clone(factory)
        elif ":" in name:
            estimator = clone(call_builder(name, factory, arguments))
        else:
            estimator = factory(**arguments) if options else pipelines.make_method(name, **offered)
    params = estimator.get_params()
    changes = {k: v for k, v in settings.items() if k in params and k not in options}
    known = [*params, *defaults]
    if not (changes or options or ":" in name):
        return name, known, []

    record = [f"{name}: {one_line(estimator)}, from {source}."] if ":" in name else []
    before = params | defaults
    for key, value in (options | changes).items():
        was = "" if before[key] is inspect.Parameter.empty else f", in place of {before[key]!r}"
        record.append(one_line(f"{name}: {key}={value!r}{was}."))
    for warning in caught:
        record.append(f"{name}: {one_line(warning.message)}")
        warnings.warn(record[-1], warning.category, stacklevel=3)
    estimator.set_params(**changes)
    for key in [*changes, *(k for k in params if k.rpartition("__")[2] in options)]:
        try_value(name, estimator, key)
    return estimator, known, record


def _arguments(factory: Any) -> dict[str, Any]:
    parameters = inspect.signature(factory).parameters.values()
    return {
        p.name: p.default for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    }


def try_value(name: str, estimator: Any, key: str) -> None:
    """Raise now, and not after the features are computed, if a step refuses its new value."""
    params = estimator.get_params()
    path, _, parameter = key.rpartition("__")
    value, steps = params.get(key), dict(getattr(params.get(path, estimator), "steps", ()))
    if parameter in steps and not (is_estimator(value) or value in (None, "passthrough")):
        inner = [each for each in params if each.startswith(f"{key}__")]
        raise ValueError(
            f"{name}: {key} is a step. Set one of its parameters, as {key}__PARAMETER=VALUE, or "
            f"leave it out with {key}=passthrough.{suggest(key, inner)}"
        )
    step = params.get(path)
    if not type(step).__module__.startswith(("sklearn.", "sklearn_eegdyn.")):
        return
    try:
        with warnings.catch_warnings(action="ignore"):
            clone(step).fit(np.random.default_rng(0).normal(size=(12, 8)), np.arange(12) % 2)
    except Exception as error:
        # Any other complaint is about this stand-in for the data.
        if re.match(rf"{parameter}\b.* must |The '{parameter}' parameter ", str(error)):
            raise ValueError(f"{name}, {key}: {error}") from None


def _or(names: Iterable[str]) -> str:
    return ", ".join(names) or "none, so write the parameter alone"
