"""From recordings to the rows, labels and folds that a paper's cells ask for."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from .._utils import count, some
from ..datasets import EEGDataset
from ..evaluation import shuffled_splits
from ._design import Cell, Paper, Split, Task

_DEAP_FILE = re.compile(r"s\d\d?\.(dat|mat)", re.IGNORECASE)
_DEAP_SCALES = ["valence", "arousal", "dominance", "liking"]
_DEAP_SUBJECTS, _DEAP_VIDEOS, _DEAP_CHANNELS, _DEAP_RATE = 32, 40, 32, 128
_HIGH, _THIRDS = 5, (3.5, 6.5)


class NotPossibleError(Exception):
    """These recordings do not allow a cell."""


def holds_deap(path: str | os.PathLike[str]) -> bool:
    """Return whether a folder has files named like DEAP's, at any depth."""
    names = (name for _, _, names in os.walk(path) for name in names)
    return any(map(_DEAP_FILE.fullmatch, [Path(path).name] if Path(path).is_file() else names))


def is_deap(dataset: EEGDataset) -> bool:
    """Return whether the data set has the ratings, videos and files that `load_deap` gives."""
    return (
        dataset.ratings is not None
        and list(dataset.ratings) == _DEAP_SCALES
        and dataset.stimuli is not None
        and any(_DEAP_FILE.fullmatch(Path(file).name) for file in dataset.files)
    )


