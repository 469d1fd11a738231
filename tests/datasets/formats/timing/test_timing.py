import numpy as np
import pytest

from sklearn_eegdyn.datasets import ReadingWarning

START = 1.7e9
TICKS = np.arange(2000)


@pytest.fixture
def read(read_columns, microvolts):
    def read(stamps, **hints):
        return read_columns([stamps, microvolts(len(stamps))], "time,Cz\n", **hints)

    return read


def arrivals(sfreq, burst, decimals):
    """Stamp each sample when its burst reaches the computer, a little late."""
    late = np.random.default_rng(0).uniform(0, 0.004, len(TICKS))[TICKS // burst]
    seconds = (TICKS // burst + 1) * burst / sfreq + late + TICKS % burst * 2e-5
    return (START + np.maximum.accumulate(seconds)).round(decimals)


@pytest.mark.parametrize("decimals", [3, 6])
@pytest.mark.parametrize("burst", [1, 12, 100])
@pytest.mark.parametrize("sfreq", [125, 256, 512])
def test_bursts_and_pauses_leave_the_rate(sfreq, burst, decimals, read):
    stamps = arrivals(sfreq, burst, decimals)
    whole = read(stamps)
    assert (whole.sfreq, whole.pauses, whole.gaps) == (sfreq, [], [])
    with pytest.warns(ReadingWarning, match="pauses 1 time, first after sample 1200"):
        paused = read(stamps + 5 * (TICKS >= 1200))
    assert paused.sfreq == sfreq
    np.testing.assert_allclose(paused.pauses, [(1200 / sfreq, 5)], atol=0.02)


@pytest.mark.parametrize("packet", [1, 12])
def test_lost_samples_are_filled_and_events_keep_their_place(packet, read_columns, holds):
    arrived = np.random.default_rng(0).random(len(TICKS))[TICKS // packet] > 0.05
    arrived[:20] = arrived[-20:] = True
    columns = np.array([TICKS / 256, TICKS / 10, 3 * (TICKS == 1990)])
    with pytest.warns(ReadingWarning, match=rf"{np.sum(~arrived)} samples \(.*%\) lost"):
        recording = read_columns(columns[:, arrived], "time,Cz (uV),marker\n")
    holds(recording, [TICKS / 10], 256, [(1990, "3")])


@pytest.mark.parametrize(
    ("places", "value", "line"),
    [([0], START + 99, 2), ([700], np.nan, 702), ([-1], 0, 2001), (range(50, 62), 0, 52)],
    ids=["first", "missing", "last", "a packet"],
)
def test_bad_stamps_are_named(places, value, line, read):
    stamps = START + TICKS / 128
    stamps[places] = value
    recording = read(stamps)
    assert (recording.sfreq, recording.pauses, recording.gaps) == (128, [], [])
    assert f"out of line: line {line}" in " ".join(recording.notes)


def test_a_clock_that_is_set_back(read):
    recording = read((TICKS - 12 * (TICKS >= 1000)) / 256)
    assert (recording.sfreq, recording.data.shape, recording.pauses) == (256, (1, 2000), [])


def test_a_packet_that_came_twice(read_columns, microvolts, holds):
    eeg, order = microvolts(1, len(TICKS)), np.r_[0:1000, 988:2000]
    recording = read_columns([order / 256, eeg[0, order]], "time,Cz\n")
    holds(recording, eeg, 256)
    assert "Left out 12 rows that came twice." in recording.notes


@pytest.mark.parametrize("sfreq", [80, 256])
def test_coarse_stamps_are_no_losses(sfreq, read):
    recording = read((TICKS / sfreq).round(2))
    assert (recording.sfreq, recording.gaps) == (sfreq, [])


def test_a_column_without_a_name_can_be_the_clock(read_columns, microvolts, holds, refused):
    eeg = microvolts(2, len(TICKS))
    holds(read_columns([TICKS / 250, *eeg]), eeg, 250)
    refused(lambda: read_columns([TICKS / 250, *eeg], sfreq=128), "show 250 Hz, not the 128 Hz")


def test_stamps_out_of_order(read, refused):
    refused(lambda: read(TICKS[::-1] / 250, sfreq=250), "run backwards")
    with pytest.warns(ReadingWarning, match="in no order"):
        read(np.random.default_rng(0).permutation(TICKS) / 250, sfreq=250)


def test_a_header_that_the_stamps_contradict(read_columns, microvolts):
    columns = [START + TICKS / 125, microvolts(len(TICKS))]
    with pytest.warns(ReadingWarning, match="says 250 Hz.*show 125 Hz"):
        read_columns(columns, "Sample rate = 250\ntime,Cz\n")


def test_an_empty_column_of_stamps(read, refused):
    assert read(np.full(200, np.nan), sfreq=128).sfreq == 128
    refused(lambda: read(np.full(200, np.nan)), "--sfreq")
