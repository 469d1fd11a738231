"""One file of any supported format."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._files import StrPath, reading
from ._bipolar import with_bipolar
from ._channel_list import Channels, read_channel_list
from ._delimited import read_delimited
from ._matrix import read_matrix
from ._mne_files import read_with_mne
from ._raw import to_raw
from ._signal import Hints, Recording, check_values

if TYPE_CHECKING:
    import mne

_READERS = {
    **dict.fromkeys((".mat", ".npy"), read_matrix),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tab"), read_delimited),
}
# Not the text and matrix formats, whose files are as often notes, tables or results.
RECORDING_SUFFIXES = frozenset(
    {".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".cnt", ".mff", ".xdf"}
)
READABLE_SUFFIXES = RECORDING_SUFFIXES | {*_READERS, ".npz"}
# Recorders fill their last block with a constant; no EEG stays flat for this many seconds.
_SHORTEST_PADDING = 0.25


def read_recording(
    path: StrPath,
    sfreq: float | None = None,
    *,
    channels: Channels = None,
    key: str | None = None,
    unit: str | None = None,
) -> mne.io.BaseRaw:
    """Read the EEG channels of one file.

    Parameters
    ----------
    path : path
        Anything that :func:`mne.io.read_raw` reads, a ``.mat`` or ``.npy`` matrix either way
        round, or delimited text (``.csv``, ``.tsv``, ``.txt``).
    sfreq : float, optional
        The sampling rate in Hz, for a file with neither a header nor time stamps that give it.
    channels : sequence of str, comma-separated str or path, optional
        The channels to keep. Where the file does not name its channels, their names in order.
    key : str, optional
        The variable of a ``.mat`` file that holds several matrices; ``a.b`` is a struct's field.
    unit : {"V", "mV", "uV", "nV"}, optional
        The unit of a file that states none. By default, volts or microvolts by the values' size.

    Returns
    -------
    mne.io.Raw
        The EEG in volts, with the file's annotations. ``info["description"]`` says what was
        dropped or inferred.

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
    hints = Hints(sfreq=sfreq, channels=read_channel_list(channels)[0], key=key, unit=unit)
    recording = read_file(Path(path), hints)
    recording.data *= recording.volts
    recording.volts = 1.0
    return to_raw(recording)


def read_file(path: Path, hints: Hints) -> Recording:
    """Read a file with the reader for its suffix."""
    with reading(path):
        recording = _READERS.get(path.suffix.lower(), read_with_mne)(path, hints)
        recording = with_bipolar(recording, hints.channels)
        check_values(recording.data, recording.ch_names)
    end = recording.data[:, -max(2, round(_SHORTEST_PADDING * recording.sfreq)) :]
    if not np.ptp(end, axis=-1).any() and np.ptp(recording.data, axis=-1).any():
        recording.notes.append("The recording ends in flat padding, which was kept.")
    return recording
