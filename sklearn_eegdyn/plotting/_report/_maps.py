"""Where on the head the classes differ in band power: a description, not a test."""

from functools import partial

import numpy as np
import pandas as pd

from ...datasets import EEGDataset
from ...features import BandPowerFeaturizer
from ...measures import check_bands
from .._scalp import plot_lobe_shares
from .._sites import find_lobes
from ._html import Markup, tag
from ._pictures import image, scalp_maps

_CAVEAT = (
    "These pictures use every row and its label. They are no evidence that new subjects can be "
    "decoded and do not show what a method used. Even noise has a strongest place, and eyes and "
    "muscles leave maps too."
)
_BEST_SHARE = 0.2
_MOST_BEST = 100
_DECIBELS = 10 / np.log(10)


def maps(dataset: EEGDataset) -> Markup:
    """Return the section with the scalp maps and the lobe shares."""
    return tag(
        "section",
        tag("h2", "Where the classes differ"),
        tag("p", tag("b", "Descriptive, not held-out. "), _CAVEAT, class_="remarks"),
        _pictures(dataset) or tag("p", "Band power is undefined or constant in these rows."),
        id="maps",
    )


def describe_power(dataset: EEGDataset) -> tuple[pd.Series, pd.DataFrame, bool]:
    """Return each feature's η², each class's dB above the mean, and if that is within subjects."""
    featurizer = BandPowerFeaturizer(dataset.sfreq, on_undefined="ignore")
    power = _DECIBELS * pd.DataFrame(
        np.asarray(featurizer.fit_transform(dataset.X), dtype=np.float64),
        columns=featurizer.get_feature_names_out(dataset.ch_names),
    )
    y, subjects = pd.Series(dataset.y), pd.Series(dataset.groups)
    # People differ more than states do, so compare each with themselves where the design allows.
    paired = y.groupby(subjects).transform("nunique") > 1
    within = y[paired].nunique() == y.nunique()
    if within:
        power, y = (power - power.groupby(subjects).transform("mean"))[paired], y[paired]
    power = power - power.mean()
    classes = power.groupby(y)
    total = (power**2).sum()
    explained = (classes.mean() ** 2 * classes.count()).sum() / total.where(total > 1e-12)
    return explained, classes.mean(), within


def _pictures(dataset: EEGDataset) -> list[Markup]:
    try:
        bands = check_bands(None, dataset.sfreq)
    except ValueError:  # Even delta lies past the Nyquist frequency.
        return []
    explained, means, within = describe_power(dataset)
    if not explained.max() > 0:
        return []
    channels = dataset.ch_names
    by_band = pd.DataFrame(explained.to_numpy().reshape(len(channels), -1), columns=list(bands))
    strongest = by_band.mean().idxmax()
    levels = means.to_numpy().reshape(len(means), len(channels), -1)
    levels = levels[..., list(bands).index(strongest)]
    reach = np.nanmax(np.abs(levels))
    band_panels = {
        f"{band}, {low:g}\xa0to\xa0{high:g}\xa0Hz": 100 * by_band[band]
        for band, (low, high) in bands.items()
        if by_band[band].notna().any()
    }
    baseline = "each subject's own mean" if within else "the mean of all rows"
    return [
        tag("h3", "By band"),
        tag("p", f"How much of the variance of log power about {baseline} the class explains."),
        scalp_maps(band_panels, channels, (0, 100 * explained.max()), "η² (%)"),
        tag("h3", "By class"),
        tag("p", f"Power in the {strongest} band, where they differ most, against {baseline}."),
        scalp_maps(dict(zip(means.index, levels, strict=True)), channels, (-reach, reach), "dB"),
        *_lobes(explained, channels),
    ]


def _lobes(explained: pd.Series, channels: list[str]) -> list[Markup]:
    lobes = find_lobes(channels)
    if lobes is None or len(set(lobes)) < 2:
        return []
    n_best = min(int(np.ceil(_BEST_SHARE * explained.count())), _MOST_BEST)
    draw = partial(plot_lobe_shares, explained.nlargest(n_best).index, channels)
    return [
        tag("h3", "By lobe"),
        tag("p", f"The {n_best} of {explained.count()} band powers that differ most, by place."),
        image(draw, (4.2, 1.1 + 0.3 * len(set(lobes))), "Each lobe's share of those features"),
    ]
