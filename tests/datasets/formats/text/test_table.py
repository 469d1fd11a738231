"""Tables that are parsed in several blocks."""

import numpy as np
import pytest

from sklearn_eegdyn.datasets._formats._text import _encoding, _table

TICKS = np.arange(900)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(_table, "_CELLS_IN_BLOCK", 800)
    monkeypatch.setattr(_encoding, "_PIECE_BYTES", 1000)


@pytest.mark.parametrize("idle", ["", "0"])
@pytest.mark.parametrize("late", ["5", "go", '"a, b"'])
def test_a_marker_column_may_turn_to_text(idle, late, read_columns, microvolts, holds):
    eeg, marks = microvolts(2, 900), np.select([TICKS == 9, TICKS == 800], ["1", late], idle)
    recording = read_columns([TICKS / 128, *eeg, marks], "time,Fz,Cz,marker\n")
    holds(recording, eeg, 128, [(9, "1"), (800, late.strip('"'))])


@pytest.mark.parametrize("cell", ["", "True", "inf", "1.2.3", "1,2", '"4'])
def test_a_bad_cell_in_a_late_block_is_named(cell, read_columns, microvolts, refused):
    cells = microvolts(2, 900).astype(str)
    cells[0, 700] = cell
    refused(lambda: read_columns(cells, "Fz,Cz\n", sfreq=128), "line 702")
