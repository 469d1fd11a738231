"""The hexadecimal text that an OpenBCI Cyton writes to its SD card."""

import re
from pathlib import Path

import numpy as np

from ...._utils import count
from ..._files import Doubt
from .._columns import ArrayColumns, assemble, find_layout
from .._hints import Hints
from .._recording import Recording

# The converter has 24 bits for 4.5 V, at the gain of 24 that the board starts with.
_MICROVOLTS_PER_STEP = 4.5e6 / 24 / (2**23 - 1)
_ROW = re.compile(rb"(?m)^([0-9A-F]{2})((?:(?:,[0-9A-F]{6}){8}){1,2})(?:,[0-9A-F]{4}){0,3},*$")
_REMARK = re.compile(rb"%(STARTAT|STOPAT|SAMPLINGFREQ:)[,\n]+([0-9A-F]+)")
_SEPARATORS = bytes.maketrans(b";\t\r", b",,\n")
_RATES = [250 * 2**doublings for doublings in range(7)]


def read_sd_card(path: Path, hints: Hints) -> Recording | None:
    """Return the recording, if the file is from the card."""
    with path.open("rb") as file:
        head = file.read(2000)
        rows = _ROW.findall(_plain(head))
        if len(rows) < 5 or not re.search(rb"[A-F]", b"".join(map(b"".join, rows))):
            return None
        # The card's file has a fixed size; after the footer comes whatever was there before.
        content = _plain(head + file.read()).partition(b"%TOTALTIME")[0]
    first, *rest = _REMARK.split(content)
    rows, stops, stopped, rate = _ROW.findall(first), {}, np.inf, None
    for remark, digits, text in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        number, more = int(digits, 16), _ROW.findall(text)
        if remark == b"STOPAT":
            stopped = number
        elif remark == b"STARTAT" and rows and more:
            stops[len(rows)] = max(number - stopped, 0) / 1000
        elif remark == b"SAMPLINGFREQ:" and number in _RATES:
            rate = number
        rows += more
    table = _as_columns(rows)
    recording = assemble(table, find_layout(table), hints, rate, stops)
    recording.notes[0] = "This is from OpenBCI's SD card; it was scaled for a gain of 24."
    if broken := len(re.findall(rb"(?m)^[^%\n]*,[0-9A-F]{6}", content)) - len(rows):
        recording.notes.append(Doubt(f"Left out {count(broken, 'row')} that could not be read."))
    return recording


def _plain(content: bytes) -> bytes:
    return content.translate(_SEPARATORS, b' "').upper()


def _as_columns(rows: list[tuple[bytes, bytes]]) -> ArrayColumns:
    """Return the counter, and the channels in microvolts."""
    n_channels = rows[0][1].count(b",")
    if any(len(values) != len(rows[0][1]) for _, values in rows):
        raise ValueError("it mixes rows of 8 and of 16 channels. Split it where they change.")
    counter, values = (
        np.frombuffer(bytes.fromhex(b"".join(part).replace(b",", b"").decode()), np.uint8)
        for part in zip(*rows, strict=True)
    )
    steps = (values.reshape(-1, n_channels, 3) @ np.array([2**16, 2**8, 1]) ^ 2**23) - 2**23
    header = ["Sample Index", *(f"EXG Channel {number}" for number in range(n_channels))]
    return ArrayColumns([counter, *(steps.T * _MICROVOLTS_PER_STEP)], header)
