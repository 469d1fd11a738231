"""The result in plain words, claiming no more than the numbers bear."""

from collections.abc import Iterable, Sequence

from ._protocols import SESSION, STIMULUS, SUBJECT
from ._score import Score

_ALPHA = 0.05
#: The simple methods that another has to beat.
BASELINES = ("band-power", "tangent-space", "filter-bank")
# What the cautions say when the recordings themselves could give a score.
_FAKING = ("The labels can be told from", "nearly the same recording")


def candidates(scores: Sequence[Score]) -> list[Score]:
    """Return the scores that compete for the headline, the highest first.

    They are those on new subjects, or for one person those of the first protocol.
    """
    protocols = [score.protocol for score in scores]
    main = SUBJECT if SUBJECT in protocols else next(iter(protocols), None)
    entries = [score for score in scores if score.protocol == main]
    decoders = [score for score in entries if score.method != "majority"]
    return sorted(decoders or entries, key=lambda score: -score.balanced_accuracy)


def best_baseline(scores: Iterable[Score], protocol: str) -> Score | None:
    """Return the highest score of a baseline under a protocol."""
    found = [score for score in scores if score.protocol == protocol and score.method in BASELINES]
    return max(found, key=lambda score: score.balanced_accuracy, default=None)


def beats_chance(score: Score, n_tried: int) -> bool:
    """Return whether the interval clears chance, with Bonferroni's allowance for the others."""
    return score.estimate.interval(1 - _ALPHA / n_tried)[0] > score.chance + 1e-12


def leader(scores: Sequence[Score]) -> Score | None:
    """Return the highest score that surely beats chance, or else the highest."""
    ranked = candidates(scores)
    sure = [score for score in ranked if beats_chance(score, len(ranked))]
    return next(iter(sure or ranked), None)


def word_verdict(what: str, decodable: bool, flags: Sequence[str]) -> str:
    """Return the opening words of a conclusion on ``what``, such as new subjects."""
    if not decodable:
        return f"There is no firm evidence that {what} can be decoded"
    if any(sign in flag for flag in flags for sign in _FAKING):
        return f"The score on {what} is above chance, but the recordings could fake it"
    return f"{what[0].upper()}{what[1:]} can be decoded"


def conclusion(
    scores: Sequence[Score], *, simulated: bool, shared_stimuli: bool, flags: Sequence[str]
) -> str:
    """Say whether new subjects can be decoded, by which method, and how surely."""
    best, ranked = leader(scores), candidates(scores)
    if best is None:
        return "No method gave a score."
    n_tried = len(ranked)
    decodable = beats_chance(best, n_tried)
    kind = "simulated " if simulated else ""
    what = f"new {kind}subjects"
    if best.protocol != SUBJECT:
        what = (
            f"this {kind}person's held-out {'sessions' if best.protocol == SESSION else 'trials'}"
        )
    verdict = word_verdict(what, decodable, flags)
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
    if decodable and (comparison := _against_baselines(best, ranked)):
        sentences.append(comparison)
    if best.protocol != SUBJECT:
        sentences.append("All the data are from one person, so this says nothing of new people.")
    elif decodable and shared_stimuli:
        sentences.append(_stimulus_caveat(best, scores))
    if flags:
        sentences.append("Read the cautions before relying on this.")
    return " ".join(sentences)


def _against_baselines(best: Score, ranked: Sequence[Score]) -> str:
    baseline = best_baseline(ranked, best.protocol)
    rivals = [score for score in ranked if score.method not in BASELINES]
    if baseline is None or not rivals:
        return ""
    if best.method in BASELINES:
        if rivals[0].balanced_accuracy > baseline.balanced_accuracy:
            return "It is itself a baseline."
        return "It is itself a baseline, and no other method scores above the best baseline."
    if (gain := best.baseline_difference) is None:
        return ""
    low, high = gain.interval()
    sure = gain.interval(1 - _ALPHA / len(rivals))[0] > 0
    allowance = ", allowing for the choice," if low > 0 and len(rivals) > 1 else ""
    return (
        f"Against the best baseline, {baseline.method} at {baseline.balanced_accuracy:.2f}, it "
        f"gains {gain.value:+z.2f} ({low:+z.2f} to {high:+z.2f}), which{allowance} is "
        f"{'a firm' if sure else 'no firm'} lead."
    )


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
