import numpy as np
import pytest

from sklearn_eegdyn.datasets import Cutting, ReadingWarning, Recording, Stretch
from sklearn_eegdyn.datasets._study import Collector, Trial


def clock(lengths, pauses):
    """Return a recording at 10 Hz whose values are their own true times."""
    onsets = np.cumsum([0, *(np.add(lengths[:-1], pauses))])
    times = [onset + np.arange(n) for onset, n in zip(onsets, lengths, strict=True)]
    breaks = [Stretch((t[-1] + 1) / 10, n / 10) for t, n in zip(times, pauses, strict=False)]
    return Recording(data=np.hstack(times)[None] / 10, ch_names=["Cz"], sfreq=10, pauses=breaks)


@pytest.mark.parametrize("seed", range(10))
def test_windows_lie_where_they_say_and_span_no_pause(seed):
    rng = np.random.default_rng(seed)
    recording = clock(rng.integers(5, 60, 6), rng.integers(1, 30, 5))
    start, stop = 0.7, recording.duration - 0.3
    collector = Collector(window=1, overlap=0.5)
    collector.add(recording, "a", [Trial(name="a", subject=1, label=0, start=start, stop=stop)])
    data = collector.finish([], [])

    times = recording.data[0]
    times = times[(times > start - 0.01) & (times < stop - 0.01)]
    pieces = np.split(times, np.flatnonzero(np.diff(times) > 0.15) + 1)
    expected = [piece[at : at + 10] for piece in pieces for at in range(0, len(piece) - 9, 5)]
    np.testing.assert_allclose(data.X[:, 0], expected)
    np.testing.assert_allclose(data.origins["start"], data.X[:, 0, 0])
    starts = Cutting(window=1, overlap=0.5).starts(recording, start, stop)
    np.testing.assert_allclose(recording.data[0, starts], data.X[:, 0, 0])


def test_without_windows_the_longest_piece_is_the_row():
    collector = Collector()
    collector.add(clock([10, 30, 20], [5, 0]), "a", [Trial(name="a", subject=1, label=0)])
    with pytest.warns(ReadingWarning, match="longest piece"):
        data = collector.finish([], [])
    np.testing.assert_allclose(data.X[0, 0], np.arange(15, 45) / 10)
