"""The parts that the reports of all results have."""

from typing import Any

from ...evaluation import EvaluationResult, FeatureComparison
from ...papers import ReproductionResult
from ._frame import remarks
from ._html import Markup, facts, name, tag

Result = EvaluationResult | FeatureComparison | ReproductionResult


def opening(result: Result, title: str, conclusion: str, *more: Any) -> Markup:
    """Return the header: the verdict with its cautions, what failed, and any further boxes."""
    simulated = (
        "The EEG is simulated. The figures show how the tool works, not what recordings give."
    )
    firm = len(result.findings) if isinstance(result, FeatureComparison) else result.decodable
    # The cautions share the verdict's box, so that neither is read without the other.
    verdict = tag(
        "div",
        tag("p", conclusion),
        remarks("flags", "Cautions", result.flags),
        id="headline",
        class_="cautioned" if result.flags else "firm" if firm else "unsure",
    )
    return tag(
        "header",
        tag("h1", title),
        verdict,
        tag("p", simulated, id="simulated", class_="note") if result.dataset["simulated"] else None,
        remarks("failures", "Failed", getattr(result, "failures", ())),
        more,
    )


def data_section(result: Result) -> Markup:
    """Return the section on what was read and dropped."""
    data = result.dataset
    classes = [tag("li", name(label), f": {n} rows") for label, n in data["class_counts"].items()]
    channels = [(", " if at else "", name(channel)) for at, channel in enumerate(data["ch_names"])]
    notes = [tag("li", note) for note in data["notes"]]
    quality = [tag("li", line) for line in data.get("quality", ())]
    summary = {
        "Subjects": data["n_subjects"],
        "Trials": data["n_trials"],
        "Stimuli": data["n_stimuli"],
        "Rows": f"{data['n_rows']} of {data['seconds']:g} s at {data['sfreq']:g} Hz",
        "Classes": tag("ul", classes),
        "Channels": (f"{len(channels)}: ", channels),
        "Quality": tag("ul", quality) if quality else None,
        "Notes": tag("ul", notes) if notes else None,
    }
    return tag(
        "section",
        tag("h2", "What was read and dropped"),
        facts(summary),
        remarks("warnings", "Warnings from the methods", getattr(result, "warnings", ())),
        id="data",
    )


def repetition(result: Result) -> Markup:
    """Return the section with the command, the settings, the seed and the versions."""
    settings = [tag("li", setting) for setting in getattr(result, "settings", ())]
    summary = {
        "Command": tag("code", result.command),
        "Settings": tag("ul", settings) if settings else None,
        "Seed": result.seed,
        "Versions": ", ".join(f"{library} {v}" for library, v in result.versions.items()),
    }
    return tag("section", tag("h2", "To repeat this run"), facts(summary), id="repeat")
