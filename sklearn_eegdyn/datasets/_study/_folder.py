"""A folder of the user's own recordings."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from numpy.typing import DTypeLike

from ..._utils import check_positive, some
from .._dataset import EEGDataset
from .._files import StrPath, caution, describe_contents, list_files, reading
from .._formats import Channels, Hints, Recording, read_channel_list, read_file
from ._collect import Collector, Trial
from ._cutting import Cutting
from ._events import split_by_events
from ._manifest import read_manifest
from ._pattern import match_pattern
from ._preparation import Preparation
from ._sources import Source, merge_spellings, spelling_key


def read_folder(
    path: StrPath,
    pattern: str | None = None,
    *,
    manifest: StrPath | None = None,
    events: bool | str | Sequence[str] = False,
    event_duration: float | None = None,
    sfreq: float | None = None,
    channels: Channels = None,
    key: str | None = None,
    unit: str | None = None,
    band: Sequence[float] | None = None,
    resample: float | None = None,
    window: float | None = None,
    overlap: float = 0,
    dtype: DTypeLike = "float64",
) -> EEGDataset:
    """Read a folder of recordings, with subjects and labels from their paths or a manifest.

    Parameters
    ----------
    path : path
        The folder. Its files may be of any format that :func:`read_recording` reads.
    pattern : str, optional
        The path of a recording below the folder, with ``{subject}``, ``{label}`` and optionally
        ``{trial}`` and ``{stimulus}``. ``*`` is any text within a name and ``**/`` any folders.
    manifest : path, optional
        In place of a pattern, a table with the columns ``file``, ``subject`` and ``label``, and
        optionally ``start`` and ``stop`` in seconds and ``stimulus``.
    events : bool, str or sequence of str, default=False
        Make a trial of each annotation, or of those named, with its text as the label.
    event_duration : float, optional
        Seconds from each annotation. By default its own duration, or else until the next one.
    sfreq, channels, key, unit : optional
        As in :func:`read_recording`.
    band : (float, float), optional
        Filter each recording to this band in Hz, without phase shift, before it is cut.
    resample : float, optional
        Bring each recording to this rate in Hz.
    window : float, optional
        Cut the trials into windows of this many seconds. Otherwise all are cropped to the
        shortest.
    overlap : float, default=0
        The fraction of a window that it shares with the next.
    dtype : {"float64", "float32"}, default="float64"
        The type of ``X``.

    Returns
    -------
    EEGDataset
        In volts. Subjects and labels are text, a trial's id is the name of its file, and
        ``notes`` says what was dropped, skipped, merged or cropped.

    Examples
    --------
    >>> import numpy as np, tempfile
    >>> rng = np.random.default_rng(0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for name in ["s1_calm", "s1_tense", "s2_calm", "s2_tense"]:
    ...         np.save(f"{folder}/{name}.npy", rng.normal(size=(3, 512)))
    ...     data = read_folder(folder, "s{subject}_{label}.npy", sfreq=128, window=2)
    >>> data
    <EEGDataset: 8 rows of 2 s, 3 channels at 128 Hz, 2 subjects, 2 classes>
    """
    folder = Path(path)
    collector = Collector(
        Preparation(band=band, resample=resample),
        Cutting(window=window, overlap=overlap, dtype=dtype),
    )
    names, files = read_channel_list(channels)
    hints = Hints(sfreq=sfreq, channels=names, key=key, unit=unit)
    if event_duration is not None:
        check_positive("event_duration", event_duration)
        if not events:
            raise ValueError("A duration of events needs --events (events= in Python).")
    wanted = None
    if not isinstance(events, bool):
        wanted = events.split(",") if isinstance(events, str) else [str(name) for name in events]

    if pattern is not None and manifest is not None:
        raise ValueError("Give a pattern or a manifest, not both.")
    if pattern is not None:
        sources, notes = match_pattern(folder, pattern, labelled=not events)
    elif manifest is not None:
        manifest = Path(manifest)
        if not manifest.exists() and (folder / manifest).exists():
            manifest = folder / manifest
        sources, notes = read_manifest(folder, manifest, labelled=not events)
        files.append(manifest)
    else:
        raise ValueError(
            f"{folder}: say where subjects and labels come from, with --manifest, --dataset or a "
            f"--pattern like '{{subject}}_{{label}}.edf'. "
            f"{describe_contents(folder, list_files(folder))}"
        )

    by_file = defaultdict(list)
    for source in sources:
        by_file[source.path].append(source)
    said_of: dict[str, list[str]] = defaultdict(list)
    for file, listed in by_file.items():
        name = (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()
        recording = read_file(file, hints)
        files += [file, *recording.companions]
        file_notes = recording.notes
        with reading(file):
            recording = collector.prepare(recording, name)
            if events:
                split = [split_by_events(s, recording, wanted, event_duration) for s in listed]
                listed = [trial for trials, _ in split for trial in trials]
                file_notes += [note for _, more in split for note in more]
            for number, source in enumerate(listed, 1):
                trial_name = name if len(listed) == 1 else f"{name}#{number}"
                _add_trial(collector, recording, source, trial_name)
        for note in dict.fromkeys(file_notes):
            said_of[note].append(name)

    for note, where in said_of.items():
        notes.append(note if len(where) == len(by_file) else f"{note[:-1]} ({some(where, 2)}).")
    notes += _merge_spellings(collector.trials)
    found = {spelling_key(trial.label) for trial in collector.trials}
    if absent := [name for name in wanted or () if found and spelling_key(name) not in found]:
        notes.append(caution(f"No trial has the annotation {some(map(repr, absent))}."))
    return collector.finish(notes, files)


def _add_trial(collector: Collector, recording: Recording, source: Source, name: str) -> None:
    n_times, sfreq = recording.data.shape[-1], recording.sfreq
    start = round((source.start or 0) * sfreq)
    stop = n_times
    if source.stop is not None:
        # Rounding the length, not the end, gives equally long trials equally many samples.
        stop = start + round((source.stop - (source.start or 0)) * sfreq)
    if start >= n_times or stop > n_times + 1:
        raise ValueError(
            f"it lasts {n_times / sfreq:g} s, but a trial reaches {max(start, stop) / sfreq:g} s. "
            "Give start and stop in seconds from the beginning of the file."
        )
    trial = Trial(name=name, subject=source.subject, label=source.label, stimulus=source.stimulus)
    collector.add(recording.data[:, start:stop], recording.volts, trial, start / sfreq)


def _merge_spellings(trials: list[Trial]) -> list[str]:
    notes: list[str] = []
    for field in ("subject", "label", "stimulus"):
        values: list[Any] = [getattr(trial, field) for trial in trials]
        if None not in values:
            values, said = merge_spellings(values, field)
            for trial, value in zip(trials, values, strict=True):
                setattr(trial, field, value)
            notes += map(caution, said)
    return notes
