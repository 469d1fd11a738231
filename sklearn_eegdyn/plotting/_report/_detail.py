"""All the figures of each method."""

from ...evaluation import (
    CALIBRATED,
    REFERENCE,
    SESSION,
    SHUFFLED,
    STIMULUS,
    SUBJECT,
    WITHIN,
    EvaluationResult,
    Score,
)
from .._scores import ranked
from ._comparison import span
from ._html import Markup, name, table, tag

_TITLES = {
    SUBJECT: "New subjects",
    STIMULUS: "New subjects and stimuli",
    CALIBRATED: "After calibration",
    REFERENCE: "On an earlier reference",
    SESSION: "Another session",
    WITHIN: "Within each person",
    SHUFFLED: "Shuffled: LEAKY",
}
_MEASURES = ("Balanced accuracy", "Of whole trials", "Accuracy", "Macro F1", "Seconds")
# The characters of class names that fit side by side above a confusion matrix.
_LEVEL_HEADINGS = 48


def details(result: EvaluationResult) -> Markup | None:
    """Return a folding part for each method; that of the headline is open."""
    parts = [_method(result, score) for score in ranked(result, result.main_protocol)]
    return tag("section", tag("h2", "Each method"), parts, id="methods") if parts else None


def _method(result: EvaluationResult, score: Score) -> Markup:
    own = {other.protocol: other for other in result.scores if other.method == score.method}
    rows = [_protocol_row(own[protocol]) for protocol in {**_TITLES, **own} if protocol in own]
    on_new_subjects = score.protocol == SUBJECT
    return tag(
        "details",
        tag("summary", name(score.method), " ", tag("small", f"{score.balanced_accuracy:.2f}")),
        table([tag("th", heading) for heading in ("Protocol", *_MEASURES)], rows, "protocols"),
        _permutations(score),
        tag("h3", "Confusion on new subjects" if on_new_subjects else "Confusion"),
        tag("p", "What the rows of each class were taken for: share and count.", class_="note"),
        _confusion(score),
        _subjects(score) if on_new_subjects else None,
        open="" if score is result.best else None,
    )


def _protocol_row(score: Score) -> Markup:
    shares = score.trial_balanced_accuracy, score.accuracy, score.macro_f1
    cells = span(score.estimate), *(f"{share:.2f}" for share in shares), f"{score.seconds:.1f}"
    title = _TITLES.get(score.protocol, score.protocol + ": LEAKY" * score.leaky)
    return tag(
        "tr",
        tag("th", title, scope="row"),
        [tag("td", cell, data_label=label) for label, cell in zip(_MEASURES, cells, strict=True)],
        class_="leaky" if score.leaky else None,
    )


def _permutations(score: Score) -> Markup | None:
    null = score.permutation_scores
    if not len(null):
        return None
    return tag(
        "p",
        f"Permutation test: p = {score.p_value:.3g}. With permuted labels, {len(null)} refits "
        f"scored from {null.min():.2f} to {null.max():.2f}.",
    )


def _confusion(score: Score) -> Markup:
    counts, shares, classes = score.confusion, score.confidence.to_numpy(), score.classes
    labels = [str(label) for label in counts.index]
    turned = "turned" if len(labels) * max(4, *map(len, labels)) > _LEVEL_HEADINGS else None
    headings = [
        tag("th", tag("small", "predicted\xa0→"), tag("small", "true\xa0↓")),
        *(tag("th", name(label), class_=turned) for label in labels),
        *(tag("th", tag("span", text), class_=turned) for text in ("Sensitivity", "Specificity")),
    ]
    rows = [
        tag(
            "tr",
            tag("th", name(label), scope="row"),
            [
                tag("td", f"{share:.0%} ", tag("small", count), class_=shade(share))
                if count
                else tag("td", "0", class_="none")
                for share, count in zip(shares[row], counts.iloc[row], strict=True)
            ],
            [tag("td", f"{classes[key].iloc[row]:.2f}") for key in ("sensitivity", "specificity")],
        )
        for row, label in enumerate(labels)
    ]
    return table(headings, rows, "confusion")


def _subjects(score: Score) -> list[Markup]:
    values = score.subjects["balanced_accuracy"].sort_values(ascending=False, kind="stable")
    tiles = [
        tag("li", tag("small", name(subject)), f" {value:.2f}", class_=shade(value))
        for subject, value in values.items()
    ]
    return [
        tag("h3", "Each subject, when held out"),
        tag("p", "Balanced accuracy over the classes that the subject has.", class_="note"),
        tag("ul", tiles, class_="subjects"),
    ]


def shade(share: float) -> str:
    """Return the class that colours a cell by a share from 0 to 1."""
    return f"s{round(10 * share)}"
