"""The methods side by side: a table and chart for each protocol."""

from ...evaluation import CALIBRATED, STIMULUS, SUBJECT, Estimate, EvaluationResult, Score
from .._scores import leaky_scores, ranked
from ._html import Markup, name, table, tag

_SECTIONS = {
    SUBJECT: (
        "On new subjects",
        "No person was in both training and test. Balanced accuracy is the mean of the classes' "
        "hit rates, so guessing scores {chance:.2f} however unequal the classes are.",
    ),
    STIMULUS: (
        "On new subjects and new stimuli",
        "Neither a person nor a stimulus was in both training and test, so recognising a stimulus "
        "earns nothing here.",
    ),
    CALIBRATED: (
        "Apart: after calibration",
        "These scores need unlabelled EEG of each new person in all the states, in proportions "
        "like those of the study. Quote them as calibrated, never in place of the headline.",
    ),
}
_LEAK = (
    "Shuffling puts the same people in training and test, and with windows even the same trials, "
    "so a model can score by recognising them. The gap is how far that moves the score."
)


def comparisons(result: EvaluationResult) -> list[Markup]:
    """Return a section for each protocol with scores; leaky ones only stand beside the headline."""
    return [_section(result, protocol) for protocol in _SECTIONS if ranked(result, protocol)]


def span(estimate: Estimate, sign: str = "") -> tuple[Markup, str, Markup]:
    """Return a value and its 95 % interval."""
    low, high = estimate.interval()
    interval = f"{low:{sign}z.2f} to {high:{sign}z.2f}"
    return tag("b", f"{estimate.value:{sign}z.2f}"), " ", tag("small", interval)


def _section(result: EvaluationResult, protocol: str) -> Markup:
    scores = ranked(result, protocol)
    chance = scores[0].chance
    leaky = leaky_scores(result) if protocol == SUBJECT else {}
    compared = any(score.difference for score in scores)
    headings = [
        tag("th", "Method"),
        tag("th", _scale(chance), class_="chart"),
        tag("th", "Balanced accuracy", tag("small", "95% interval")),
        *[tag("th", "Against band-power", tag("small", "95% interval"))] * compared,
        *[tag("th", "Shuffled: LEAKY", tag("small", "do not report"), class_="leaky")]
        * bool(leaky),
    ]
    rows = [
        tag(
            "tr",
            tag("th", name(score.method), scope="row"),
            tag("td", _chart(score, leaky.get(score.method)), class_="chart"),
            tag("td", span(score.estimate), data_label="Balanced acc.", class_="score"),
            _difference(score) if compared else None,
            _gap(score, leaky.get(score.method)) if leaky else None,
            class_="best" if score is result.best and result.decodable else None,
        )
        for score in scores
    ]
    title, explanation = _SECTIONS[protocol]
    return tag(
        "section",
        tag("h2", title),
        tag("p", tag("code", protocol), f": {result.protocols[protocol]}.", class_="note"),
        tag("p", explanation.format(chance=chance)),
        table(headings, rows, "comparison"),
        tag("p", tag("b", "× Leaky. "), _LEAK, class_="leaky key") if leaky else None,
        id=protocol,
    )


def _difference(score: Score) -> Markup:
    if score.difference is None:
        return tag("td")
    return tag("td", span(score.difference, "+"), data_label="vs band-power")


def _gap(score: Score, leaky: Score | None) -> Markup:
    if leaky is None:
        return tag("td")
    # Of the figures as shown, so that the reader's own subtraction agrees.
    gap = round(leaky.balanced_accuracy, 2) - round(score.balanced_accuracy, 2)
    content = f"leaky {leaky.balanced_accuracy:.2f} ", tag("small", f"gap {gap:+z.2f}")
    return tag("td", content, class_="leaky", data_label="Shuffled")


def _scale(chance: float) -> Markup:
    ticks = [tag("text", f"{at:g}", x=_at(at), y=34) for at in (0, 0.25, 0.5, 0.75, 1)]
    anchor = "start" if chance < 0.15 else None
    label = tag("text", f"chance {chance:.2f}", x=_at(chance), y=16, class_=anchor)
    return tag("svg", label, ticks, height=40)


def _chart(score: Score, leaky: Score | None) -> Markup:
    value, (low, high) = _at(score.balanced_accuracy), score.estimate.interval()
    marks = [_upright(at, "grid") for at in (0, 0.25, 0.5, 0.75, 1)]
    marks.append(_upright(score.chance, "chance"))
    y = 24 if leaky is None else 19
    if leaky is not None:
        end = _at(leaky.balanced_accuracy)
        marks.append(tag("line", x1=value, x2=end, y1=33, y2=33, class_="gap"))
        marks.append(tag("svg", tag("path", d="M-4-4l8 8m0-8l-8 8", class_="cross"), x=end, y=33))
    marks.append(tag("line", x1=_at(low), x2=_at(high), y1=y, y2=y, class_="interval"))
    marks.append(tag("circle", cx=value, cy=y, r=5))
    # The cells beside it hold the same figures as text.
    return tag("svg", marks, height=48, aria_hidden="true")


def _upright(at: float, kind: str) -> Markup:
    return tag("line", x1=_at(at), x2=_at(at), y1=0, y2="100%", class_=kind)


def _at(share: float) -> str:
    return f"{share:.1%}"
