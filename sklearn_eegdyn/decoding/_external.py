"""A decoder's score on labelled recordings from elsewhere."""

import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from inspect import signature
from typing import Any

import numpy as np
import pandas as pd
import xxhash

from .._utils import count, some
from ..datasets import EEGDataset, Preparation, read_with_sidecars
from ..evaluation import estimate_accuracy
from ._contents import Contents
from ._probabilities import measure_reliability
from ._reading import order_of_unnamed, read_like_training
from ._recipe import Recipe
from ._score import DecoderScore
from ._stream import PROBABILITY, Stream, channel_sources

_SIGNED_STEPS = 96


def checksums(dataset: EEGDataset) -> dict[str, np.ndarray]:
    """Return a number for each subject's name and for each trial's first samples."""
    firsts = np.unique(dataset.trials, return_index=True)[1]
    return {
        "subjects": np.unique([_name_checksum(name) for name in pd.unique(dataset.groups)]),
        "trials": np.unique([_signal_checksum(dataset.X[row]) for row in firsts]),
    }


def read_labelled(
    path: Any, recipe: Recipe, reader: Callable[..., EEGDataset], options: dict[str, Any]
) -> EEGDataset:
    """Read labelled recordings with the model's filter, cleaning, rate and window."""
    fixed = {"resample": recipe.sfreq, "window": recipe.seconds, "overlap": recipe.overlap}
    fixed = recipe.preparation.to_dict() | fixed
    if clash := options.keys() & {*fixed, *vars(recipe.preparation)}:
        raise ValueError(f"The model settles {', '.join(sorted(clash))}. Leave that out.")

    def read(**more: Any) -> EEGDataset:
        return read_like_training(reader, path, recipe, options | fixed | more)

    if "channels" in options or "channels" not in signature(reader).parameters:
        return read()
    # To a reader, a list of channels both picks among named ones and names unnamed ones.
    dataset = read(channels=recipe.ch_names)
    if own := _own_channels(dataset):
        order_of_unnamed(own, recipe)
    return dataset


def score_dataset(contents: Contents, recipe: Recipe, dataset: EEGDataset) -> DecoderScore:
    """Predict every window of a data set, and compare with its labels."""
    classes = [str(label) for label in contents.about.classes]
    known = np.isin(dataset.y.astype(str), classes)
    if not known.any():
        raise ValueError(
            f"The labels are {some(np.unique(dataset.y), 8)}, but the model's classes are "
            f"{some(classes, 8)}. Give them the model's names, in a manifest or in dataset.y."
        )
    remaining = _remaining_steps(recipe, dataset)
    rows = _predict_rows(contents, replace(recipe, preparation=remaining), dataset)
    scored = rows[rows["label"].astype(str).isin(classes) & ~rows["rejected"]]
    if scored.empty:
        raise ValueError("Every window was rejected. See why with 'eegdyn check'.")

    true = pd.Index(classes).get_indexer(scored["label"].astype(str))
    probabilities = scored[[f"{PROBABILITY}{label}" for label in classes]].to_numpy()
    subjects = scored["subject"].to_numpy()
    hits = scored["predicted"].astype(str).to_numpy() == np.array(classes)[true]
    estimate = estimate_accuracy(hits, true, [subjects])
    n_subjects = len(np.unique(subjects))
    low, high = estimate.interval() if n_subjects > 1 else (np.nan, np.nan)

    cautions = _overlap_cautions(contents, dataset)
    if not known.all():
        cautions.append(f"The model has no class {some(np.unique(dataset.y[~known]))}: not scored.")
    if absent := [label for at, label in enumerate(classes) if at not in true]:
        cautions.append(
            f"No window has the class {some(absent)}, so a model that leans to the others scores "
            "too well. Test on recordings of every class."
        )
    if (remaining.band or remaining.notch) and dataset.X.shape[
        -1
    ] / dataset.sfreq < 2 * recipe.seconds:
        cautions.append(
            "The rows were filtered one by one, not as whole recordings, which distorts their "
            "ends. Pass the path of the recordings instead."
        )
    return DecoderScore(
        protocol="external",
        balanced_accuracy=estimate.value,
        ci_low=float(low),
        ci_high=float(high),
        chance=1 / len(classes),
        n_subjects=n_subjects,
        n_rows=len(scored),
        calibrated=measure_reliability(probabilities, true),
        cautions=tuple(cautions),
        predictions=rows,
    )


