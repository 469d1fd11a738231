"""How often a comparison finds something in labels drawn by lot, and its intervals cover."""

import numpy as np
import pandas as pd

from sklearn_eegdyn import NonlinearFeaturizer
from sklearn_eegdyn.datasets import read_folder
from sklearn_eegdyn.evaluation import extract_features
from sklearn_eegdyn.evaluation._compare._effects import estimate_effect
from sklearn_eegdyn.evaluation._compare._layout import lay_out
from sklearn_eegdyn.evaluation._compare._result import ALPHA
from sklearn_eegdyn.evaluation._compare._significance import permutation_test

from ._harness import Row, data_folder

_TABLES = 2000
_PERMUTATIONS = 399
_INTERVALS = 1000
# For each design: how many of the 36 subjects have both recordings, and the classes' shares.
_DESIGNS = {
    "paired": (36, [0, 1]),
    "between subjects": (0, [0, 1]),
    "between subjects, 1 to 5": (0, [0, 1, 1, 1, 1, 1]),
    "between subjects, three classes": (0, [0, 1, 2]),
    "mixed": (12, [0, 1]),
}


def _by_lot(n_paired: int, shares: list[int], rng: np.random.Generator) -> pd.MultiIndex:
    labels = [rng.permutation(2) for _ in range(n_paired)]
    labels.append(rng.permutation(np.resize(shares, 36 - n_paired)))
    subjects = np.r_[np.repeat(np.arange(n_paired), 2), np.arange(n_paired, 36)]
    return pd.MultiIndex.from_arrays([subjects, np.concatenate(labels)], names=["subject", "label"])


def run() -> list[Row]:
    rng = np.random.default_rng(0)
    data = read_folder(data_folder() / "eegmat", "Subject{subject}_{label}.edf", window=10)
    table = extract_features(NonlinearFeaturizer(), data).iloc[:, 3:]
    means = table.groupby([data.groups, data.y]).mean().to_numpy().reshape(36, 2, -1)
    rows = []
    for name, (n_paired, shares) in _DESIGNS.items():
        values = np.vstack([*means[:n_paired], means[n_paired:, 0]])
        found = 0
        for _ in range(_TABLES):
            parts = lay_out(_by_lot(n_paired, shares, rng)).parts
            found += np.nanmin(permutation_test(values, parts, _PERMUTATIONS, rng)[1]) <= ALPHA
        work = f"Tables of EEGMAT's {values.shape[1]} values with a finding, labels by lot: {name}"
        rows.append(Row(work, f"{found / _TABLES:.1%} of {_TABLES}"))

    for name in ("paired", "between subjects", "mixed"):
        n_paired, shares = _DESIGNS[name]
        # People and states vary by one each, and the classes differ by one.
        truth, covered = 1 / np.sqrt(2), 0
        for _ in range(_INTERVALS):
            cells = _by_lot(n_paired, shares, rng)
            subjects, labels = (cells.get_level_values(level).to_numpy() for level in (0, 1))
            values = rng.normal(size=36)[subjects] + rng.normal(size=len(cells)) + labels
            effect = estimate_effect(values, np.empty((len(cells), 0)), lay_out(cells).parts)
            covered += effect.ci_low <= truth <= effect.ci_high
        work = f"95 % intervals that hold a simulated effect: {name}"
        rows.append(Row(work, f"{covered / _INTERVALS:.1%} of {_INTERVALS}"))
    return rows
