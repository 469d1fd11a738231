"""What the covariance methods lean on, as patterns (Haufe et al., 2014).

A weight may be large only to cancel noise. A pattern is how a feature varies with the model's
output, and so shows where the signal is. The outputs here are those for held-out subjects.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ...datasets import EEGDataset
from ...evaluation import EvaluationResult, Score
from ...features import CovarianceFeaturizer
from ...measures import band_covariance, delay_covariance, plan_bands
from ._html import Markup, name, tag
from ._pictures import bar_table, scalp_maps

# The first that was scored is shown, since the two have their bands in common.
_METHODS = ("phase-covariance", "filter-bank")
_MOST_ROWS = 1000
_SHARED = "shared variance (%)"


def patterns(result: EvaluationResult, dataset: EEGDataset) -> Markup | None:
    """Return the section, or nothing if no covariance method was scored."""
    scores = {s.method: s for s in result.scores if s.protocol == result.main_protocol}
    score = next((scores[method] for method in _METHODS if method in scores), None)
    if score is None or score.predictions.filter(like="probability_").shape[1] < 2:
        return None
    try:
        bands = plan_bands(dataset.sfreq, None, 1)[0]
    except ValueError:  # Even delta lies past the Nyquist frequency.
        return None
    by_band = correlate(band_covariance, score, dataset)
    if np.isnan(by_band).all():
        return None
    views = {"band": (bands, by_band)}
    if score.method == _METHODS[0]:
        by_delay = correlate(delay_covariance, score, dataset)
        lag = 1000 * CovarianceFeaturizer().lag
        views["delay"] = [f"{step * lag:.0f} ms" for step in range(by_delay.shape[1])], by_delay
    sure = score.interval()[0] > score.chance
    return tag(
        "section",
        tag("h2", "What ", name(score.method), " leans on"),
        tag(
            "p",
            "Patterns, not weights: how each covariance varies with the model's log odds for rows "
            "that it had not seen. Eyes and muscles leave patterns too.",
            None if sure else tag("b", " This model does not surely beat chance."),
        ),
        [_strengths(by, *view, dataset.ch_names) for by, view in views.items()],
        _power(bands, by_band, score, dataset.ch_names),
        id="patterns",
    )


def correlate(measure: Callable[..., np.ndarray], score: Score, dataset: EEGDataset) -> np.ndarray:
    """Return each entry's correlation with each class's log odds, (classes, matrices, ch, ch).

    Sums are kept row by row, since all rows' matrices would not fit in memory at 128 channels.
    """
    lines = score.predictions.iloc[:: -(-len(score.predictions) // _MOST_ROWS)]
    logs = np.log(lines.filter(like="probability_").clip(lower=1e-12))
    odds = logs.sub(logs.mean(axis=1), axis=0)
    # Each fold's model has a confidence of its own.
    odds = odds / odds.groupby(lines["fold"]).transform("std").where(lambda spread: spread > 0)
    measure = partial(measure, sfreq=dataset.sfreq, on_undefined="ignore")
    n = x = xx = y = yy = xy = np.zeros(1)
    for row, output in zip(lines["row"], odds.fillna(0).to_numpy(), strict=True):
        entries = measure(dataset.X[row])
        defined, entries = np.isfinite(entries), np.nan_to_num(entries)
        outputs = np.multiply.outer(output, defined)
        n, x, xx = n + defined, x + entries, xx + entries**2
        y, yy, xy = y + outputs, yy + outputs**2, xy + outputs * entries
    spreads = (n * xx - x**2) * (n * yy - y**2)
    return (n * xy - x * y) / np.sqrt(np.where(spreads > 1e-9 * n**4, spreads, np.nan))


def _mean(values: np.ndarray, kept: int) -> np.ndarray:
    """Average all but one axis; NaN is skipped."""
    return pd.DataFrame(np.moveaxis(values, kept, 0).reshape(values.shape[kept], -1)).mean(axis=1)


def _strengths(by: str, names: list[str], pattern: np.ndarray, channels: list[str]) -> Markup:
    shared = 100 * pattern**2
    overall, sites = _mean(shared, 1), (_mean(shared, 2) + _mean(shared, 3)) / 2
    return tag(
        "div",
        tag("h3", f"By {by}"),
        tag("p", f"The variance that the covariances share with the output, by {by} and by site."),
        tag(
            "div",
            bar_table({_SHARED: overall}, names, (0, overall.max()), by),
            scalp_maps({"all pairs of a site": sites}, channels, (0, sites.max()), _SHARED),
            class_="panels spaced",
        ),
    )


def _power(bands: list[str], pattern: np.ndarray, score: Score, channels: list[str]) -> Markup:
    """Show the diagonals: each band for two classes, each class in the strongest band for more."""
    classes = [
        c.removeprefix("probability_") for c in score.predictions.filter(like="probability_")
    ]
    own = pattern.diagonal(axis1=2, axis2=3)
    if len(classes) == 2:
        panels, towards = dict(zip(bands, own[1], strict=True)), ["class ", name(classes[1])]
    else:
        band = _mean(own**2, 1).argmax()
        panels = dict(zip(classes, own[:, band], strict=True))
        towards = [f"each class, in the {bands[band]} band"]
    reach = np.nanmax(np.abs(list(panels.values())))
    return tag(
        "div",
        tag("h3", "Each site's own power"),
        tag("p", "Its correlation with the log odds of ", towards, "."),
        scalp_maps(panels, channels, (-reach, reach), "correlation"),
    )
