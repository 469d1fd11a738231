"""The layouts in which headsets and their programs save recordings."""

import re
from dataclasses import dataclass, replace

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
    # Columns of whole numbers, by which the layout differs from a table of signals alone.
    whole: tuple[int, ...] = ()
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
    """A board of BrainFlow, whose rows end with a stamp and a marker.

    Early versions have no marker, and OpenBCI's GUI adds the time as text.
    """
    return Device(
        f"BrainFlow's {board}",
        (width - 1, width, width + 1),
        eeg,
        stamps=width - 2,
        marker=width - 1,
        counter=0 if counts else None,
        counter_period=256,
        whole=(0,),
        rates=rates,
    )


DEVICES = (
    # As BoardShim.get_board_descr of BrainFlow 5.24 gives them. A Ganglion numbers packets.
    _brainflow("Cyton", 24, range(1, 9), 250, 1000, counts=True),
    _brainflow("Cyton with Daisy", 32, range(1, 17), 125, 250, 1000, counts=True),
    _brainflow("Ganglion", 15, range(1, 5), 200),
    _brainflow("Ganglion with WiFi", 25, range(1, 5), 1600),
    replace(_brainflow("Unicorn", 19, range(8), 250), counter=15, counter_period=None, whole=(16,)),
    replace(_brainflow("Muse", 8, range(1, 5), 256), signature=(8,)),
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
    Device("Mind Monitor", r"RAW[_ ]TP9", rates=(220, 256, 500), ragged=True, empty_rows=True),
    Device(
        "muse-lsl",
        r"^(timestamps?)?,TP9,AF7,AF8,TP10(,Right AUX)?(,Marker\d*|,timestamps)*$",
        rates=(256,),
        unit=None,
        late_markers=3,
        empty_rows=True,
    ),
    # Emotiv's programs fill lost samples themselves, so the counter has nothing to tell.
    Device("Emotiv", r"(EEG\.)?Counter,(EEG\.)?Interpolated,", rates=(128, 256), ragged=True),
    Device(
        "Unicorn",
        r"Gyro(scope)? ?Z,Battery( Level)?,(Counter|Sample)|EEG ?8\b.*\b(CNT|VALID)\b",
        r"EEG ?\d",
        counter="Counter|Sample|CNT",
        rates=(250,),
        only_rate=250,
    ),
    # The order of its programming interface, and that of the Unicorn Recorder.
    Device("Unicorn", (17, 18), range(8), counter=15, whole=(16,), marker=17, only_rate=250),
    Device("Unicorn", (19,), range(8), counter=14, whole=(16, 18), marker=18, only_rate=250),
    Device(
        "NeuroSky",
        r"^(?=.*Attention)(?=.*Medit?ation)|Poor[ _]?Signal",
        r"(EEG[ _]?)?Raw[ _]?(EEG|Value|Wave|Data)?|EEG",
        rates=(512,),
        unit=None,
        note="NeuroSky's raw values are steps of its converter, about 0.22 uV each.",
    ),
)


def recognise(table: Columns, header: list[str] | None) -> Device | None:
    """Return the first device whose layout the table has."""
    indexed = header is None and bool((np.diff(table.preview(0)) == 1).all())
    for device in DEVICES:
        if isinstance(device.signature, str):
            if header and re.search(device.signature, ",".join(header), re.IGNORECASE):
                return device
        elif header is None:
            for candidate in (device, _after_index(device)) if indexed else (device,):
                if _fits_by_position(candidate, table):
                    return candidate
    return None


def _after_index(device: Device) -> Device:
    """Return a layout moved right by the row numbers that pandas and R write first."""
    assert isinstance(device.eeg, range) and not isinstance(device.signature, str)
    assert not isinstance(device.counter, str)
    return replace(
        device,
        signature=tuple(width + 1 for width in device.signature),
        eeg=range(device.eeg.start + 1, device.eeg.stop + 1),
        whole=tuple(at + 1 for at in device.whole),
        stamps=None if device.stamps is None else device.stamps + 1,
        marker=None if device.marker is None else device.marker + 1,
        counter=None if device.counter is None else device.counter + 1,
    )


def _fits_by_position(device: Device, table: Columns) -> bool:
    if table.width not in device.signature:
        return False
    if device.ragged and table.row_widths() != set(device.signature):
        return False
    if any((table.preview(at) % 1).any() for at in device.whole):
        return False
    if device.stamps is not None:
        stamps = table.preview(device.stamps)
        if table.width == device.stamps + 1:
            # With no marker, it takes a spare column to tell it from signals and their stamps.
            assert isinstance(device.eeg, range)
            spare = map(table.preview, range(device.eeg.stop, device.stamps))
            if not any(2 * np.sum(np.diff(column) == 0) > len(column) for column in spare):
                return False
        return bool(np.mean((stamps > 1e9) & (stamps < 5e9)) > 0.9)
    assert isinstance(device.counter, int)
    steps = np.diff(table.preview(device.counter))
    return bool(steps.size and np.mean((steps == 1) | (steps == 2)) > 0.8)
