"""One file of any supported format."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._files import Doubt, StrPath, caution, reading
from ._binary import read_edf, read_matrix, read_with_mne, read_xdf
from ._channel_list import Channels, read_channel_list
from ._channels import with_bipolar
from ._hints import Hints
from ._raw import to_raw
from ._recording import Recording
from ._text import read_delimited

if TYPE_CHECKING:
    import mne

_READERS = {
    ".xdf": read_xdf,
    **dict.fromkeys((".edf", ".bdf"), read_edf),
    **dict.fromkeys((".mat", ".npy", ".npz"), read_matrix),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".tab"), read_delimited),
}
# Not the text and matrix formats, whose files are as often notes, tables or results.
RECORDING_SUFFIXES = frozenset(
    {".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".cnt", ".mff", ".xdf"}
)
READABLE_SUFFIXES = RECORDING_SUFFIXES | set(_READERS)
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
    hints = Hints(sfreq=sfreq, channels=read_channel_list(channels)[0], key=key, unit=unit)
    recording = read_file(Path(path), hints)
    if recording.volts != 1:
        recording.data *= recording.volts
    recording.volts = 1.0
    return to_raw(recording)


def read_file(path: Path, hints: Hints) -> Recording:
    """Read a file with the reader for its suffix."""
    with reading(path):
        recording = with_bipolar(_find_reader(path)(path, hints), hints.channels)
    for note in recording.notes:
        if isinstance(note, Doubt):
            caution(f"{path.name}: {note}")
    recording.notes = [str(note) for note in recording.notes]
    end = recording.data[:, -max(2, round(_SHORTEST_PADDING * recording.sfreq)) :]
    if not np.ptp(end, axis=-1).any() and np.ptp(recording.data, axis=-1).any():
        recording.notes.append("The recording ends in flat padding, which was kept.")
    return recording


def _find_reader(path: Path) -> Callable[[Path, Hints], Recording]:
    suffix, head = path.suffix.lower(), b""
    if path.is_file():
        with path.open("rb") as file:
            head = file.read(4096)
    if head.startswith((b"version https://git-lfs", b"/annex/objects/")):
        raise ValueError(
            "this is only a pointer to the file. Fetch the file with git lfs pull or datalad get."
        )
    if suffix == ".rec" and head.startswith(b"0       "):
        return read_edf
    lines = head.splitlines()
    if suffix in (".dat", ".asc", ".data") and head.isascii() and b"\0" not in head:
        # Where no header file of another format lies beside them, these are tables.
        headers = (".dap", ".rs3", ".head", ".lay", ".vhdr")
        if len(lines) > 1 and not any(path.with_suffix(other).exists() for other in headers):
            return (
                read_with_mne if head.startswith((b"**", b"BCI2000", b"Header")) else read_delimited
            )
    return _READERS.get(suffix, read_with_mne)
