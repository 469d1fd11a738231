"""HTML in which all is escaped that `tag` did not make."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from .._names import visible

_VOID = {"img", "meta"}
_ENDS_A_LINE = {"div", "figure", "h1", "h2", "h3", "li", "meta", "p", "section", "tr"}


class Markup(str):
    """Finished HTML."""


def tag(element: str, *children: Any, **attributes: object) -> Markup:
    """Return an element. Children may be nested in lists; a child or attribute of None is left out.

    ``class_`` and ``data_label`` are the attributes ``class`` and ``data-label``.
    """
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(visible(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    rest = "" if element in _VOID else f"{_join(children)}</{element}>"
    end = "\n" if element in _ENDS_A_LINE else ""
    return Markup(f"<{element}{pairs}>{rest}{end}")


def name(text: object) -> Markup:
    """Return a name from a user's files, whose writing direction stays its own."""
    return tag("bdi", str(text))


def table(headings: Iterable[Markup], rows: Iterable[Markup], class_: str) -> Markup:
    """Return a table that scrolls sideways where it is too wide, so that the page does not."""
    parts = tag("thead", tag("tr", headings)), tag("tbody", rows)
    return tag("div", tag("table", parts, class_=class_), class_="scroll")


def facts(values: Mapping[str, Any]) -> Markup:
    """Return a list of terms and their values, less those that are None."""
    pairs = [(term, value) for term, value in values.items() if value is not None]
    return tag("dl", [(tag("dt", term), tag("dd", value)) for term, value in pairs])


def _join(child: Any) -> str:
    if child is None or isinstance(child, Markup):
        return child or ""
    if isinstance(child, Iterable) and not isinstance(child, str):
        return "".join(map(_join, child))
    return escape(visible(child))
