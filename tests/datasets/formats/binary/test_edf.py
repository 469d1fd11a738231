import numpy as np
import pytest

from sklearn_eegdyn.datasets import Hints, ReadingWarning, read_file

STEP = 0.005  # of 16 bits over the range of the noise, in microvolts


def test_unit_overrides_the_header(tmp_path, microvolts, write_edf, holds):
    eeg = microvolts(2, 300)
    path = write_edf(tmp_path / "a.edf", eeg, ["Fz", "Cz"], unit="mV")
    with pytest.warns(ReadingWarning, match="about 20 mV"):
        read_file(path, Hints())
    holds(read_file(path, Hints(unit="uV")), eeg, 100, atol=STEP)


def test_a_slower_trigger_gives_events(tmp_path, microvolts, write_edf, holds):
    eeg, codes = microvolts(1, 400), np.repeat([0, 5, 0, 12, 0], [20, 2, 128, 2, 48])
    signals = [*eeg, codes.astype(float), *microvolts(2, 400)]
    names = ["Cz", "Trigger", "-", "-"]
    path = write_edf(tmp_path / "a.edf", signals, names, sfreq=[100, 50, 100, 100])
    holds(read_file(path, Hints()), eeg, 100, [(40, "5"), (300, "12")], atol=STEP)


@pytest.mark.parametrize(
    ("name", "start", "field"),
    [("a.edf", 236, b"-1      "), ("a.edf", 168, b"00.00.00xx:yy:zz"), ("a.bdf", 0, b"0")],
    ids=["never stopped", "no date", "misnamed"],
)
def test_untidy_headers_are_no_damage(name, start, field, tmp_path, microvolts, write_edf, holds):
    eeg = microvolts(1, 300)
    content = write_edf(tmp_path / "first.edf", eeg, ["Cz"]).read_bytes()
    (tmp_path / name).write_bytes(content[:start] + field + content[start + len(field) :])
    holds(read_file(tmp_path / name, Hints()), eeg, 100, atol=STEP)


def test_more_records_than_the_header_counts(tmp_path, microvolts, write_edf):
    path = write_edf(tmp_path / "a.edf", microvolts(1, 300), ["Cz"])
    path.write_bytes(path.read_bytes() + bytes(400))
    with pytest.warns(ReadingWarning, match="2 s more than its header says"):
        read_file(path, Hints())
