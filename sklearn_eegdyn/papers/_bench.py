"""A paper's grid laid out on one data set: each cell's rows, estimator and shared work."""

import inspect
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import joblib
import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline

from ..datasets import EEGDataset
from ..evaluation import build_method, parse_setting, suggest, try_value
from ..preprocessing import channels_at_hand
from . import _tasks
from ._design import Cell, Paper, Task
from ._sharing import Front, Memo, share

_FROM_THE_RUN = ("sfreq", "ch_names", "memory", "n_jobs", "random_state")


class Bench:
    """Builds each cell for the data at hand, and notes what it had to adapt."""

    def __init__(
        self,
        paper: Paper,
        dataset: EEGDataset,
        settings: Mapping[str, Any] | Iterable[str] | None,
        *,
        memory: Any,
        n_jobs: int | None,
        seed: int,
    ) -> None:
        self.paper, self.on_deap = paper, _tasks.is_deap(dataset)
        self.cells = paper.cells if self.on_deap else _tasks.with_own_labels(paper.cells)
        self.source = _tasks.crop(dataset, paper)
        self._datasets: dict[Task, EEGDataset] = {}
        self._memos: dict[Any, Memo] = defaultdict(Memo)
        self._run = {
            "memory": memory if paper.costly_features else None,
            "n_jobs": n_jobs,
            "seed": seed,
        }

        self.adaptations = list(_tasks.departures(dataset, paper, on_deap=self.on_deap))
        if self.source is not dataset:
            self.adaptations.append(
                f"Only the middle {self.source.X.shape[2] / dataset.sfreq:g} s of each row are "
                "used, which keeps the number of windows near the paper's."
            )
        self._common = {**paper.settings, **self._channels()}
        for sentence, changes in paper.adapt(self.dataset(Task(self.cells[0].task.target))):
            self.adaptations.append(sentence)
            self._common |= changes

        if not isinstance(settings, Mapping):
            texts = [settings] if isinstance(settings, str) else settings or ()
            settings = dict(map(parse_setting, texts))
        self._wishes = {k.removeprefix(f"{paper.name}:"): value for k, value in settings.items()}
        self.record = [self._check_setting(key, value) for key, value in self._wishes.items()]

    def dataset(self, task: Task) -> EEGDataset:
        """Return the rows and labels of a task, or raise `NotPossibleError`."""
        if task not in self._datasets:
            whole = Task(task.target)
            self._datasets[task] = (
                _tasks.label(self.source, task.target, self.paper)
                if task == whole
                else _tasks.narrow(self.dataset(whole), task, self.paper)
            )
        return self._datasets[task]

    def identity(self, cell: Cell) -> str:
        """Return a digest that two cells share if they are the same experiment."""
        return self._identity(cell, self._wishes)

    def model(self, cell: Cell) -> Pipeline:
        """Return the cell's pipeline, unfitted, as a user would run it on signals."""
        return build_method(self._build(cell, self._wishes), self.source, **self._run)

    def shared_model(self, cell: Cell) -> Pipeline:
        """Return the same for row numbers, doing no work that another cell has done."""
        model = self.model(cell)
        return share(model, self._front(model, cell.task), self._memo(cell.task))

    def features(self, cell: Cell) -> pd.DataFrame:
        """Return the cell's features, learned from all rows; an undefined one is the mean."""
        y = self.dataset(cell.task).y
        found = self._front(self.model(cell), cell.task).fit(np.arange(len(y)), y)
        table = pd.DataFrame(found.table, columns=found.names)
        return table.fillna(table.mean()).fillna(0)

    def _front(self, model: Pipeline, task: Task) -> Front:
        return Front(model, self.dataset(task), self._memo(task))

    def _memo(self, task: Task) -> Memo:
        # Tasks that differ only in their labels have the same signals. The data sets are kept,
        # so no two arrays can come to have one id.
        return self._memos[id(self.dataset(task).X)]

    def _channels(self) -> dict[str, Any]:
        if self.paper.channels is None:
            return {}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = channels_at_hand(self.paper.channels, self.source.ch_names, bipolar=True)
        self.adaptations += [str(warning.message) for warning in caught]
        return {"channels": found or list(self.source.ch_names)}

    def _build(self, cell: Cell, wishes: Mapping[str, Any]) -> Pipeline:
        takes = inspect.signature(self.paper.factory).parameters
        declared = {**self._common, **cell.settings}
        given = {"sfreq": self.source.sfreq, "ch_names": self.source.ch_names, **declared, **wishes}
        pipeline = self.paper.factory(**{k: value for k, value in given.items() if k in takes})
        pipeline.set_params(**{k: value for k, value in declared.items() if k not in takes})
        has = pipeline.get_params().keys() - takes.keys()
        return pipeline.set_params(**{k: value for k, value in wishes.items() if k in has})

    def _identity(self, cell: Cell, wishes: Mapping[str, Any]) -> str:
        return str(joblib.hash((tuple(cell.task), self._build(cell, wishes))))

    def _check_setting(self, key: str, value: Any) -> str:
        """Raise unless the grid can take the setting; return a sentence that records it."""
        name, takes = self.paper.name, inspect.signature(self.paper.factory).parameters
        options = [option for option in takes if option not in _FROM_THE_RUN]
        plain = [self._build(cell, {}).get_params() for cell in self.cells]
        known = [*options, *(each for params in plain for each in params if each not in takes)]
        if key not in known:
            raise ValueError(f"No cell of {name} has a parameter {key!r}.{suggest(key, known)}")
        reached = [c for c, has in zip(self.cells, plain, strict=True) if key in [*options, *has]]
        pipeline = self._build(reached[-1], {key: value})
        for path in pipeline.get_params():
            if key in (path, path.rpartition("__")[2]):
                try_value(name, pipeline, path)
        before, after = (
            {self._identity(cell, wishes) for cell in self.cells} for wishes in ({}, {key: value})
        )
        if len(after) < len(before):
            raise ValueError(
                f"The cells of {name} differ in {key}, so it cannot be set. To try one value, "
                f"evaluate the method {name} with it."
            )
        return f"{key}={value!r}, in {len(reached)} of the {len(self.cells)} cells."
