"""The methods side by side: a table and chart for each protocol."""

from ...evaluation import (
    CALIBRATED,
    REFERENCE,
    SESSION,
    SHUFFLED,
    STIMULUS,
    SUBJECT,
    WITHIN,
    Estimate,
    EvaluationResult,
    Score,
)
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
    REFERENCE: (
        "Apart: new subjects, calibrated on an earlier recording",
        "Each new person's first session, without its labels, sets the scale of their features and "
        "is not scored, as a live decoder can do. The score is the mean of each person's own.",
    ),
    SESSION: (
        "Apart: the same people in another session",
        "The model was trained on these people's other sessions, so this says nothing of new "
        "people. The score is the mean of each person's own.",
    ),
    WITHIN: (
        "Apart: a model for each person",
        "Each model was trained on one person and tested on their other trials, so this says "
        "nothing of new people or of another day. The score is the mean of each person's own.",
    ),
}
_GIVEN = "Apart: folds of your own", "Guessing scores {chance:.2f}."
_LEAK = (
    "Shuffling puts the same people in training and test, and with windows even the same trials, "
    "so a model can score by recognising them. The gap is how far that moves the score."
)
_GIVEN_LEAK = "These folds have the same people in training and test. Do not report their scores."


def comparisons(result: EvaluationResult) -> list[Markup]:
    """Return a section for each protocol with scores; leaky ones only stand beside the headline."""
    protocols = dict.fromkeys([result.main_protocol, *_SECTIONS, *result.protocols])
    return [
        _section(result, each) for each in protocols if each != SHUFFLED and ranked(result, each)
    ]


def span(estimate: Estimate, sign: str = "") -> tuple[Markup, str, Markup]:
    """Return a value and its 95 % interval."""
    low, high = estimate.interval()
    interval = f"{low:{sign}z.2f} to {high:{sign}z.2f}"
    return tag("b", f"{estimate.value:{sign}z.2f}"), " ", tag("small", interval)


def _section(result: EvaluationResult, protocol: str) -> Markup:
    scores = ranked(result, protocol)
    chance = scores[0].chance
    leaky = leaky_scores(result) if protocol == SUBJECT else {}
    baseline = next((score.baseline for score in scores if score.baseline), None)
    # A result from an older version knows only band power.
    against = baseline or ("band-power" if any(score.difference for score in scores) else None)
    compared = against is not None
    headings = [
        tag("th", "Method"),
        tag("th", scale(chance), class_="chart"),
        tag("th", "Balanced accuracy", tag("small", "95% interval")),
        *[
            tag(
                "th",
                "Against the best baseline" if baseline else "Against",
                tag("small", against),
            )
        ]
        * compared,
        *[tag("th", "Shuffled: LEAKY", tag("small", "do not report"), class_="leaky")]
        * bool(leaky),
    ]
    rows = [
        tag(
            "tr",
            tag("th", name(score.method), scope="row"),
            tag("td", chart(score, leaky.get(score.method)), class_="chart"),
            tag("td", span(score.estimate), data_label="Balanced acc.", class_="score"),
            _difference(score, against) if compared else None,
            _gap(score, leaky.get(score.method)) if leaky else None,
            class_="best" if score is result.best and result.decodable else None,
        )
        for score in scores
    ]
    title, explanation = _SECTIONS.get(protocol, _GIVEN)
    apart = protocol not in (result.main_protocol, STIMULUS)
    if not apart:
        title = title.removeprefix("Apart: ").capitalize()
    return tag(
        "section",
        tag("h2", title),
        tag("p", tag("code", protocol), f": {result.protocols[protocol]}.", class_="note"),
        tag("p", explanation.format(chance=chance)),
        table(headings, rows, "comparison"),
        tag("p", tag("b", "× Leaky. "), _LEAK, class_="leaky key") if leaky else None,
        tag("p", tag("b", "Leaky. "), _GIVEN_LEAK, class_="leaky key") if scores[0].leaky else None,
        id=protocol,
        class_="apart" if apart else None,
    )


def _difference(score: Score, against: str | None) -> Markup:
    difference = score.difference if against == "band-power" else score.baseline_difference
    if difference is None:
        return tag("td")
    return tag("td", span(difference, "+"), data_label=f"vs {against}")


def _gap(score: Score, leaky: Score | None) -> Markup:
    if leaky is None:
        return tag("td")
    # Of the figures as shown, so that the reader's own subtraction agrees.
    gap = round(leaky.balanced_accuracy, 2) - round(score.balanced_accuracy, 2)
    content = f"leaky {leaky.balanced_accuracy:.2f} ", tag("small", f"gap {gap:+z.2f}")
    return tag("td", content, class_="leaky", data_label="Shuffled")


def scale(chance: float) -> Markup:
    """Return the axis above a column of charts."""
    ticks = [tag("text", f"{at:g}", x=_at(at), y=34) for at in (0, 0.25, 0.5, 0.75, 1)]
    anchor = "start" if chance < 0.15 else None
    label = tag("text", f"chance {chance:.2f}", x=_at(chance), y=16, class_=anchor)
    return tag("svg", label, ticks, height=40)


def chart(score: Score, leaky: Score | None) -> Markup:
    """Return a score and its interval on the axis, with a cross for its leaky twin."""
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
