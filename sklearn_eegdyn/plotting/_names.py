"""Names from users' files, made fit to show."""

import re

# Controls, the surrogates of an undecodable file name, and marks that reorder the text after them.
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def visible(text: object) -> str:
    """Return the text with its control characters spelled out."""
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def literal(name: object, width: int = 30) -> str:
    """Return a name that Matplotlib draws as it is, cut to ``width`` characters."""
    from matplotlib import rcParams

    text = visible(name)
    if len(text) > width:
        # Long names often differ only at the end.
        end = width // 3
        text = f"{text[: width - end - 1]}…{text[-end:]}"
    return text.replace("$", r"\$") if rcParams["text.parse_math"] else text