def with_own_labels(cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    """Return the grid for other recordings, where cells that differ only in target are one."""
    merged = {}
    for cell in cells:
        condition = {key: word for key, word in cell.condition.items() if key != "target"}
        merged[cell.table, *condition.values()] = replace(
            cell,
            condition=condition,
            task=cell.task._replace(target=None),
            published={},
            confusion=None if cell.confusion is None else {},
        )
    return tuple(merged.values())


def label(dataset: EEGDataset, target: str | None, paper: Paper) -> EEGDataset:
    """Return the rows that have a label of the target, with those labels."""
    if target is None:
        return dataset
    assert dataset.ratings is not None and dataset.stimuli is not None
    if target == "emotion":
        emotions = _videos_at_hand(dataset, paper)
        if len(emotions) < 2:
            wanted = ", ".join(str(videos[0]) for videos in paper.videos.values())
            raise ValueError(f"The {paper.name} paper needs DEAP's videos {wanted}. Read those.")
        rows = dataset.subset(np.isin(dataset.stimuli, list(emotions)))
        return replace(rows, y=pd.Series(rows.stimuli).map(emotions).to_numpy(dtype=str))
    if target == "quadrant":
        high = dataset.ratings[["arousal", "valence"]].to_numpy() >= _HIGH
        y = np.array(["LALV", "LAHV", "HALV", "HAHV"])[high @ [2, 1]]
    else:
        y = np.array(["low", "medium", "high"])[np.digitize(dataset.ratings[target], _THIRDS)]
    return replace(dataset, y=y)


def narrow(dataset: EEGDataset, task: Task, paper: Paper) -> EEGDataset:
    """Return the task's classes and windows of a labelled data set."""
    if task.n_classes is not None:
        there = np.unique(dataset.y).tolist()
        classes = (list(paper.videos) if task.target else there)[: task.n_classes]
        if absent := [name for name in classes if name not in there]:
            raise NotPossibleError(f"The video for {absent[0]} was not read.")
        if len(classes) < task.n_classes:
            raise NotPossibleError(f"The recordings have only {len(classes)} classes.")
        if len(classes) < len(there):
            dataset = dataset.subset(np.isin(dataset.y, classes))
    if task.window is not None:
        if round(task.window * dataset.sfreq) > dataset.X.shape[2]:
            raise NotPossibleError(f"The rows last only {_seconds(dataset):g} s.")
        dataset = dataset.windows(task.window)
    return dataset


def crop(dataset: EEGDataset, paper: Paper) -> EEGDataset:
    """Keep the middle of each row, where the whole would be far more than the paper had."""
    if paper.most_stretches is None:
        return dataset
    length = max(1, paper.most_stretches // len(dataset)) * round(paper.seconds * dataset.sfreq)
    start = (dataset.X.shape[2] - length) // 2
    if start <= 0:
        return dataset
    origins = dataset.origins
    if origins is not None:
        origins = origins.assign(start=origins["start"] + start / dataset.sfreq)
    return replace(dataset, X=dataset.X[..., start : start + length].copy(), origins=origins)


def paper_splits(dataset: EEGDataset, split: Split, seed: int) -> list[tuple[np.ndarray, ...]]:
    """Return the training and test rows of a paper's protocol. A trial's windows stay together."""
    if split.n_folds is None:
        tests = [dataset.groups == subject for subject in np.unique(dataset.groups)]
    else:
        _, first, trials = np.unique(dataset.trials, return_index=True, return_inverse=True)
        folds = shuffled_splits(dataset.y[first], split.n_folds, seed)
        tests = [np.isin(trials, test) for _, test in folds[: 1 if split.only_first else None]]
    return [(np.flatnonzero(~test), np.flatnonzero(test)) for test in tests]


def departures(dataset: EEGDataset, paper: Paper, *, on_deap: bool) -> Iterator[str]:
    """Say in what the recordings differ from the paper's."""
    n_subjects, n_channels = len(np.unique(dataset.groups)), dataset.X.shape[1]
    if not on_deap:
        classes = np.unique(dataset.y)
        yield (
            f"These are not the paper's recordings, so its figures are left out, and the labels "
            f"are their own: {some(classes, 8)}."
        )
        if len({cell.task.target for cell in paper.cells}) > 1:
            yield "The paper's cells for arousal and for valence are therefore one."
        if paper.videos and len(classes) > 2:
            yield "The classes are added in that order."
    elif paper.own_recordings:
        yield (
            f"The paper did not use DEAP. Its figures are from {paper.own_recordings}, and ours "
            "from DEAP's four quadrants, so only their trends can be compared."
        )
    else:
        n_videos = len(pd.unique(dataset.stimuli))
        if n_subjects != _DEAP_SUBJECTS:
            yield f"There are {n_subjects} subjects, where the paper has {_DEAP_SUBJECTS}."
        if n_videos != _DEAP_VIDEOS and not paper.videos:
            yield f"There are {n_videos} videos, where the paper has {_DEAP_VIDEOS}."
    if paper.channels is None and n_channels != _DEAP_CHANNELS:
        yield f"Here {count(n_channels, 'channel')} stand for the paper's {_DEAP_CHANNELS}."
    if not paper.own_recordings and dataset.sfreq != _DEAP_RATE:
        yield f"The rate is {dataset.sfreq:g} Hz, where the paper has {_DEAP_RATE} Hz."
    if not np.isclose(_seconds(dataset), paper.seconds):
        yield f"A row lasts {_seconds(dataset):g} s, and the paper's trials {paper.seconds:g} s."
    if len(np.unique(dataset.trials)) < len(dataset) and paper.split.n_folds:
        yield "The rows are windows. The paper's protocol keeps those of one trial together."


def describe_labels(dataset: EEGDataset, target: str, paper: Paper) -> str:
    """Say how DEAP's trials got the labels of a target."""
    if target == "emotion":
        videos = (f"{name} {video}" for video, name in _videos_at_hand(dataset, paper).items())
        return f"The labels are the tags of these videos: {', '.join(videos)}."
    if target == "quadrant":
        return f"The labels are quadrants of arousal and valence: high is {_HIGH} or more."
    return f"The labels of {target} are three levels, cut at {_THIRDS[0]} and {_THIRDS[1]}."


def _videos_at_hand(dataset: EEGDataset, paper: Paper) -> dict[int, str]:
    there = set(pd.unique(dataset.stimuli))
    found = {name: [v for v in videos if v in there] for name, videos in paper.videos.items()}
    return {videos[0]: name for name, videos in found.items() if videos}


def _seconds(dataset: EEGDataset) -> float:
    return dataset.X.shape[2] / dataset.sfreq
