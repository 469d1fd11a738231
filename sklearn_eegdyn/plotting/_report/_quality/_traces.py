"""The worst stretches of signal, as inline SVG."""

from collections import defaultdict
from itertools import zip_longest

import numpy as np

from ....quality import CHANNEL_FAULTS, Checked, Excerpt, QualityResult
from .._html import Markup, name, tag

_MOST = 8
_LEFT, _WIDTH, _RIGHT, _LANE = 56, 360, 44, 34
_FAULTY, _SOUND = "#b71c1c", "#566070"
_NOTE = (
    "The signal before any filter, with the faulty channels in red. Each trace is shrunk to fit; "
    "the figure beside it is its range over that of a usual second in its recording."
)


def worst_stretches(result: QualityResult) -> Markup:
    """Return the section with the worst stretches, of as many kinds as there are."""
    by_fault = defaultdict(list)
    for one in result.checked:
        for excerpt in one.found.excerpts:
            by_fault[excerpt.fault].append((one, excerpt))
    ranked = [sorted(own, key=lambda pair: -pair[1].severity) for own in by_fault.values()]
    chosen = [pair for rank in zip_longest(*ranked) for pair in rank if pair][:_MOST]
    content = [tag("p", "No bad channel or stretch was found.")]
    if chosen:
        figures = tag("div", [_figure(*pair) for pair in chosen], class_="panels")
        content = [tag("p", _NOTE, class_="note"), tag("div", figures, class_="scroll")]
    return tag("section", tag("h2", "The worst stretches"), content, id="stretches")


def _figure(one: Checked, excerpt: Excerpt) -> Markup:
    found, height = one.found, _LANE * len(excerpt.channels)
    seconds = excerpt.signals.shape[-1] / found.sfreq
    moving = found.blocks.peak[found.blocks.peak > 0]
    usual = float(np.median(moving)) if moving.size else 1.0

    def across(time: float) -> float:
        return round(_LEFT + _WIDTH * (time - excerpt.start) / seconds, 1)

    parts, caption = [], f"{excerpt.fault} channel"
    if excerpt.fault not in CHANNEL_FAULTS:
        caption = f"{excerpt.fault} at {excerpt.onset:.0f} s"
        width = round(_WIDTH * found.seconds / seconds, 1)
        parts.append(
            tag("rect", x=across(excerpt.onset), width=width, height=height, fill="#fff2d6")
        )
    lanes = zip(excerpt.channels, excerpt.faulty, excerpt.signals, strict=True)
    for lane, (channel, faulty, signal) in enumerate(lanes):
        middle, span = _LANE * (lane + 0.5), np.ptp(signal)
        centred = (signal - signal.min() - span / 2) / max(span, 1.5 * usual)
        label = {"y": middle + 4, "style": "text-anchor: end; font-size: 11px"}
        parts += [
            tag("text", found.ch_names[channel][:8], x=_LEFT - 6, **label),
            _line(middle - 0.95 * _LANE * centred, _FAULTY if faulty else _SOUND),
            tag(
                "text",
                f"{span / usual:.{0 if span > 10 * usual else 1}f}",
                x=_LEFT + _WIDTH + 34,
                **label,
            ),
        ]
    for second in np.arange(np.ceil(excerpt.start), excerpt.start + seconds + 1e-9)[:6]:
        parts.append(tag("text", f"{second:.0f} s", x=across(second), y=height + 14))
    picture = tag(
        "svg",
        parts,
        width=_LEFT + _WIDTH + _RIGHT,
        height=height + 26,
        role="img",
        aria_label=caption,
    )
    return tag("figure", tag("figcaption", name(one.name), ": ", tag("b", caption)), picture)


def _line(heights: np.ndarray, colour: str) -> Markup:
    if len(heights) > 4 * _WIDTH:
        # The lowest and highest sample of each pixel draw the same as all of them.
        firsts = np.arange(_WIDTH) * len(heights) // _WIDTH
        ends = [pick.reduceat(heights, firsts) for pick in (np.minimum, np.maximum)]
        heights = np.column_stack(ends).ravel()
    across = _LEFT + _WIDTH * np.arange(len(heights)) / len(heights)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(across, heights, strict=True))
    return tag("polyline", points=points, fill="none", stroke=colour, stroke_width=0.7)
