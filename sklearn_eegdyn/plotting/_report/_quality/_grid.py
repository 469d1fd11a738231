"""The picture of recordings by channels, as inline SVG."""

from typing import Any

import numpy as np

from ...._utils import channel_key
from ....quality import OUTLYING_SIZE, STRETCH_FAULTS, Assessment, QualityResult
from .._html import Markup, tag

# The letters keep the faults apart for those who cannot tell the colours.
_CHANNELS = {
    "dead": ("D", "#1c2430"),
    "railed": ("R", "#6a4fb0"),
    "clipped": ("C", "#b26a00"),
    "noisy": ("N", "#b71c1c"),
    "marked": ("M", "#566070"),
}
_SHARES = {0.2: "#2f76b5", 0.05: "#8dbddf", 0: "#cfe2f3"}
_SOUND, _HUM, _OUTLYING = "#f0f2f5", "#e08a00", "#b71c1c"
_WHOLE = ("size", "BAD")
_ROW, _LETTER, _PAGE = 15, 6.3, 940
_LONGEST_NAME = 36
_MOST_CELLS, _MOST_ROWS = 12_000, 300


def grid(result: QualityResult) -> Markup:
    """Return the section with a cell for each channel of each recording."""
    columns: dict[str, str] = {}
    for one in result.checked:
        columns |= {channel_key(n): n for n in one.found.ch_names if channel_key(n) not in columns}
    table = result.recordings
    outlying = np.abs(np.log(table["size"].to_numpy())) >= np.log(OUTLYING_SIZE)
    most = max(1, min(_MOST_ROWS, _MOST_CELLS // len(columns)))
    shown = sorted(table["badness"].nlargest(most).index, key=lambda at: (table["label"][at], at))

    left = 8 + _LETTER * min(_LONGEST_NAME, max(len(table["file"][at]) for at in shown))
    width = float(np.clip((_PAGE - left - 130) // (len(columns) + 3), 12, 34))
    top = 8 + _LETTER * min(12, max(map(len, [*columns.values(), *_WHOLE])))
    places = {key: left + at * width for at, key in enumerate(columns)}
    beside = [left + (len(columns) + 0.5 + at) * width for at in range(2)]
    parts = [
        _text(heading[:12], x + width / 2 + 4, top - 5, "start", turned=True)
        for heading, x in zip(
            [*columns.values(), *_WHOLE], [*places.values(), *beside], strict=True
        )
    ]
    y, label = top, ""
    for at in shown:
        one, own = result.checked[at], table.iloc[at]
        if one.label != label:
            label, y = one.label, y + (_ROW / 2 if y > top else 0)
            parts.append(_text(f"class {label}"[:20], beside[1] + width + 8, y + 11, "start"))
        short = one.name if len(one.name) <= _LONGEST_NAME else "…" + one.name[1 - _LONGEST_NAME :]
        parts.append(_text(short, left - 6, y + 11, "end"))
        for channel, channel_name in enumerate(one.found.ch_names):
            parts += _channel(one.found, channel, places[channel_key(channel_name)], y, width)
        size = f"{own['size']:.3g} times the median recording"
        sign = ("+" if own["size"] > 1 else "-") if outlying[at] else ""
        parts += _cell(beside[0], y, width, _OUTLYING if sign else _SOUND, size, sign)
        marked = max(own["marked"], 1e-9 * own["marks"])
        parts += _cell(beside[1], y, width, _shade(marked), f"{marked:.1%} marked BAD")
        y += _ROW

    picture = tag(
        "svg",
        parts,
        width=round(beside[1] + width + (136 if label else 4)),
        height=round(y + 2),
        role="img",
        aria_label="The faults of each channel in each recording",
    )
    note = "Point at a cell for its figures. A blank is a channel that the recording lacks."
    if len(shown) < len(table):
        note += f" These are the {len(shown)} worst of {len(table)} recordings."
    return tag(
        "section",
        tag("h2", "Recordings by channels"),
        _legend(),
        tag("div", picture, class_="scroll"),
        tag("p", note, class_="note"),
        id="channels",
    )


def _channel(found: Assessment, channel: int, x: float, y: float, width: float) -> list[Markup]:
    faults = {fault: found.faults[fault][:, channel] for fault in STRETCH_FAULTS}
    said = [f"{fault} in {own.mean():.0%} of seconds" for fault, own in faults.items() if own.any()]
    letter, colour = "", _shade(np.any(list(faults.values()), axis=0).mean())
    if status := str(found.status[channel]):
        (letter, colour), said = _CHANNELS[status], [status]
    humming = found.humming[channel].any()
    if humming:
        said.append(f"hum of {10 * np.log10(found.hum[channel].max()):.0f} dB")
    title = f"{found.ch_names[channel]}: {', '.join(said) or 'sound'}"
    cell = _cell(x, y, width, colour, title, letter)
    if humming:
        cell.append(tag("path", d=f"M{x + width - 1:g} {y:g}v6l-6 -6z", fill=_HUM))
    return cell


def _shade(share: float) -> str:
    return next((colour for least, colour in _SHARES.items() if share > least), _SOUND)


def _cell(
    x: float, y: float, width: float, fill: str, title: str, letter: str = ""
) -> list[Markup]:
    box = {"x": f"{x:g}", "y": f"{y:g}", "width": f"{width - 1:g}", "height": _ROW - 1}
    parts = [tag("rect", tag("title", title), fill=fill, **box)]
    if letter:
        style = "fill: #fff; font-size: 10px; pointer-events: none"
        parts.append(tag("text", letter, x=f"{x + width / 2:g}", y=f"{y + 11:g}", style=style))
    return parts


def _text(text: str, x: float, y: float, anchor: str, turned: bool = False) -> Markup:
    place = f"translate({x:g} {y:g}){' rotate(-90)' if turned else ''}"
    return tag("text", text, transform=place, style=f"text-anchor: {anchor}; font-size: 11px")


def _legend() -> Markup:
    def key(words: str, colour: str, letter: str = "", *more: Any) -> Markup:
        cell = _cell(0, 0, 19, colour, words, letter)
        swatch = tag("svg", cell, more, width=18, height=14, style="display: inline-block")
        return tag("span", swatch, f" {words}", style="display: inline-block; margin-right: 1rem")

    channels = [key(fault, colour, letter) for fault, (letter, colour) in _CHANNELS.items()]
    hum = key("mains hum", _SOUND, "", tag("path", d="M18 0v6l-6 -6z", fill=_HUM))
    shares = [key(f"over {s:.0%}" if s else "some", _SHARES[s]) for s in reversed(_SHARES)]
    return tag(
        "div",
        tag("p", channels, hum, key("outlying size", _OUTLYING, "+")),
        tag(
            "p",
            "Seconds flat, clipped, or with bursts, muscle or blinks: ",
            key("none", _SOUND),
            shares,
        ),
        class_="note",
    )
