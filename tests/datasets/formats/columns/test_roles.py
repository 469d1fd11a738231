"""What the columns of a table are, where no device's layout says it."""

import numpy as np
import pytest

from sklearn_eegdyn.datasets import ReadingWarning

N = 512
TICKS = np.arange(N)


@pytest.mark.parametrize("names", ["subject,label", "ID,Class", "participant_id,Group", "name,y"])
@pytest.mark.parametrize("timed", [False, True])
def test_long_table(names, timed, microvolts, read_columns, holds):
    eeg = microvolts(2, N)
    people, labels = np.repeat(["01", "02"], 256), np.tile(np.repeat(["calm", "tense"], 128), 2)
    columns = [*[TICKS % 128 / 128] * timed, people, labels, *eeg, 20 + TICKS // 256]
    recording = read_columns(columns, "time," * timed + f"{names},Fz,Cz,age\n", sfreq=128)
    holds(recording, eeg, 128, [])
    assert [trial[:4] for trial in recording.trials] == [
        (0, 1, "calm", "01"),
        (1, 2, "tense", "01"),
        (2, 3, "calm", "02"),
        (3, 4, "tense", "02"),
    ]
    assert recording.pieces() == [(0, 128), (128, 256), (256, 384), (384, 512)]


def test_an_id_that_counts_rows_is_no_subject(microvolts, read_columns):
    assert read_columns([TICKS, *microvolts(1, N)], "id,Cz\n", sfreq=128).trials == []


def test_tables_that_are_not_in_the_order_of_time(microvolts, read_columns, refused):
    values, turns = microvolts(N), np.tile(["Fz", "Cz"], N // 2)
    refused(lambda: read_columns([turns, values], "subject,Cz\n", sfreq=128), "Sort them")
    refused(
        lambda: read_columns([turns, values], "channel,value\n", sfreq=128), "row for each value"
    )
    with pytest.warns(ReadingWarning, match="shuffled"):
        read_columns([turns, values], "label,Cz\n", sfreq=128)


@pytest.mark.parametrize("spacing", [4, 40])
def test_a_marker_goes_however_many_codes_it_has(spacing, microvolts, read_columns, holds):
    eeg, codes = microvolts(2, N), (TICKS + 1) * (TICKS % spacing == 0)
    events = [(at, str(at + 1)) for at in range(0, N, spacing)]
    holds(read_columns([*eeg, codes], sfreq=128), eeg, 128, events)


def test_no_electrode_goes_for_its_values_or_its_name(microvolts, read_columns, holds):
    eeg = microvolts(6, N)
    eeg[1], eeg[2], eeg[3, 100:] = 0, np.where(TICKS < 400, 187_500, -187_500), 4095
    for head in ("", "Fz,E1,POL Fp1,Channel 3,eeg:Cz,Left\n"):
        holds(read_columns(eeg, head, sfreq=128), eeg, 128)


def test_one_channel_in_another_unit(microvolts, read_columns, holds):
    eeg = microvolts(3, N)
    columns = eeg * [[1], [1], [1e-6]]
    holds(read_columns(columns, "Fz (uV),Cz (uV),Pz\n", sfreq=128), eeg, 128)
    with pytest.warns(ReadingWarning, match="unlike the others, were kept: Pz"):
        read_columns(columns, "Fz,Cz,Pz\n", sfreq=128)


def test_bipolar_channels(microvolts, read_columns, holds, refused):
    eeg = microvolts(3, N)

    def read(*channels):
        return read_columns(eeg, "F3,F4,T7-P7\n", sfreq=128, channels=[*channels])

    recording = read("T7-P7", "f3-f4", "F4")
    assert recording.ch_names == ["T7-P7", "F3-F4", "F4"]
    holds(recording, [eeg[2], eeg[0] - eeg[1], eeg[1]], 128)
    refused(lambda: read("F3-O1"), "O1")
    refused(lambda: read("F3-F3"), "less itself")
