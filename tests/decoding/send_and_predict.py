"""Send pieces of signal over LSL, each from a new sender, to ``eegdyn predict``. For test_live."""

import socket
import sys
import threading
import time
from pathlib import Path

import numpy as np

SKIP = 77


def send(pylsl, pieces, names):
    for number, piece in enumerate(pieces):
        info = pylsl.StreamInfo("test", "EEG", len(names), 128, "double64", f"sender-{number}")
        channels = info.desc().append_child("channels")
        for name in names:
            channel = channels.append_child("channel")
            channel.append_child_value("label", name)
            channel.append_child_value("unit", "microvolts")
        outlet = pylsl.StreamOutlet(info)
        outlet.wait_for_consumers(30)
        for at, sample in enumerate(piece.T * 1e6):
            outlet.push_sample(sample.tolist(), 1000 + 20 * number + at / 128)
        time.sleep(0.5)
        del outlet


def main(folder, names):
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        print("the network namespace has more than loopback")
        return SKIP
    try:
        import pylsl
    except RuntimeError:
        print("pylsl cannot find its library")
        return SKIP
    from sklearn_eegdyn.cli import main as eegdyn

    pieces = list(np.load(folder / "pieces.npz").values())
    threading.Thread(target=send, args=(pylsl, pieces, names), daemon=True).start()
    options = ["--lsl", "test", "--wait", 5, "--out", folder / "out"]
    return eegdyn(["predict", folder / "model.eegdyn", *options])


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2].split(",")))
