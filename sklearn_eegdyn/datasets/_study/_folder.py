"""A folder of the user's own recordings."""

from collections.abc import Sequence
from typing import Any

from .._dataset import EEGDataset
from .._files import StrPath, reading
from .._formats import Channels, Hints, pick_channels, read_channel_list
from ._collect import Collector
from ._labels import Labelling, Threshold
from ._options import with_shared_options
from ._recordings import Study


@with_shared_options
def read_folder(
    path: StrPath,
    pattern: str | None = None,
    *,
    manifest: StrPath | None = None,
    events: bool | str | Sequence[str] = False,
    event_duration: float | None = None,
    target: str | None = None,
    levels: int | None = None,
    threshold: Threshold | None = None,
    labelled: bool = True,
    sfreq: float | None = None,
    channels: Channels = None,
    key: str | None = None,
    unit: str | None = None,
    shared_channels: bool = False,
    **options: Any,
) -> EEGDataset:
    """Read a folder of recordings, or one file that holds its own trials.

    Subjects and labels come from a pattern, a manifest, the events or the files themselves.
    A BIDS folder needs none of them: its labels are the tasks.

    Parameters
    ----------
    path : path
        The folder or file, of any format that :func:`read_recording` reads.
    pattern : str, optional
        The path of a recording below the folder, with ``{subject}``, ``{label}`` and optionally
        ``{session}``, ``{trial}`` and ``{stimulus}``. ``*`` is any text within a name and ``**/``
        any folders.
    manifest : path, optional
        In place of a pattern, a table with the columns ``file``, ``subject`` and ``label``, and
        optionally ``session``, ``stimulus``, and ``start`` and ``stop`` in seconds.
    events : bool, str or sequence of str, default=False
        Make a trial of each event, or of those named, with its text as the label. Events are
        the rows of a BIDS ``events.tsv``, or else the file's annotations and triggers.
    event_duration : float, optional
        Seconds from each event. By default its own duration, or else until the next trial.
    target : str, optional
        The column with the labels: of the manifest, ``events.tsv``, ``participants.tsv`` or a
        recording in a text table. ``"quadrant"`` combines a manifest's ``valence`` and
        ``arousal``.
    levels : {2, 3}, optional
        Take the labels for ratings, and cut them into this many classes.
    threshold : float or (float, float), optional
        The lowest rating that is high; for three levels, the lowest medium and the lowest high.
        By default as for DEAP or DREAMER if the ratings fit their scale, else evenly.
    labelled : bool, default=True
        If False, what nothing labels gets the label ``""``, and a folder needs no pattern: each
        file is then a subject.
    sfreq, channels, key, unit : optional
        As in :func:`read_recording`.
    shared_channels : bool, default=False
        Keep the channels that all files have, rather than refuse files that differ.
    stimuli : sequence or comma-separated str, optional
        Keep only the trials of these stimuli.
    band : (float, float), optional
        Filter each recording to this band in Hz, without phase shift, before it is cut.
    resample : float, optional
        Bring each recording to this rate in Hz.
    notch, reference, interpolate, reject, clean : optional
        Clean each recording by itself, without its label: ``notch=True`` (or 50, or 60) removes
        mains hum, ``reference="average"`` the channels' mean, ``interpolate`` replaces bad
        channels, ``reject`` leaves out rows with bad or BAD stretches, and ``clean`` is notch,
        interpolate and reject. See :doc:`/quality`.
    window : float, optional
        Cut the trials into windows of this many seconds, at least 0.05; none spans a pause.
        Otherwise all are cropped to the shortest.
    overlap : float, default=0
        The fraction of a window that it shares with the next, at most 0.99.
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
    labelling = Labelling(
        pattern=pattern,
        manifest=manifest,
        events=events,
        event_duration=event_duration,
        target=target,
        levels=levels,
        threshold=threshold,
        labelled=labelled,
    )
    collector = Collector(**options)
    names, listed = read_channel_list(channels)
    hints = Hints(sfreq=sfreq, channels=names, key=key, unit=unit)
    study = Study(path, labelling, hints)
    study.keep(lambda source: source.stimulus is None or collector.wants(source.stimulus))
    shared = study.shared_channels() if shared_channels else None
    for file, name, recording, trials in study:
        collector.share_read = study.share_read
        with reading(file):
            collector.add(pick_channels(recording, shared), name, trials)
    notes = [*study.notes, *labelling.settle(collector.trials)]
    return collector.finish(notes, [*listed, *study.files], hints)
