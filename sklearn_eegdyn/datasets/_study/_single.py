"""One recording, with what the tables beside it say."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._files import StrPath
from .._formats import Channels, Hints, Recording, read_channel_list, to_raw
from ._labels import Sidecars

if TYPE_CHECKING:
    import mne


def read_recording(
    path: StrPath,
    sfreq: float | None = None,
    *,
    channels: Channels = None,
    key: str | None = None,
    unit: str | None = None,
) -> mne.io.BaseRaw:
    """Read the EEG channels of one file.

    Its BIDS tables ``channels.tsv`` and ``events.tsv``, if it has any, overrule what it says.

    Parameters
    ----------
    path : path
        EDF, BDF, XDF, anything else that :func:`mne.io.read_raw` reads, epochs from EEGLAB or
        MNE, arrays (``.mat``, ``.npy``, ``.npz``), or delimited text (``.csv``, ``.tsv``,
        ``.txt``).
    sfreq : float, optional
        The sampling rate in Hz, for a file with neither a header nor time stamps that give it.
    channels : sequence of str, comma-separated str or path, optional
        The channels to keep; ``F3-F4`` is the difference of two. Where the file does not name
        its channels, their names in order.
    key : str, optional
        The variable of a file that holds several matrices, where ``a.b`` is a struct's field,
        or the name of a stream in an XDF file.
    unit : {"V", "mV", "uV", "nV"}, optional
        The unit of the file's numbers, whatever the file says. By default the stated one, or
        else volts or microvolts by the values' size.

    Returns
    -------
    mne.io.Raw
        The EEG in volts, with the file's annotations, triggers and trial labels as annotations.
        Pieces are joined at each pause or end of a trial, which ``BAD boundary`` and ``EDGE
        boundary`` mark; ``BAD_filled`` marks lost samples. ``info["bads"]`` is the file's, and
        ``info["description"]`` says what was dropped or inferred.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rest.csv")
    ...     _ = path.write_text("Fp1;Fp2;ECG\\n1,5;-2;700\\n4;3,25;650\\n")
    ...     raw = read_recording(path, sfreq=128)
    >>> raw.ch_names
    ['Fp1', 'Fp2']
    >>> raw.get_data(units="uV")
    array([[ 1.5 ,  4.  ],
           [-2.  ,  3.25]])
    """
    recording = read_with_sidecars(path, sfreq=sfreq, channels=channels, key=key, unit=unit)
    if recording.volts != 1:
        recording.data *= recording.volts
    recording.volts = 1.0
    return to_raw(recording)


def read_with_sidecars(path: StrPath, *, channels: Channels = None, **hints: Any) -> Recording:
    """Read one file as a study would, with what its BIDS tables say."""
    told = Hints(channels=read_channel_list(channels)[0], **hints)
    return Sidecars().read(Path(path), told, need_events=False)
