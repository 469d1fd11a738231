"""The texture of the phase-space density."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted

from .._estimator import Extractor, Featurizer, Signals
from .._utils import FLAT, Measured, check_choice, check_integer, check_positive
from ..measures import (
    QUANTIZERS,
    GLCMMeasures,
    check_offset,
    cooccurrence_matrix,
    count_visits,
    grey_levels,
    measure_glcm,
)

Offset = tuple[int, int]


def _extract(
    block: NDArray[Any],
    bins: int,
    levels: int,
    quantize: str,
    offsets: list[Offset],
    symmetric: bool,
    limits: NDArray[np.float64] | None,
) -> Measured:
    shape = (*block.shape[:2], len(offsets) * len(GLCMMeasures._fields))
    if block.shape[2] < 2:
        return Measured.nowhere(shape, "the signal is too short: its trajectory is a single point")
    counts, flat = count_visits(block, bins, limits)
    image = grey_levels(counts, levels=levels, quantize=quantize)
    matrices = [
        cooccurrence_matrix(image, levels=levels, offset=offset, symmetric=symmetric)
        for offset in offsets
    ]
    figures = measure_glcm(np.stack(matrices, axis=1))
    return figures.blank((flat[:, None, None], FLAT)).reshape(*shape)


def _common_limits(data: NDArray[Any], extent: float) -> NDArray[np.float64]:
    """Return each channel's median mean, less and plus so many of its median deviations."""
    values = data[..., 0] if data.ndim == 4 else data
    means = values.mean(axis=2, dtype=np.float64)
    # Less the first sample, so that a flat trial has no deviation at all.
    deviations = np.array([np.subtract(t, t[:, :1], dtype=np.float64).std(axis=1) for t in values])
    limits = np.zeros((values.shape[1], 2))
    for channel, alive in enumerate(deviations.T > 0):
        if alive.any():
            reach = extent * np.median(deviations[alive, channel])
            limits[channel] = np.median(means[alive, channel]) + np.array([-reach, reach])
    return limits


class DensityGLCMFeaturizer(Featurizer):
    """The four texture features of Elamir et al. (2018), for each channel.

    Takes trajectories (n_trials, n_channels, n_points, dimension), or signals, which it embeds in
    two dimensions with delay 1. The :func:`~.measures.density_matrix` of the first two coordinates
    is read as an image and described by :func:`~.measures.glcm_measures`: contrast, correlation,
    energy and homogeneity.

    Parameters
    ----------
    bins : int
        The number of cells along each side of the grid.
    grid : {"trial", "learned"}
        What the grid spans. Over each trial's own range the features ignore amplitude, and
        mostly follow the trial's extreme values. ``"learned"`` is one range for each channel,
        from the training trials, so later signals must be in the same unit and free of offsets.
    extent : float
        How far a learned grid reaches to either side, in median standard deviations of the
        training trials. Points beyond it count in the outermost cells.
    levels : int
        The number of grey levels.
    quantize : {"range", "occupied"}
        Whether the levels divide the range of the counts, or only tell occupied cells from empty.
    offsets : list of (int, int)
        The rows down and the columns to the right at which a cell's neighbour lies. Each offset
        gives four features; with several, their names end in it, as in ``contrast_0_1``.
    symmetric : bool
        Whether to count each pair of neighbours in both orders.
    on_undefined, memory, n_jobs
        As in :class:`NonlinearFeaturizer`.

    Attributes
    ----------
    limits_ : ndarray of shape (n_channels, 2) or None
        The ends of each channel's learned grid.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(5, 1, 300))
    >>> DensityGLCMFeaturizer().fit(X).get_feature_names_out(["Fz"]).tolist()
    ['Fz__contrast', 'Fz__correlation', 'Fz__energy', 'Fz__homogeneity']
    """

    _input_kind = "trajectories"
    # For pickles without them.
    grid, extent = "trial", 4.0
    _limits: NDArray[np.float64] | None = None

    def __init__(
        self,
        *,
        bins: int = 20,
        grid: str = "trial",
        extent: float = 4.0,
        levels: int = 8,
        quantize: str = "range",
        offsets: Sequence[Offset] = ((0, 1),),
        symmetric: bool = False,
        on_undefined: str = "warn",
        memory: Any = None,
        n_jobs: int | None = None,
    ) -> None:
        self.bins = bins
        self.grid = grid
        self.extent = extent
        self.levels = levels
        self.quantize = quantize
        self.offsets = offsets
        self.symmetric = symmetric
        self.on_undefined = on_undefined
        self.memory = memory
        self.n_jobs = n_jobs

    @property
    def limits_(self) -> NDArray[np.float64] | None:
        """The ends of each channel's learned grid; None where each trial has its own."""
        check_is_fitted(self)
        return self._limits

    def _checked_offsets(self) -> list[Offset]:
        bins = check_integer("bins", self.bins, 2)
        given = self.offsets if np.iterable(self.offsets) else ()
        offsets = [check_offset(pair, (bins, bins)) for pair in given if np.iterable(pair)]
        if not offsets or len(set(offsets)) != len(given):
            raise ValueError(
                "offsets must list different (rows, columns) pairs, such as [(0, 1), (1, 0)]. "
                f"Got {self.offsets!r}."
            )
        return offsets

    def _feature_labels(self) -> list[str]:
        offsets = self._checked_offsets()
        endings = [f"_{down}_{right}" for down, right in offsets] if len(offsets) > 1 else [""]
        return [name + ending for ending in endings for name in GLCMMeasures._fields]

    def _check_input(self, signals: Signals, *, fitting: bool) -> None:
        if signals.data.shape[3:] == (1,):
            raise ValueError(
                "A density matrix needs two coordinates. Embed with dimension=2 or more."
            )
        if fitting:
            learned = check_choice("grid", self.grid, ("trial", "learned")) == "learned"
            extent = check_positive("extent", self.extent)
            self._limits = _common_limits(signals.data, extent) if learned else None

    def _extractor(self) -> Extractor:
        return partial(
            _extract,
            offsets=self._checked_offsets(),
            bins=int(self.bins),
            levels=check_integer("levels", self.levels, 2),
            quantize=check_choice("quantize", self.quantize, QUANTIZERS),
            symmetric=bool(self.symmetric),
            limits=self._limits,
        )
