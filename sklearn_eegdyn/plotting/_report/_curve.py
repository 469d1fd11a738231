"""The learning curve over the number of training subjects."""

from functools import partial

from ...evaluation import EvaluationResult
from .._scores import plot_learning_curve
from ._comparison import span
from ._html import Markup, name, table, tag
from ._pictures import image

_EXPLANATION = (
    "Every point is tested on the same new subjects, after training on fewer people drawn by lot. "
    "Each figure is a balanced accuracy with its 95% interval."
)


def learning_curve(result: EvaluationResult) -> Markup | None:
    """Return the section, if the curve was asked for."""
    if not result.curve:
        return None
    points = {(point.method, point.n_subjects): point.estimate for point in result.curve}
    sizes = sorted({size for _, size in points})
    rows = [
        tag(
            "tr",
            tag("th", name(method), scope="row"),
            [
                tag("td", span(found) if found else None, data_label=f"{size} subjects")
                for size in sizes
                for found in [points.get((method, size))]
            ],
        )
        for method in dict.fromkeys(method for method, _ in points)
    ]
    headings = [tag("th", "Method"), *(tag("th", f"{size} subjects") for size in sizes)]
    return tag(
        "section",
        tag("h2", "Would more people help?"),
        tag("p", result.learning_advice),
        tag("p", _EXPLANATION, class_="note"),
        image(partial(plot_learning_curve, result), (6.4, 3.4), "Score by training subjects"),
        table(headings, rows, "protocols"),
        id="learning-curve",
    )
