"""Decoders on real recordings: their time, their probabilities, and live cleaning."""

from functools import partial

import numpy as np
import pandas as pd

from sklearn_eegdyn.datasets import read_recording
from sklearn_eegdyn.decoding import train
from sklearn_eegdyn.evaluation import evaluate

from ._harness import Row, best_time, cost, shared_set

_METHODS = ("band-power", "tangent-space", "filter-bank", "phase-covariance")


def _time(name: str) -> Row:
    score = partial(evaluate, dataset=shared_set(name), protocols="subject", checks=False)
    ours, fused = (best_time(partial(score, method), 1) for method in ("phase-covariance", "fused"))
    return cost(f"{name}, five folds of ``phase-covariance`` over ``fused``", ours, fused, 0.5)


def _calibration(name: str, method: str) -> Row:
    score = train(method, shared_set(name)).score
    before, after = score.uncalibrated, score.calibrated
    return Row(
        f"{name}, ``{method}``",
        f"error {before.error:.3f} to {after.error:.3f}, "
        f"log loss {before.log_loss:.2f} to {after.log_loss:.2f}",
    )


def _live_cleaning(name: str) -> Row:
    dataset = shared_set(name, clean=True)
    decoder, hints = train("band-power", dataset), dataset.hints
    whole, live = [], []
    for file in (file for file in dataset.files if file.suffix != ".txt"):
        raw = read_recording(file, sfreq=hints.sfreq, channels=hints.channels)
        whole.append(decoder.predict(raw))
        live += decoder.replay(raw, speed=np.inf)
    whole, live = (pd.concat(rows, ignore_index=True) for rows in (whole, live))
    other = (whole["rejected"] != live["rejected"]).sum()
    kept = ~(whole["rejected"] | live["rejected"])
    moved = (whole.filter(like="probability_") - live.filter(like="probability_")).abs()
    return Row(
        f"{name} with ``--clean``, live against from the file",
        f"of {len(whole)} windows ({whole['rejected'].sum()} rejected), {other} are rejected by "
        f"only one, and {(moved[kept].max(axis=1) > 1e-6).sum()} kept ones differ",
    )


def run() -> list[Row]:
    names = ("EEGMAT", "SAM-40", "ADHD")
    return [
        *map(_time, names),
        *(_calibration(name, method) for name in names for method in _METHODS),
        *map(_live_cleaning, names),
    ]
