"""Write the version 1 model file of each method that has none yet, from simulated EEG.

A file that exists is never written again: it stands for the files that users hold.
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from sklearn_eegdyn.datasets import make_eeg, read_folder
from sklearn_eegdyn.decoding import train
from sklearn_eegdyn.pipelines import METHOD_NAMES

HERE = Path(__file__).parent


def filtered(data):
    """Return the data as a reader gives them with a filter, a new reference and a new rate."""
    with TemporaryDirectory() as folder:
        for row, signals in enumerate(data.X):
            np.save(f"{folder}/{data.groups[row]}_{data.y[row]}_{row}.npy", signals)
        steps = {"band": (4, 40), "notch": 50, "reference": "average", "resample": 100}
        pattern = "{subject}_{label}_{trial}.npy"
        return read_folder(folder, pattern, sfreq=128, channels=data.ch_names, **steps)


def main():
    everyone = make_eeg(5, 8, ch_names=["F3", "F4", "Cz"], duration=2, effect=2, random_state=0)
    new = everyone.groups == everyone.groups[-1]
    data = everyone.subset(~new)
    if not (HERE / "recording.npy").exists():
        np.save(HERE / "recording.npy", np.hstack(everyone.X[new][:3]).astype(np.float32))
    recording, listing = np.load(HERE / "recording.npy"), HERE / "expected.json"
    expected = json.loads(listing.read_text()) if listing.exists() else {}
    for name in (*METHOD_NAMES, "filtered"):
        if not (path := HERE / f"{name}.eegdyn").exists():
            method, rows = ("band-power", filtered(data)) if name == "filtered" else (name, data)
            decoder = train(method, rows, folds=4)
            decoder.save(path)
            table = decoder.predict(recording, sfreq=128, channels=data.ch_names)
            expected[name] = table.filter(like="probability_").round(6).to_numpy().tolist()
    lines = (f" {json.dumps(name)}: {json.dumps(values)}" for name, values in expected.items())
    listing.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
