"""XDF, the files of Lab Streaming Layer: one stream of EEG, and all streams of markers."""

import logging
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...._utils import count, some
from ..._files import Doubt, parsing
from .._channels import tidy_name
from .._columns import ArrayColumns, find_layout
from .._hints import Hints
from .._markers import as_text, marker_events
from .._recording import Annotation, Recording
from .._timing import Stamps, place_samples, settle_timing
from .._units import volts_per
from ._named import settle_channels, sort_channels

Stream = dict[str, Any]

_KINDS = {"": "eeg", "eeg": "eeg", "exg": "eeg", "trigger": "stim", "trg": "stim", "stim": "stim"}


def read_xdf(path: Path, hints: Hints) -> Recording:
    """Read the stream of EEG, or that named by ``key``, with the markers of the others."""
    streams, notes = _load(path)
    if notes and all(map(_is_markers, streams)):
        raise ValueError("the file is truncated or damaged. Copy it again.")
    stream = _choose_stream(streams, hints.key)
    values, stamps = stream["time_series"], stream["time_stamps"]
    described = _describe_channels(stream, values.shape[1])
    names = [tidy_name(_field(c, "label")) or f"ch{n}" for n, c in enumerate(described, 1)]
    kinds = [_KINDS.get(_field(channel, "type").lower(), "misc") for channel in described]
    if not any(described) and (layout := find_layout(ArrayColumns(list(values.T)))).device:
        kinds = ["eeg" if at in layout.eeg else "misc" for at in range(len(names))]
    chosen, triggers, dropped = sort_channels(names, kinds, hints.channels)
    stated = float(_field(stream["info"], "nominal_srate") or 0) or None
    timing = settle_timing([Stamps(stamps, True)], stated, hints.sfreq, "sample {}".format)
    recording = Recording(
        data=np.array(values.T[list(chosen)], dtype=np.float64, order="C"),
        ch_names=list(chosen.values()),
        sfreq=timing.sfreq,
        notes=notes + dropped + timing.notes,
    )
    units = [volts_per(_field(described[at], "unit")) for at in chosen]
    markers = [(names[at], values[:, at].astype(float)) for at in triggers]
    markers += settle_channels(recording, units, hints)
    times = place_samples(recording, timing.jumps)
    events = marker_events(markers, times, timing.sfreq)
    others = [other for other in streams if other is not stream]
    events += _stream_events(recording, [s for s in others if _is_markers(s)], stamps, times)
    recording.annotations = sorted(events)
    if unread := [_field(s["info"], "name") for s in others if not _is_markers(s)]:
        recording.notes.append(f"Other streams were not read: {some(unread)}.")
    return recording


def _load(path: Path) -> tuple[list[Stream], list[str]]:
    import pyxdf

    # pyxdf logs the damage that it skips, and much else.
    errors: list[logging.LogRecord] = []

    def keep_quiet(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.ERROR:
            errors.append(record)
        return False

    logger = logging.getLogger("pyxdf.pyxdf")
    logger.addFilter(keep_quiet)
    try:
        with parsing("an XDF file"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # Its smoothing of the stamps would spread a lost packet over the whole recording.
            streams, _ = pyxdf.load_xdf(path, dejitter_timestamps=False)
    finally:
        logger.removeFilter(keep_quiet)
    notes: list[str] = []
    if errors:
        notes.append(Doubt("The file is truncated or damaged; the parts that are whole were read."))
    return [stream for stream in streams if len(stream["time_stamps"])], notes


def _field(node: Any, name: str) -> str:
    return str(_children(node, name)[0] or "").strip()


def _children(node: Any, name: str) -> list[Any]:
    return (node.get(name) if isinstance(node, dict) else None) or [None]


def _describe_channels(stream: Stream, n_channels: int) -> list[Any]:
    channels = _children(_children(stream["info"], "desc")[0], "channels")[0]
    described = _children(channels, "channel")
    return described if len(described) == n_channels else [None] * n_channels


def _is_markers(stream: Stream) -> bool:
    info = stream["info"]
    if _field(info, "channel_format") == "string" or "marker" in _field(info, "type").lower():
        return True
    return not float(_field(info, "nominal_srate") or 0) and _field(info, "channel_count") == "1"


def _choose_stream(streams: list[Stream], key: str | None) -> Stream:
    signals = [stream for stream in streams if not _is_markers(stream)]
    if not signals:
        raise ValueError("none of its streams holds signals. Check what was recorded.")
    names = [_field(stream["info"], "name") for stream in signals]
    # Two headsets of one make have the same name.
    names = [
        f"{name}#{stream['info']['stream_id']}" if names.count(name) > 1 else name
        for name, stream in zip(names, signals, strict=True)
    ]
    if key in names:
        return signals[names.index(key)]
    kinds = [_field(stream["info"], "type") for stream in signals]
    eeg = [s for s, kind in zip(signals, kinds, strict=True) if _KINDS.get(kind.lower()) == "eeg"]
    # The Unicorn's program calls its stream "Data".
    eeg = eeg or [s for s, kind in zip(signals, kinds, strict=True) if kind.lower() == "data"]
    if key is None and len(eeg) == 1:
        return eeg[0]
    problem = f"it has {count(len(eeg), 'stream')} of EEG among"
    listed = some((f"{name!r} ({kind})" for name, kind in zip(names, kinds, strict=True)), 8)
    raise ValueError(
        f"{problem if key is None else f'it has no stream {key!r}, but'} {listed}. "
        "Choose one with --key (key= in Python)."
    )


def _stream_events(
    recording: Recording, streams: list[Stream], stamps: np.ndarray, times: np.ndarray
) -> list[Annotation]:
    """Place markers among the samples, whose clock drifts from that of the stamps."""
    smooth = stamps.astype(float)
    edges = np.searchsorted(times, [pause.onset - 1e-9 for pause in recording.pauses])
    for own, ticks in zip(np.split(smooth, edges), np.split(times, edges), strict=True):
        if len(own) > 2:
            own[:] = np.polynomial.Polynomial.fit(ticks, own, 1)(ticks)
    events, outside, step = [], 0, 1 / recording.sfreq
    for stream in streams:
        texts = ["/".join(filter(None, map(as_text, row))) for row in stream["time_series"]]
        marked = stream["time_stamps"]
        if float(_field(stream["info"], "nominal_srate") or 0) and len(marked) > len(times) / 2:
            # A marker stream with a rate repeats its code, or 0, at every sample.
            onsets = np.interp(marked, smooth, times)
            events += marker_events([("", np.array(texts, dtype=object))], onsets, 1 / step)
            continue
        inside = (smooth[0] - step <= marked) & (marked <= smooth[-1] + step)
        outside += int(np.count_nonzero(~inside))
        onsets = np.interp(marked, smooth, times).round(9).tolist()
        events += [
            Annotation(onset, 0.0, text)
            for onset, text, kept in zip(onsets, texts, inside, strict=True)
            if kept and text
        ]
    if outside:
        recording.notes.append(f"Left out {count(outside, 'marker')} from before or after the EEG.")
    return events
