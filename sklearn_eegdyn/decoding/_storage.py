"""A decoder's contents to a model file and back. docs/decoding.rst describes the format."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from .._utils import check_positive
from ..evaluation import versions
from ._contents import Contents, Description, Model
from ._file import damaged, pack, read_archive, read_facts, unpack, write_archive
from ._probe import answer_probe, change_in
from ._profile import Profile
from ._recipe import Recipe
from ._score import DecoderScore

StrPath = str | os.PathLike[str]


def write_model(contents: Contents, path: StrPath) -> list[str]:
    """Write the file, once it is known to open; return the names that a reader must trust."""
    about = contents.about
    models = {"main": contents.model, "reference": contents.reference_model}
    present = {name: model for name, model in models.items() if model is not None}
    facts = {
        "method": about.method,
        "settings": about.settings,
        "classes": about.classes,
        "trained_on": about.trained_on,
        "recipe": about.recipe.to_facts(),
        "models": {
            name: {"sharpness": model.sharpness, "score": model.score and model.score._to_facts()}
            for name, model in present.items()
        },
        "reference": about.reference,
        "reference_classes": about.reference_classes,
        "personal": about.personal,
        "versions": about.versions,
    }
    parts = {
        "estimators": {name: model.estimator for name, model in present.items()},
        "profile": contents.profile._asdict(),
        "probe": contents.probe,
        "answers": answer_probe(contents),
        "seen": contents.seen,
    }
    try:
        members, foreign = pack(parts)
        _restore(facts, members, foreign, "The stored model")
    except Exception as error:
        cause = error.__cause__ or error
        raise ValueError(
            f"{about.method} cannot be kept in a model file ({type(cause).__name__}: "
            f"{' '.join(str(cause).split())[:200]}). Build it from classes and functions that a "
            "module defines at its top level, without lambdas."
        ) from error
    write_archive(path, facts | {"needs_trust": foreign}, members)
    return foreign


def read_model(path: StrPath, trusted: Iterable[Any]) -> Contents:
    """Read the file, and raise unless its model still answers the probe as it did."""
    return _restore(*read_archive(path), trusted, path)


def read_description(path: StrPath) -> tuple[Description, list[DecoderScore | None], list[str]]:
    """Return a file's description, its models' scores and the names that it says need trust."""
    facts = read_facts(path)
    with _or_damaged(path):
        scores = [_score(model) for model in facts["models"].values()]
        return _description(facts), scores, [str(name) for name in facts["needs_trust"]]


def _restore(
    facts: dict[str, Any], members: dict[str, bytes], trusted: Iterable[Any], path: object
) -> Contents:
    parts = unpack(members, trusted, path)
    with _or_damaged(path):
        models = {
            name: Model(parts["estimators"][name], float(model["sharpness"]), _score(model))
            for name, model in facts["models"].items()
        }
        contents = Contents(
            about=_description(facts),
            model=models["main"],
            reference_model=models.get("reference"),
            profile=Profile(**parts["profile"]),
            probe=parts["probe"],
            seen={name: parts["seen"][name] for name in ("subjects", "trials")},
        )
        about, stored = contents.about, parts["answers"]
        contents.profile.distance(contents.probe[0], about.recipe.sfreq)
        check_positive("its limit of the distance", contents.profile.limit)
        if list(getattr(contents.model.estimator, "classes_", about.classes)) != about.classes:
            raise ValueError("its classes are not those of its estimator")
    try:
        change = change_in(answer_probe(contents), stored)
    except Exception as error:
        raise _changed(path, about, f"fails, {type(error).__name__}: {error}"[:300]) from error
    if change is not None:
        raise _changed(path, about, f"is off by {change:.2g}")
    return contents


def _changed(path: object, about: Description, outcome: str) -> ValueError:
    now = versions()
    then = [
        f"{name} {version} (here {now[name]})"
        for name, version in about.versions.items()
        if now.get(name, version) != version
    ]
    if then:
        cure = f"It was trained with {', '.join(then)}. Install those, or train it again."
    else:
        cure = "The file or the code that it uses has changed. Train it again."
    outcome = " ".join(outcome.split())
    return ValueError(
        f"{path} no longer answers as it did when it was saved: its probe {outcome}. {cure}"
    )


def _description(facts: dict[str, Any]) -> Description:
    return Description(
        method=str(facts["method"]),
        settings=tuple(map(str, facts["settings"])),
        classes=list(facts["classes"]),
        recipe=Recipe.from_facts(facts["recipe"]),
        trained_on=str(facts["trained_on"]),
        reference=str(facts["reference"]),
        reference_classes=list(facts["reference_classes"]),
        personal=bool(facts["personal"]),
        versions={name: str(version) for name, version in facts["versions"].items()},
    )


def _score(model: dict[str, Any]) -> DecoderScore | None:
    return None if model["score"] is None else DecoderScore._from_facts(model["score"])


@contextmanager
def _or_damaged(path: object) -> Iterator[None]:
    try:
        yield
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise damaged(path, f"{type(error).__name__}: {error}") from error
