"""The hexadecimal text that an OpenBCI Cyton writes to its SD card."""

import re
from pathlib import Path

import numpy as np

from .._columns import ArrayColumns

# The converter has 24 bits for 4.5 V, at the gain of 24 that the board starts with.
_MICROVOLTS_PER_STEP = 4.5e6 / 24 / (2**23 - 1)
_ROW = re.compile(rb"(?m)^([0-9A-F]{2})((?:(?:,[0-9A-F]{6}){8}){1,2})(?:,[0-9A-F]{4}){0,3},?\r?$")


def read_sd_card(path: Path) -> ArrayColumns | None:
    """Return the counter and the channels in microvolts, if the file is from the card."""
    with path.open("rb") as file:
        head = file.read(2000)
        rows = _ROW.findall(head)
        if len(rows) < 5 or not re.search(rb"[A-F]", b"".join(map(b"".join, rows))):
            return None
        # The card's file has a fixed size; after the footer comes whatever was there before.
        rows = _ROW.findall((head + file.read()).partition(b"%Total time")[0])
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