def _own_channels(dataset: EEGDataset) -> list[str]:
    """Return the channels of a data set's first file, as that file alone names them."""
    if dataset.origins is None or dataset.hints is None:
        return []
    first = str(dataset.origins["file"].iloc[0])
    for file in dataset.files:
        if file.as_posix().endswith(first):
            hints = dataset.hints
            with suppress(ValueError):
                return read_with_sidecars(file, sfreq=hints.sfreq, key=hints.key).ch_names
    return []


def _remaining_steps(recipe: Recipe, dataset: EEGDataset) -> Preparation:
    """Return those of the model's steps that the data set has not been through."""
    wanted, done = recipe.preparation, dataset.preparation or Preparation()
    for step in ("band", "reference"):
        if getattr(done, step) not in (None, getattr(wanted, step)):
            raise ValueError(
                f"The data set was read with {step}={getattr(done, step)!r}, and the model's with "
                f"{getattr(wanted, step)!r}. Pass the path instead, to have it read rightly."
            )
    # An average over other channels than the model's has to be taken again.
    averaged = done.reference and len(dataset.ch_names) == len(recipe.ch_names)
    return Preparation(
        band=None if done.band else wanted.band,
        notch=wanted.notch if done.notch is None else None,
        reference=None if averaged else wanted.reference,
        interpolate=wanted.interpolate and not done.interpolate,
        reject=wanted.reject and not done.reject,
    )


def _predict_rows(contents: Contents, recipe: Recipe, dataset: EEGDataset) -> pd.DataFrame:
    if dataset.X.shape[-1] * recipe.sfreq / dataset.sfreq <= recipe.n_times - 1:
        raise ValueError(
            f"The rows last {dataset.X.shape[-1] / dataset.sfreq:g} s, and the model needs "
            f"{recipe.seconds:g} s. Read the recordings with window={recipe.seconds:g}."
        )
    origins = dataset.origins
    names = dataset.trials if origins is None else origins["file"].to_numpy()
    starts = np.zeros(len(dataset)) if origins is None else origins["start"].to_numpy()
    stream = Stream(
        contents,
        recipe,
        sfreq=dataset.sfreq,
        ch_names=dataset.ch_names,
        name="Some or all of the data set",
    )
    rows, sources = stream._decode_recordings([row] for row in zip(starts, dataset.X, strict=True))
    facts = {"recording": names, "subject": dataset.groups, "label": dataset.y}
    table = pd.DataFrame({name: values[sources] for name, values in facts.items()})
    return pd.concat([table, rows], axis=1)


def _overlap_cautions(contents: Contents, dataset: EEGDataset) -> list[str]:
    sources = channel_sources(contents.about.recipe.ch_names, dataset.ch_names)
    firsts = [source[0] for source in sources]
    copied = np.isin([_signal_checksum(row[firsts]) for row in dataset.X], contents.seen["trials"])
    if (copied := copied & np.ptp(dataset.X, axis=-1).any(axis=-1)).any():
        trials = pd.unique(dataset.trials[copied])
        return [
            f"The model was trained on {count(len(trials), 'trial')} among these "
            f"({some(trials, 2)}), so this score is inflated. Test on other people."
        ]
    names = [n for n in pd.unique(dataset.groups) if _name_checksum(n) in contents.seen["subjects"]]
    if names:
        return [
            f"The training subjects had the same names as {some(names)}. If they are the same "
            "people, this is no score on new ones."
        ]
    return []


def _name_checksum(name: Any) -> int:
    return zlib.crc32(str(name).encode(errors="backslashreplace"))


def _signal_checksum(row: np.ndarray) -> int:
    """Return 63 bits of where the signals rise at first, which no unit or offset changes."""
    rises = np.diff(row[:, : _SIGNED_STEPS + 1]) > 0
    return xxhash.xxh3_64_intdigest(rises.tobytes()) >> 1
