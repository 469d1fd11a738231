"""The result in plain words, claiming no more than the numbers bear."""

from collections.abc import Sequence

from ._protocols import STIMULUS, SUBJECT
from ._score import Score

_ALPHA = 0.05


def candidates(scores: Sequence[Score]) -> list[Score]:
    """Return the scores on new subjects that compete for the headline, the highest first."""
    on_new_subjects = [score for score in scores if score.protocol == SUBJECT]
    decoders = [score for score in on_new_subjects if score.method != "majority"]
    return sorted(decoders or on_new_subjects, key=lambda score: -score.balanced_accuracy)


def beats_chance(score: Score, n_tried: int) -> bool:
    """Return whether the interval clears chance, with Bonferroni's allowance for the others."""
    return score.estimate.interval(1 - _ALPHA / n_tried)[0] > score.chance + 1e-12


def leader(scores: Sequence[Score]) -> Score | None:
    """Return the highest score that surely beats chance, or else the highest."""
    ranked = candidates(scores)
    sure = [score for score in ranked if beats_chance(score, len(ranked))]
    return next(iter(sure or ranked), None)


def headline(
    scores: Sequence[Score], *, simulated: bool, shared_stimuli: bool, flagged: bool
) -> str:
    """Say whether new subjects can be decoded, by which method, and how surely."""
    best, ranked = leader(scores), candidates(scores)
    if best is None:
        return "No method gave a score."
    n_tried = len(ranked)
    decodable = beats_chance(best, n_tried)
    people = "simulated subjects" if simulated else "subjects"
    verdict = (
        f"New {people} can be decoded"
        if decodable
        else f"There is no firm evidence that new {people} can be decoded"
    )
    sentences = [
        f"{verdict}: {best.method} reaches a balanced accuracy of {best.balanced_accuracy:.2f} "
        f"(95% interval {_span(best, 1)}), where chance is {best.chance:.2f}."
    ]
    if n_tried > 1:
        rank = "the best" if best is ranked[0] else "the best that is surely above chance"
        sentences.append(
            f"Of {n_tried} methods it is {rank}, which flatters it; allowing for that choice, "
            f"the interval is {_span(best, n_tried)}."
        )
    if len(best.permutation_scores):
        alone = ", before that allowance" if n_tried > 1 else ""
        sentences.append(f"The permutation test gives p = {best.p_value:.3g}{alone}.")
    if decodable and shared_stimuli:
        sentences.append(_stimulus_caveat(best, scores))
    if flagged:
        sentences.append("Read the cautions before relying on this.")
    return " ".join(sentences)


def _stimulus_caveat(best: Score, scores: Sequence[Score]) -> str:
    for score in scores:
        if (score.method, score.protocol) == (best.method, STIMULUS):
            figure = f"On new stimuli too it scores {score.balanced_accuracy:.2f}"
            doubt = "" if beats_chance(score, 1) else ", so it may only recognise the stimuli"
            return f"{figure} ({_span(score, 1)}){doubt}."
    return "The subjects shared their stimuli, so it may only recognise those."


def _span(score: Score, n_tried: int) -> str:
    low, high = score.estimate.interval(1 - _ALPHA / n_tried)
    return f"{low:.2f} to {high:.2f}"
