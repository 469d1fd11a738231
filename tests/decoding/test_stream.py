import gc
import time
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from sklearn_eegdyn.decoding import DecodingWarning

pytestmark = pytest.mark.filterwarnings("error::sklearn_eegdyn.decoding.DecodingWarning")


def pushed(stream, data, cuts):
    return pd.concat([*map(stream.push, np.split(data, cuts, axis=1)), stream.finish()])


@pytest.mark.parametrize("sfreq", [128, 254.3])
@pytest.mark.parametrize("which", ["decoder", "cleaning_decoder"])
def test_any_chunks_give_the_rows_of_predict(request, which, sfreq, signal, as_raw, names):
    decoder = request.getfixturevalue(which)
    data = signal(8, "rest", sfreq) + 1e-3
    data[3] = 0 if which == "cleaning_decoder" else data[3]
    expected = decoder.predict(as_raw(data, sfreq))
    cuts = np.sort(np.random.default_rng(0).integers(0, data.shape[1], 20))
    for chunks in (cuts, [0, 0, 1, 2]):
        stream = decoder.stream(sfreq=sfreq, ch_names=names[::-1])
        assert_frame_equal(pushed(stream, data[::-1], chunks), expected, rtol=1e-10, atol=0)


@pytest.mark.parametrize("which", ["decoder", "cleaning_decoder"])
def test_a_row_comes_exactly_the_stated_delay_after_its_window(request, which, signal):
    stream, data = request.getfixturevalue(which).stream(), signal(8, "task")
    lags = [
        (at + 1) / 128 - stop
        for at in range(data.shape[1])
        for stop in stream.push(data[:, [at]]).stop
    ]
    assert len(lags) > 2 and set(lags) == {stream.delay}
    assert (stream.delay == 0) == (which == "decoder")


def test_live_cleaning_judges_by_what_went_before(cleaning_decoder, signal):
    data = signal(18, "rest")
    data[:, 9 * 128 : 12 * 128] *= 30
    data[:, 15 * 128 :] = 0
    with pytest.warns(DecodingWarning):
        rows = pushed(cleaning_decoder.stream(), data, [1000, 2000])
        nothing = pushed(cleaning_decoder.stream(), data[:, 15 * 128 :], [])
    assert rows.start[rows.rejected].tolist() == [*range(8, 13), *range(14, 17)]
    assert nothing.rejected.all() and len(nothing) == 2
    assert "Live, faults are judged on the last 30 s" in cleaning_decoder.summary()


def test_no_window_spans_a_gap(decoder, signal, as_raw):
    stream, later = decoder.stream(), signal(4, "task")
    assert stream.push(signal(5, "rest")).start.tolist() == [0, 2]
    assert stream.skip(1.5).empty
    rows = stream.push(later)
    assert rows.start.tolist() == [6.5, 8.5]
    assert rows.distance.tolist() == decoder.predict(as_raw(later)).distance.tolist()


def test_the_senders_buffer_may_be_reused(decoder, signal, as_raw):
    data, stream, buffer = signal(2, "rest"), decoder.stream(), np.empty((7, 64))
    for chunk in np.split(data, 4, axis=1):
        buffer[:] = chunk
        rows = stream.push(buffer)
    assert_frame_equal(rows, decoder.predict(as_raw(data)))


def test_memory_does_not_grow(decoder, signal):
    stream, data = decoder.stream(), signal(2, "rest")
    tracemalloc.start()
    try:
        sizes = []
        for _ in range(10):
            stream.push(data)
            gc.collect(1)
            sizes.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert sizes[-1] - sizes[2] < 3 * data.nbytes


def test_a_refused_chunk_leaves_the_stream_as_it_was(decoder, signal, as_raw):
    data, stream = signal(2, "rest"), decoder.stream()
    stream.push(data[:, :100])
    for chunk, message in [
        (data.T, r"shape \(7, n_times\)"),
        (data[:, 0], "shape"),
        (data * np.nan, "skip"),
        (data.astype(str), "real numbers"),
    ]:
        with pytest.raises(ValueError, match=message):
            stream.push(chunk)
    with pytest.raises(ValueError, match="from 0"):
        stream.skip(-1)
    assert_frame_equal(stream.push(data[:, 100:]), decoder.predict(as_raw(data)))


def test_bad_streams(decoder, names):
    with pytest.raises(ValueError, match="missing: O2"):
        decoder.stream(ch_names=names[:-1])
    with pytest.raises(ValueError, match="More than one channel is named Cz"):
        decoder.stream(ch_names=[*names, "CZ"])
    with pytest.raises(ValueError, match="sfreq"):
        decoder.stream(sfreq=0)


def test_replay_keeps_time_and_gives_the_rows_of_predict(cleaning_decoder, signal, as_raw):
    raw = as_raw(signal(8, "rest"))
    began = time.monotonic()
    rows = pd.concat(cleaning_decoder.replay(raw, speed=20))
    assert time.monotonic() - began >= 8 / 20
    assert_frame_equal(rows, cleaning_decoder.predict(raw))
