"""The file that every report is written into."""

import os
from collections.abc import Iterable
from importlib import resources
from pathlib import Path
from typing import Any

from ..._utils import write_text
from ._html import Markup, tag

# The browser itself then refuses any script, and anything from outside the file.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_page(path: str | os.PathLike[str], title: str, *sections: Any) -> Path:
    """Write the sections as one HTML file, which opens offline and runs no script."""
    stylesheet = resources.files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Markup(stylesheet)),
    )
    body = tag("body", tag("main", sections))
    write_text("<!DOCTYPE html>\n" + tag("html", head, body, lang="en"), path)
    return Path(path)


def remarks(identifier: str, title: str, sentences: Iterable[object]) -> Markup | None:
    """Return a box that lists the sentences, or nothing if there are none."""
    items = [tag("li", str(remark)) for remark in sentences]
    if not items:
        return None
    return tag("div", tag("h3", title), tag("ul", items), id=identifier, class_="remarks")
