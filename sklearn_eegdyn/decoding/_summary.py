"""A model in a few lines, and a recording's rows in one."""

import os
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ._contents import Description
from ._score import DecoderScore
from ._storage import read_description
from ._stream import PROBABILITY
from ._windows import HISTORY


def describe_model(path: str | os.PathLike[str]) -> list[str]:
    """Return the summary of a model file from its plain facts, which needs no trust."""
    return describe(*read_description(path))


def describe(
    about: Description, scores: Sequence[DecoderScore | None], needs_trust: Sequence[str] = ()
) -> list[str]:
    """Return the lines of a summary; the second score, if any, is that with a reference."""
    recipe, score = about.recipe, scores[0]
    steps = recipe.preparation.describe()
    steps += ["Replaced bad channels from the others."] * recipe.preparation.interpolate
    steps += ["Left out bad windows."] * recipe.preparation.reject
    steps += [
        f"Live, faults are judged on the last {HISTORY:g} s and not on a whole recording, so a "
        "stream may clean otherwise."
    ] * recipe.cleans
    unscored = (
        "With a reference, score and probabilities are not measured: that takes a second session "
        "of the training subjects."
    )
    with_reference = [s.sentences()[0] if s else unscored for s in scores[1:] if not about.personal]
    facts = {
        "Method": [about.method + ", calibrated to one person" * about.personal, *about.settings],
        "Classes": [", ".join(map(str, about.classes))],
        "Training": [about.trained_on],
        "Channels": [f"{len(recipe.ch_names)}: {', '.join(recipe.ch_names)}"],
        "Rate": [f"{recipe.sfreq:g} Hz"],
        "Window": [f"{recipe.seconds:g} s, one every {recipe.step / recipe.sfreq:g} s"],
        "Steps": steps or ["No filter and no cleaning."],
        "Score": score.sentences() if score else [unscored],
        "Caution": list(dict.fromkeys(text for s in scores if s for text in s.cautions)),
        "Reference": [about.reference, *with_reference],
        "Trust": [f"It opens only with --trust {','.join(needs_trust)}"] if needs_trust else [],
        "Versions": [", ".join(f"{name} {version}" for name, version in about.versions.items())],
    }
    return [
        f"{'' if at else heading:<10}{value}"
        for heading, values in facts.items()
        for at, value in enumerate(values)
    ]


def summarize(rows: pd.DataFrame) -> pd.DataFrame:
    """Sum up the windows of each recording in one row.

    Parameters
    ----------
    rows : pandas.DataFrame
        From :meth:`Decoder.predict` or a stream; with a column ``recording``, of several.

    Returns
    -------
    pandas.DataFrame
        ``predicted`` is the class with the highest mean probability over the windows that are not
        rejected, and is missing if all are. Those means follow; they say which way the windows
        lean, not how likely that verdict is right. Then ``n_windows``, ``n_rejected``, and
        ``n_doubtful``, whose quality is not ``ok``.

    Examples
    --------
    >>> rows = pd.DataFrame({"predicted": ["a", "b"], "probability_a": [0.9, 0.4],
    ...                      "probability_b": [0.1, 0.6], "quality": "ok", "rejected": False})
    >>> summarize(rows)[["predicted", "probability_a", "n_windows"]]
      predicted  probability_a  n_windows
    0         a           0.65          2
    """
    columns = [name for name in rows.columns if str(name).startswith(PROBABILITY)]
    if not columns or not {"predicted", "quality", "rejected"} <= set(rows.columns):
        raise ValueError("These are not the rows of a decoder. Pass what predict returned.")
    labels = {f"{PROBABILITY}{label}": label for label in rows["predicted"].unique().tolist()}
    keys = [name for name in ("recording", "subject", "label") if name in rows]
    lines = []
    for key, own in rows.groupby(keys or np.zeros(len(rows)), sort=False):
        means = own.loc[~own["rejected"], columns].mean()
        best = None if own["rejected"].all() else means.idxmax()
        lines.append(
            dict(zip(keys, key, strict=True) if keys else ())
            | {"predicted": best and labels.get(best, best.removeprefix(PROBABILITY))}
            | means.to_dict()
            | {"n_windows": len(own), "n_rejected": int(own["rejected"].sum())}
            | {"n_doubtful": int((own["quality"] != "ok").sum())}
        )
    return pd.DataFrame(lines)
