"""The layouts in which headsets and their programs save recordings."""

import re
from dataclasses import dataclass

import numpy as np

from ._source import Columns


@dataclass(frozen=True)
class Device:
    """A layout. Columns are given by a pattern of their names, or else by position from 0."""

    name: str
    # With names: a pattern that the header, joined by commas, holds. Without: the row's widths.
    signature: str | tuple[int, ...]
    # Beside these, named columns are EEG if their names are like those of sites.
    eeg: str | range = ""
    stamps: int | None = None
    marker: int | None = None
    counter: str | int | None = None
    counter_period: int | None = None
    # The rates that it can be set to; the stamps choose among them.
    rates: tuple[float, ...] = ()
    only_rate: float | None = None
    unit: str | None = "uV"
    # Whether rows leave off columns at their end; without names, all the widths must then occur.
    ragged: bool = False
    # How many marker columns may be added after the header was written.
    late_markers: int = 0
    # Whether a row without EEG is an event or a lost sample.
    empty_rows: bool = False
    note: str = ""


def _brainflow(board: str, width: int, eeg: range, *rates: float, counts: bool = False) -> Device:
    """A board of BrainFlow, which ends rows with a stamp and, in later versions, a marker."""
    return Device(
        f"BrainFlow's {board}",
        (width - 1, width),
        eeg,
        stamps=width - 2,
        marker=width - 1,
        counter=0 if counts else None,
        counter_period=256,
        rates=rates,
    )


DEVICES = (
    # As BoardShim.get_board_descr of BrainFlow 5.24 gives them. A Ganglion numbers packets.
    _brainflow("Cyton", 24, range(1, 9), 250, 1000, counts=True),
    _brainflow("Cyton with Daisy", 32, range(1, 17), 125, 250, 1000, counts=True),
    _brainflow("Ganglion", 15, range(1, 5), 200),
    _brainflow("Unicorn", 19, range(8), 250),
    _brainflow("Muse", 8, range(1, 5), 256),
    # The card has accelerometer values only in the rows for which there are new ones.
    Device("OpenBCI's SD card", (9, 12), range(1, 9), counter=0, counter_period=256, ragged=True),
    Device("OpenBCI's SD card", (17, 20), range(1, 17), counter=0, counter_period=256, ragged=True),
    Device(
        "OpenBCI's GUI",
        r"Sample Index,.*EXG Channel 7",
        r"EXG Channel \d+",
        counter="Sample Index",
        counter_period=256,
        rates=(125, 250, 500, 1000),
        ragged=True,
    ),
    Device("OpenBCI's GUI", r"Sample Index,EXG Channel 0", r"EXG Channel \d+", rates=(200, 1600)),
    Device("Mind Monitor", r"RAW_TP9,RAW_AF7", rates=(220, 256, 500), ragged=True, empty_rows=True),
    Device(
        "muse-lsl",
        r"^timestamps?,TP9,AF7,AF8,TP10(,Right AUX)?(,Marker\d*)*$",
        rates=(256,),
        unit=None,
        late_markers=3,
    ),
    # Emotiv's programs fill lost samples themselves, so the counter has nothing to tell.
    Device("Emotiv", r"(EEG\.)?Counter,(EEG\.)?Interpolated,", rates=(128, 256), ragged=True),
    Device(
        "Unicorn",
        r"Gyro(scope)? ?Z,Battery( Level)?,(Counter|Sample)",
        r"EEG ?\d",
        counter="Counter|Sample",
        rates=(250,),
        only_rate=250,
    ),
    Device("Unicorn", (17, 18), range(8), counter=15, marker=17),
    Device(
        "NeuroSky",
        r"^(?=.*Attention)(?=.*Medit?ation)",
        r"(EEG[ _]?)?Raw[ _]?(EEG|Value|Wave|Data)?|EEG",
        rates=(512,),
        unit=None,
        note="NeuroSky's raw values are steps of its converter, about 0.22 uV each.",
    ),
)


def recognise(table: Columns, header: list[str] | None) -> Device | None:
    """Return the first device whose layout the table has."""
    for device in DEVICES:
        if isinstance(device.signature, str):
            if header and re.search(device.signature, ",".join(header), re.IGNORECASE):
                return device
        elif header is None and _fits_by_position(device, table):
            return device
    return None


def _fits_by_position(device: Device, table: Columns) -> bool:
    if table.width not in device.signature:
        return False
    if device.ragged and table.row_widths() != set(device.signature):
        return False
    if device.stamps is not None:
        stamps = table.preview(device.stamps)
        return bool(np.mean((stamps > 1e9) & (stamps < 5e9)) > 0.9)
    assert isinstance(device.counter, int)
    steps = np.diff(table.preview(device.counter))
    if device.counter and not np.isin(table.preview(device.counter + 1), (0, 1)).all():
        return False  # a Unicorn says after its counter whether the sample is valid
    return bool(steps.size and np.mean((steps == 1) | (steps == 2)) > 0.8)
