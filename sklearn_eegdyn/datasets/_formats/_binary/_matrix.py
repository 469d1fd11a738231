"""MATLAB and NumPy files that hold a recording, or trials."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...._utils import count, some
from ..._files import Doubt
from .._channels import TIME_NAME, is_like_a_site, tidy_name
from .._columns import KEY_NAMES, ArrayColumns, assemble, find_layout
from .._hints import Hints
from .._markers import MARKER_NAME, as_text
from .._recording import Recording, set_epochs
from ._arrays import PICKLED, is_numeric, read_variables
from ._axes import channels_first, find_axes

_RATE_KEY = re.compile(r"(?i)fs|sfreq|srate|fsample|sampl(e|ing)_?(rate|freq(uency)?)")
_NAMES_KEY = re.compile(r"(?i)(ch|chan|channel|electrode)_?(s|names|labels)|labels?")
_FEWEST_SAMPLES = 32

Signals = np.ndarray | list[np.ndarray]


def read_matrix(path: Path, hints: Hints) -> Recording:
    """Read a matrix with the channels in rows or in columns, or trials of such matrices."""
    variables = read_variables(path)
    key = _choose_signals(variables, None if "" in variables else hints.key)
    signals = variables.pop(key)
    variables = _belonging_to(key, variables)
    read = _read_trials if isinstance(signals, list) or signals.ndim == 3 else _read_continuous
    recording = read(signals, variables, hints, _stored_rate(variables))
    if pickled := [name.removesuffix(PICKLED) for name in variables if name.endswith(PICKLED)]:
        recording.notes.append(
            f"Pickled variables were not read, since they can run code: {some(pickled)}."
        )
    return recording


def _belonging_to(key: str, variables: dict[str, Any]) -> dict[str, Any]:
    """Return the variables without ``y_train`` for ``x_test``, or ``a.labels`` for ``b.data``."""

    def words(name: str) -> set[str]:
        return set(re.findall(r"[a-z]+\d*|\d+", name.lower()))

    siblings = [
        name
        for name, value in variables.items()
        if _is_long(name, value) and getattr(value, "ndim", 3) > 1
    ]
    foreign = set().union(*map(words, siblings)) - words(key)
    own = [name for name in variables if not (foreign & words(name) and _fact(name))]
    return {name: variables[name] for name in own}


def _read_continuous(
    signals: np.ndarray, variables: dict[str, Any], hints: Hints, rate: float | None
) -> Recording:
    stored = _stored_names(variables, [min(signals.shape)])
    matrix = channels_first(signals, stored or hints.channels)
    table = ArrayColumns(list(matrix), stored)
    layout = find_layout(table)
    # Stamps, markers and labels for each sample may be variables of their own.
    for name, value in variables.items():
        name = name.rpartition(".")[2]
        if is_numeric(value) and value.shape == matrix.shape[1:]:
            if MARKER_NAME.fullmatch(name):
                layout.markers.append(table.width)
            elif TIME_NAME.fullmatch(name):
                layout.stamps.append(table.width)
            elif fact := _fact(name):
                layout.keys[fact] = table.width
            else:
                continue
            table.columns = [*table.columns, value]
            layout.names.append(name)
    return assemble(table, layout, hints, rate)


def _read_trials(
    signals: Signals, variables: dict[str, Any], hints: Hints, rate: float | None
) -> Recording:
    notes: list[str] = []
    if isinstance(signals, list):
        stored = _stored_names(variables, [min(signals[0].shape)])
        trials = [channels_first(trial, stored or hints.channels) for trial in signals]
        if len({len(trial) for trial in trials}) > 1:
            raise ValueError("its trials differ in their number of channels. Save them apart.")
    else:
        stored = _stored_names(variables, list(signals.shape))
        counts = {len(_listed(value)) for name, value in variables.items() if _fact(name)}
        axes, sure = find_axes(signals, stored or hints.channels, counts)
        trials = list(signals.transpose(axes))
        note = (
            f"The array of shape {signals.shape} was read as {count(len(trials), 'trial')} of "
            f"{count(len(trials[0]), 'channel')}."
        )
        cure = " If that is wrong, name every channel with --channels."
        notes.append(note if sure else Doubt(note + cure))
    table = ArrayColumns(list(np.concatenate(trials, axis=-1)), stored)
    layout = find_layout(table)
    layout.stamps, layout.counter, layout.keys = [], None, {}
    recording = assemble(table, layout, hints, rate)
    facts = _trial_facts(variables, len(trials), stored, notes)
    set_epochs(recording, [trial.shape[-1] for trial in trials], **facts)
    recording.notes += notes
    return recording


def _fact(name: str) -> str | None:
    name = name.rpartition(".")[2]
    name = re.sub(r"(?i)_(train|test|val|valid)$", "", name)
    name = {"groups": "subject", "trialinfo": "label"}.get(name, name)
    return next((fact for fact, pattern in KEY_NAMES.items() if pattern.fullmatch(name)), None)


def _listed(value: Any) -> np.ndarray:
    """Return a variable as an array with an entry for each item, be they numbers or text."""
    if isinstance(value, list) and not all(np.ndim(item) == 0 for item in value):
        return np.empty(0)
    return np.atleast_1d(np.array(value, dtype=object))


def _trial_facts(
    variables: dict[str, Any], n_trials: int, names: list[str] | None, notes: list[str]
) -> dict[str, list[str]]:
    facts: dict[str, list[str]] = {}
    for name, value in variables.items():
        fact, items = _fact(name), _listed(value)
        if fact is None or len(items) != n_trials:
            continue
        if items.ndim == 2 and np.isin(items, (0, 1)).all() and (items.sum(axis=1) == 1).all():
            items = items.argmax(axis=1)
        if items.ndim > 1:
            notes.append(f"The variable {name!r} has several values a trial, and was not used.")
        elif [tidy_name(str(item)) for item in items] != names:
            texts = [as_text(item) for item in items]
            if fact not in facts:
                notes.append(f"The variable {name!r} gives the {fact}.")
            if facts.setdefault(fact, texts) != texts:
                notes.append(
                    Doubt(f"The variable {name!r} may give the {fact} too, but was not used.")
                )
    return facts


def _choose_signals(variables: dict[str, Any], key: str | None) -> str:
    arrays: dict[str, Signals] = {
        name: value
        for name, value in variables.items()
        if (is_numeric(value) and (value.size > 1 or not name)) or _is_cell_of_trials(value)
    }
    if not arrays:
        raise ValueError(
            f"it holds no matrix of real numbers, only: {some(variables) or 'nothing'}."
        )
    if key is not None and key in arrays:
        return key
    shapes = {
        name: (len(array), *array[0].shape) if isinstance(array, list) else array.shape
        for name, array in arrays.items()
    }
    matrices = [name for name, shape in shapes.items() if len(shape) > 1] or list(shapes)
    # Beside the signals there may be a table of labels, or of the electrodes' positions.
    long = [name for name in matrices if _is_long(name, arrays[name])]
    for candidates in (matrices, long):
        if key is None and len(candidates) == 1:
            return candidates[0]
    listed = some((f"{name} {shapes[name]}" for name in matrices), 8)
    problem = "it holds several matrices" if key is None else f"it has no matrix {key!r}, but"
    raise ValueError(f"{problem}: {listed}. Choose one with --key (key= in Python).")


def _is_long(name: str, value: Any) -> bool:
    """Return whether a variable can be signals."""
    if not is_numeric(value):
        return _is_cell_of_trials(value)
    long = max(value.shape, default=0) >= _FEWEST_SAMPLES
    return long and (value.ndim == 3 or not _fact(name))


def _is_cell_of_trials(value: Any) -> bool:
    if not isinstance(value, list) or not value:
        return False
    return all(is_numeric(v) and v.ndim == 2 and max(v.shape) >= _FEWEST_SAMPLES for v in value)


def _stored_rate(variables: dict[str, Any]) -> float | None:
    rates = {
        float(value)
        for name, value in variables.items()
        if _RATE_KEY.fullmatch(name.rpartition(".")[2])
        and isinstance(value, int | float | np.number | np.ndarray)
        and np.ndim(value) == 0
        and np.asarray(value).dtype.kind in "iuf"
    }
    return rates.pop() if len(rates) == 1 else None


def _stored_names(variables: dict[str, Any], lengths: list[int]) -> list[str] | None:
    for name, value in variables.items():
        if not _NAMES_KEY.fullmatch(name.rpartition(".")[2]):
            continue
        items = _listed(value)
        if (
            items.ndim > 1
            or len(items) not in lengths
            or not all(isinstance(i, str) for i in items)
        ):
            continue
        # Beside trials, labels are more often their classes.
        if len(lengths) == 1 or not _fact(name) or _are_sites(items.tolist()):
            return [tidy_name(item) for item in items]
    return None


def _are_sites(names: list[str]) -> bool:
    return len(set(names)) == len(names) and 2 * sum(map(is_like_a_site, names)) > len(names)
