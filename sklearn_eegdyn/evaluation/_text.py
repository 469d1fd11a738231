"""The scores as one table for the terminal."""

from collections.abc import Iterable, Sequence

from ._score import Score

_GAP = "  "


def score_table(scores: Sequence[Score], protocols: Iterable[str]) -> str:
    """Return a line for each method and a column for each protocol; the first has intervals."""
    found = {(score.method, score.protocol): score for score in scores}
    leaky = {score.protocol: score.leaky for score in scores}
    columns = [protocol for protocol in protocols if protocol in leaky]
    if not columns:
        return ""
    main, *others = columns
    others.sort(key=leaky.__getitem__)
    tested = any(len(score.permutation_scores) for score in scores)
    headings = [f"{protocol} (LEAKY)" if leaky[protocol] else protocol for protocol in others]
    lines = [["", main, *["p"] * tested, *headings]]
    for method in dict.fromkeys(score.method for score in scores):
        first = found[method, main]
        cells = [found.get((method, protocol)) for protocol in others]
        lines.append(
            [
                method,
                "{:.2f} ({:.2f} to {:.2f})".format(first.balanced_accuracy, *first.interval()),
                *[f"{first.p_value:.3g}" if len(first.permutation_scores) else "-"] * tested,
                *("-" if score is None else f"{score.balanced_accuracy:.2f}" for score in cells),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    table = [_GAP.join(map(str.ljust, line, widths)).rstrip() for line in lines]
    title = f"Balanced accuracy (95% interval), where chance is {scores[0].chance:.2f}"
    return "\n".join([title, *table])
