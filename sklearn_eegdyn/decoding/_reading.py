"""Whatever a user has, to a recording with the model's channels."""

import os
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .._estimator import is_epochs
from .._utils import check_channel_names, check_positive, some
from ..datasets import (
    Recording,
    Stretch,
    from_raw,
    pick_channels,
    read_channel_list,
    read_with_sidecars,
    volts_per,
)
from ._profile import DecodingWarning
from ._recipe import Recipe
from ._stream import channel_sources

_Read = TypeVar("_Read")


def name_of(source: Any) -> str:
    """Return what a message calls a recording."""
    return str(source) if isinstance(source, str | os.PathLike) else "The recording"


def read_source(source: Any, recipe: Recipe, hints: dict[str, Any]) -> Recording:
    """Read a path, Raw, Epochs or array; ``hints`` are sfreq, channels, key and unit."""
    hints = {name: value for name, value in hints.items() if value is not None}
    if isinstance(source, str | os.PathLike):
        return _from_file(Path(source), recipe, hints)
    unit = hints.pop("unit", "V")
    if (volts := volts_per(unit)) is None:
        raise ValueError(f"unit must be V, mV, uV or nV, not {unit!r}.")
    if isinstance(source, np.ndarray):
        return replace(_from_array(source, recipe, hints), volts=volts)
    if not (hasattr(source, "info") and hasattr(source, "get_data")):
        raise ValueError(
            f"A recording is a path, MNE's Raw or Epochs, or an array, not {type(source).__name__}."
        )
    if hints:
        raise ValueError(f"An MNE object needs no {' or '.join(hints)}. Leave that out.")
    return replace(_from_mne(source, recipe), volts=volts)


def read_like_training(
    read: Callable[..., _Read], path: Any, recipe: Recipe, options: dict[str, Any]
) -> _Read:
    """Call a reader; where it asks for a rate or a key, answer as the user did in training."""
    try:
        return read(path, **options)
    except ValueError as error:
        for name in ("key", "sfreq"):
            stored = getattr(recipe.hints, name)
            if stored is not None and options.get(name) is None and f"--{name}" in str(error):
                result = read_like_training(read, path, recipe, options | {name: stored})
                _assume(f"{name} {stored}", name)
                return result
        raise


def order_of_unnamed(names: list[str], recipe: Recipe) -> list[str] | None:
    """Return the names to give to channels that have none, if the training files had none."""
    if names == recipe.ch_names or not all(re.fullmatch(r"ch\d+", name) for name in names):
        return None
    if recipe.hints.channels is None and all(re.fullmatch(r"ch\d+", n) for n in recipe.ch_names):
        return None
    if recipe.hints.channels is None or len(recipe.hints.channels) != len(names):
        raise ValueError(
            f"Its {len(names)} channels have no names, and the model needs "
            f"{some(recipe.ch_names, 40)}. Name them in order with --channels "
            "(channels= in Python)."
        )
    _assume("the channels' order", "channels")
    return recipe.hints.channels


def _assume(what: str, option: str) -> None:
    warnings.warn(
        f"Where a file does not say it, {what} was taken over from training. If that is wrong, "
        f"give --{option} ({option}= in Python).",
        DecodingWarning,
        stacklevel=2,
    )


def _from_file(path: Path, recipe: Recipe, hints: dict[str, Any]) -> Recording:
    def read(**more: Any) -> Recording:
        return read_like_training(read_with_sidecars, path, recipe, hints | more)

    recording = read()
    try:
        if "channels" not in hints:
            if order := order_of_unnamed(recording.ch_names, recipe):
                recording = read(channels=order)
            elif not _has_channels(recording, recipe):
                # A channel that does not look like EEG is read only when it is asked for.
                with suppress(ValueError):
                    recording = read(channels=recipe.ch_names)
        channel_sources(recipe.ch_names, recording.ch_names)
    except ValueError as error:
        raise ValueError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
    if recording.unit_inferred and recipe.hints.unit is not None:
        recording.volts = volts_per(recipe.hints.unit) or 1.0
        _assume(f"the unit {recipe.hints.unit}", "unit")
    return pick_channels(recording, recipe.ch_names)


def _has_channels(recording: Recording, recipe: Recipe) -> bool:
    try:
        channel_sources(recipe.ch_names, recording.ch_names)
    except ValueError:
        return False
    return True


def _from_mne(source: Any, recipe: Recipe) -> Recording:
    sfreq = float(source.info["sfreq"])
    if not is_epochs(source):
        try:
            return pick_channels(from_raw(source, recipe.ch_names), recipe.ch_names)
        except ValueError:
            channel_sources(recipe.ch_names, source.ch_names)
            raise
    channel_sources(recipe.ch_names, source.ch_names)
    epochs = source.get_data(verbose="error")
    seconds = epochs.shape[-1] / sfreq
    recording = Recording(
        data=np.hstack(epochs),
        ch_names=list(source.ch_names),
        sfreq=sfreq,
        bads=list(source.info["bads"]),
        pauses=[Stretch(number * seconds, 0.0) for number in range(1, len(epochs))],
    )
    return pick_channels(recording, recipe.ch_names)


def _from_array(data: np.ndarray, recipe: Recipe, hints: dict[str, Any]) -> Recording:
    if data.ndim != 2 or data.dtype.kind not in "iuf" or hints.keys() != {"sfreq", "channels"}:
        raise ValueError(
            "An array must be real numbers of shape (n_channels, n_times), and come with sfreq= "
            "and channels=."
        )
    names = check_channel_names(read_channel_list(hints["channels"])[0], len(data))
    channel_sources(recipe.ch_names, names)
    recording = Recording(data=data, ch_names=names, sfreq=check_positive("sfreq", hints["sfreq"]))
    return pick_channels(recording, recipe.ch_names)
