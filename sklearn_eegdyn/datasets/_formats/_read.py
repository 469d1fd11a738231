"""One file of any supported format."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from .._files import Doubt, caution, reading
from ._binary import read_edf, read_matrix, read_with_mne, read_xdf
from ._channels import with_bipolar
from ._hints import Hints
from ._recording import Recording
from ._text import read_delimited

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
