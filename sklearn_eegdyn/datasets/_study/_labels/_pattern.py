"""Subjects and labels from the paths of the files."""

import re
import unicodedata
from pathlib import Path

from ...._utils import count, some
from ..._files import caution, describe_contents
from ._sources import Source

_FIELDS = ("subject", "session", "label", "trial", "stimulus")
_TOKEN = re.compile(r"(\{[^{}]*\}|\*\*/|\*+)")


def match_pattern(folder: Path, files: list[Path], pattern: str) -> tuple[list[Source], list[str]]:
    """Return a source for each file whose path below the folder fits the pattern, and notes."""
    # Windows' cmd.exe does not take single quotes off an argument.
    if len(pattern) > 2 and pattern[0] == pattern[-1] == "'":
        pattern = pattern[1:-1]
    shortest, longest = (_compile(pattern, repeat) for repeat in ("+?", "+"))
    sources, skipped, ambiguous = [], [], []
    for path in files:
        name = unicodedata.normalize("NFC", path.relative_to(folder).as_posix())
        match, other = shortest.fullmatch(name), longest.fullmatch(name)
        if match is None or other is None:
            skipped.append(name)
            continue
        fields = match.groupdict()
        if fields != other.groupdict():
            ambiguous.append((name, fields))
        sources.append(
            Source(
                path=path,
                subject=fields.get("subject"),
                session=fields.get("session"),
                label=fields.get("label"),
                stimulus=fields.get("stimulus"),
            )
        )
    if not sources:
        raise ValueError(
            f"{folder}: no file matches the pattern {pattern!r}. {describe_contents(folder, files)}"
        )
    notes = []
    if skipped:
        notes.append(f"Skipped {count(len(skipped), 'file')} outside the pattern: {some(skipped)}.")
    if ambiguous:
        name, fields = ambiguous[0]
        read_as = ", ".join(f"{field} {value!r}" for field, value in fields.items())
        notes.append(
            caution(
                f"The pattern fits {count(len(ambiguous), 'name')} in more than one way; {name} "
                f"was read as {read_as}. If that is wrong, spell out more of the name."
            )
        )
    return sources, notes


def _compile(pattern: str, repeat: str) -> re.Pattern[str]:
    text = unicodedata.normalize("NFC", pattern).replace("\\", "/").removeprefix("./")
    if "}{" in text:
        raise ValueError(f"The pattern {pattern!r} needs some text between two of its fields.")
    parts, seen = [], set()
    for position, token in enumerate(_TOKEN.split(text)):
        field = token[1:-1].strip().lower()
        if position % 2 == 0:
            parts.append(re.escape(token))
        elif token.startswith("*"):
            parts.append("(?:[^/]+/)*" if token == "**/" else "[^/]*?")
        elif field not in _FIELDS:
            raise ValueError(
                f"The pattern {pattern!r} has the unknown field {token}. "
                "Use {subject}, {session}, {label}, {trial}, {stimulus}, and * for any other text."
            )
        else:
            parts.append(f"(?P={field})" if field in seen else f"(?P<{field}>[^/]{repeat})")
            seen.add(field)
    return re.compile("".join(parts), re.IGNORECASE)
