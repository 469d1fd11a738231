"""What the benchmarks share: rows of results, timing, peak memory and real EEG."""

import os
import platform
import re
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np


@dataclass
class Row:
    """One line of the results: ``met`` is None where there is no target."""

    work: str
    measured: str
    target: str = ""
    met: bool | None = None


def best_time(function: Callable[[], object], repeats: int = 5, warm_up: bool = True) -> float:
    """Return the shortest of several wall times, in seconds."""
    if warm_up:
        function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def race(functions: Sequence[Callable[[], object]], rounds: int = 3) -> list[float]:
    """Return each function's shortest CPU time, taking turns so that a busy spell hits them all.

    In its turn a function runs for a tenth of a second, and at least once.
    """
    best = [float("inf")] * len(functions)
    for _ in range(rounds):
        for k, function in enumerate(functions):
            spent = 0.0
            while spent < 0.1:
                start = time.process_time()
                function()
                took = time.process_time() - start
                spent += took
                # A coarse clock can miss a short call altogether.
                best[k] = min(best[k], took or best[k])
    return best


def processor() -> str:
    """Name the processor, and the widest vector instructions that the kernels can use on it."""
    from llvmlite import binding

    name, info = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if info.exists() and (found := re.search(r"model name\s*: (.*)", info.read_text())):
        name = found[1]
    features = os.environ.get("NUMBA_CPU_FEATURES", binding.get_host_cpu_features().flatten())
    kinds = {"+avx512f": "AVX-512", "+avx2": "AVX2", "+neon": "Neon"}
    vectors = next((kinds[kind] for kind in kinds if kind in features.split(",")), "plain vectors")
    return f"{name} ({binding.get_host_cpu_name()}) with {vectors}, {os.cpu_count()} threads"


def without_avx512() -> dict[str, str]:
    """Return the variables under which Numba and NumPy stop at AVX2."""
    from llvmlite import binding

    features = binding.get_host_cpu_features()
    kept = ("sse", "ssse", "avx2", "bmi", "fma", "f16c", "lzcnt", "popcnt", "movbe", "cmov", "cx")
    haswell = [name for name in features if name.startswith(kept) or name in ("avx", "64bit")]
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    return {
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": ",".join(
            "-+"[present and name in haswell] + name for name, present in features.items()
        ),
        "NPY_DISABLE_CPU_FEATURES": " ".join(
            name for name in found if name.startswith(("AVX512", "X86_V4"))
        ),
    }


def duration(seconds: float) -> str:
    """Format a time to three digits."""
    return f"{seconds * 1e3:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def speed_up(work: str, ours: float, peer: float, at_least: float | None = None) -> Row:
    """Compare two times where ours should be the shorter."""
    measured = f"{peer / ours:,.1f}× ({duration(ours)} against {duration(peer)})"
    if at_least is None:
        return Row(work, measured)
    return Row(work, measured, f"≥ {at_least:g}×", peer / ours >= at_least)


def cost(work: str, ours: float, base: float, at_most: float) -> Row:
    """Compare two times where ours should stay within a multiple of the other."""
    measured = f"{ours / base:,.2f}× ({duration(ours)} against {duration(base)})"
    return Row(work, measured, f"≤ {at_most:g}×", ours / base <= at_most)


def in_fresh_process(code: str, **environment: str) -> str:
    """Run Python code that can import the benchmarks, and return what it prints."""
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=Path(__file__).parents[1],
        env={**os.environ, **environment},
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout


def memory_status(field: str) -> int:
    """Return this process's VmRSS (resident now) or VmHWM (its peak) in bytes. Linux only."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def added_peak_memory(function: Callable[[], object]) -> int:
    """Return how far a call raises resident memory, in bytes; best asked in a fresh process."""
    Path("/proc/self/clear_refs").write_text("5")
    before = memory_status("VmRSS")
    function()
    return memory_status("VmHWM") - before


def data_folder() -> Path:
    """The folder of real recordings, with ``eegmat`` in it."""
    if "EEGDYN_DATA" not in os.environ:
        sys.exit("Set EEGDYN_DATA to a folder that holds the EEGMAT recordings in eegmat/.")
    return Path(os.environ["EEGDYN_DATA"]).resolve()


def shared_set(name: str, **options: object) -> Any:
    """Read EEGMAT, SAM-40 or ADHD in the windows that the manual's tables use."""
    from sklearn_eegdyn.datasets import read_folder

    folder = data_folder() / name.lower().replace("-", "")
    unnamed = {"sfreq": 128, "channels": folder / "channels.txt"}
    pattern, usual = {
        "EEGMAT": ("Subject{subject}_{label}.edf", {"window": 10}),
        "SAM-40": ("{label}_sub_{subject}_trial{trial}.mat", {"window": 5, **unnamed}),
        "ADHD": ("{label}_{subject}.mat", {"window": 10, "band": (1, 40), **unnamed}),
    }[name]
    return read_folder(folder, pattern, **usual | options)


@cache
def _joined_recordings() -> np.ndarray:
    from sklearn_eegdyn.datasets import read_folder

    dataset = read_folder(data_folder() / "eegmat", pattern="Subject{subject}_{label}.edf")
    return dataset.X.transpose(1, 0, 2).ravel()


def real_eeg(*shape: int) -> np.ndarray:
    """Fill an array with evenly spaced stretches of the joined EEGMAT recordings."""
    samples, n_times = _joined_recordings(), shape[-1]
    eeg = np.empty(shape)
    rows = eeg.reshape(-1, n_times)
    starts = np.linspace(0, samples.size - n_times, len(rows)).astype(int)
    for row, start in zip(rows, starts, strict=True):
        row[:] = samples[start : start + n_times]
    return eeg
