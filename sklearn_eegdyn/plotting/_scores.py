"""Pictures of an evaluation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..evaluation import SHUFFLED, SUBJECT, EvaluationResult, Score
from ._axes import GUIDE, HONEST, LEAKY, add_colorbar, get_axes, legend_below, name_rows
from ._names import literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ANNOTATED = 8
# No red, which marks what is leaky.
_OTHER_COLOURS = ("#e69f00", "#009e73", "#6a4fb0", "#8c6d46")


def plot_comparison(
    result: EvaluationResult, *, protocol: str = "subject", ax: Axes | None = None
) -> Axes:
    """Draw each method's balanced accuracy and 95 % interval against chance, the best at the top.

    Beside the ``subject`` protocol, red crosses mark the leaky scores on shuffled rows.

    Parameters
    ----------
    result : EvaluationResult
        From :func:`~sklearn_eegdyn.evaluation.evaluate`.
    protocol : str, default="subject"
        Which scores to draw: those of any protocol that ran and is not leaky.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.evaluation import evaluate
    >>> data = make_eeg(n_subjects=6, n_trials=8, n_channels=4, duration=2, random_state=0)
    >>> ax = plot_comparison(evaluate(["majority", "band-power"], data, folds=2))
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['band-power', 'majority']
    """
    check_result(result)
    if protocol == SHUFFLED:
        raise ValueError('Shuffled scores are leaky, and drawn only beside protocol="subject".')
    scores = ranked(result, protocol)
    if not scores or scores[0].leaky:
        there = dict.fromkeys(score.protocol for score in result.scores if not score.leaky)
        cure = f"Choose from {', '.join(there)}." if there else "See its failures."
        raise ValueError(f"The result has no score for the protocol {protocol!r}. {cure}")

    ax = get_axes(ax, (7, 1.5 + 0.42 * len(scores)))
    y = np.arange(len(scores))
    values = np.array([score.balanced_accuracy for score in scores])
    margins = np.abs(np.transpose([score.estimate.interval() for score in scores]) - values)
    name = "new subjects" if protocol == SUBJECT else protocol
    legend: dict[str, Any] = {
        f"{name}, 95% interval": ax.errorbar(values, y, xerr=margins, fmt="o", color=HONEST)
    }
    if protocol == SUBJECT and (shuffled := leaky_scores(result)):
        leaky = [
            shuffled[s.method].balanced_accuracy if s.method in shuffled else np.nan for s in scores
        ]
        ax.hlines(y + 0.25, values, leaky, LEAKY, ":", linewidth=1)
        legend["shuffled: LEAKY, do not report"] = ax.plot(
            leaky, y + 0.25, "x", color=LEAKY, markeredgewidth=1.5, clip_on=False
        )[0]
    legend["chance"] = ax.axvline(scores[0].chance, color=GUIDE, linestyle="--", linewidth=1)
    name_rows(ax, [score.method for score in scores])
    simulated = " on simulated data" if result.dataset["simulated"] else ""
    ax.set(xlim=(0, 1), xlabel=f"Balanced accuracy{simulated}")
    legend_below(ax, list(legend.values()), legend, columns=2)
    return ax


def plot_learning_curve(result: EvaluationResult, *, ax: Axes | None = None) -> Axes:
    """Draw the score on new subjects against the number of training subjects.

    The headline's method has its 95 % interval. The next four best are drawn as thin lines.

    Parameters
    ----------
    result : EvaluationResult
        From :func:`~sklearn_eegdyn.evaluation.evaluate` with ``learning_curve=True``.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.evaluation import evaluate
    >>> data = make_eeg(n_subjects=8, n_trials=4, n_channels=2, duration=1, random_state=0)
    >>> result = evaluate("band-power", data, protocols="subject", folds=2, learning_curve=True)
    >>> plot_learning_curve(result).get_xlabel()
    'Training subjects'
    """
    check_result(result)
    curve, best = result.learning_curve, result.best
    if curve.empty or best is None:
        raise ValueError("The result has no learning curve. Evaluate with learning_curve=True.")
    ax = get_axes(ax, (7, 4))
    others = [
        s.method for s in ranked(result, SUBJECT) if s.method not in (best.method, "majority")
    ]
    legend: dict[str, Any] = {}
    for method, colour in zip([best.method, *others], (HONEST, *_OTHER_COLOURS), strict=False):
        own, leads = curve[curve["method"] == method], method == best.method
        if leads:
            ax.fill_between(
                own["n_subjects"],
                own["ci_low"],
                own["ci_high"],
                color=colour,
                alpha=0.12,
                linewidth=0,
            )
        legend[literal(method, 30)] = ax.plot(
            own["n_subjects"],
            own["balanced_accuracy"],
            "o-",
            color=colour,
            linewidth=2 if leads else 1,
            markersize=5 if leads else 3,
        )[0]
    legend["chance"] = ax.axhline(best.chance, color=GUIDE, linestyle="--", linewidth=1)
    simulated = " (simulated)" if result.dataset["simulated"] else ""
    ax.set(xlabel="Training subjects", ylabel=f"Balanced accuracy{simulated}")
    ax.set_xticks(curve["n_subjects"].unique())
    legend_below(ax, list(legend.values()), legend, columns=3)
    return ax


def plot_confusion(score: Score, *, normalize: bool = True, ax: Axes | None = None) -> Axes:
    """Draw what the rows of each class were taken for.

    Parameters
    ----------
    score : Score
        One method under one protocol, such as ``result["fused"]``. A leaky one is marked.
    normalize : bool
        Whether to show shares of each true class (the confidence matrix) or counts of rows.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from sklearn_eegdyn.datasets import make_eeg
    >>> from sklearn_eegdyn.evaluation import evaluate
    >>> data = make_eeg(n_subjects=6, n_trials=4, n_channels=1, duration=1, random_state=0)
    >>> plot_confusion(evaluate("majority", data, folds=2)["majority"]).get_title()
    'majority, subject'
    """
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    if not isinstance(score, Score):
        raise ValueError(
            f"score must be a Score, not {type(score).__name__}. Pick one with result[method]."
        )
    table = score.confidence if normalize else score.confusion
    matrix, n_classes = table.to_numpy(), len(table)
    names = [literal(label) for label in table.index]
    longest = max(map(len, names))
    side = 3.2 + 0.2 * n_classes + 0.07 * longest
    ax = get_axes(ax, (side + 1, side))
    top = 1 if normalize else matrix.max()
    image = ax.imshow(matrix, cmap="Reds" if score.leaky else "Blues", vmin=0, vmax=top)
    if n_classes <= _MOST_ANNOTATED:
        for (row, column), value in np.ndenumerate(matrix):
            text = f"{value:.0%}" if normalize else str(value)
            ink = "white" if value > 0.6 * top else "black"
            ax.text(column, row, text, color=ink, ha="center", va="center")
    elif normalize:
        add_colorbar(ax, image, "Share of the true class", format=PercentFormatter(1))
    else:
        add_colorbar(ax, image, "Rows", ticks=MaxNLocator(integer=True))
    ax.set_xticks(range(n_classes), names, rotation=90 if longest * n_classes > 30 else 0)
    ax.set_yticks(range(n_classes), names)
    ax.set(xlabel="Predicted class", ylabel="True class")
    ax.grid(False)
    title = f"{literal(score.method, 40)}, {score.protocol}"
    if score.leaky:
        ax.set_title(f"{title}\nLEAKY, do not report", color=LEAKY)
    else:
        ax.set_title(title)
    return ax


def check_result(result: object) -> None:
    """Raise unless the argument is what `evaluate` returns."""
    if not isinstance(result, EvaluationResult):
        raise ValueError(
            f"result must be the EvaluationResult from evaluate, not {type(result).__name__}."
        )


def ranked(result: EvaluationResult, protocol: str) -> list[Score]:
    """Return the scores of one protocol, the highest first."""
    scores = [score for score in result.scores if score.protocol == protocol]
    return sorted(scores, key=lambda score: -score.balanced_accuracy)


def leaky_scores(result: EvaluationResult) -> dict[str, Score]:
    """Return each method's score on shuffled rows."""
    return {score.method: score for score in result.scores if score.protocol == SHUFFLED}
